//! Where runs take place.

mod checker;
mod child;
mod machine_faults;
pub mod own_program;
mod process;
mod program_run;
pub(crate) mod record;
pub mod slurm;
pub(crate) mod supervision;
pub(crate) mod watch;
pub(crate) mod worker;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use matheur_core::Stop;

use crate::{Environment, Job, LabError, Record};

/// How long past its time limit a run may take to hand in its last solution and end by itself.
const GRACE_SECONDS: f64 = 0.5;

/// Hears of each record, with its job's index.
pub(crate) type Keep<'a> = &'a mut dyn FnMut(usize, Record) -> Result<(), LabError>;

/// Carries out runs. It may be called from several threads at once.
pub trait Executor: Sync {
    fn run(&self, job: &Job, environment: &Environment) -> Result<Record, LabError>;

    /// Whether runs take place on this machine, where one warms the caches for the next.
    fn is_local(&self) -> bool {
        true
    }

    /// Starts the jobs in order, `width` at a time. After an error no further job starts, but the
    /// records of those under way are still kept.
    fn run_all(
        &self,
        jobs: &[&Job],
        width: usize,
        environment: &Environment,
        keep: Keep,
    ) -> Result<(), LabError> {
        let next = AtomicUsize::new(0);
        let (sender, receiver) = mpsc::sync_channel(0);
        let work = |sender: mpsc::SyncSender<_>| {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = jobs.get(index) else { break };
                let _ = sender.send((index, self.run(job, environment)));
            }
        };
        std::thread::scope(|scope| {
            for sender in std::iter::repeat_n(sender, width.min(jobs.len())) {
                scope.spawn(|| work(sender));
            }
            let mut outcome = Ok(());
            for (index, result) in receiver {
                let kept = result.and_then(|record: Record| match record.outcome.stop {
                    Stop::Interrupted => Err(LabError::Interrupted),
                    _ => keep(index, record),
                });
                if kept.is_err() {
                    next.store(jobs.len(), Ordering::Relaxed);
                }
                outcome = outcome.and(kept);
            }
            outcome
        })
    }
}

/// An executor with the number of runs that it may carry out at a time.
#[derive(Clone, Copy)]
pub struct Pool<'a> {
    pub executor: &'a dyn Executor,
    pub width: usize,
}

impl Pool<'_> {
    /// A run that the machine or a licence refused gets a second try at the end, alone.
    pub fn run(self, jobs: &[&Job], environment: &Environment, keep: Keep) -> Result<(), LabError> {
        let may_retry = self.width > 1 && jobs.len() > 1 && self.executor.is_local();
        let mut postponed = Vec::new();
        self.executor.run_all(jobs, self.width, environment, &mut |index, record| {
            if may_retry && record.outcome.stop == Stop::Postponed {
                postponed.push(index);
                return Ok(());
            }
            keep(index, record)
        })?;
        if postponed.is_empty() {
            return Ok(());
        }
        let again: Vec<&Job> = postponed.iter().map(|&index| jobs[index]).collect();
        self.executor.run_all(&again, 1, environment, &mut |at, record| keep(postponed[at], record))
    }
}

/// Runs each job in a fresh process on this machine.
pub struct Local {
    program: OsString,
    arguments: Vec<String>,
    interrupted: Arc<AtomicBool>,
    session: u64,
    idle: process::Idle,
}

/// What marks the runs of one command: the time, in milliseconds since 1970.
fn new_session() -> u64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64
}

impl Local {
    /// Workers are this program, which with `arguments` must call [`serve`](crate::serve). Setting
    /// `interrupted` ends the runs in progress.
    pub fn new(arguments: &[&str], interrupted: Arc<AtomicBool>) -> Result<Self, LabError> {
        let program = own_program::link().map_err(LabError::Worker)?.into();
        Ok(Self {
            program,
            arguments: arguments.iter().map(|&it| it.into()).collect(),
            interrupted,
            session: new_session(),
            idle: process::Idle::default(),
        })
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

impl Executor for Local {
    fn run(&self, job: &Job, environment: &Environment) -> Result<Record, LabError> {
        let mut command = Command::new(&self.program);
        command.arg0("matheur").args(&self.arguments);
        let mut record = Record::empty(job, environment);
        record.usage.session = Some(self.session);
        process::run(command, &self.idle, job, &mut record, &self.interrupted)?;
        record.confront(&job.run_instance);
        Ok(record)
    }
}
