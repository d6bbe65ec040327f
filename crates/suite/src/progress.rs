//! The progress of an experiment's runs, with the time left.

use std::fmt::Display;
use std::time::{Duration, Instant};

use indicatif::HumanDuration;
use matheur_lab::Record;

use crate::{Meter, Suite};

/// How often progress is written where there is no display for it.
const LOG_INTERVAL: Duration = Duration::from_secs(20);

/// After this many, failed runs are left to the report.
const FAILURES_SHOWN: usize = 5;

pub(crate) fn duration(seconds: f64) -> impl Display {
    HumanDuration(Duration::from_secs_f64(seconds.ceil().min(1e12)))
}

pub struct RunProgress<'a> {
    suite: &'a Suite,
    meter: Option<Box<dyn Meter>>,
    experiment: String,
    runs: usize,
    done: usize,
    failures: usize,
    started: Instant,
    last_logged: Instant,
    /// The seconds that these runs should take, and those that come after them.
    pub(crate) expected: Option<(f64, f64)>,
}

impl<'a> RunProgress<'a> {
    pub fn new(suite: &'a Suite, experiment: &str, runs: usize) -> Self {
        Self {
            suite,
            meter: suite.frontend.runs(experiment, runs),
            experiment: experiment.to_owned(),
            runs,
            done: 0,
            failures: 0,
            started: Instant::now(),
            last_logged: Instant::now(),
            expected: None,
        }
    }

    pub fn advance(&mut self) {
        self.done += 1;
        // Runs are interleaved, so the mean pace so far is the best guide.
        let (done, runs, elapsed) = (self.done, self.runs, self.started.elapsed().as_secs_f64());
        let by_pace = elapsed * runs.saturating_sub(done) as f64 / done as f64;
        let left = match self.expected {
            Some((own, later)) => format!(
                ", about {} left in all",
                duration(later + if elapsed < own { own - elapsed } else { by_pace })
            ),
            None => format!(", about {} left", duration(by_pace)),
        };
        if let Some(meter) = &self.meter {
            meter.update(done as u64, &left);
        } else if self.last_logged.elapsed() >= LOG_INTERVAL {
            self.last_logged = Instant::now();
            self.suite.note(format_args!("{}: {done}/{runs} runs{left}", self.experiment));
        }
    }

    /// Advances, with a warning if the run failed.
    pub(crate) fn take(&mut self, record: &Record) {
        if let Some(error) =
            record.outcome.error.as_ref().filter(|_| self.failures < FAILURES_SHOWN)
        {
            let text = format!("{} on {}: {error}", record.request.algorithm, record.instance.id);
            let warn = || self.suite.warn(printable(&text));
            self.meter.as_ref().map_or_else(warn, |it| it.suspend(&warn));
            self.failures += 1;
        }
        self.advance();
    }
}

/// A program's words, which keep their lines but cannot steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() && it != '\n', " ").replace('\n', "\n    ")
}
