//! Capacitated lot sizing with setup times (Trigeiro, Thomas and McClain 1989, doi:10.1287/mnsc.35.3.353):
//! meet each item's demand in time, within each period's capacity, at least cost of setups and stock.

mod best;
mod checker;
mod cross_entropy;
mod format;
mod mip;
mod plan;
mod relaxation;

use matheur_core::text::ReadError;
use matheur_core::{Check, ModelFormat, Problem, ReadOptions, Sense};
use serde::{Deserialize, Serialize};

pub use best::Best;
pub use cross_entropy::CrossEntropy;
#[doc(hidden)]
pub use format::generate;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    pub unit_time: f64,
    /// For a unit and a period.
    pub holding_cost: f64,
    pub setup_time: f64,
    pub setup_cost: f64,
    pub demands: Vec<f64>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    pub items: Vec<Item>,
    pub periods: usize,
    pub capacity: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    /// For each item, what is made in each period. Any amount above 0 takes a setup.
    pub production: Vec<Vec<f64>>,
}

/// The problem `clsp`.
pub struct Clsp;

impl Problem for Clsp {
    const NAME: &'static str = "clsp";
    const SENSE: Sense = Sense::Minimise;
    const FORMATS: &'static [&'static str] = &["trigeiro"];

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
        generate(4, 8, seed)
    }

    fn export(instance: &Instance, format: ModelFormat) -> Option<String> {
        matheur_mip::export::<Self>(instance, format)
    }
}
