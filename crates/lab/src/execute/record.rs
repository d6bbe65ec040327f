//! The record of one run, as it is stored. `docs/reference/records.md` describes each field.

use std::collections::BTreeSet;
use std::path::Path;

use matheur_core::{Outcome, Request, Status, Stop};
use matheur_data::ReferenceKind;
use matheur_text::files::sha256;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::execute::watch::Sightings;
use crate::files::json;
use crate::files::json::Stored;
use crate::program::transcript::Transcript;
use crate::{
    Environment, FORMAT_VERSION, Inputs, InstanceTag, Job, LabError, Program, RunInstance,
};

/// A new incumbent or a new bound.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracePoint {
    pub seconds: f64,
    pub work: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<f64>,
}

/// What the run's process cost, reading the instance included.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    pub process_seconds: f64,
    pub cpu_seconds: f64,
    /// How long it was ready to run but had no core; 0 where the system does not say.
    pub waited_seconds: f64,
    pub peak_memory_bytes: u64,
    /// The vector instructions in use, which change times and nothing else.
    pub simd: String,
    /// When the command began that made the run, in milliseconds since 1970. Only its runs were interleaved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub session: Option<u64>,
}

impl Usage {
    /// Whether the run lost enough time to other processes to spoil its timing.
    pub fn was_busy(&self) -> bool {
        self.waited_seconds > 0.05 && self.waited_seconds > 0.2 * self.process_seconds
    }

    /// Whether it took clearly more CPU time than so many threads could have.
    pub fn exceeds(&self, threads: usize) -> bool {
        self.cpu_seconds > 1.1 * threads as f64 * self.process_seconds + 0.05
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    pub format_version: u32,
    pub key: String,
    pub instance: InstanceTag,
    pub request: Request,
    /// The outside program that was run, if it was one.
    pub program: Option<Program>,
    /// What that program used, and what an outside checker did.
    #[serde(default, skip_serializing_if = "Inputs::is_empty")]
    pub inputs: Inputs,
    #[serde(default, skip_serializing_if = "Inputs::is_empty")]
    pub checker_inputs: Inputs,
    /// The inputs that have changed since the run, and whose change the user called harmless.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub vouched: BTreeSet<String>,
    /// What was seen of those programs, until the record gets its inputs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) sightings: Option<Box<Sightings>>,
    #[serde(flatten)]
    pub outcome: Outcome,
    pub seconds_to_best: Option<f64>,
    /// The solvers of the build that it called, each with its version.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub solvers_called: Vec<String>,
    pub usage: Usage,
    pub environment: Environment,
    pub trace: Vec<TracePoint>,
    pub solution: Option<Box<RawValue>>,
    /// What an outside program did that fails no run, as the ends of sentences.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// What it printed besides its solutions. The store moves this to a file of its own.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub log: String,
    /// The reference value that it was rejected against. Once that changes, it is run again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) contradicted: Option<(f64, ReferenceKind)>,
    /// How it ended before that rejection, which a wider tolerance takes back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) unrejected: Option<(Status, Stop)>,
    /// What the program printed, if the checker failed on that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) unjudged: Option<Box<Transcript>>,
}

impl Record {
    /// The record of a job that has reported nothing yet.
    pub fn empty(job: &Job, environment: &Environment) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            key: job.key(),
            instance: job.run_instance.tag.clone(),
            request: job.request.clone(),
            program: job.program.as_deref().cloned(),
            inputs: Inputs::default(),
            checker_inputs: Inputs::default(),
            vouched: BTreeSet::new(),
            sightings: None,
            outcome: Outcome::default(),
            seconds_to_best: None,
            solvers_called: Vec::new(),
            usage: Usage::default(),
            environment: environment.clone(),
            trace: Vec::new(),
            solution: None,
            warnings: Vec::new(),
            log: String::new(),
            contradicted: None,
            unrejected: None,
            unjudged: None,
        }
    }

    pub fn open(path: &Path) -> Result<Self, LabError> {
        match json::read(path)? {
            Stored::Whole(record) => Ok(record),
            Stored::Absent => Err(LabError::file(path, "no such file")),
            Stored::Damaged(cause) => {
                Err(LabError::file(path, format!("is not a run record: {cause}")))
            }
        }
    }

    /// Its outside program, and then its outside checker. Running it again starts them.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        self.program.iter().chain(self.instance.own_problem.iter().map(|problem| &problem.checker))
    }

    /// Why a postponed run could not take place.
    pub(crate) fn postponement(&self) -> String {
        let (algorithm, instance) = (&self.request.algorithm, &self.instance.id);
        format!(
            "`{algorithm}` on {instance}: {}",
            self.outcome.error.as_deref().unwrap_or_default()
        )
    }

    /// Each incumbent's place in the trace, and its objective.
    pub fn incumbents(&self) -> impl Iterator<Item = (&TracePoint, f64)> {
        self.trace.iter().filter_map(|point| Some((point, point.objective?)))
    }

    /// Empty without a solution. That is parsed first, so that a record which was reformatted has the same.
    pub(crate) fn solution_hash(&self) -> String {
        let parsed =
            self.solution.as_ref().and_then(|text| text.get().parse::<serde_json::Value>().ok());
        parsed.map_or(String::new(), |solution| sha256(solution.to_string().as_bytes()))
    }

    /// Whether it was rejected against a reference value that `run_instance` no longer has.
    pub(crate) fn is_outdated(&self, run_instance: &RunInstance) -> bool {
        self.contradicted.is_some_and(|it| {
            run_instance.reference.as_ref().map(|it| (it.value, it.kind)) != Some(it)
        })
    }

    /// Rejects the run if it contradicts the reference value. One of the two must be wrong.
    pub(crate) fn confront(&mut self, run_instance: &RunInstance) {
        self.withdraw_rejection();
        let Some(reference) = &run_instance.reference else { return };
        let RunInstance { sense, tolerance, .. } = *run_instance;
        let Some(cause) = reference.contradiction(&self.outcome, sense, tolerance) else { return };
        if self.outcome.error.is_none() {
            self.unrejected = Some((self.outcome.status, self.outcome.stop));
        }
        self.outcome.reject(cause);
        self.contradicted = Some((reference.value, reference.kind));
    }

    /// Takes back a rejection that rests on a reference value alone, so that it can be judged anew.
    pub fn withdraw_rejection(&mut self) {
        if let Some((status, stop)) = self.unrejected.take() {
            self.outcome = Outcome { status, stop, error: None, ..self.outcome.clone() };
            self.contradicted = None;
        }
    }
}
