//! The suite's own heuristic: ever wider beams, in which a bay is judged by its greedy completion
//! (after Bacci, Mattia and Ventura 2019, Computers & Operations Research 103, 252–264).

use std::collections::HashSet;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::bound::Bound;
use crate::yard::{Yard, fewest};
use crate::{Brp, Instance, Solution};

/// Of all bays in the widest beam together.
const MAX_SLOTS: usize = 20_000_000;

/// The algorithm `best`.
pub struct Best;

impl Algorithm<Brp> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str = "Beam search with greedy completions, at ever greater widths";
    const WORK: &'static str = "beams";
    const CHECK_WORK: u64 = 5;
    type Parameters = ();

    fn solve(bay: &Instance, _: &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let (start, mut bound) = (Yard::new(bay), Bound::default());
        run.prove_bound(bound.of(&start, usize::MAX) as f64);
        start.complete(run)?;
        let widths = std::iter::successors(Some(1), |it| Some(2 * it));
        for width in widths.take_while(|&it| fits(&start, it)) {
            run.spend()?;
            if beam(&start, width, &mut bound, run)? {
                return Ok(run.exhausted());
            }
        }
        Ok(Conclusion::Unproved)
    }
}

/// Whether a beam of this width fits into memory.
pub(crate) fn fits(yard: &Yard, width: usize) -> bool {
    width * yard.heights.len().pow(2) * yard.limit <= MAX_SLOTS
}

/// Says whether it had room for every bay that might beat the incumbent.
pub(crate) fn beam(
    start: &Yard,
    width: usize,
    bound: &mut Bound,
    run: &mut Run<Solution>,
) -> Result<bool, Stop> {
    let (mut level, mut is_whole) = (vec![start.clone()], true);
    while !level.is_empty() {
        let (mut children, mut seen) = (Vec::new(), HashSet::new());
        for yard in level.iter().filter(|it| !it.is_empty()) {
            for to in yard.destinations() {
                let mut child = yard.clone();
                child.relocate(to);
                let least = child.moves.len() + bound.of(&child, usize::MAX);
                if least < fewest(run) && seen.insert(child.layout()) {
                    children
                        .push((child.complete(run)?.map_or(usize::MAX, |it| it + least), child));
                }
            }
        }
        children.sort_by_key(|it| it.0);
        is_whole &= children.len() <= width;
        level = children.into_iter().take(width).map(|it| it.1).collect();
    }
    Ok(is_whole)
}
