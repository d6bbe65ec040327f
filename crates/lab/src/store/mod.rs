//! One JSON file for each run, under `runs/<environment>/<key>.json`.

pub(crate) mod archive;
pub(crate) mod code;
mod earlier;
mod reading;
pub(crate) mod shard;
mod unrelated;
pub(crate) mod versions;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use matheur_core::{Request, Stop};
use matheur_text::Argument;
use matheur_text::files::write_atomically;

use crate::files::json::{Stored, read};
use crate::plan::job::unchecked_key;
use crate::program::transcript::Transcript;
use crate::{Environment, InstanceTag, Job, LabError, Plan, Record, write_json};

/// The runs of one build on one machine. Those of others lie beside them, and are never read.
pub struct Store {
    root: PathBuf,
    folder: PathBuf,
}

impl Store {
    pub fn new(root: &Path, environment: &Environment) -> Self {
        Self { root: root.to_owned(), folder: root.join("runs").join(environment.id()) }
    }

    /// The run's record. A damaged one counts as missing, so that it is run again.
    pub fn load(&self, key: &str) -> Result<Option<Record>, LabError> {
        Ok(match read::<Record>(&self.path(key))? {
            Stored::Whole(record) if record.key == key => Some(record),
            _ => None,
        })
    }

    /// The run's file, if there is one. For a run that does not load, it is damaged.
    pub fn file(&self, key: &str) -> Option<PathBuf> {
        Some(self.path(key)).filter(|path| path.exists())
    }

    /// The folder of the results.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The folder of the records.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The job's record, unless that must be made anew.
    pub(crate) fn current(&self, job: &Job) -> Result<Option<Record>, LabError> {
        let mut record = self.load(&job.key())?.filter(|it| !it.is_outdated(&job.run_instance));
        record.iter_mut().for_each(|record| record.confront(&job.run_instance));
        Ok(record)
    }

    /// It fails on a run whose checker did, once it has kept what the program printed.
    pub fn save(&self, record: &Record) -> Result<(), LabError> {
        if record.outcome.stop == Stop::Postponed {
            return Err(LabError::Invalid(record.postponement()));
        }
        let waiting = self.unjudged_path(&record.instance, &record.request);
        if let Some(transcript) = &record.unjudged {
            write_json(&waiting, transcript)?;
            return Err(LabError::Invalid(format!(
                "on {}, {}\nThe run of `{}` is kept. Mend the checker and repeat the command, which then judges that run.",
                record.instance.id,
                record.outcome.error.as_deref().unwrap_or_default(),
                record.request.algorithm
            )));
        }
        let (path, log) = (self.path(&record.key), self.log_path(&record.key));
        if record.log.is_empty() {
            let _ = record.program.as_ref().map(|_| fs::remove_file(log));
            write_json(&path, record)?;
        } else {
            write_atomically(&log, record.log.as_bytes()).map_err(|it| LabError::file(&log, it))?;
            write_json(&path, &Record { log: String::new(), ..record.clone() })?;
        }
        let _ = record.instance.own_problem.as_ref().map(|_| fs::remove_file(waiting));
        Ok(())
    }

    /// Where an outside program's log is, if it printed one.
    pub fn log_path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{key}.log"))
    }

    /// Stores a record again, and leaves its log alone.
    pub(crate) fn rewrite(&self, record: &Record) -> Result<(), LabError> {
        write_json(&self.path(&record.key), record)
    }

    /// What the job's program printed, if that still waits for a checker.
    pub(crate) fn unjudged(&self, job: &Job) -> Option<Transcript> {
        let tag = &job.run_instance.tag;
        tag.own_problem.as_ref()?;
        serde_json::from_slice(&fs::read(self.unjudged_path(tag, &job.request)).ok()?).ok()
    }

    fn unjudged_path(&self, tag: &InstanceTag, request: &Request) -> PathBuf {
        self.folder.join("unjudged").join(format!("{}.json", unchecked_key(tag, request)))
    }

    /// Keeps other commands out until the result is dropped or the process dies.
    pub fn lock(&self) -> Result<File, LabError> {
        let path = self.root.join("runs").join(".lock");
        let file = fs::create_dir_all(&self.folder).and_then(|()| File::create(&path));
        let file = file.map_err(|error| LabError::file(&self.root, error))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(LabError::file(
                &self.root,
                format!(
                    "another matheur command is using this folder; wait for it, or choose another `{}`",
                    Argument("out")
                ),
            )),
            // Some network file systems have no locks; records are still written atomically.
            _ => Ok(file),
        }
    }

    /// How many records other builds or machines have left here.
    pub(crate) fn foreign_runs(&self) -> usize {
        let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
        let others = entries(&self.root.join("runs")).filter(|it| it.path() != self.folder);
        let files = others.flat_map(|other| entries(&other.path()));
        files.filter(|it| it.path().extension().is_some_and(|it| it == "json")).count()
    }

    fn path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{key}.json"))
    }
}

impl Plan {
    /// The store of the plan that lies in `folder`.
    pub fn store(&self, folder: &Path) -> Store {
        Store::new(&folder.join(self.kind.way_to_root()), &self.environment)
    }
}
