//! A report in memory, whose parts are made when they are first asked for.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use matheur_report::{Report, Results};
use matheur_suite::{Failure, judge};
use pyo3::prelude::*;

use crate::background::{call, shared_suite};
use crate::errors::raised;
use crate::json::parse;

#[pyclass(frozen, module = "matheur._native")]
pub(crate) struct Reported(Arc<Parts>);

/// It has one of the two from the start.
struct Parts {
    results: Option<Results>,
    report: OnceLock<Report>,
}

impl From<Report> for Reported {
    fn from(report: Report) -> Self {
        Self(Parts { results: None, report: report.into() }.into())
    }
}

impl From<Results> for Reported {
    fn from(results: Results) -> Self {
        Self(Parts { results: Some(results), report: OnceLock::new() }.into())
    }
}

impl Parts {
    fn results(&self) -> &Results {
        self.results
            .as_ref()
            .or(self.report.get().map(Report::results))
            .expect("it has one of the two")
    }

    fn report(&self) -> Result<&Report, Failure> {
        if let Some(report) = self.report.get() {
            return Ok(report);
        }
        let report = Report::of_comparison(self.results().clone())?;
        Ok(self.report.get_or_init(|| report))
    }
}

impl Reported {
    fn read<T: Send>(
        &self,
        py: Python,
        part: impl Send + FnOnce(&Parts) -> Result<T, Failure>,
    ) -> PyResult<T> {
        py.detach(|| part(&self.0)).map_err(raised)
    }
}

#[pymethods]
impl Reported {
    fn text(&self, py: Python) -> PyResult<String> {
        self.read(py, |parts| Ok(Vec::from_iter(parts.report()?.terminal()).join("\n")))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        self.read(py, |parts| Ok(parts.report()?.html(None)?))
    }

    fn json(&self, py: Python) -> PyResult<Option<String>> {
        self.read(py, |parts| Ok(parts.report()?.json().map(str::to_owned)))
    }

    /// That for which the command line would exit with 1.
    fn fault(&self, py: Python) -> PyResult<Option<String>> {
        self.read(py, |parts| {
            Ok(judge(shared_suite()?, parts.report()?, false).err().map(|it| it.to_string()))
        })
    }

    fn tables(&self, py: Python) -> PyResult<Vec<String>> {
        self.read(py, |parts| Ok(parts.report()?.tables().map(str::to_owned).collect()))
    }

    fn table(&self, py: Python, name: &str) -> PyResult<Option<String>> {
        self.read(py, |parts| match parts.results().table(name) {
            None => Ok(parts.report()?.table(name)),
            found => Ok(found),
        })
    }

    fn solution(&self, py: Python, run: &str) -> PyResult<Option<String>> {
        let run = parse(run)?;
        self.read(py, move |parts| Ok(parts.results().solution(&run)?))
    }

    fn log(&self, py: Python, run: &str) -> PyResult<String> {
        let run = parse(run)?;
        self.read(py, move |parts| Ok(parts.results().log(&run)?))
    }

    fn write(&self, folder: PathBuf, listener: &Bound<PyAny>) -> PyResult<()> {
        let parts = self.0.clone();
        call(listener, move |suite| suite.write_apart(parts.report()?, &folder))
    }
}
