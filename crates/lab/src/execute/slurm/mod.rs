//! Runs as Slurm job arrays on a shared folder.
//!
//! The submitter packs jobs into task files, and collects the records that tasks leave beside them. All
//! its state is there and in Slurm's queue, so it may exit at any time, and attach again.

mod commands;
mod spool;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use commands::Array;
pub use commands::Resources;
use matheur_text::Argument;
use spool::Spool;
pub use spool::serve;

use crate::execute::{Keep, new_session};
use crate::{Environment, Executor, Job, LabError, Machine, Record};

const TASK_TIME: Argument = Argument("task-time");
const TASK_MEMORY: Argument = Argument("task-memory");
/// Submissions in a row that may bring no record, before it gives up.
const ATTEMPTS: usize = 3;
/// What a run without a time limit counts as, and what any run takes besides.
const UNLIMITED_SECONDS: f64 = 30.0;
const OVERHEAD_SECONDS: f64 = 0.5;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How long `squeue` may fail: a controller's restart must not end a submitter of several days. If it has
/// never answered, the set-up is more likely wrong.
const PATIENCE: Duration = Duration::from_secs(3600);
const FIRST_PATIENCE: Duration = Duration::from_secs(60);

pub struct Slurm {
    spool: Spool,
    resources: Resources,
    cluster: String,
    /// The site's MaxArraySize, or the fewer tasks that it has let this user queue.
    array_limit: AtomicUsize,
    has_heard_of_queue: AtomicBool,
    session: u64,
    interrupted: Arc<AtomicBool>,
    tell: Box<dyn Fn(&str) + Sync>,
}

/// Runs that take place one after the other.
struct Task<'a> {
    jobs: Vec<&'a Job>,
    seconds: f64,
}

/// Tasks of up to `most_seconds`, or of one run.
fn pack<'a>(jobs: impl Iterator<Item = &'a Job>, most_seconds: f64) -> Vec<Task<'a>> {
    let mut tasks: Vec<Task> = Vec::new();
    for job in jobs {
        let seconds = job.request.budget.seconds.unwrap_or(UNLIMITED_SECONDS) + OVERHEAD_SECONDS;
        match tasks.last_mut().filter(|last| last.seconds + seconds <= most_seconds) {
            Some(last) => {
                last.jobs.push(job);
                last.seconds += seconds;
            }
            None => tasks.push(Task { jobs: vec![job], seconds }),
        }
    }
    tasks
}

impl Slurm {
    /// For the results under `out`. Setting `interrupted` detaches it, and `tell` hears of each submission.
    pub fn new(
        out: &Path,
        resources: Resources,
        interrupted: Arc<AtomicBool>,
        tell: Box<dyn Fn(&str) + Sync>,
    ) -> Result<Self, LabError> {
        let (cluster, array_limit) = commands::site()?;
        Ok(Self {
            spool: Spool::new(out)?,
            resources,
            cluster,
            array_limit: array_limit.into(),
            has_heard_of_queue: false.into(),
            session: new_session(),
            interrupted,
            tell,
        })
    }

    /// The cluster as one machine, so that any login node finds its runs, and no local run is among them.
    pub fn machine(&self) -> Machine {
        Machine { processor: format!("the Slurm cluster {}", self.cluster), ..Machine::default() }
    }

    /// Submits as many of the `tasks` as the site takes.
    fn submit(&self, tasks: &[Task], width: usize, build: &str) -> Result<(), LabError> {
        let tasks = &tasks[..tasks.len().min(self.array_limit.load(Ordering::Relaxed))];
        let batch = self.spool.write(tasks.iter().map(|task| &task.jobs[..]), build)?;
        let requests = || tasks.iter().flat_map(|task| &task.jobs).map(|job| &job.request);
        let longest = tasks.iter().map(|task| task.seconds).fold(0.0, f64::max);
        let mut array = Array {
            tasks: tasks.len(),
            width,
            seconds: requests().all(|request| request.budget.seconds.is_some()).then_some(longest),
            memory_mb: requests()
                .try_fold(0, |most, request| Some(request.memory_limit_mb?.max(most))),
        };
        let id = loop {
            match commands::submit(&self.spool, &batch, &array, &self.resources) {
                Err(refusal) if commands::is_submit_limit(&refusal) && array.tasks > 1 => {
                    array.tasks /= 2;
                    self.array_limit.store(array.tasks, Ordering::Relaxed);
                }
                Err(refusal) if commands::is_submit_limit(&refusal) => {
                    return Err(LabError::Invalid(format!(
                        "{refusal}\nThe site refuses even one task. Repeat the command when you have fewer jobs in the \
                         queue, or ask for less with {}, {TASK_TIME} or {TASK_MEMORY}.",
                        Argument("pack")
                    )));
                }
                answer => break answer?,
            }
        };
        let runs: usize = tasks[..array.tasks].iter().map(|task| task.jobs.len()).sum();
        let time = if array.has_sites_time(&self.resources) {
            &format!(
                " Its runs have no time limit, so each task gets the site's default time; {TASK_TIME} sets another."
            )
        } else {
            ""
        };
        (self.tell)(&format!(
            "Slurm job {id} has {runs} run(s) in {} task(s).{time} You may leave with Ctrl-C; the same command attaches again.",
            array.tasks
        ));
        Ok(())
    }

