//! The subsolvers' arguments, checked so that no solver meets a number that it cannot take.

use numpy::{PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArray};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyBool;

use crate::errors::refused;
use crate::instance::{Loaded, Shared};

/// Any array, read by the package's one rule. The result is aligned and contiguous, as Rust needs it.
pub(super) fn floats<'py>(
    given: &Bound<'py, PyAny>,
    name: &str,
) -> PyResult<PyReadonlyArrayDyn<'py, f64>> {
    static FLOATS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let array = FLOATS.import(given.py(), "matheur._arrays", "floats")?.call1((name, given))?;
    Ok(array.cast_into::<PyArrayDyn<f64>>()?.try_readonly()?)
}

/// The data of a `matheur.Instance` of one of these problems.
pub(super) fn instance(given: &Bound<PyAny>, problems: &[&str]) -> PyResult<Shared> {
    let not_one =
        || PyTypeError::new_err("the solver needs an instance, as `matheur.load` gives it");
    let loaded = given.getattr("_loaded").ok().and_then(|it| it.cast_into::<Loaded>().ok());
    let loaded = loaded.ok_or_else(not_one)?;
    let Loaded { run_instance, data } = loaded.get();
    match &*run_instance.tag.problem {
        problem if problems.contains(&problem) => Ok(data.clone()),
        other => {
            Err(refused(format!("the solver takes {}, and not {other}", problems.join(" or "))))
        }
    }
}

/// The typed data of what [`instance`] has let through.
pub(super) fn typed<T: 'static>(shared: &Shared) -> &T {
    shared.data().downcast_ref().expect("the problem's name was checked")
}

/// Any iterable of whole numbers within `range`, in its order.
pub(super) fn indices(
    given: &Bound<PyAny>,
    name: &str,
    range: std::ops::Range<usize>,
) -> PyResult<Vec<usize>> {
    let confirm = |index: i64| {
        usize::try_from(index).ok().filter(|it| range.contains(it)).ok_or_else(|| {
            let (first, last) = (range.start, range.end as i64 - 1);
            refused(format!("`{name}` has {index}, but takes numbers from {first} to {last}"))
        })
    };
    // A subclass may have a mask, and only an aligned, contiguous array is a slice.
    if given.is_exact_instance_of::<PyUntypedArray>()
        && let Ok(array) = given.cast::<PyArray1<i64>>()
        && let Ok(indices) = array.try_readonly()?.as_slice()
    {
        return indices.iter().map(|&index| confirm(index)).collect();
    }
    let wrong = |what: &Bound<PyAny>| {
        PyTypeError::new_err(format!(
            "`{name}` takes a collection of whole numbers, but met {what:?}"
        ))
    };
    let index = |item: PyResult<Bound<PyAny>>| {
        let item = item?;
        let number = item.extract().ok().filter(|_| !item.is_instance_of::<PyBool>());
        confirm(number.ok_or_else(|| wrong(&item))?)
    };
    given.try_iter().map_err(|_| wrong(given))?.map(index).collect()
}

/// A subset of `count` things, given by its indices or as a NumPy array of booleans.
pub(super) fn mask(given: Option<&Bound<PyAny>>, name: &str, count: usize) -> PyResult<Vec<bool>> {
    let mut mask = vec![false; count];
    let Some(given) = given else { return Ok(mask) };
    if given.cast::<PyArray1<bool>>().is_ok() {
        mask = floats(given, name)?.as_array().iter().map(|&mark| mark != 0.0).collect();
        return validate_length(name, mask.len(), count).map(|()| mask);
    }
    let indices = indices(given, name, 0..count)?;
    if indices.len() == count && count > 2 && indices.iter().all(|&index| index <= 1) {
        return Err(refused(format!(
            "`{name}` has only 0 and 1, but whole numbers are read as indices; give a mask as a NumPy array of booleans"
        )));
    }
    indices.into_iter().for_each(|index| mask[index] = true);
    Ok(mask)
}

/// So many numbers, or any count of them, each of a size up to `most`.
pub(super) fn numbers(
    given: &Bound<PyAny>,
    name: &str,
    count: Option<usize>,
    most: f64,
) -> PyResult<Vec<f64>> {
    let given = floats(given, name)?;
    let array = given.as_array();
    if array.ndim() != 1 {
        return Err(refused(format!("`{name}` must have one dimension, and has {}", array.ndim())));
    }
    validate_length(name, array.len(), count.unwrap_or(array.len()))?;
    match array.iter().enumerate().find(|(_, it)| it.is_nan() || it.abs() > most) {
        Some((place, value)) => {
            Err(refused(format!("`{name}[{place}]` is {value}, but must be within ±{most:e}")))
        }
        None => Ok(array.iter().copied().collect()),
    }
}

/// The same choice of gains at a size at which their ratios keep their digits.
pub(super) fn magnified(gains: &[f64]) -> Vec<f64> {
    let is_tiny = gains.iter().all(|&gain| gain < 1e-150);
    // A power of two, so that nothing is rounded.
    let factor = if is_tiny { 2.0_f64.powi(500) } else { 1.0 };
    gains.iter().map(|gain| gain * factor).collect()
}

/// A whole number from 0 to `most`, which may be written as 3.0.
pub(super) fn whole(value: f64, name: &str, most: f64) -> PyResult<usize> {
    match value.fract() == 0.0 && (0.0..=most).contains(&value) {
        true => Ok(value as usize),
        false => {
            Err(refused(format!("`{name}` takes whole numbers from 0 to {most:e}, not {value}")))
        }
    }
}

fn validate_length(name: &str, length: usize, count: usize) -> PyResult<()> {
    match length == count {
        true => Ok(()),
        false => Err(refused(format!("`{name}` has {length} entries, but needs {count}"))),
    }
}
