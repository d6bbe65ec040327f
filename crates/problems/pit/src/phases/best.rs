//! The suite's own heuristic for `cpit-p`: a local search on the cones and their order, with each
//! cone a phase. It shows what the problem allows when no clustering sets the order.

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop};

use super::fitness::Fitness;
use crate::{Best, CpitP, Mine, Phases};

const MOVES_PER_STEP: usize = 200;
/// What a cone must earn to stay, and a move may lose, as shares of the value so far.
const CONE_COST: f64 = 1e-5;
const THRESHOLD: f64 = 1e-5;

impl Algorithm<CpitP> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Local search on the cones and their order, with each cone a phase";
    const WORK: &'static str = "steps of 200 moves";
    const CHECK_WORK: u64 = 30;
    type Parameters = ();

    fn solve(mine: &Mine, _: &(), run: &mut Run<Phases>) -> Result<Conclusion, Stop> {
        let (fitness, ore) = (
            Fitness::new(mine),
            Vec::from_iter((0..mine.blocks()).filter(|&it| mine.values[it] > 0.0)),
        );
        let (mut cones, mut value) = (Vec::new(), 0.0_f64);
        loop {
            // The checker takes far longer than a step, so small gains wait.
            let is_due =
                run.work().is_multiple_of(1 + run.work() / 30) || run.work_left() == Some(0);
            if is_due && run.incumbent().is_none_or(|it| value > it.0 * (1.0 + 1e-9)) {
                run.offer(value, fitness.solution(cones.iter().map(|&it| vec![it]).collect()))?;
            }
            if ore.is_empty() {
                return Ok(Conclusion::Unproved);
            }
            run.spend()?;
            for _ in 0..MOVES_PER_STEP {
                let changed = neighbour(mine, &cones, &ore, run.rng());
                let new = fitness.value(changed.iter().copied());
                let cost = CONE_COST * (changed.len() as f64 - cones.len() as f64);
                if new - value > value * (cost - run.rng().between(0.0, THRESHOLD)) {
                    (cones, value) = (changed, new);
                }
            }
        }
    }
}

/// Adds a cone, drops one, moves one in the order, or moves one to ore nearby.
fn neighbour(mine: &Mine, cones: &[usize], ore: &[usize], rng: &mut Rng) -> Vec<usize> {
    let (mut cones, place) = (cones.to_vec(), rng.below(cones.len()));
    let (centroid, place) = match if cones.is_empty() { 0 } else { rng.below(4) } {
        0 => (ore[rng.below(ore.len())], rng.below(cones.len() + 1)),
        1 => {
            cones.remove(place);
            return cones;
        }
        2 => (cones.remove(place), rng.below(cones.len() + 1)),
        _ => {
            let old = mine.places[cones.remove(place)];
            let distance = |&block: &usize| {
                (0..3).map(|axis| (mine.places[block][axis] - old[axis]).abs() as u64).sum::<u64>()
            };
            (
                (0..200).map(|_| ore[rng.below(ore.len())]).min_by_key(distance).unwrap_or(ore[0]),
                place,
            )
        }
    };
    if !cones.contains(&centroid) {
        cones.insert(place, centroid);
    }
    cones
}
