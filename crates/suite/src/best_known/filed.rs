//! The file that holds an instance's best solution and bound.

use std::path::{Path, PathBuf};

use matheur_data::Entry;
use matheur_lab::LabError;
use matheur_text::files::write_atomically;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Verification;

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Filed {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) objective: Option<f64>,
    /// Who found the solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) source: Option<String>,
    /// Proved by one of the suite's algorithms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) solution: Option<Value>,
}

pub(super) fn path(folder: &Path, entry: &Entry) -> PathBuf {
    folder.join(format!("{}.{}.json", entry.id, entry.problem))
}

pub(super) fn write(path: &Path, text: &str) -> Result<(), LabError> {
    write_atomically(path, text.as_bytes())
        .map_err(|it| LabError::file(path, format!("cannot be written: {it}")))
}

impl Filed {
    /// Empty if there is no such file.
    pub(super) fn read(path: &Path) -> Result<Self, LabError> {
        if !path.exists() {
            return Ok(Self::default());
        }
        let filed: Self = serde_json::from_str(&Verification::read(path)?)
            .map_err(|it| LabError::file(path, format!("is not a filed solution: {it}")))?;
        match [filed.objective.is_some(), filed.source.is_some()] == [filed.solution.is_some(); 2] {
            true => Ok(filed),
            false => Err(LabError::file(
                path,
                "needs all of `objective`, `source` and `solution`, or none",
            )),
        }
    }

    pub(super) fn write(&self, path: &Path) -> Result<(), LabError> {
        write(path, &format!("{}\n", serde_json::json!(self)))
    }
}
