//! The front door's requests. Each comes as JSON, and is answered in JSON.

use std::path::{Path, PathBuf};

use matheur_lab::{Comparison, Study};
use matheur_report::Report;
use matheur_suite::{
    Ending, Execution, Failure, InstanceName, Reproduction, Solving, Suite, Tuning, judge,
};
use pyo3::prelude::*;
use serde_json::{Map, Value, json};

use crate::background::{call, shared_suite};
use crate::errors::raised;
use crate::instance::Loaded;
use crate::json::parse;

#[pyfunction]
pub(crate) fn name_program(path: PathBuf) {
    matheur_lab::own_program::name(path);
    matheur_text::Spelling::Keywords.choose();
}

/// The name of an absolute path from the working folder, if it belongs to the same project.
#[pyfunction]
pub(crate) fn name_from_here(path: PathBuf) -> PyResult<String> {
    Ok(matheur_lab::name_from(&std::env::current_dir()?, &path))
}

/// The name and the value of each variable of the environment that may hold a secret.
#[pyfunction]
pub(crate) fn secret_variables() -> Vec<(String, String)> {
    matheur_lab::secret_variables()
}

/// For each problem, the format and the extension of the files that the suite writes.
#[pyfunction]
pub(crate) fn problems() -> PyResult<Vec<(&'static str, &'static str, &'static str)>> {
    let families = shared_suite().map_err(raised)?.registry.families();
    Ok(families.map(|it| (it.name, it.formats[0], it.about.extension)).collect())
}

#[derive(FromPyObject)]
pub(crate) enum Given<'py> {
    Loaded(Bound<'py, Loaded>),
    Name(String),
}

#[pyfunction]
pub(crate) fn solve(instance: Given, solving: &str, listener: &Bound<PyAny>) -> PyResult<String> {
    let solving: Solving = parse(solving)?;
    let run_instance = match instance {
        Given::Loaded(loaded) => Ok(loaded.get().run_instance.clone()),
        Given::Name(name) => Err(parse::<InstanceName>(&name)?),
    };
    call(listener, move |suite| {
        let solved = match run_instance {
            Ok(run_instance) => suite.solve_run_instance(run_instance, &solving)?,
            Err(name) => suite.solve(&name, &solving)?,
        };
        solved.outcome().map(|()| solved.json())
    })
}

#[pyfunction]
pub(crate) fn verify(name: &str, solution: PathBuf, listener: &Bound<PyAny>) -> PyResult<String> {
    let name: InstanceName = parse(name)?;
    call(listener, move |suite| Ok(suite.verify(&name, &solution)?.json()))
}

#[pyfunction]
pub(crate) fn compare(
    comparison: &str,
    execution: &str,
    listener: &Bound<PyAny>,
) -> PyResult<String> {
    let (comparison, execution): (Comparison, Execution) = (parse(comparison)?, parse(execution)?);
    call(listener, move |suite| {
        let report = whole(suite.run(&Study::new(comparison.completed()?)?, &execution)?)?;
        written(suite, &report, &execution.out)
    })
}

#[pyfunction]
pub(crate) fn tune(tuning: &str, listener: &Bound<PyAny>) -> PyResult<String> {
    let tuning: Tuning = parse(tuning)?;
    call(listener, move |suite| written(suite, &suite.tune(&tuning)?, &tuning.out))
}

#[pyfunction]
pub(crate) fn reproduce(reproduction: &str, listener: &Bound<PyAny>) -> PyResult<String> {
    let reproduction: Reproduction = parse(reproduction)?;
    call(listener, move |suite| {
        let mut papers = Map::new();
        let summary = whole(suite.reproduce(&reproduction, &mut |id, report| {
            papers.insert(id.to_owned(), described(suite, report));
        })?)?;
        Ok(json!({ "summary": described(suite, &summary), "papers": papers }).to_string())
    })
}

fn whole(ending: Ending<Report>) -> Result<Report, Failure> {
    match ending {
        Ending::Whole(report) => Ok(report),
        _ => Err(Failure::Usage("dry runs and shards need the command line".to_owned())),
    }
}

fn written(suite: &Suite, report: &Report, folder: &Path) -> Result<String, Failure> {
    suite.write(report, folder)?;
    Ok(described(suite, report).to_string())
}

/// The fault is that for which the command line would exit with 1.
fn described(suite: &Suite, report: &Report) -> Value {
    json!({
        "text": Vec::from_iter(report.terminal()).join("\n"),
        "files": Vec::from_iter(report.tables().map(|name| format!("{name}.csv")).chain(report.json().map(|_| if report.is_of_paper { "summary.json" } else { "comparison.json" }.to_owned()))),
        "fault": judge(suite, report, false).err().map(|it| it.to_string()),
    })
}
