//! The runner's side of a worker: start it, collect its messages, enforce its limits.

use std::io::{self, Write};
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use matheur_core::tolerance::{ROUNDING, margin};
use matheur_core::{Event, Outcome, Status, Stop};
use matheur_text::Spelling;

use crate::execute::child::{Child, descendants};
use crate::execute::watch::{Role, Seen, Sightings};
use crate::execute::worker::{Message, Order};
use crate::execute::{GRACE_SECONDS, machine_faults};
use crate::files::checksums;
use crate::{Job, LabError, Record, TracePoint};

const POLL: Duration = Duration::from_millis(20);
const MEMORY_POLL: Duration = Duration::from_millis(50);
/// A worker may take this long to give a licence back.
const TIDYING_SECONDS: f64 = 30.0;

/// Every process of a program inherits this variable, and can be found by it if the worker dies.
const MARK: &str = "MATHEUR_RUN";

struct Worker {
    child: Child,
    messages: Receiver<Message>,
    mark: String,
}

/// The workers that wait for another packed script, each with its fork server.
#[derive(Default)]
pub(super) struct Idle(Mutex<Vec<Worker>>);

impl Idle {
    fn workers(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self) -> Option<Worker> {
        let worker = self.workers().pop()?;
        if worker.child.are_pipes_closed() {
            let _ = worker.child.end();
            return None;
        }
        Some(worker)
    }
}

impl Drop for Idle {
    fn drop(&mut self) {
        self.workers().drain(..).for_each(|worker| _ = worker.child.end());
    }
}

/// Runs `job` in an idle worker or in the one that `command` starts, and fills in `record`.
pub(super) fn run(
    command: Command,
    idle: &Idle,
    job: &Job,
    record: &mut Record,
    interrupted: &AtomicBool,
) -> Result<(), LabError> {
    let scratch =
        job.program.as_ref().map(|_| tempfile::tempdir()).transpose().map_err(LabError::Worker)?;
    let scratch_path = scratch.as_ref().map(|folder| folder.path());
    let started = scratch_path.map_or_else(|| Ok(SystemTime::now()), checksums::now);
    let (spawned, started) = (Instant::now(), started.map_err(LabError::Worker)?);
    let is_packed = job.program.as_ref().is_some_and(|program| program.is_packed_script());
    let waiting = is_packed.then(|| idle.take()).flatten();
    let mut worker = waiting
        .map_or_else(|| Worker::start(command, scratch_path), Ok)
        .map_err(LabError::Worker)?;
    let result = (order(&mut worker.child, job, scratch_path).map_err(LabError::Worker))
        .and_then(|()| follow(&worker.messages, &worker.child, job, record, interrupted));
    // A worker that sent its outcome has ended its program's processes itself.
    let is_tidy = matches!(result, Ok(Some(_)));
    if scratch.is_some() && !is_tidy {
        descendants::kill(worker.child.id());
        descendants::kill_marked(&worker.mark);
    }
    let ended = if is_packed && is_tidy && !record.outcome.stop.is_fault() {
        idle.workers().push(worker);
        None
    } else {
        Some((worker.child.end().map_err(LabError::Worker)?, worker.child))
    };
    let exit = ended.as_ref().map(|(exit, _)| *exit).unwrap_or_default();

    let usage = &mut record.usage;
    (usage.process_seconds, usage.cpu_seconds) =
        result?.unwrap_or((spawned.elapsed().as_secs_f64(), exit.cpu_seconds));
    // After a checker's failure, its memory would count as the program's.
    if usage.peak_memory_bytes == 0 && record.unjudged.is_none() {
        usage.peak_memory_bytes = exit.peak_memory_bytes;
    }
    record.sightings = scratch.map(|scratch| {
        let [algorithm, checker] =
            [Role::Algorithm, Role::Checker].map(|role| Seen::read(scratch.path(), role));
        Box::new(Sightings { started, algorithm, checker })
    });
    let usage = &record.usage;
    if let Some(limit) = exceeded(job, usage.peak_memory_bytes) {
        let used = usage.peak_memory_bytes / 1_000_000;
        record.outcome.error = Some(format!("it used {used} MB, over its limit of {limit} MB"));
        record.outcome.stop = Stop::MemoryLimit;
    } else if let Some((_, child)) = ended.filter(|_| record.outcome.stop == Stop::Crashed) {
        let is_unexplained = record.outcome.error.is_none();
        let refusal = record.sightings.as_ref().and_then(|it| it.algorithm.refusal.clone());
        let refusal = refusal.or_else(|| {
            child.await_pipes(Duration::from_secs(1));
            machine_faults::cause(exit.status, &child.error_tail()).filter(|_| is_unexplained)
        });
        if let Some(cause) = refusal {
            (record.outcome.stop, record.outcome.error) = (Stop::Postponed, Some(cause));
        }
        record.outcome.error.get_or_insert_with(|| format!("the process died ({})", exit.status));
    }
    Ok(())
}

