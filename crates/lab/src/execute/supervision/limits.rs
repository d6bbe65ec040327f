//! Holding a program and its descendants to their limits, on a thread that no check can delay.

use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use matheur_core::{Request, Stop};

use crate::execute::child::system::{self};
use crate::execute::child::{Child, descendants};
use crate::program::transcript::Consumption;

const POLL: Duration = Duration::from_millis(2);
const MEMORY_POLL: Duration = Duration::from_millis(50);
/// How long a child of the program may go on writing after the program has ended.
const LINGER: Duration = Duration::from_millis(100);

/// A program from its start to the end of its last descendant.
pub(super) struct Lifetime {
    /// `Finished` if it ended by itself, or was told to.
    pub(super) stop: Stop,
    pub(super) status: Option<ExitStatus>,
    pub(super) seconds: f64,
    pub(super) consumption: Consumption,
}

struct Meter {
    program: u32,
    /// A child's peak starts from its parent's, so one up to this says nothing.
    inherited_bytes: u64,
    status: Option<ExitStatus>,
    cpu_seconds: f64,
    peak_bytes: u64,
    /// The last weight of all its processes.
    weight: u64,
}

/// Returns once the program has ended, or has been ended for a limit or because it `must_end`.
pub(super) fn enforce(
    child: &Child,
    request: &Request,
    started: Instant,
    must_end: &AtomicBool,
) -> Lifetime {
    let (own, program) = (std::process::id(), child.id());
    let inherited_bytes = if child.is_forked { 0 } else { system::peak_memory(own) };
    let mut meter = Meter {
        program,
        inherited_bytes,
        status: None,
        cpu_seconds: 0.0,
        peak_bytes: 1,
        weight: 0,
    };
    let limit_bytes = request.memory_limit_mb.map(|it| it.saturating_mul(1_000_000));
    let (mut waited_seconds, mut next_weighing) = (0.0, started);
    let stop = loop {
        waited_seconds = system::waited_seconds(program).max(waited_seconds);
        meter.reap();
        if meter.status.is_some() || must_end.load(Ordering::Relaxed) {
            break Stop::Finished;
        } else if request.budget.seconds.is_some_and(|it| started.elapsed().as_secs_f64() > it) {
            break Stop::Killed;
        } else if let now = Instant::now()
            && now >= next_weighing
        {
            meter.weigh(limit_bytes.is_some());
            next_weighing = now + MEMORY_POLL.max(10 * now.elapsed());
        }
        if limit_bytes.is_some_and(|it| meter.peak_bytes > it) {
            break Stop::MemoryLimit;
        }
        // Once the pipes are closed the end is near, and is worth looking for more often.
        std::thread::sleep(if child.are_pipes_closed() { POLL / 10 } else { POLL });
    };
    let ended = Instant::now();
    let status = meter.status;
    if status.is_some() {
        child.await_pipes(LINGER);
    } else {
        system::kill(program);
    }
    descendants::kill(own);
    meter.reap();
    let seconds = (ended - started).as_secs_f64();
    let program_seconds = Some((seconds, meter.cpu_seconds));
    let consumption =
        Consumption { peak_memory_bytes: meter.peak_bytes, waited_seconds, program_seconds };
    Lifetime { stop, status, seconds, consumption }
}

impl Meter {
    fn reap(&mut self) {
        while let Some((process, exit)) = system::reap_any() {
            self.cpu_seconds += exit.cpu_seconds;
            if exit.peak_memory_bytes > self.inherited_bytes {
                self.peak_bytes = self.peak_bytes.max(exit.peak_memory_bytes);
            }
            self.status = self.status.or((process == self.program).then_some(exit.status));
        }
    }

    fn weigh(&mut self, with_descendants: bool) {
        self.peak_bytes = self.peak_bytes.max(system::peak_memory(self.program));
        if with_descendants {
            // A fork or an exit during one weighing counts pages twice, so two must agree.
            let weight = descendants::memory(&descendants::of(std::process::id()));
            self.peak_bytes = self.peak_bytes.max(weight.min(self.weight));
            self.weight = weight;
        }
    }
}
