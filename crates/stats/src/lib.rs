//! Measures, intervals and tests for comparing algorithms.
//!
//! A *table* has one row for each instance and one column for each algorithm, and smaller values
//! are better. `tests/oracle.py` computes the values that this crate is tested against.

mod adjust;
mod anova;
mod anytime;
mod assumptions;
mod comparison;
mod distributions;
mod estimate;
mod friedman;
mod interval;
mod ranks;
mod regression;
mod summary;
mod survival;
mod wilcoxon;

pub use adjust::{hochberg, holm};
pub use anova::{Anova, FTest, Nested};
pub use anytime::{bounded_gap, gap_percent, primal_gap, primal_integral};
pub use assumptions::{Assumptions, Test};
pub use comparison::{AgainstControl, Comparison, Method, Pair, fewest_instances};
pub use estimate::Estimate;
pub use friedman::Friedman;
pub use interval::{
    Interval, bootstrap_mean, least_interval, mean_interval, prediction_interval, share_interval,
};
pub use ranks::leaders;
pub use regression::Regression;
pub use summary::{mean, median, quantile, shifted_geometric_mean};
pub use survival::{TimeToTarget, Wait};
pub use wilcoxon::Wilcoxon;

/// The probability of a false finding that a comparison accepts.
pub const ALPHA: f64 = 0.05;
