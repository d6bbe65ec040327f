//! What a run tells its runner.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// What is known about the instance after a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Optimal,
    Feasible,
    Infeasible,
    Unknown,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    pub stop: Stop,
    /// The cause, when `stop` is a fault.
    pub error: Option<String>,
    pub bound: Option<f64>,
    pub work: u64,
    pub seconds: f64,
    pub facts: Facts,
}
