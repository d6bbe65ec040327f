//! A paper that is declared in a folder of the user's, and the copy of it that its results keep.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use matheur_data::Catalog;
use matheur_lab::{LabError, write_json};
use matheur_report::Paper;
use matheur_text::{FileSet, read_bytes, read_text};

use crate::Failure;

/// The folder of its archive.
pub(crate) const ARCHIVE: &str = "archive";
const COPY: &str = "declaration.json";

/// The text of its TOML and CSV files, by `paper/name`.
#[derive(Default)]
pub(crate) struct PaperFolder(BTreeMap<String, String>);

impl PaperFolder {
    pub(crate) fn open(folder: &Path) -> Result<Self, LabError> {
        let fail = |error| LabError::file(folder, error);
        let whole = folder.canonicalize().map_err(fail)?;
        // The id names a folder among the results, beside `runs`.
        let name = whole.file_name().unwrap_or_default().to_string_lossy();
        let mut id = name.replace(|it: char| !it.is_ascii_alphanumeric(), "-");
        if ["", "runs", "slurm"].contains(&&*id) {
            id += "paper";
        }
        let mut files = BTreeMap::new();
        for entry in folder.read_dir().map_err(fail)? {
            let path = entry.map_err(fail)?.path();
            if path.is_file() && path.extension().is_some_and(|it| it == "toml" || it == "csv") {
                let text = read_text(&path).map_err(|error| LabError::file(&path, error))?;
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                files.insert(format!("{id}/{name}"), text);
            }
        }
        match files.is_empty() {
            true => Err(LabError::file(folder, "has no study.toml and no report.toml")),
            false => Ok(Self(files)),
        }
    }

    /// The copy among a paper's results, if it came from a folder.
    pub(crate) fn kept(results: &Path) -> Result<Option<Self>, LabError> {
        let path = results.join(COPY);
        if !path.exists() {
            return Ok(None);
        }
        let bytes = read_bytes(&path).map_err(|error| LabError::file(&path, error))?;
        let files = serde_json::from_slice(&bytes).map_err(|error| LabError::file(&path, error))?;
        Ok(Some(Self(files)))
    }

    /// Leaves that copy. A built-in paper has no files, and removes the copy of any earlier folder.
    pub(crate) fn keep(&self, results: &Path) -> Result<(), LabError> {
        let path = results.join(COPY);
        match (self.0.is_empty(), path.exists()) {
            (false, _) => write_json(&path, &self.0),
            (true, true) => {
                std::fs::remove_file(&path).map_err(|error| LabError::file(&path, error))
            }
            (true, false) => Ok(()),
        }
    }

    /// Each file's text, with the path that it has beside this study file.
    pub(crate) fn beside<'a>(
        &'a self,
        study: &'a Path,
    ) -> impl Iterator<Item = (PathBuf, &'a str)> {
        let path =
            |name: &str| study.with_file_name(Path::new(name).file_name().unwrap_or_default());
        self.0.iter().map(move |(name, text)| (path(name), text.as_str()))
    }

    pub(crate) fn paper(&self, catalog: &Catalog) -> Result<Paper, Failure> {
        let file_set = FileSet::new(self.0.clone());
        Ok(Paper::new(&file_set, file_set.folders().first().copied().unwrap_or_default(), catalog)?)
    }
}
