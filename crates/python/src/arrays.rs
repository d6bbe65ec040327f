//! An instance's arrays as those of NumPy, and back.

use matheur_core::{Array, Arrays, Element};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::background::shared_suite;
use crate::errors::{raised, refused};

pub(crate) fn to_python(py: Python<'_>, arrays: Arrays) -> PyResult<Bound<'_, PyDict>> {
    let fields = PyDict::new(py);
    for (name, array) in arrays.0 {
        let value = match array {
            Array::Absent => py.None().into_bound(py),
            Array::Pair(first, second) => (first, second).into_bound_py_any(py)?,
            Array::Words(words) => words.into_bound_py_any(py)?,
            Array::Numbers { element, shape, values } => {
                let kind = match element {
                    Element::Real => "float64",
                    Element::Whole => "int64",
                    Element::Flag => "bool",
                };
                let reals = PyArray1::from_vec(py, values).reshape(&shape[..])?;
                let typed = reals.call_method1("astype", (kind,))?;
                if shape.is_empty() { typed.call_method0("item")? } else { typed }
            }
        };
        fields.set_item(name, value)?;
    }
    Ok(fields)
}

#[derive(FromPyObject)]
pub(crate) enum Given<'py> {
    Numbers(PyReadonlyArrayDyn<'py, f64>),
    Words(Vec<String>),
}

/// The text of the file of the instance that these arrays make.
#[pyfunction]
pub(crate) fn file_of_arrays(problem: &str, given: Vec<(String, Given)>) -> PyResult<String> {
    let family = shared_suite().and_then(|suite| Ok(suite.registry.family(problem)?));
    let file_of = family.map_err(raised)?.file_of_arrays;
    let file_of = file_of.ok_or_else(|| refused(format!("{problem} is not made from arrays")))?;
    let array = |given: Given| match given {
        Given::Words(words) => Array::Words(words),
        Given::Numbers(numbers) => Array::Numbers {
            element: Element::Real,
            shape: numbers.shape().to_vec(),
            // Adding 0 turns a negative zero into the usual one.
            values: numbers.as_array().iter().map(|value| value + 0.0).collect(),
        },
    };
    let arrays = Arrays(given.into_iter().map(|(name, given)| (name, array(given))).collect());
    file_of(&arrays).map_err(|error| refused(error.to_string()))
}
