//! The exact method where it fits in memory, and a heuristic beyond.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::metaheuristics::cross_entropy::Learning;

use crate::exact::fits;
use crate::{CrossEntropy, Exact, Ikps, Instance, Solution};

/// The algorithm `best`.
pub struct Best;

impl Algorithm<Ikps> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "The dynamic program where its table fits, and else cross entropy";
    const WORK: &'static str = "items, or else samples";
    const CHECK_WORK: u64 = 5000;
    type Parameters = Learning;

    fn solve(
        instance: &Instance,
        learning: &Learning,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        if fits(instance) {
            Exact::solve(instance, &(), run)
        } else {
            CrossEntropy::solve(instance, learning, run)
        }
    }
}
