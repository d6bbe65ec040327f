//! A comparison of algorithms, as a study file, the flags of `compare`, a tuning and Python all give it.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::experiment::Experiment;
use super::limits::{Limits, TargetGap};
use super::problems::ProblemEntry;
use super::short;
use crate::{
    AlgorithmEntry, Criterion, LabError, Percent, PublishedEntry, Question, Seconds, Selector,
    Tolerance,
};

/// The one profile of a comparison.
pub(super) const PROFILE: &str = "study";

/// `docs/tasks/studies.md` describes each key.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Comparison {
    pub title: Option<String>,
    pub seed: Option<u64>,
    #[serde(deserialize_with = "short::entries")]
    pub instances: Vec<Selector>,
    #[serde(rename = "algorithm", alias = "algorithms", deserialize_with = "short::entries")]
    pub algorithms: Vec<AlgorithmEntry>,
    pub repetitions: Option<NonZeroU32>,
    pub time_limit: Option<Seconds>,
    pub max_work: Option<u64>,
    pub memory_limit_mb: Option<u64>,
    pub stop_at_optimum: Option<bool>,
    pub warmup: Option<u8>,
    #[serde(default)]
    pub measure: Criterion,
    pub control: Option<String>,
    pub by: Option<String>,
    #[serde(default, deserialize_with = "short::entries", skip_serializing_if = "Vec::is_empty")]
    pub published: Vec<PublishedEntry>,
    pub target_gap: Option<TargetGap>,
    pub tolerance: Option<Tolerance>,
    pub allowed_gap: Option<Percent>,
    #[serde(default, rename = "problem", skip_serializing_if = "Vec::is_empty")]
    pub problems: Vec<ProblemEntry>,
    pub references: Option<PathBuf>,
}

/// A run's time limit in a comparison or a tuning without a file: a second, where no budget is given.
pub fn usual_time_limit(seconds: Option<Seconds>, max_work: Option<u64>) -> Option<Seconds> {
    seconds.or(Seconds::try_from(1.0).ok().filter(|_| max_work.is_none()))
}

impl Comparison {
    /// With the defaults and the short forms that `compare` has, and a file has not.
    pub fn completed(self) -> Result<Self, LabError> {
        let names: Vec<&str> = self.instances.iter().map(|selector| &*selector.name).collect();
        let algorithms = self.algorithms.into_iter().map(AlgorithmEntry::expanded);
        Ok(Self {
            title: self.title.or_else(|| Some(format!("Comparison on {}", names.join(", ")))),
            algorithms: algorithms.collect::<Result<_, _>>()?,
            time_limit: usual_time_limit(self.time_limit, self.max_work),
            // A proof goes on after the optimum is found. No other measure can change then.
            stop_at_optimum: self.stop_at_optimum.or(Some(self.measure != Criterion::TimeToProof)),
            ..self
        })
    }

    pub(super) fn question(&self) -> Question {
        Question {
            measure: self.measure,
            control: self.control.clone(),
            by: self.by.clone(),
            target_gap: self.target_gap.map_or(0.0, TargetGap::get),
            tolerance: self.tolerance.map(Tolerance::get),
        }
    }

    pub(super) fn experiment(&self) -> Experiment {
        let Self { repetitions, time_limit, max_work, memory_limit_mb, allowed_gap, .. } = *self;
        let limits = Limits {
            repetitions,
            time_limit,
            max_work,
            memory_limit_mb,
            effort: None,
            allowed_gap,
        };
        Experiment {
            name: "runs".to_owned(),
            instances: self.instances.clone(),
            algorithms: self.algorithms.clone(),
            stop_at_optimum: self.stop_at_optimum.unwrap_or(false),
            profiles: BTreeMap::from([(PROFILE.to_owned(), limits)]),
            ..Experiment::default()
        }
    }
}
