//! The runner's side of a worker: start it, collect its messages, enforce its limits.

use std::io::{self, Write};
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use matheur_core::tolerance::{ROUNDING, margin};
use matheur_core::{Event, Outcome, Status, Stop};
use matheur_text::Spelling;

use crate::execute::child::{Child, descendants};
use crate::execute::watch::{Role, Seen, Sightings};
use crate::execute::worker::{Message, Order};
use crate::execute::{GRACE_SECONDS, machine_faults};
use crate::{Job, LabError, Record, TracePoint};

const POLL: Duration = Duration::from_millis(20);
const MEMORY_POLL: Duration = Duration::from_millis(50);
/// A worker may take this long to give a licence back.
const TIDYING_SECONDS: f64 = 30.0;

/// Runs `job` in the process that `command` starts, and fills in `record`.
pub(crate) fn run(
    mut command: Command,
    job: &Job,
    record: &mut Record,
    interrupted: &AtomicBool,
) -> Result<(), LabError> {
    let scratch =
        job.program.as_ref().map(|_| tempfile::tempdir()).transpose().map_err(LabError::Worker)?;
    let (spawned, started) = (Instant::now(), SystemTime::now());
    // Every process of a program inherits this, and can be found by it if the worker dies.
    let mark = scratch.as_ref().map(|scratch| ("MATHEUR_RUN", scratch.path()));
    let mut child =
        Child::start(command.envs(mark), Stdio::piped(), true).map_err(LabError::Worker)?;
    let messages = connect(&mut child, job, scratch.as_ref().map(|it| it.path()));
    let result = (messages.map_err(LabError::Worker))
        .and_then(|messages| follow(&messages, &child, job, record, interrupted));
    // A worker that sent its outcome has ended its program's processes itself.
    if let Some((name, value)) = mark.filter(|_| !matches!(result, Ok(Some(_)))) {
        descendants::kill(child.id());
        descendants::kill_marked(&format!("{name}={}", value.display()));
    }
    let exit = child.end().map_err(LabError::Worker)?;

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
    } else if record.outcome.stop == Stop::Crashed {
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

/// Sends the order, and returns the messages that come back.
fn connect(child: &mut Child, job: &Job, scratch: Option<&Path>) -> io::Result<Receiver<Message>> {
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
