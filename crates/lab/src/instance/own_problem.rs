//! A problem that a study declares, and whose checker is a program.

use std::fs;
use std::path::Path;

use matheur_core::{ReadOptions, Sense};
use matheur_text::files::sha256;
use serde::{Deserialize, Serialize};

use crate::{InstanceTag, LabError, Program, RunInstance};

const MAX_INSTANCE_BYTES: u64 = 1 << 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OwnProblem {
    pub name: String,
    pub sense: Sense,
    pub(crate) checker: Program,
    /// That of the checker's command.
    pub(crate) revision: String,
    /// The share within which objectives tie.
    pub(crate) tolerance: f64,
    /// The checker's seconds for each answer.
    pub(crate) time_limit: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) note: Option<String>,
}

impl OwnProblem {
    /// The instance in the file at `path`, which only the checker and the algorithms read.
    pub(crate) fn run_instance(&self, id: &str, path: &Path) -> Result<RunInstance, LabError> {
        let absolute = std::path::absolute(path).map_err(|it| LabError::file(path, it))?;
        let tag = InstanceTag {
            id: id.to_owned(),
            problem: self.name.clone(),
            sha256: sha256(&read(path)?),
            options: ReadOptions::default(),
            path: Some(absolute.clone()),
            own_problem: Some(Box::new(self.clone())),
        };
        let (sense, tolerance) = (self.sense, self.tolerance);
        Ok(RunInstance {
            tag,
            path: absolute,
            sense,
            reference: None,
            tolerance,
            notes: self.note.iter().cloned().collect(),
            sizes: Vec::new(),
        })
    }

    /// Why no algorithm of this name can run on it.
    pub fn lacks(&self, algorithm: &str) -> LabError {
        LabError::Invalid(format!(
            "the problem `{}` has no built-in algorithms, so `{algorithm}` needs a `command`, or the name of a script",
            self.name
        ))
    }
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, LabError> {
    let file = path.metadata().map_err(|it| LabError::file(path, it))?;
    match file.len() {
        _ if !file.is_file() => Err(LabError::file(path, "is not a regular file")),
        ..=MAX_INSTANCE_BYTES => fs::read(path).map_err(|it| LabError::file(path, it)),
        _ => Err(LabError::file(path, "is past the limit of 1 GiB")),
    }
}

/// A name for a copy of the file that tells its format, and nothing else.
pub(crate) fn nameless(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let parts = Vec::from_iter(name.split('.').skip(1));
    let is_packed = matches!(parts.last(), Some(&("gz" | "bz2" | "xz" | "zst" | "zip")));
    let kept = &parts[parts.len().saturating_sub(1 + usize::from(is_packed))..];
    [&["instance"], kept].concat().join(".")
}
