//! Set covering: choose columns of least cost, so that each row is in one of them.

mod arrays;
mod best;
mod checker;
mod dual;
mod exact;
mod format;
mod generator;
mod greedy;
mod instance;
mod lagrangian;
mod mip;
mod primal_dual;
mod tabu;
mod weighting;

use matheur_core::abilities::{Abilities, Detected, Generated};
use matheur_core::{About, Check, Problem, ReadOptions, Registry, Sense};
use matheur_mip::{Mip, with_model};
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::ReadError;

pub use best::Best;
pub use exact::Exact;
pub use generator::generate;
pub use instance::{Instance, Solution};
pub use lagrangian::Lagrangian;
pub use tabu::Tabu;

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Scp, Mip>()
        .with::<Scp, Exact>()
        .with::<Scp, Best>()
        .with::<Scp, Lagrangian>()
        .with::<Scp, Tabu>();
    register_via_model::<Scp>(registry)
}

/// The problem `scp`.
pub struct Scp;

impl Problem for Scp {
    const NAME: &'static str = "scp";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About::new(
        "Set covering",
        "the numbers of rows and columns; each column's cost; then for each row the number of its columns, and those columns, counted from 1",
        r#"{"columns": [0, 4]}"#,
        "with the chosen columns, counted from 0",
    );
    const FORMATS: &'static [&'static str] = &["scp", "rail"];

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options)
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

impl Detected for Scp {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Scp {
    fn stand_in(seed: u64) -> String {
        generate(60, 300, 4, seed)
    }
}
