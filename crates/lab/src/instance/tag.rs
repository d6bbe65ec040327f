//! What identifies an instance in a record.

use std::path::PathBuf;

use matheur_core::{ReadOptions, Registry};
use serde::{Deserialize, Serialize};

use super::files::companion;
use super::own_problem::OwnProblem;

/// What identifies an instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InstanceTag {
    pub id: String,
    pub problem: String,
    pub sha256: String,
    pub options: ReadOptions,
    /// Where a file that is not in the catalog was.
    pub path: Option<PathBuf>,
    /// Its problem, if a study declares that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub own_problem: Option<Box<OwnProblem>>,
}

impl InstanceTag {
    /// Its content and options as one text, without how its file is named or its format was found.
    pub fn content(&self) -> String {
        let options = self.options.values.iter().map(|(name, value)| format!(" {name}={value}"));
        self.sha256.clone() + &options.collect::<String>()
    }

    /// Its files, unless it is in the catalog.
    pub fn files(&self, registry: &Registry) -> Vec<PathBuf> {
        let Some(path) = &self.path else { return Vec::new() };
        let extensions = registry.family(&self.problem).map_or(&[][..], |it| it.companions);
        let beside = extensions.iter().map(|extension| companion(path, extension));
        [path.clone()].into_iter().chain(beside.filter(|file| file.is_file())).collect()
    }
}
