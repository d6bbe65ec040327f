//! The most reliable system within budgets. A subsystem works if any of its components does, and a
//! program works if all of its subsystems do. [`Rap`] has one program, and takes a component many times;
//! [`Srp`] has several programs, and takes each version of a module once.

mod arrays;
mod best;
mod checker;
mod cross_entropy;
mod design;
mod exact;
mod format;
mod generator;
mod instance;
mod mip;
mod tabu;

use matheur_core::abilities::{Abilities, Detected, Generated};
use matheur_core::{About, Check, Problem, ReadOptions, Registry, Sense};
use matheur_mip::{Mip, with_model};
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::ReadError;

pub use best::Best;
pub use cross_entropy::CrossEntropy;
pub use exact::Exact;
pub use instance::{Component, Instance, Solution};
pub use tabu::Tabu;

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Srp, Mip>()
        .with::<Srp, Exact>()
        .with::<Srp, Best>()
        .with::<Srp, Tabu>()
        .with::<Srp, CrossEntropy>()
        .with::<Rap, Mip>()
        .with::<Rap, Exact>()
        .with::<Rap, Best>()
        .with::<Rap, Tabu>()
        .with::<Rap, CrossEntropy>();
    let registry = register_via_model::<Srp>(registry);
    register_via_model::<Rap>(registry)
}

/// The problem `rap`: redundancy allocation.
pub type Rap = Reliability<false>;
/// The problem `srp`: software reliability.
pub type Srp = Reliability<true>;

pub struct Reliability<const SOFTWARE: bool>;

impl<const SOFTWARE: bool> Problem for Reliability<SOFTWARE> {
    const NAME: &'static str = if SOFTWARE { "srp" } else { "rap" };
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = About::new(
        if SOFTWARE { "Software reliability" } else { "Redundancy allocation" },
        if SOFTWARE {
            "`MODULES:`; `BUDGETS:`; for each program, `PROGRAM:` with its share and its modules; `COMPONENTS:`; then each component's module, reliability and uses"
        } else {
            "`SUBSYSTEMS:`; `MOST:`; `BUDGETS:`; `COMPONENTS:`; then each component's subsystem, reliability and uses"
        },
        r#"{"counts": [[1, 0], [0, 1, 1]]}"#,
        "with how many each subsystem or module has of each of its components",
    );
    const FORMATS: &'static [&'static str] = &["reliability"];

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, _: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, SOFTWARE)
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

impl<const SOFTWARE: bool> Detected for Reliability<SOFTWARE> {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        format::is_software(text).or(options.format.as_ref().map(|_| false)) == Some(SOFTWARE)
    }
}

impl<const SOFTWARE: bool> Generated for Reliability<SOFTWARE> {
    fn stand_in(seed: u64) -> String {
        format::write(&generator::random(SOFTWARE, 6, seed))
    }

    fn generate(id: &str) -> Option<String> {
        generator::of_id(id).map(|it| format::write(&it))
    }
}
