//! The travelling salesman problem with pickups, deliveries and handling costs (Battarra, Erdoğan,
//! Laporte and Vigo 2010, doi:10.1287/trsc.1100.0316), under their third policy.

mod annealing;
mod arrays;
mod best;
mod checker;
mod exact;
mod format;
mod generator;
#[doc(hidden)]
pub mod handling;
mod instance;
mod mip;
mod moves;
mod picture;
mod rough;
mod route;
mod thesis;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::tolerance::{TIE, margin};
use matheur_core::{
    About, Check, Facts, Picture, Problem, ReadOption, ReadOptions, Registry, Sense,
};
use matheur_mip::{Mip, with_model};
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::ReadError;

pub use best::Best;
pub use exact::Exact;
pub use instance::{Instance, Solution};
pub use thesis::{Gils, Ils, IlsF};

/// By more than rounding.
fn is_below(cost: f64, other: f64) -> bool {
    cost < other - margin(TIE, other)
}

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Tsppdh, Mip>()
        .with::<Tsppdh, Exact>()
        .with::<Tsppdh, Best>()
        .with::<Tsppdh, Ils>()
        .with::<Tsppdh, IlsF>()
        .with::<Tsppdh, Gils>();
    register_via_model::<Tsppdh>(registry)
}

/// The problem `tsppdh`.
pub struct Tsppdh;

impl Problem for Tsppdh {
    const NAME: &'static str = "tsppdh";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About::new(
        "The TSP with pickups, deliveries and handling costs",
        "`CUSTOMERS:`, `HANDLING:` and `CAPACITY:`; `STOPS:` with each stop's delivery and pickup, the depot first; and the distances, as docs/problems/tsppdh.md describes",
        r#"{"tour": [2, 3, 1]}"#,
        "with the customers, from 1, and without the depot",
    );
    const OPTIONS: &'static [ReadOption] = format::OPTIONS;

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
        with_model(Abilities::none().detected().generated().described().tabulated())
    }
}

impl Detected for Tsppdh {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Tsppdh {
    fn stand_in(seed: u64) -> String {
        format::write(&generator::instance(9, 11 + seed % 100_000))
    }

    fn generate(id: &str) -> Option<String> {
        generator::file(id)
    }
}

impl Described for Tsppdh {
    fn facts(instance: &Instance, solution: &Solution) -> Facts {
        picture::facts(instance, solution)
    }

    fn picture(instance: &Instance, solution: &Solution) -> Option<Picture> {
        Some(picture::of(instance, solution))
    }
}
