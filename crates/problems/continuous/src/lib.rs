//! Five standard test functions, each shifted so that its least value, 0, is not at the centre.

mod checker;
mod format;
mod function;
mod pso;

use matheur_core::text::ReadError;
use matheur_core::{Check, Facts, Problem, ReadOptions, Sense};
use serde::{Deserialize, Serialize};

pub use function::Instance;
pub use pso::{Best, Pso};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    pub point: Vec<f64>,
    /// What a self-tuning algorithm says of its own forecasts. It is not checked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub forecast_error: Option<f64>,
}

/// The problem `continuous`.
pub struct Continuous;

impl Problem for Continuous {
    const NAME: &'static str = "continuous";
    const SENSE: Sense = Sense::Minimise;
    const FORMATS: &'static [&'static str] = &["function"];

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options)
    }

    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }

    fn write(instance: &Instance) -> String {
        format::write(instance)
    }

    fn check(instance: &Instance, solution: &Solution) -> Check {
        checker::check(instance, solution)
    }

    fn stand_in(seed: u64) -> String {
        format::write(&format::random(function::Function::Rosenbrock, 4, seed))
    }

    fn generate(id: &str) -> Option<String> {
        format::of_id(id)
    }

    fn facts(instance: &Instance, solution: &Solution) -> Facts {
        let digits = libm::log10(instance.value(&solution.point).max(1e-12));
        [("log_value", Some(digits)), ("forecast_error", solution.forecast_error)]
            .into_iter()
            .filter_map(|it| Some((it.0.to_owned(), it.1?)))
            .collect()
    }
}
