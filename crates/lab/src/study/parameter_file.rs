//! An algorithm's parameters in a file, with the instances that they were tuned on.

use std::collections::BTreeMap;
use std::path::Path;

use matheur_text::{TomlFile, read_text};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::LabError;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ParameterFile {
    pub algorithm: String,
    pub set: toml::Table,
    /// Those of `set` that were tuned, and not held. Early files lack this.
    #[serde(default)]
    pub tuned: Vec<String>,
    /// The checksum of each instance's files, by its id.
    #[serde(default)]
    pub tuned_on: BTreeMap<String, String>,
}

impl ParameterFile {
    /// Fails if it is of another algorithm.
    pub fn open(path: &Path, algorithm: &str) -> Result<Self, LabError> {
        match read_toml::<Self>(path)? {
            file if file.algorithm == algorithm => Ok(file),
            file => Err(LabError::file(
                path,
                format!("has the parameters of `{}`, not of `{algorithm}`", file.algorithm),
            )),
        }
    }

    /// As `--set` would take them.
    pub fn settings(&self) -> Vec<(String, String)> {
        self.set.iter().map(|(name, value)| (name.clone(), setting(value))).collect()
    }
}

/// A value as `--set` would take it.
pub fn setting(value: &toml::Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}

/// A user's TOML file, however it was saved.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T, LabError> {
    let text = read_text(path).map_err(LabError::reading(path))?;
    TomlFile::new(&path.display().to_string(), &text).parse().map_err(LabError::Invalid)
}
