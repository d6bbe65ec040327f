//! Capacitated lot sizing with setup times (Trigeiro, Thomas and McClain 1989, doi:10.1287/mnsc.35.3.353):
//! meet each item's demand in time, within each period's capacity, at least cost of setups and stock.

mod arrays;
mod best;
mod checker;
mod cross_entropy;
mod exact;
mod format;
mod generator;
mod instance;
mod mip;
mod plan;
mod relaxation;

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
        .with::<Clsp, Mip>()
        .with::<Clsp, Exact>()
        .with::<Clsp, Best>()
        .with::<Clsp, CrossEntropy>();
    register_via_model::<Clsp>(registry)
}

/// The problem `clsp`.
pub struct Clsp;

impl Problem for Clsp {
    const NAME: &'static str = "clsp";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About::new(
        "Capacitated lot sizing with setup times",
        "the numbers of items and periods; a 1; the capacity; each item's unit time, holding cost, setup time and setup cost; then a row of demands for each period, in blocks of 15 items",
        r#"{"production": [[30, 0], [10, 20]]}"#,
        "with what is made of each item in each period",
    );
    const TOLERANCE: f64 = matheur_core::tolerance::SOLVER;
    const FORMATS: &'static [&'static str] = &["trigeiro"];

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

impl Detected for Clsp {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Clsp {
    fn stand_in(seed: u64) -> String {
        generate(4, 8, seed)
    }
}