/// The job's memory limit in MB, if `bytes` is over it.
fn exceeded(job: &Job, bytes: u64) -> Option<u64> {
    job.request.memory_limit_mb.filter(|limit| bytes > limit.saturating_mul(1_000_000))
}

fn order(child: &mut Child, job: &Job, scratch: Option<&Path>) -> io::Result<()> {
    let tag = &job.run_instance.tag;
    let mut line = serde_json::to_vec(&Order {
        path: job.run_instance.path.clone(),
        sha256: tag.sha256.clone(),
        problem: tag.problem.clone(),
        options: tag.options.clone(),
        request: job.request.clone(),
        program: job.program.as_deref().cloned().zip(scratch.map(Path::to_owned)),
        own_problem: tag.own_problem.clone(),
        spelling: Spelling::chosen(),
        unjudged: job.unjudged.as_deref().cloned(),
    })?;
    line.push(b'\n');
    child.send(&line);
    Ok(())
}

impl Worker {
    /// The folder of its first run is its mark.
    fn start(mut command: Command, scratch: Option<&Path>) -> io::Result<Self> {
        command.envs(scratch.map(|folder| (MARK, folder)));
        let mark = format!("{MARK}={}", scratch.unwrap_or(Path::new("")).display());
        let mut child = Child::start(command, true)?;
        let messages = listen(&mut child).inspect_err(|_| _ = child.end())?;
        Ok(Self { child, messages, mark })
    }
}

fn listen(child: &mut Child) -> io::Result<Receiver<Message>> {
    child.hear_errors(|bytes| {
        let _ = io::stderr().write_all(bytes);
        Continue(())
    })?;
    let (sender, receiver) = mpsc::channel();
    child.hear_lines(u64::MAX, move |line| {
        let message = match serde_json::from_slice(line) {
            // A worker that was killed may have left half a line.
            Err(error) if error.is_eof() => return Break(()),
            parsed => parsed.unwrap_or_else(|error| Message::Garbled(error.to_string())),
        };
        sender.send(message).map_or(Break(()), Continue)
    })?;
    Ok(receiver)
}

