//! The strongest heuristic, which is the swarm.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::metaheuristics::swarm::Swarm;

use crate::{Continuous, Instance, Pso, Solution};

/// The algorithm `best`.
pub struct Best;

impl Algorithm<Continuous> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str = "The same as pso";
    const WORK: &'static str = "evaluations";
    const CHECK_WORK: u64 = 300;
    type Parameters = Swarm;

    fn solve(
        instance: &Instance,
        swarm: &Swarm,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        Pso::solve(instance, swarm, run)
    }
}
