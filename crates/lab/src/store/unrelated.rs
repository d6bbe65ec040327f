//! The instances and study files of all commands that have used a store. A program that cannot be
//! watched is not assumed to read them, also when a later command leaves some of them out.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use matheur_text::files::write_atomically;

use super::Store;
use crate::LabError;
use crate::files::paths::{name_from, resolved};

const FILE: &str = "unrelated.txt";

impl Store {
    fn absolute_root(&self) -> PathBuf {
        resolved(&std::path::absolute(&self.root).unwrap_or_default())
    }

    pub(crate) fn unrelated(&self) -> BTreeSet<PathBuf> {
        let text = fs::read_to_string(self.folder.join(FILE)).unwrap_or_default();
        let root = self.absolute_root();
        text.lines().map(|name| resolved(&root.join(name))).collect()
    }

    pub(crate) fn keep_unrelated(&self, files: &BTreeSet<PathBuf>) -> Result<(), LabError> {
        let (root, path) = (self.absolute_root(), self.folder.join(FILE));
        let line = |file: &PathBuf| name_from(&root, file) + "\n";
        let text: String = files.iter().map(line).collect();
        write_atomically(&path, text.as_bytes()).map_err(|error| LabError::file(&path, error))
    }
}
