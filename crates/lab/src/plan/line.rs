//! One archived run. `docs/reference/archive.md` describes each column.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use matheur_core::{Budget, Outcome, Request, Status, Stop};
use matheur_text::files::sha256;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{InstanceTag, Job};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub instance: String,
    /// As `name=value;name=value`, like the settings and the facts.
    pub options: String,
    pub settings: String,
    pub seed: u64,
    pub max_work: Option<u64>,
    pub time_limit: Option<f64>,
    pub target: Option<f64>,
    pub status: Status,
    pub stop: Stop,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub work: u64,
    pub(crate) facts: String,
    /// The last incumbent as `work:seconds`, after any earlier ones as `work:seconds:objective`.
    pub(crate) steps: String,
    pub(crate) solution: String,
    /// CPU seconds, unless the run had a time limit.
    pub seconds: f64,
    /// Those of its whole process.
    pub cpu: f64,
    pub machine: String,
    pub(crate) seal: String,
}

/// What a run was asked to do. It holds nothing of the build, and only the settings that the study
/// makes, so that a line outlives every change that leaves its run alone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LineKey {
    pub(crate) instance: String,
    pub(crate) options: String,
    pub(crate) settings: String,
    limits: (Option<u64>, Option<u64>, bool),
    pub(crate) seed: u64,
}

impl LineKey {
    pub(crate) fn new(
        job: &Job,
        options: &BTreeMap<String, f64>,
        settings: &BTreeMap<String, String>,
    ) -> Self {
        let (request, budget) = (&job.request, job.request.budget);
        Self {
            instance: job.run_instance.tag.id.clone(),
            options: joined(options),
            settings: joined(settings),
            limits: (budget.work, budget.seconds.map(f64::to_bits), request.target.is_some()),
            seed: request.seed,
        }
    }
}

pub(crate) fn joined(pairs: &BTreeMap<String, impl Display>) -> String {
    Vec::from_iter(pairs.iter().map(|(name, value)| format!("{name}={value}"))).join(";")
}

pub(crate) fn pairs(text: &str) -> impl Iterator<Item = (String, String)> {
    let pairs = text.split(';').filter_map(|it| it.split_once('='));
    pairs.map(|(name, value)| (name.to_owned(), value.to_owned()))
}

pub(crate) fn numbers(text: &str) -> BTreeMap<String, f64> {
    pairs(text).filter_map(|(name, value)| Some((name, value.parse().ok()?))).collect()
}

impl Line {
    pub(crate) fn order(&self) -> LineKey {
        LineKey {
            instance: self.instance.clone(),
            options: self.options.clone(),
            settings: self.settings.clone(),
            limits: (self.max_work, self.time_limit.map(f64::to_bits), self.target.is_some()),
            seed: self.seed,
        }
    }

    /// Whether it is as the program wrote it. This shows a slip, and only a replay shows a forgery.
    pub(crate) fn is_sealed(&self, name: &str) -> bool {
        self.seal == self.checksum(name)
    }

    pub(crate) fn checksum(&self, name: &str) -> String {
        let content = (name, Self { seal: String::new(), ..self.clone() });
        sha256(&serde_json::to_vec(&content).unwrap_or_default())[..6].to_owned()
    }

    pub fn budget(&self) -> Budget {
        Budget { seconds: self.time_limit, work: self.max_work }
    }

    pub fn outcome(&self) -> Outcome {
        let Self { status, stop, objective, bound, work, seconds, .. } = *self;
        let facts = numbers(&self.facts);
        Outcome { status, stop, objective, bound, work, seconds, facts, ..Outcome::default() }
    }

    /// The work, seconds and objective of each incumbent that it keeps.
    pub fn steps(&self) -> impl Iterator<Item = (u64, f64, f64)> {
        self.steps.split(' ').filter_map(|step| {
            let mut parts = step.split(':');
            let (work, seconds) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
            Some((work, seconds, parts.next().map_or(self.objective, |it| it.parse().ok())?))
        })
    }
}

/// A run's line, with the name of its algorithm in the archive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Archived {
    pub algorithm: String,
    pub line: Line,
}

impl Archived {
    /// It names a file, and a script's name may have a folder in it.
    pub fn name(instance: &InstanceTag, request: &Request) -> String {
        format!("{}.{}", instance.problem, request.algorithm.replace('/', "-"))
    }

    pub fn is_sealed(&self) -> bool {
        self.line.is_sealed(&self.algorithm)
    }
}

/// What a report must know of the archive that its plan draws on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ArchiveState {
    /// The build and machine behind each id.
    pub machines: BTreeMap<String, String>,
    /// The algorithms whose files were changed, with the place.
    pub faults: BTreeMap<String, String>,
    /// Runs of `full` that have no line.
    pub lacking: usize,
    /// The public files for want of which some runs cannot be redone.
    pub missing_files: BTreeSet<String>,
    /// Why lines were left out whose instance or program has changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stale: Vec<String>,
    /// What each tuning of `full` found, by its id.
    pub tunings: BTreeMap<String, Value>,
}