/// Gives the wall and CPU seconds of an outside program, if the worker told them.
fn follow(
    messages: &Receiver<Message>,
    child: &Child,
    job: &Job,
    record: &mut Record,
    interrupted: &AtomicBool,
) -> Result<Option<(f64, f64)>, LabError> {
    let (mut started, mut program_seconds) = (None::<Instant>, None);
    let mut last_weighed = Instant::now();
    let limit = job.request.budget.seconds.unwrap_or(f64::INFINITY);
    let (mut deadline, mut late) = (limit + GRACE_SECONDS, Vec::new());
    record.outcome.stop = loop {
        let message = messages.recv_timeout(POLL);
        record.outcome.seconds = started.map_or(0.0, |it| it.elapsed().as_secs_f64());
        match message {
            Ok(Message::Unreadable(path, cause)) => return Err(LabError::file(&path, cause)),
            Ok(Message::Unstartable(cause)) => {
                let name = &job.request.algorithm;
                return Err(LabError::Invalid(format!(
                    "cannot start the command of `{name}`: {cause}"
                )));
            }
            Ok(Message::Started { simd }) => {
                (started, record.usage.simd) = (Some(Instant::now()), simd)
            }
            Ok(Message::Postponed(cause)) => {
                record.outcome.error = Some(cause);
                break Stop::Postponed;
            }
            Ok(Message::Progress(
                event @ (Event::Incumbent { seconds, .. } | Event::Bound { seconds, .. }),
            )) if seconds > limit => late.push(event),
            Ok(Message::Progress(event)) => note(record, event),
            Ok(Message::SolverCalled(solver)) => record.solvers_called.push(solver),
            Ok(Message::Stopped) => deadline += TIDYING_SECONDS,
            Ok(Message::Garbled(cause)) => {
                record.outcome.error =
                    Some(format!("the process sent what cannot be read: {cause}"));
                break Stop::Crashed;
            }
            Ok(Message::Panicked(cause)) => record.outcome.error = Some(cause),
            Ok(Message::Remarks { log, warnings }) => {
                (record.log, record.warnings) = (log, warnings)
            }
            Ok(Message::Unjudged(cause, transcript)) => {
                (record.outcome.error, record.unjudged) = (Some(cause), Some(transcript));
                break Stop::CheckerFailed;
            }
            Ok(Message::Finished { outcome, consumption }) => {
                // What comes after the limit counts only for a run that then ends by itself.
                late.drain(..).for_each(|event| note(record, event));
                // The objective stays that of the solution which the record has.
                record.outcome = Outcome { objective: record.outcome.objective, ..outcome };
                record.usage.peak_memory_bytes = consumption.peak_memory_bytes;
                record.usage.waited_seconds = consumption.waited_seconds;
                program_seconds = consumption.program_seconds;
                break record.outcome.stop;
            }
            Err(RecvTimeoutError::Disconnected) => break Stop::Crashed,
            Err(RecvTimeoutError::Timeout) => {}
        }
        if interrupted.load(Ordering::Relaxed) {
            break Stop::Interrupted;
        }
        // The worker holds a program to its limits, and may go on checking after them.
        if job.program.is_some() {
            continue;
        } else if record.outcome.seconds > deadline {
            break Stop::Killed;
        }
        if job.request.memory_limit_mb.is_some() && last_weighed.elapsed() >= MEMORY_POLL {
            let bytes =
                descendants::memory(&[vec![child.id()], descendants::of(child.id())].concat());
            last_weighed = Instant::now();
            if exceeded(job, bytes).is_some() {
                record.usage.peak_memory_bytes = bytes;
                break Stop::MemoryLimit;
            }
        }
    };
    Ok(program_seconds)
}

fn note(record: &mut Record, event: Event) {
    let point = match event {
        Event::Incumbent { seconds, work, objective, solution } => {
            // Solutions of one step that differ only by rounding are one point of the trace.
            let is_same = |known: f64| (known - objective).abs() <= margin(ROUNDING, objective);
            let last = record.trace.iter_mut().rfind(|point| point.objective.is_some());
            if let Some(last) = last.filter(|last| last.work == work && record.program.is_none())
                && last.objective.is_some_and(is_same)
            {
                (last.objective, record.outcome.objective) = (Some(objective), Some(objective));
                record.solution = Some(solution);
                return;
            }
            (record.outcome.status, record.outcome.objective) = (Status::Feasible, Some(objective));
            (record.seconds_to_best, record.solution) = (Some(seconds), Some(solution));
            TracePoint { seconds, work, objective: Some(objective), bound: None }
        }
        Event::Bound { seconds, work, bound } => {
            record.outcome.bound = Some(bound);
            TracePoint { seconds, work, objective: None, bound: Some(bound) }
        }
    };
    record.outcome.work = point.work;
    record.trace.push(point);
}
