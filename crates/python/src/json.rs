//! Arguments that come as JSON.

use pyo3::PyResult;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::errors::refused;

/// An error names the argument, which is the last key on the way to it.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> PyResult<T> {
    let value: Value = text.parse().map_err(|it: serde_json::Error| refused(it.to_string()))?;
    serde_path_to_error::deserialize(value).map_err(|error| {
        let path = error.path().to_string();
        refused(format!("`{}`: {}", path.rsplit('.').next().unwrap_or_default(), error.inner()))
    })
}
