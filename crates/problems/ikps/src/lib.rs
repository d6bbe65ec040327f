//! The integer knapsack with setups: any number of units of each item, of which the first costs a setup
//! in value and in room. Section 2.2.2 of Caserta's survey.

mod checker;
mod cross_entropy;
mod exact;
mod format;
mod mip;

use matheur_core::text::ReadError;
use matheur_core::{Check, ModelFormat, Problem, ReadOptions, Sense};
use serde::{Deserialize, Serialize};

pub use cross_entropy::CrossEntropy;
pub use exact::{Best, Exact};
#[doc(hidden)]
pub use format::generate;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Item {
    pub value: f64,
    pub weight: usize,
    pub setup_cost: f64,
    pub setup_weight: usize,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    pub items: Vec<Item>,
    pub capacity: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    /// The units of each item.
    pub counts: Vec<usize>,
}

/// The problem `ikps`.
pub struct Ikps;

impl Problem for Ikps {
    const NAME: &'static str = "ikps";
    const SENSE: Sense = Sense::Maximise;
    const FORMATS: &'static [&'static str] = &["ikps"];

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
        generate(30, 500, seed)
    }

    fn generate(id: &str) -> Option<String> {
        format::of_id(id)
    }

    fn export(instance: &Instance, format: ModelFormat) -> Option<String> {
        matheur_mip::export::<Self>(instance, format)
    }
}
