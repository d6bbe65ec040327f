//! Records that an edit has made stale, under `earlier/<key>/`. They count again if it is taken back.

use std::fs;
use std::path::{Path, PathBuf};

use super::Store;
use crate::files::checksums;
use crate::{Job, LabError, Record};

pub(super) const EARLIER: &str = "earlier";

impl Store {
    fn earlier_folder(&self, key: &str) -> PathBuf {
        self.folder.join(EARLIER).join(key)
    }

    pub(crate) fn earlier(&self, job: &Job) -> Vec<(PathBuf, Record)> {
        let records = job.program.iter().flat_map(|_| records_in(&self.earlier_folder(&job.key())));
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

impl Record {
    /// The record that `session` stored at `path`, with its file. An edit may have put it aside since.
    pub fn of_session(path: &Path, session: Option<u64>) -> Result<(PathBuf, Self), LabError> {
        let current = Self::open(path).ok().map(|record| (path.to_owned(), record));
        let aside = path.with_file_name(EARLIER).join(path.file_stem().unwrap_or_default());
        let mut records = current.into_iter().chain(records_in(&aside));
        let found = records.find(|(_, record)| record.usage.session == session);
        found.ok_or_else(|| LabError::file(path, "no longer has this run; open the study again"))
    }
}

/// In the order of their names.
pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    paths
}

pub(super) fn record_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder).into_iter().filter(|path| path.extension().is_some_and(|kind| kind == "json"))
}

/// Those that are whole, each with its file.
fn records_in(folder: &Path) -> impl Iterator<Item = (PathBuf, Record)> + use<> {
    record_files(folder).filter_map(|path| Record::open(&path).ok().map(|record| (path, record)))
}

/// With its log, if it has one.
fn move_record(source: &Path, target: &Path) -> Result<(), LabError> {
    let folder = target.parent().unwrap_or(target);
    let moved = fs::create_dir_all(folder).and_then(|()| fs::rename(source, target));
    let _ = fs::rename(source.with_extension("log"), target.with_extension("log"));
    moved.map_err(|error| LabError::file(source, error))
}
