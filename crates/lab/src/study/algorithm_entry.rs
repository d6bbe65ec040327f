//! An entry of a study's algorithms.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::limits::{Percent, Seconds};
use super::{selector, short};
use crate::{LabError, Program, Words};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AlgorithmEntry {
    pub name: String,
    pub label: Option<String>,
    /// For each parameter, a value or a list of them.
    #[serde(default)]
    pub set: BTreeMap<String, toml::Value>,
    /// A program's own values of the parameters that are not set. Only tables show them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub defaults: BTreeMap<String, toml::Value>,
    /// A file of further parameters.
    pub parameters: Option<PathBuf>,
    #[serde(default, deserialize_with = "short::entries", skip_serializing_if = "Vec::is_empty")]
    pub components: Vec<Component>,
    pub command: Option<Words>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<String>,
    /// Left out of the study if this build refuses its settings.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub optional: bool,
    pub seed: Option<u64>,
    pub time_limit: Option<Seconds>,
    pub max_work: Option<u64>,
    pub allowed_gap: Option<Percent>,
}

/// A parameter, with the values that switch a part of the algorithm off and on.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Component {
    pub name: String,
    pub off: Option<toml::Value>,
    pub on: Option<toml::Value>,
}

impl AlgorithmEntry {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// The same, where its name may be `name@file`, and may be followed by `:key=value,key=value`.
    pub(super) fn expanded(mut self) -> Result<Self, LabError> {
        if self.command.is_some() || !self.set.is_empty() {
            return Ok(self);
        }
        let text = std::mem::take(&mut self.name);
        let (name, settings) = text.split_once(':').unwrap_or((&text, ""));
        for setting in settings.split(',').filter(|setting| !setting.is_empty()) {
            let malformed =
                || LabError::Invalid(format!("write `{text}` as NAME:KEY=VALUE,KEY=VALUE"));
            let (key, value) = setting.split_once('=').ok_or_else(malformed)?;
            self.set.insert(key.trim().to_owned(), value.trim().into());
        }
        Ok(match name.split_once('@') {
            Some((name, file)) => {
                Self { name: name.to_owned(), parameters: Some(file.into()), ..self }
            }
            None => Self { name: name.to_owned(), ..self },
        })
    }
}

/// The program with the files that the patterns of its `sources` name.
pub(crate) fn program(
    command: &Words,
    sources: &[String],
    folder: &Path,
) -> Result<Program, LabError> {
    let mut files = Vec::new();
    for pattern in sources {
        let found = selector::files(folder, pattern);
        if found.is_empty() {
            return Err(LabError::Invalid(format!("no file matches the source `{pattern}`")));
        }
        files.extend(found);
    }
    Ok(Program::new(command.0.clone(), folder, files))
}
