//! What an archive's lines were made from: each instance's content, and each program's own files.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::Inputs;

pub(super) const FILE: &str = "origins.json";

/// An archive of release 0.1.0 has none, and its lines are taken as they are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origins {
    /// The checksum of each instance, by its problem and its id. Problems may read different files of one id.
    pub(crate) instances: BTreeMap<String, BTreeMap<String, String>>,
    /// By the algorithm's name in the archive.
    pub(crate) programs: BTreeMap<String, ProgramOrigin>,
    /// The files that runs write.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) outputs: BTreeSet<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ProgramOrigin {
    /// The hashes of its command and its checker's, under all labels that it has.
    pub(crate) commands: BTreeSet<String>,
    /// Its files, and its checker's.
    pub(crate) files: [Inputs; 2],
}
