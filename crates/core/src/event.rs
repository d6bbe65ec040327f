//! What a run tells its runner.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::Sense;
use crate::tolerance::{SOLVER, margin};

/// What is known about the instance after a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Optimal,
    Feasible,
    Infeasible,
    #[default]
    Unknown,
}

/// What an algorithm knows when it ends by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// The search was complete: the incumbent is optimal, and without one there is no solution.
    Proved,
    /// Nothing is claimed.
    Unproved,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The algorithm ended by itself.
    Finished,
    TimeLimit,
    WorkLimit,
    /// The runner's target value was reached.
    Target,
    /// It was still running at its time limit, and was ended from outside.
    Killed,
    /// It used more memory than its limit.
    MemoryLimit,
    /// The user ended it.
    Interrupted,
    /// Its process died.
    #[default]
    Crashed,
    /// It gave a solution, bound or proof that does not stand up.
    Rejected,
    /// The algorithm or its solver reported an error.
    Failed,
    /// There are solutions of any worth, and so there is no optimum.
    Unbounded,
    /// An outside checker could not judge its solutions. Such a run is never stored as a result.
    CheckerFailed,
    /// The machine or a licence did not let it take place. It is no result, and is still to do.
    Postponed,
}

impl Stop {
    /// Whether its time limit ended the run.
    pub fn is_by_clock(self) -> bool {
        matches!(self, Self::TimeLimit | Self::Killed)
    }

    /// Whether this is a fault, not an ordinary end.
    pub fn is_fault(self) -> bool {
        matches!(
            self,
            Self::MemoryLimit
                | Self::Crashed
                | Self::Rejected
                | Self::Failed
                | Self::CheckerFailed
                | Self::Postponed
        )
    }
}

// People read the same names that the records hold.
impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// Progress, reported as it happens so that a killed run keeps it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Event {
    /// A better solution that passed the checker, with the checker's objective. One that differs from
    /// the last only by rounding takes its place.
    Incumbent {
        seconds: f64,
        work: u64,
        objective: f64,
        solution: Box<RawValue>,
    },
    Bound {
        seconds: f64,
        work: u64,
        bound: f64,
    },
}

/// Figures by name; see [`Described::facts`](crate::abilities::Described::facts).
pub type Facts = BTreeMap<String, f64>;

/// How a run ended. A record, an archived line, the JSON of `solve` and a report all hold this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    pub stop: Stop,
    /// The cause, when `stop` is a fault.
    pub error: Option<String>,
    /// The checker's value for the best solution.
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub work: u64,
    /// Without reading the instance.
    pub seconds: f64,
    /// Further figures of the solution and of the search.
    #[serde(default)]
    pub facts: Facts,
}

impl Outcome {
    /// Turns it into a fault. Its solution stays, since that has passed the checker.
    pub fn reject(&mut self, cause: String) {
        self.status = if self.objective.is_some() { Status::Feasible } else { Status::Unknown };
        self.stop = Stop::Rejected;
        self.error.get_or_insert(cause);
    }

    /// What it claims that a checked solution of `best` refutes, as the start of a sentence.
    pub fn refuted_claim(&self, best: f64, sense: Sense) -> Option<String> {
        let is_beaten = |value: &f64| sense.excess(*value, best) > margin(SOLVER, best);
        Some(match self.status {
            Status::Infeasible => "it called the instance infeasible".to_owned(),
            Status::Optimal => format!("it called {} optimal", self.objective.filter(is_beaten)?),
            _ => format!("it gave the bound {}", self.bound.filter(is_beaten)?),
        })
    }
}
