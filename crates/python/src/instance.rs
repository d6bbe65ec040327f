//! An instance in memory.

use std::path::PathBuf;
use std::sync::Arc;

use matheur_lab::RunInstance;
use matheur_suite::{InstanceName, Verification};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::background::{call, shared_suite};
use crate::errors::refused;
use crate::hosted::{self, Limits};
use crate::{arrays, json};

pub(crate) type Shared = Arc<dyn matheur_core::Loaded>;

#[pyclass(frozen, module = "matheur._native")]
pub(crate) struct Loaded {
    pub(crate) run_instance: RunInstance,
    pub(crate) data: Shared,
}

#[pyfunction]
pub(crate) fn load(name: &str, listener: &Bound<PyAny>) -> PyResult<Loaded> {
    let name: InstanceName = json::parse(name)?;
    call(listener, move |suite| {
        let run_instance = suite.run_instance(&name)?.0;
        suite.note_reading(&run_instance);
        let family = shared_suite()?.registry.family(&run_instance.tag.problem)?;
        Ok(Loaded { data: run_instance.load(family)?.into(), run_instance })
    })
}

#[pymethods]
impl Loaded {
    /// What is known of it besides its numbers, as JSON.
    fn about(&self) -> String {
        let RunInstance { tag, reference, .. } = &self.run_instance;
        json!({
            "problem": tag.problem,
            "sense": self.data.sense().word(),
            "is_listed": tag.path.is_none(),
            "reference": reference,
        })
        .to_string()
    }

    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        arrays::to_python(py, self.data.arrays())
    }

    fn text(&self, py: Python) -> String {
        py.detach(|| self.data.write())
    }

    /// The JSON of `verify`. Without a `text`, the solution is read from the file `source`.
    fn verify(
        &self,
        source: PathBuf,
        text: Option<String>,
        listener: &Bound<PyAny>,
    ) -> PyResult<String> {
        let (data, run_instance) = (self.data.clone(), self.run_instance.clone());
        call(listener, move |_| {
            let text = text.map_or_else(|| Verification::read(&source), Ok)?;
            Ok(Verification::of_loaded(&*data, run_instance, &source, &text)?.json())
        })
    }

    /// Runs an algorithm of its problem in this process.
    fn run(
        &self,
        algorithm: &str,
        settings: Vec<(String, String)>,
        limits: Limits,
        hear: &Bound<PyAny>,
    ) -> PyResult<String> {
        hosted::run(
            &*self.data,
            &self.run_instance.tag.problem,
            algorithm,
            &settings,
            &limits,
            hear,
        )
    }

    /// Of a continuous test function.
    fn value(&self, point: Vec<f64>) -> PyResult<f64> {
        match self.data.data().downcast_ref::<matheur::continuous::Instance>() {
            Some(function) if function.dimensions() == point.len() => Ok(function.value(&point)),
            _ => Err(refused(format!("the function takes no point of {} numbers", point.len()))),
        }
    }
}