    /// The states of the tasks, once the controller answers.
    fn queue(&self) -> Result<Vec<String>, LabError> {
        let has_heard = self.has_heard_of_queue.load(Ordering::Relaxed);
        let patience = if has_heard { PATIENCE } else { FIRST_PATIENCE };
        let (started, mut has_warned) = (Instant::now(), false);
        loop {
            match commands::queue(&self.spool) {
                Ok(states) => {
                    self.has_heard_of_queue.store(true, Ordering::Relaxed);
                    return Ok(states);
                }
                Err(error) if started.elapsed() > patience => return Err(error),
                Err(error) if !has_warned => {
                    let seconds = patience.as_secs();
                    (self.tell)(&format!("warning: {error}. We ask again for up to {seconds} s."));
                    has_warned = true;
                }
                Err(_) => {}
            }
            self.pause((Duration::from_millis(500) + started.elapsed() / 4).min(LONGEST_PAUSE))?;
        }
    }

    fn pause(&self, length: Duration) -> Result<(), LabError> {
        let started = Instant::now();
        while started.elapsed() < length && !self.interrupted.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(50));
        }
        if self.interrupted.load(Ordering::Relaxed) { Err(LabError::Interrupted) } else { Ok(()) }
    }
}

impl Executor for Slurm {
    fn run(&self, job: &Job, environment: &Environment) -> Result<Record, LabError> {
        let mut kept = None;
        self.run_all(&[job], 1, environment, &mut |_, record| {
            kept = Some(record);
            Ok(())
        })?;
        kept.ok_or(LabError::Interrupted)
    }

    fn is_local(&self) -> bool {
        false
    }

    /// One array at a time, so that neither the site's limit nor `width` is passed.
    fn run_all(
        &self,
        jobs: &[&Job],
        width: usize,
        environment: &Environment,
        keep: Keep,
    ) -> Result<(), LabError> {
        let mut wanted: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        jobs.iter()
            .enumerate()
            .for_each(|(index, job)| wanted.entry(job.key()).or_default().push(index));
        let (started, mut barren, mut has_warned) = (Instant::now(), 0, false);
        let mut checked = Ok(());
        self.spool.set_cancelled(false)?;
        while !wanted.is_empty() {
            // Asked first, so that a task that ends in between is not taken for lost.
            let states = self.queue()?;
            let is_busy = !states.is_empty();
            if let Some(state) = states.iter().find(|it| it.contains('(') && !has_warned) {
                (self.tell)(&format!(
                    "warning: a task is {state}, and may never start; see `matheur cancel`, {TASK_TIME} and {}",
                    Argument("partition")
                ));
                has_warned = true;
            }
            for (path, mut record) in self.spool.records(&environment.build) {
                record.usage.session = Some(self.session);
                if let Some(indices) = wanted.remove(&record.key) {
                    match indices.into_iter().try_for_each(|it| keep(it, record.clone())) {
                        // Such a run is kept, and so must those be that are still under way.
                        Err(error) if record.unjudged.is_some() && checked.is_ok() => {
                            (self.tell)(
                                "warning: the checker has failed. The runs in the queue go on, and are kept for a mended one.",
                            );
                            checked = Err(error);
                        }
                        Err(error) if record.unjudged.is_none() => return Err(error),
                        _ => {}
                    }
                    let _ = std::fs::remove_file(path);
                    barren = 0;
                }
            }
            if wanted.is_empty() || checked.is_err() && !is_busy {
                break;
            } else if self.spool.is_cancelled() {
                return Err(LabError::Interrupted);
            } else if !is_busy && barren == ATTEMPTS {
                return Err(LabError::file(
                    self.spool.folder(),
                    format!(
                        "{ATTEMPTS} Slurm jobs in a row ended without a run, and {} run(s) are still to do. Their logs are \
                         here. If Slurm killed them for their memory or their time, raise {TASK_MEMORY} or {TASK_TIME}.",
                        wanted.len()
                    ),
                ));
            } else if !is_busy {
                let missing = BTreeSet::from_iter(wanted.values().map(|it| it[0]));
                // A run that ends its task must not take with it again those that wait behind it.
                let most_seconds = if barren == 0 { self.resources.pack_seconds } else { 0.0 };
                let tasks = pack(missing.into_iter().map(|index| jobs[index]), most_seconds);
                self.submit(&tasks, width, &environment.build)?;
                barren += 1;
            }
            // A long wait asks the controller ever less often.
            self.pause((Duration::from_millis(300) + started.elapsed() / 20).min(LONGEST_PAUSE))?;
        }
        checked
    }
}

/// The count of the tasks for the results under `out` in each of Slurm's states, and the keys of the
/// records of `build` that wait to be collected.
pub fn status(
    out: &Path,
    build: &str,
) -> Result<(BTreeMap<String, usize>, BTreeSet<String>), LabError> {
    let (spool, mut states) = (Spool::new(out)?, BTreeMap::new());
    if spool.folder().exists() {
        commands::queue(&spool)?.into_iter().for_each(|it| *states.entry(it).or_insert(0) += 1);
    }
    Ok((states, spool.records(build).map(|it| it.1.key).collect()))
}

/// Ends the tasks, and any submitter that is attached. Finished runs are kept.
pub fn cancel(out: &Path) -> Result<(), LabError> {
    let spool = Spool::new(out)?;
    if !spool.folder().exists() {
        return Err(LabError::file(out, "nothing was submitted to Slurm from this folder"));
    }
    spool.set_cancelled(true).and_then(|()| commands::cancel(&spool))
}
