//! The swarm on a function.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::metaheuristics::swarm::Swarm;

use crate::{Continuous, Instance, Solution};

/// The algorithm `pso`.
pub struct Pso;

impl Algorithm<Continuous> for Pso {
    const NAME: &'static str = "pso";
    const SUMMARY: &'static str =
        "Particle swarm, which a regression can tune as it runs (Caserta's survey, 3.3)";
    const WORK: &'static str = "evaluations";
    const CHECK_WORK: u64 = 300;
    type Parameters = Swarm;

    fn solve(
        instance: &Instance,
        swarm: &Swarm,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut offer =
            |value: f64, point: &[f64], forecast_error: Option<f64>, run: &mut Run<Solution>| {
                run.offer(value, Solution { point: point.to_vec(), forecast_error })
            };
        swarm.search(
            instance.dimensions(),
            (-instance.reach(), instance.reach()),
            &|it| instance.value(it),
            &mut offer,
            run,
        )?;
        Ok(Conclusion::Unproved)
    }
}
