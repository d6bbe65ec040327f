//! The requests on one instance. Each comes as JSON, and is answered in JSON.

use std::path::PathBuf;

use matheur_suite::{InstanceName, Solving};
use pyo3::prelude::*;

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
