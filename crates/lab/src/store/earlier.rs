//! Records that an edit has made stale, under `earlier/<key>/`. They count again if it is taken back.

use std::fs;
use std::path::{Path, PathBuf};

use super::Store;
use crate::files::checksums;
use crate::{Job, LabError, Record};

impl Store {
    fn earlier_folder(&self, key: &str) -> PathBuf {
        self.folder.join("earlier").join(key)
    }

    pub(crate) fn earlier(&self, job: &Job) -> Vec<(PathBuf, Record)> {
        let entries =
            job.program.iter().flat_map(|_| fs::read_dir(self.earlier_folder(&job.key())));
        let mut paths: Vec<PathBuf> = entries.flatten().flatten().map(|it| it.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|kind| kind == "json"));
        paths.sort();
        let records =
            paths.into_iter().filter_map(|path| Some((path.clone(), Record::open(&path).ok()?)));
        records.filter(|(_, record)| !record.is_outdated(&job.run_instance)).collect()
    }

    /// Makes room for a new run, so that no report can mix the two.
    pub(crate) fn put_aside(&self, key: &str) -> Result<(), LabError> {
        let path = self.path(key);
        let Ok(bytes) = fs::read(&path) else { return Ok(()) };
        let name = format!("{}.json", checksums::of_bytes(&bytes));
        move_record(&path, &self.earlier_folder(key).join(name))
    }

    pub(crate) fn take_back(&self, key: &str, earlier: &Path) -> Result<(), LabError> {
        self.put_aside(key)?;
        move_record(earlier, &self.path(key))
    }
}

/// With its log, if it has one.
fn move_record(source: &Path, target: &Path) -> Result<(), LabError> {
    let folder = target.parent().unwrap_or(target);
    let moved = fs::create_dir_all(folder).and_then(|()| fs::rename(source, target));
    let _ = fs::rename(source.with_extension("log"), target.with_extension("log"));
    moved.map_err(|error| LabError::file(source, error))
}
