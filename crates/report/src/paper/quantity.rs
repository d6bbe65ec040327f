//! What a paper's tables and claims measure.

use std::num::NonZeroU32;

use matheur_data::Reference;
use serde::{Deserialize, Serialize};

use super::labels::{Filter, Labels};
use super::published::Published;

/// What is read off a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    /// The objective of a run that proved it optimal.
    Optimum,
    /// The catalog's value for the instance, which takes no run.
    Recorded,
    Objective,
    /// The bound of a run that ended by itself.
    Bound,
    /// The quantity's `fact`, among those that the problem tells of a solution.
    Fact,
    /// Percent worse than the reference value.
    Gap,
    /// Percent by which the run's bound lies beyond the reference value.
    BoundGap,
    /// Percent by which the run's bound lies beyond its own solution.
    OpenGap,
    /// 1 for a proof, and else 0.
    Proved,
    /// To the time limit, against the reference value or else the best of any run.
    PrimalIntegral,
    /// 1 if the run meets the reference value, and else 0.
    Hit,
    Work,
    WorkToBest,
    Seconds,
    SecondsToBest,
    /// The seconds of a run that proved its optimum.
    SecondsToProof,
}

/// How several values become one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Summary {
    #[default]
    Mean,
    Sum,
    Least,
    Most,
    /// The root of the mean squared distance from the mean.
    Spread,
}

/// A measure over one experiment, and the published values that stand beside it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Quantity {
    pub(crate) label: String,
    #[serde(default)]
    pub(crate) experiment: String,
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
    pub(crate) measure: Measure,
    #[serde(default)]
    pub(crate) fact: String,
    /// Makes it an exact quantity, which matches within this share of the published value.
    pub(crate) tolerance: Option<f64>,
    /// Says that the published value is a cost from the same method, and so is judged as a gap is.
    #[serde(default)]
    pub(crate) is_cost: bool,
    /// The same for a figure in which more is better.
    #[serde(default)]
    pub(crate) is_profit: bool,
    /// The paper takes each instance's best of this many runs, so that many repetitions give one value.
    pub(crate) best_of: Option<NonZeroU32>,
    /// The paper's figure is over this many instances, which we lack, from a generator that we have.
    pub(crate) other_instances: Option<NonZeroU32>,
    /// Over the runs of one repetition.
    #[serde(default)]
    pub(crate) summary: Summary,
    /// Then over the repetitions.
    #[serde(default)]
    pub(crate) over_runs: Summary,
    /// The value of a sound run that ends with no solution; without it, such a run spoils its cell.
    pub(crate) without_solution: Option<f64>,
    pub(crate) decimals: usize,
    #[serde(default)]
    pub(crate) published: Published,
    /// For the measure `recorded`.
    #[serde(skip)]
    pub(crate) references: Vec<(Labels, Reference)>,
    #[serde(default)]
    pub(crate) not_comparable: Vec<Exclusion>,
    /// Why some cells have no runs, where that is not the profile's choice.
    #[serde(default)]
    pub(crate) not_run: Vec<Exclusion>,
    /// The published values that are not results of the paper's own experiments.
    #[serde(default)]
    pub(crate) apart: Vec<Apart>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Apart {
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
    pub(crate) kind: Aside,
}

/// The kinds of figure that are shown, but not counted as results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Aside {
    Time,
    SolverCount,
    InstanceData,
    OtherAuthors,
    Derived,
    OwnReference,
}

impl Quantity {
    /// Which of several values is the best, if one is.
    pub(crate) fn best(&self) -> Option<Summary> {
        let is_class_mean = self.other_instances.is_some();
        match self.measure {
            _ if self.is_profit => Some(Summary::Most),
            _ if self.is_cost => Some(Summary::Least),
            Measure::Gap => Some(Summary::Least),
            Measure::BoundGap | Measure::OpenGap if is_class_mean => Some(Summary::Least),
            Measure::Proved | Measure::Hit if is_class_mean => Some(Summary::Most),
            _ => None,
        }
    }

    /// Whether any correct run gives the same value.
    pub(crate) fn is_exact(&self) -> bool {
        self.other_instances.is_none()
            && (matches!(self.measure, Measure::Optimum | Measure::Recorded)
                || self.tolerance.is_some())
    }

    pub(crate) fn is_time(&self) -> bool {
        matches!(
            self.measure,
            Measure::Seconds
                | Measure::SecondsToBest
                | Measure::SecondsToProof
                | Measure::PrimalIntegral
        )
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exclusion {
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
    pub(crate) reason: String,
}
