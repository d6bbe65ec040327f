//! Iterative deepening from a beam search's solution. `docs/problems/survey.md` explains the method.

mod deepening;
mod priced;
mod stays;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::bound::Bound;
use crate::yard::{Yard, fewest};
use crate::{Best, Brp, Instance, Solution};

const BEAMS: u64 = 6;

/// The algorithm `exact`.
pub struct Exact;

impl Algorithm<Brp> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Iterative deepening with a Lagrangian bound";
    const WORK: &'static str = "nodes";
    const EXACT: bool = true;
    type Parameters = ();

    fn solve(bay: &Instance, _: &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let mut is_proved = false;
        run.delegate(BEAMS, true, |inner| {
            Best::solve(bay, &(), inner).map(|it| is_proved = it == Conclusion::Proved)
        })?;
        let yard = Yard::new(bay);
        // Without a solution there may be none, which only the plain search can show.
        if !is_proved && run.incumbent().is_some() && stays::suits(&yard) {
            return priced::search(&yard, run).map(|()| run.exhausted());
        }
        let mut depth = Bound::default().of(&yard, usize::MAX);
        while !is_proved && depth < fewest(run) {
            run.prove_bound(depth as f64);
            is_proved = !deepening::search(&yard, depth, run)?;
            depth += 1;
        }
        Ok(run.exhausted())
    }
}
