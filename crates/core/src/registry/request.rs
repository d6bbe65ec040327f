//! Everything about a run but its instance.

use serde::{Deserialize, Serialize};

use super::algorithm_info::AlgorithmInfo;
use crate::{Budget, Values};

/// Everything about a run but its instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub algorithm: String,
    /// Changes when the algorithm's own code does, so that its old runs are not reused.
    pub revision: Option<String>,
    pub parameters: Values,
    pub seed: u64,
    pub budget: Budget,
    pub threads: usize,
    /// Enforced by the runner, in units of 10⁶ bytes.
    pub memory_limit_mb: Option<u64>,
    /// The runner stops the run at a solution this good. The algorithm cannot see it.
    pub target: Option<f64>,
    /// The name and version of a solver that it uses, and that is no part of the build.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<String>,
}

impl Request {
    /// A run on one thread, with no target and no limit on memory.
    pub fn new(algorithm: &AlgorithmInfo, parameters: Values, seed: u64, budget: Budget) -> Self {
        let (name, revision) = (algorithm.name.to_owned(), algorithm.revision.clone());
        let solver = algorithm.solver_version(&parameters);
        Self { revision, solver, ..Self::named(name, parameters, seed, budget) }
    }

    /// The same for an algorithm that is not in the registry.
    pub fn named(algorithm: String, parameters: Values, seed: u64, budget: Budget) -> Self {
        let (revision, memory_limit_mb, target, solver) = (None, None, None, None);
        Self {
            algorithm,
            revision,
            parameters,
            seed,
            budget,
            threads: 1,
            memory_limit_mb,
            target,
            solver,
        }
    }
}
