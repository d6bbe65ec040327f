//! The folder `slurm`, through which the submitter and its tasks meet.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use matheur_core::{Request, Stop};
use matheur_text::Argument;
use matheur_text::files::{sha256, write_atomically};

use crate::program::transcript::Transcript;
use crate::{
    Environment, Executor, Job, LabError, Local, Program, Record, RunInstance, write_json,
};

const CANCELLED: &str = "cancelled";
/// Slurm signals a task's processes one by one, so its worker may die just before it hears of the end.
const SIGNAL_DELAY: Duration = Duration::from_secs(1);

type SpooledJob = (RunInstance, Request, Option<Program>, Option<Transcript>);

pub(super) struct Spool(PathBuf);

impl Spool {
    pub(super) fn new(out: &Path) -> Result<Self, LabError> {
        Ok(Self(
            std::path::absolute(out.join("slurm")).map_err(|error| LabError::file(out, error))?,
        ))
    }

    pub(super) fn folder(&self) -> &Path {
        &self.0
    }

    /// The same by whatever path the folder is reached.
    pub(super) fn job_name(&self) -> String {
        format!(
            "matheur-{}",
            &sha256(
                self.0
                    .canonicalize()
                    .unwrap_or_else(|_| self.0.clone())
                    .as_os_str()
                    .as_encoded_bytes()
            )[..12]
        )
    }

    /// Writes a new batch with a file for each task, and returns its folder.
    pub(super) fn write<'a>(
        &self,
        tasks: impl Iterator<Item = &'a [&'a Job]>,
        build: &str,
    ) -> Result<PathBuf, LabError> {
        let batch = (1..)
            .map(|it| self.0.join(format!("batch-{it}")))
            .find(|it| !it.exists())
            .unwrap_or_default();
        let write = || -> std::io::Result<()> {
            // A copy, so that a rebuild does not change the program under tasks that are waiting.
            let bytes = fs::read(crate::own_program::path()?)?;
            let name = format!("matheur-{}", &sha256(&bytes)[..12]);
            if !self.0.join(&name).exists() {
                write_atomically(&self.0.join(&name), &bytes)?;
            }
            fs::set_permissions(self.0.join(&name), fs::Permissions::from_mode(0o755))?;
            for (index, jobs) in tasks.enumerate() {
                let parcel = |job: &&Job| {
                    Ok((
                        RunInstance {
                            path: std::path::absolute(&job.run_instance.path)?,
                            ..(*job.run_instance).clone()
                        },
                        job.request.clone(),
                        job.program.as_deref().cloned(),
                        job.unjudged.as_deref().cloned(),
                    ))
                };
                let parcels: Vec<SpooledJob> =
                    jobs.iter().map(parcel).collect::<std::io::Result<_>>()?;
                write_atomically(
                    &batch.join(format!("{index}.json")),
                    &serde_json::to_vec(&parcels)?,
                )?;
            }
            write_atomically(&batch.join("job.sh"), format!("#!/bin/sh\nexec ../{name} slurm-task \"$SLURM_ARRAY_TASK_ID.json\" ../done-{build}\n").as_bytes())
        };
        write().map_err(|error| LabError::file(&batch, error)).map(|()| batch)
    }

    /// Those that tasks of this build have left.
    pub(super) fn records(&self, build: &str) -> impl Iterator<Item = (PathBuf, Record)> + use<> {
        let paths = fs::read_dir(self.0.join(format!("done-{build}")))
            .into_iter()
            .flatten()
            .flatten()
            .map(|it| it.path());
        paths
            .filter(|it| it.extension().is_some_and(|it| it == "json"))
            .filter_map(|path| Record::open(&path).ok().map(|it| (path, it)))
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.0.join(CANCELLED).exists()
    }

    pub(super) fn set_cancelled(&self, is_cancelled: bool) -> Result<(), LabError> {
        let path = self.0.join(CANCELLED);
        let result = match is_cancelled {
            true => write_atomically(&path, b""),
            false if self.is_cancelled() => fs::remove_file(&path),
            false => fs::create_dir_all(&self.0),
        };
        result.map_err(|error| LabError::file(&path, error))
    }
}

/// Carries out a task's file on a node, and leaves each record in `done`.
pub fn serve(
    task: &Path,
    done: &Path,
    executor: &Local,
    environment: &Environment,
) -> Result<(), LabError> {
    let bytes = fs::read(task).map_err(|error| LabError::file(task, error))?;
    let parcels: Vec<SpooledJob> =
        serde_json::from_slice(&bytes).map_err(|error| LabError::file(task, error))?;
    let mut outcome = Ok(());
    for (run_instance, request, program, unjudged) in parcels {
        let job = Job {
            run_instance: Arc::new(run_instance),
            request,
            program: program.map(Arc::new),
            unjudged: unjudged.map(Arc::new),
        };
        match carry_out(&job, executor, environment) {
            Ok(record) => write_json(&done.join(format!("{}.json", record.key)), &record)?,
            Err(_) if executor.is_interrupted() => return Err(LabError::Interrupted),
            // The run is still to do, and those behind it need not wait for that.
            Err(error) => outcome = outcome.and(Err(error)),
        }
    }
    outcome
}

/// It fails if the run's end is Slurm's doing, and so no result of the algorithm.
fn carry_out(job: &Job, executor: &Local, environment: &Environment) -> Result<Record, LabError> {
    let record = executor.run(job, environment)?;
    if matches!(record.outcome.stop, Stop::Crashed | Stop::Postponed) {
        std::thread::sleep(SIGNAL_DELAY);
    }
    match record.outcome.stop {
        Stop::Interrupted => Err(LabError::Interrupted),
        Stop::Crashed | Stop::Postponed if executor.is_interrupted() => Err(LabError::Interrupted),
        Stop::Postponed => Err(LabError::Invalid(format!(
            "{}; if memory is what it lacks, raise {}",
            record.postponement(),
            Argument("task-memory")
        ))),
        _ => Ok(record),
    }
}
