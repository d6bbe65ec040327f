//! Sorting what a program prints into its lines of JSON and its log.

use std::io;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::statement;
use crate::execute::child::{Child, Log, lock};
use crate::program::transcript::OutputLine;

/// Past any of these, a program floods its output.
const MAX_LINE_BYTES: u64 = 32 << 20;
const MAX_UNCHECKED_BYTES: usize = 1 << 30;
const MAX_LOG_BYTES: usize = 1 << 30;

pub(super) enum Heard {
    Line(OutputLine),
    Flood(&'static str),
}

#[derive(Default)]
pub(super) struct Shared {
    pub(super) unchecked_bytes: AtomicUsize,
    /// That of both pipes.
    pub(super) log: Mutex<Log>,
}

/// One of the two pipes.
#[derive(Clone)]
struct Pipe {
    sender: Sender<Heard>,
    shared: Arc<Shared>,
    lines: usize,
    logged_bytes: usize,
}

/// The channel ends when both pipes have.
pub(super) fn listen(
    child: &mut Child,
    started: Instant,
    shared: &Arc<Shared>,
) -> io::Result<Receiver<Heard>> {
    let (sender, receiver) = mpsc::channel();
    let mut output = Pipe { sender, shared: shared.clone(), lines: 0, logged_bytes: 0 };
    let mut errors = output.clone();
    child.hear_errors(move |bytes| errors.log(bytes, "over 1 GiB on standard error"))?;
    child.hear_lines(MAX_LINE_BYTES, move |line| {
        output.sort(line, started.elapsed().as_secs_f64())
    })?;
    Ok(receiver)
}

impl Pipe {
    fn sort(&mut self, bytes: &[u8], seconds: f64) -> ControlFlow<()> {
        self.flood_if(bytes.len() as u64 == MAX_LINE_BYTES, "a line of over 32 MiB")?;
        self.lines += 1;
        let (log, json) = bytes.split_at(statement::start(bytes).unwrap_or(bytes.len()));
        self.log(log, "a log of over 1 GiB")?;
        if json.is_empty() {
            return Continue(());
        }
        let text = String::from_utf8_lossy(json.trim_ascii()).into_owned();
        let line = OutputLine { number: self.lines, seconds, text };
        let waiting = self.shared.unchecked_bytes.fetch_add(line.size(), Ordering::Relaxed);
        self.flood_if(waiting > MAX_UNCHECKED_BYTES, "1 GiB of lines that wait for the checker")?;
        self.sender.send(Heard::Line(line)).map_or(Break(()), Continue)
    }

    fn log(&mut self, bytes: &[u8], flood: &'static str) -> ControlFlow<()> {
        lock(&self.shared.log).add(bytes);
        self.logged_bytes += bytes.len();
        self.flood_if(self.logged_bytes > MAX_LOG_BYTES, flood)
    }

    fn flood_if(&self, is_flood: bool, cause: &'static str) -> ControlFlow<()> {
        if !is_flood {
            return Continue(());
        }
        let _ = self.sender.send(Heard::Flood(cause));
        Break(())
    }
}
