//! Text files that are built into the program, such as the catalog and the papers' tables.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::de::DeserializeOwned;

use crate::TomlFile;

/// A fault in a built-in file.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct FileSetError(String);

impl FileSetError {
    pub fn new(path: &str, cause: impl ToString) -> Self {
        Self(format!("{path}: {}", cause.to_string()))
    }
}

/// Files by their path, which has the form `folder/name`.
#[derive(Clone, Debug, Default)]
pub struct FileSet(BTreeMap<String, Cow<'static, str>>);

impl FileSet {
    pub fn new<P: Into<String>, T: Into<Cow<'static, str>>>(
        files: impl IntoIterator<Item = (P, T)>,
    ) -> Self {
        Self(files.into_iter().map(|(path, text)| (path.into(), text.into())).collect())
    }

    /// The folders' names, sorted.
    pub fn folders(&self) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.0.keys().filter_map(|it| Some(it.split_once('/')?.0)).collect();
        names.dedup();
        names
    }

    /// The names of the files in a folder.
    pub fn names<'a>(&'a self, folder: &'a str) -> impl Iterator<Item = &'a str> + Clone {
        self.0.keys().filter_map(move |it| it.strip_prefix(folder)?.strip_prefix('/'))
    }

    pub fn toml<T: DeserializeOwned>(&self, path: &str) -> Result<T, FileSetError> {
        TomlFile::new(path, self.text(path)?).parse().map_err(FileSetError)
    }

    /// The rows of a CSV file with a header.
    pub fn csv<T: DeserializeOwned>(&self, path: &str) -> Result<Vec<T>, FileSetError> {
        let mut reader = csv::Reader::from_reader(self.text(path)?.as_bytes());
        reader
            .deserialize()
            .collect::<Result<_, _>>()
            .map_err(|error| FileSetError::new(path, error))
    }

    pub fn text(&self, path: &str) -> Result<&str, FileSetError> {
        self.0.get(path).map(|it| &**it).ok_or_else(|| FileSetError::new(path, "is missing"))
    }
}
