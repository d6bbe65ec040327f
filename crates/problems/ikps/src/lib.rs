//! The integer knapsack with setups: any number of units of each item, of which the first costs a setup
//! in value and in room. Section 2.2.2 of Caserta's survey.

mod arrays;
mod best;
mod checker;
mod cross_entropy;
mod exact;
mod format;
mod generator;
mod instance;
mod mip;

use matheur_core::abilities::{Abilities, Detected, Generated};
use matheur_core::{About, Check, Problem, ReadOptions, Registry, Sense};
use matheur_mip::{Mip, with_model};
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::ReadError;

pub use best::Best;
pub use cross_entropy::CrossEntropy;
pub use exact::Exact;
pub use generator::generate;
pub use instance::{Instance, Item, Solution};

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Ikps, Mip>()
        .with::<Ikps, Exact>()
        .with::<Ikps, Best>()
        .with::<Ikps, CrossEntropy>();
    register_via_model::<Ikps>(registry)
}

/// The problem `ikps`.
pub struct Ikps;

impl Problem for Ikps {
    const NAME: &'static str = "ikps";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = About::new(
        "The integer knapsack with setups",
        "`ITEMS:` and their number; `CAPACITY:`; then each item's value, weight, setup cost and setup weight",
        r#"{"counts": [0, 3, 1]}"#,
        "with the units of each item",
    );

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
        with_model(Abilities::none().detected().generated().tabulated())
    }
}

impl Detected for Ikps {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Ikps {
    fn stand_in(seed: u64) -> String {
        generate(30, 500, seed)
    }

    fn generate(id: &str) -> Option<String> {
        generator::of_id(id)
    }
}
