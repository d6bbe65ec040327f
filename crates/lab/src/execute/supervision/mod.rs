//! Watching an outside program from inside a worker. Its lines are timed as they arrive, and checked
//! once it has ended, so that checking takes none of its time.

mod limits;
mod pipes;
mod referee;
mod start_up;
mod statement;

use std::collections::VecDeque;
use std::io;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use matheur_core::{Request, Sense, Stop};
use serde_json::Value;

use crate::execute::child::system::{self};
use crate::execute::child::{Child, lock};
use crate::execute::{GRACE_SECONDS, machine_faults};
use crate::program::transcript::{Ending, OutputLine, Transcript};
use crate::{Inputs, Program};
use pipes::{Heard, Shared};
pub(crate) use referee::Referee;
use statement::Statement;

/// With more lines waiting, checking begins before the program's end.
const BACKLOG_BYTES: usize = 128 << 20;
/// To stop at a target, lines are checked at once while that has taken less than this share of the time.
const EARLY_CHECKING: f64 = 0.02;
const POLL: Duration = Duration::from_millis(20);
/// How long pipes may stay open once all is killed, where the system does not list descendants.
const LAST_WAIT: Duration = Duration::from_secs(1);

impl Transcript {
    /// Those that a referee may ask about, in order.
    pub(crate) fn solutions(&self) -> impl Iterator<Item = Value> {
        let lines = self.lines.iter().filter(|_| self.cut.is_none());
        lines.map_while(|it| Statement::parse(&it.text).ok()).filter_map(|it| it.solution)
    }
}

/// What looks at lines while the program runs.
pub(crate) enum Watcher<'a, 'b> {
    Referee(&'a mut Referee<'b>),
    /// It ends the program at a line that claims to reach the target, and leaves all checking for later.
    Claims(Sense),
}

struct Watch<'a, 'b> {
    watcher: Watcher<'a, 'b>,
    request: &'a Request,
    shared: &'a Shared,
    unchecked: VecDeque<OutputLine>,
    checking_seconds: f64,
}

/// Runs the program to its end or its limit, and ends all its descendants. One that is packed is timed as
/// a native algorithm is, from when it has read the instance.
pub(crate) fn run(
    command: Command,
    request: &Request,
    program: &Program,
    watcher: Watcher,
) -> io::Result<Transcript> {
    // In a group of its own, a script's `kill 0` spares the worker. Where descendants cannot be found,
    // it stays in the worker's, which the runner kills.
    let has_own_group = system::adopt_orphans();
    let launched = Instant::now();
    let start = if program.is_packed_script() { Child::start_packed } else { Child::start };
    let mut child = start(command, has_own_group)?;
    child.close_input();
    let start_up = child.output().filter(|_| program.is_packed()).and_then(start_up::await_end);
    let started = if start_up.is_some() { Instant::now() } else { launched };
    let mut limits = request.clone();
    limits.budget.seconds.iter_mut().for_each(|it| *it += GRACE_SECONDS);
    let (shared, must_end) = (Arc::new(Shared::default()), AtomicBool::new(false));
    let heard = pipes::listen(&mut child, started, &shared)?;
    let mut watch = Watch {
        watcher,
        request,
        shared: &shared,
        unchecked: VecDeque::new(),
        checking_seconds: 0.0,
    };
    let (early, lifetime) = std::thread::scope(|scope| {
        let enforcer = scope.spawn(|| limits::enforce(&child, &limits, started, &must_end));
        let early = watch.follow(&heard, started, &|| enforcer.is_finished());
        must_end.store(early.is_err(), Ordering::Relaxed);
        (early, enforcer.join())
    });
    let mut lifetime = lifetime.map_err(|_| io::Error::other("its limits could not be kept"))?;
    if let Some((_, cpu_seconds)) = &mut lifetime.consumption.program_seconds {
        *cpu_seconds = (*cpu_seconds - start_up.unwrap_or(0.0)).max(0.0);
    }
    let whole = lock(&shared.log);
    // A program may have printed its errors on standard output.
    let error_tail = Some(child.error_tail()).filter(|tail| !tail.is_empty());
    let (log, error_tail) = (whole.text(), error_tail.unwrap_or_else(|| whole.error_tail()));
    let limit = request.budget.seconds.unwrap_or(f64::INFINITY);
    // What comes after the limit counts only for a run that then ends by itself.
    watch.unchecked.retain(|line| line.seconds <= limit || lifetime.stop != Stop::Killed);
    let refusal = lifetime.status.and_then(|status| machine_faults::cause(status, &error_tail));
    let refusal = refusal.filter(|_| lifetime.stop == Stop::Finished);
    Ok(Transcript {
        lines: watch.unchecked,
        cut: early.err().flatten().or(refusal.map(|cause| (Stop::Postponed, Some(cause)))),
        stop: lifetime.stop,
        limit: request.budget.seconds,
        death: lifetime.status.filter(|it| !it.success()).map(|it| it.to_string()),
        seconds: lifetime.seconds,
        error_tail,
        log,
        consumption: lifetime.consumption,
        inputs: Inputs::default(),
    })
}

impl Watch<'_, '_> {
    /// Collects the program's lines to its end. It fails if they show that the run is over, with the
    /// run's ending if that is known yet.
    fn follow(
        &mut self,
        heard: &Receiver<Heard>,
        started: Instant,
        has_ended: &dyn Fn() -> bool,
    ) -> Result<(), Option<Ending>> {
        let limit = self.request.budget.seconds.unwrap_or(f64::INFINITY);
        let mut last_sign = Instant::now();
        loop {
            match heard.recv_timeout(POLL) {
                Ok(Heard::Line(line)) => {
                    let is_last = line.seconds <= limit && self.claims_target(&line);
                    self.unchecked.push_back(line);
                    last_sign = Instant::now();
                    if is_last {
                        return Err(None);
                    }
                }
                Ok(Heard::Flood(cause)) => return Err(Some(flooded(cause))),
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                _ if !has_ended() => last_sign = Instant::now(),
                _ if last_sign.elapsed() > LAST_WAIT => return Ok(()),
                _ => {}
            }
            self.check_early(started, limit)?;
        }
    }

    fn claims_target(&self, line: &OutputLine) -> bool {
        let (Watcher::Claims(sense), Some(target)) = (&self.watcher, self.request.target) else {
            return false;
        };
        let claimed =
            Statement::parse(&line.text).ok().and_then(|it| it.solution.and(it.objective));
        claimed.is_some_and(|it| sense.excess(it, target) <= 0.0)
    }

    fn check_early(&mut self, started: Instant, limit: f64) -> Result<(), Ending> {
        let Watcher::Referee(referee) = &mut self.watcher else { return Ok(()) };
        while (self.shared.unchecked_bytes.load(Ordering::Relaxed) > BACKLOG_BYTES
            || self.request.target.is_some()
                && self.checking_seconds <= EARLY_CHECKING * started.elapsed().as_secs_f64())
            && let Some(line) = self.unchecked.pop_front_if(|line| line.seconds <= limit)
        {
            let begun = Instant::now();
            self.shared.unchecked_bytes.fetch_sub(line.size(), Ordering::Relaxed);
            referee.judge(&line)?;
            self.checking_seconds += begun.elapsed().as_secs_f64();
        }
        Ok(())
    }
}

fn flooded(cause: &str) -> Ending {
    (Stop::Failed, Some(format!("it flooded its output: {cause}")))
}
