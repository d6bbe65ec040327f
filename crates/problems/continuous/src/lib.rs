//! Five standard test functions, each shifted so that its least value, 0, is not at the centre.

mod arrays;
mod best;
mod checker;
mod format;
mod generator;
mod instance;
mod pso;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::{About, Check, Facts, Problem, ReadOptions, Registry, Sense};
use matheur_text::ReadError;

pub use best::Best;
pub use instance::{Instance, Solution};
pub use pso::Pso;

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    registry.with::<Continuous, Best>().with::<Continuous, Pso>()
}

/// The problem `continuous`.
pub struct Continuous;

impl Problem for Continuous {
    const NAME: &'static str = "continuous";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About {
        reveals: Some("the place of the optimum"),
        ..About::new(
            "Continuous test functions",
            "`FUNCTION:` and a name; `SHIFT:` and the place of the least value",
            r#"{"point": [0.5, -1.25]}"#,
            "with a number for each dimension",
        )
    };
    const FORMATS: &'static [&'static str] = &["function"];

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, _: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text)
    }

    fn write(instance: &Instance) -> String {
        format::write(instance)
    }

    fn check(instance: &Instance, solution: &Solution) -> Check {
        checker::check(instance, solution)
    }

    fn abilities() -> Abilities<Self> {
        Abilities::none().detected().generated().described().tabulated()
    }
}

impl Detected for Continuous {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Continuous {
    fn stand_in(seed: u64) -> String {
        format::write(&generator::random(instance::Function::Rosenbrock, 4, seed))
    }

    fn generate(id: &str) -> Option<String> {
        generator::of_id(id)
    }
}

impl Described for Continuous {
    fn facts(instance: &Instance, solution: &Solution) -> Facts {
        let digits = libm::log10(instance.value(&solution.point).max(1e-12));
        [("log_value", Some(digits)), ("forecast_error", solution.forecast_error)]
            .into_iter()
            .filter_map(|it| Some((it.0.to_owned(), it.1?)))
            .collect()
    }
}
