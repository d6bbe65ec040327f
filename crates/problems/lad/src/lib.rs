//! Logical analysis of data (Boros et al. 2000). A pattern is a set of conditions
//! that many observations of one class meet, and few of the other. [`Lad`] asks for patterns that classify
//! unseen observations well, and [`LadPattern`] for the largest pure pattern around the first observation.

mod arrays;
mod best;
mod checker;
mod cross_entropy;
mod exact;
mod format;
mod generator;
mod instance;
mod literals;
mod mip;
mod pool;
mod support;
mod theory;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::{About, Check, Facts, Problem, ReadOption, ReadOptions, Registry, Sense};
use matheur_mip::{Mip, with_model};
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::ReadError;

pub use best::Best;
pub use cross_entropy::CrossEntropy;
pub use exact::{Exact, MaxPatterns};
pub use generator::generate;
pub use instance::{Condition, Instance, Observation, Pattern, Solution};

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Lad, Best>()
        .with::<Lad, CrossEntropy>()
        .with::<Lad, MaxPatterns>()
        .with::<LadPattern, Mip>()
        .with::<LadPattern, Exact>()
        .with::<LadPattern, Best>()
        .with::<LadPattern, CrossEntropy>();
    register_via_model::<LadPattern>(registry)
}

/// The problem `lad`.
pub struct Lad;
/// The problem `lad-pattern`.
pub struct LadPattern;

impl Problem for Lad {
    const NAME: &'static str = "lad";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = About {
        extension: "csv",
        reveals: Some("the classes of the test observations"),
        ..About::new(
            "Logical analysis of data",
            "a row for each observation, with its attributes, in which `?` is missing, and then its class",
            r#"{"theories": [[{"class": 1, "conditions": [{"attribute": 0, "is_above": true, "cut": 2.5}]}]]}"#,
            "with the patterns that were learnt without each fold",
        )
    };
    const FORMATS: &'static [&'static str] = &["csv"];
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
        Abilities::none().detected().generated().described().tabulated()
    }
}

impl Detected for Lad {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Lad {
    fn stand_in(seed: u64) -> String {
        generate(60, 3, seed)
    }
}

impl Described for Lad {
    fn facts(instance: &Instance, solution: &Solution) -> Facts {
        theory::facts(instance, solution)
    }
}

impl Problem for LadPattern {
    const NAME: &'static str = "lad-pattern";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = About {
        title: "One largest pattern for the logical analysis of data",
        example: r#"{"class": 1, "conditions": [{"attribute": 0, "is_above": true, "cut": 2.5}]}"#,
        meaning: "in which attributes count from 0",
        reveals: None,
        ..Lad::ABOUT
    };
    const FORMATS: &'static [&'static str] = &["csv"];
    const OPTIONS: &'static [ReadOption] = format::OPTIONS;

    type Instance = Instance;
    type Solution = Pattern;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options)
    }

    fn write(instance: &Instance) -> String {
        format::write(instance)
    }

    fn check(instance: &Instance, solution: &Pattern) -> Check {
        checker::pattern(instance, solution)
    }

    fn abilities() -> Abilities<Self> {
        with_model(Abilities::none().generated().tabulated())
    }
}

impl Generated for LadPattern {
    fn stand_in(seed: u64) -> String {
        generate(60, 3, seed)
    }
}
