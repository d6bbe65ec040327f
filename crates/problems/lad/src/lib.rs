//! Logical analysis of data (Boros et al. 2000, doi:10.1109/69.842268). A pattern is a set of conditions
//! that many observations of one class meet, and few of the other. [`Lad`] asks for patterns that classify
//! unseen observations well, and [`LadPattern`] for the largest pure pattern around the first observation.

mod checker;
mod cross_entropy;
mod exact;
mod format;
mod literals;
mod mip;
mod support;
mod theory;

use matheur_core::text::ReadError;
use matheur_core::{Check, Facts, ModelFormat, Problem, ReadOptions, Sense};
use serde::{Deserialize, Serialize};

pub use cross_entropy::{Best, CrossEntropy};
pub use exact::{Exact, MaxPatterns};
#[doc(hidden)]
pub use format::generate;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Observation {
    /// One that is missing is NaN, and meets no condition.
    pub values: Vec<f64>,
    /// The first row's class is 0, and the other is 1.
    pub class: usize,
}

#[derive(Clone, Debug)]
pub struct Instance {
    observations: Vec<Observation>,
    /// The fold of each: the observations of a class go to the folds in turn.
    fold_of: Vec<usize>,
    folds: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Condition {
    /// Counted from 0.
    pub attribute: usize,
    /// Whether the value must be above the cut, or below it.
    pub is_above: bool,
    pub cut: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pattern {
    pub class: usize,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    /// For each fold, the patterns that were learnt without it.
    pub theories: Vec<Vec<Pattern>>,
}

/// The problem `lad`.
pub struct Lad;
/// The problem `lad-pattern`.
pub struct LadPattern;

impl Problem for Lad {
    const NAME: &'static str = "lad";
    const SENSE: Sense = Sense::Maximise;
    const FORMATS: &'static [&'static str] = &["csv"];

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
        generate(60, 3, seed)
    }

    fn facts(instance: &Instance, solution: &Solution) -> Facts {
        theory::facts(instance, solution)
    }
}

impl Problem for LadPattern {
    const NAME: &'static str = "lad-pattern";
    const SENSE: Sense = Sense::Maximise;
    const FORMATS: &'static [&'static str] = &["csv"];

    type Instance = Instance;
    type Solution = Pattern;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options)
    }

    fn is_implied(_: &str, _: &ReadOptions) -> bool {
        false
    }

    fn write(instance: &Instance) -> String {
        format::write(instance)
    }

    fn check(instance: &Instance, solution: &Pattern) -> Check {
        checker::pattern(instance, solution)
    }

    fn stand_in(seed: u64) -> String {
        generate(60, 3, seed)
    }

    fn export(instance: &Instance, format: ModelFormat) -> Option<String> {
        matheur_mip::export::<Self>(instance, format)
    }
}
