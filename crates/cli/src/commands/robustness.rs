//! `matheur robustness`

use matheur_robustness::Simulation;
use matheur_suite::{Failure, Suite};

use crate::arguments::Robustness;
use crate::presentation::present;

pub(crate) fn run(suite: &Suite, arguments: &Robustness) -> Result<(), Failure> {
    let simulation = Simulation {
        instance: arguments.instance.name(),
        levels: arguments.levels.clone(),
        algorithm: arguments.algo.clone(),
        time_limit: arguments.time_limit,
        samples: arguments.samples,
        seed: arguments.seed,
    };
    present(suite, &simulation.run(suite)?, Some(&arguments.out), arguments.json)
}
