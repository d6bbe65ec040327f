//! A built-in algorithm in Python's own process, which is that of a run.

use matheur_core::{Budget, Event, Loaded, Request};
use matheur_suite::Failure;
use matheur_tune::Space;
use pyo3::prelude::*;
use serde_json::json;

use crate::background::shared_suite;
use crate::errors::raised;
use crate::signals::{interrupt, interruptible, is_interrupted};

type Settings = Vec<(String, String)>;

/// What is left of the run's budget.
#[derive(FromPyObject)]
pub(crate) struct Limits {
    pub(crate) seed: u64,
    seconds: Option<f64>,
    work: Option<u64>,
    pub(crate) threads: usize,
}

impl Limits {
    pub(crate) fn budget(&self) -> Budget {
        Budget { seconds: self.seconds, work: self.work }
    }
}

fn request(problem: &str, algorithm: &str, settings: &Settings) -> Result<Request, Failure> {
    let family = shared_suite()?.registry.family(problem)?;
    let algorithm = family.algorithm(algorithm)?;
    let values = algorithm.values(settings)?;
    family.validate_values(algorithm, &values)?;
    Ok(Request::new(algorithm, values, 0, Budget::default()))
}

/// Fails unless the problem has this algorithm, and that takes these settings.
#[pyfunction]
pub(crate) fn validate_algorithm(
    problem: &str,
    algorithm: &str,
    settings: Settings,
) -> PyResult<()> {
    request(problem, algorithm, &settings).map(drop).map_err(raised)
}

/// The ranges in which a tuner would search its parameters, as JSON.
#[pyfunction]
pub(crate) fn usual_space(problem: &str, algorithm: &str) -> PyResult<String> {
    let space = || -> Result<Space, Failure> {
        let parameters =
            shared_suite()?.registry.family(problem)?.algorithm(algorithm)?.parameters();
        Ok(Space::new(Some(&parameters), &Default::default())?)
    };
    Ok(space().map_err(raised)?.ranges().to_string())
}

/// `hear` gets the work, an objective or a bound, and the solution's JSON or None. Returns the outcome as JSON.
pub(crate) fn run(
    instance: &dyn Loaded,
    problem: &str,
    algorithm: &str,
    settings: &Settings,
    limits: &Limits,
    hear: &Bound<PyAny>,
) -> PyResult<String> {
    let request = request(problem, algorithm, settings).map_err(raised)?;
    let request =
        Request { seed: limits.seed, budget: limits.budget(), threads: limits.threads, ..request };
    let (py, hear) = (hear.py(), hear.as_unbound());
    let pass_on = |event: Event| {
        let heard = Python::attach(|py| match &event {
            _ if is_interrupted() => Ok(py.None()),
            Event::Incumbent { work, objective, solution, .. } => {
                hear.call1(py, (work, objective, solution.get()))
            }
            Event::Bound { work, bound, .. } => hear.call1(py, (work, bound, py.None())),
        });
        heard.map(drop).unwrap_or_else(interrupt);
    };
    let outcome = interruptible(py, || {
        instance.run_until(&request, is_interrupted, &mut |event| pass_on(event))
    })?;
    Ok(json!(outcome).to_string())
}

/// Whether a stated objective is the checker's.
#[pyfunction]
pub(crate) fn agree(objective: f64, claimed: f64) -> bool {
    matheur_core::tolerance::agree(objective, claimed)
}
