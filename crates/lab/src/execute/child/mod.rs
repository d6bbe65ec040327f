//! How a child process is started, heard and ended. A worker, an outside program and an outside checker
//! are each one of these.

pub(super) mod descendants;
mod log;
pub(super) mod system;

use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::ControlFlow;
use std::os::unix::process::CommandExt;
use std::process::{ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub(super) use log::Log;
use system::Exit;

const POLL: Duration = Duration::from_micros(200);

/// Each of its pipes has a thread that waits for nothing else. So a line's time is that of its arrival,
/// and the child never blocks.
pub(super) struct Child {
    process: std::process::Child,
    readers: Vec<JoinHandle<()>>,
    errors: Arc<Mutex<Log>>,
}

pub(super) fn lock(log: &Mutex<Log>) -> MutexGuard<'_, Log> {
    log.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Child {
    /// In a group of its own, Ctrl-C does not reach it, and a kill takes all of it.
    pub(super) fn start(
        command: &mut Command,
        input: Stdio,
        has_own_group: bool,
    ) -> io::Result<Self> {
        if has_own_group {
            command.process_group(0);
        }
        let process = command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        Ok(Self { process, readers: Vec::new(), errors: Arc::default() })
    }

    pub(super) fn id(&self) -> u32 {
        self.process.id()
    }

    /// Its input stays open. A child that has died already is found by its silence.
    pub(super) fn send(&mut self, bytes: &[u8]) {
        let _ = self.process.stdin.as_mut().map(|input| input.write_all(bytes));
    }

    /// Sends these while it answers, and then closes its input.
    pub(super) fn feed(&mut self, bytes: Vec<u8>) {
        let _ = self
            .process
            .stdin
            .take()
            .map(|mut input| thread::spawn(move || input.write_all(&bytes)));
    }

    /// Until [`Self::hear_lines`] takes it.
    pub(super) fn output(&mut self) -> Option<&mut ChildStdout> {
        self.process.stdout.as_mut()
    }

    /// `hear` gets each line of its output. A line of over `limit` bytes comes in pieces of that size.
    pub(super) fn hear_lines(
        &mut self,
        limit: u64,
        mut hear: impl FnMut(&[u8]) -> ControlFlow<()> + Send + 'static,
    ) -> io::Result<()> {
        let output = self.process.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (mut output, mut line) = (BufReader::with_capacity(1 << 16, output), Vec::new());
        self.read_with(move || {
            while let Ok(1..) = output.by_ref().take(limit).read_until(b'\n', &mut line)
                && hear(&line).is_continue()
            {
                line.clear();
            }
        })
    }

    /// `hear` gets its error output as that comes, and [`Self::error_tail`] the end of it.
    pub(super) fn hear_errors(
        &mut self,
        mut hear: impl FnMut(&[u8]) -> ControlFlow<()> + Send + 'static,
    ) -> io::Result<()> {
        let mut errors = self.process.stderr.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (log, mut piece) = (self.errors.clone(), vec![0; 1 << 16]);
        self.read_with(move || {
            while let Ok(length @ 1..) = errors.read(&mut piece)
                && hear(&piece[..length]).is_continue()
            {
                lock(&log).add(&piece[..length]);
            }
        })
    }

    fn read_with(&mut self, read: impl FnOnce() + Send + 'static) -> io::Result<()> {
        self.readers.push(thread::Builder::new().spawn(read)?);
        Ok(())
    }

    pub(super) fn are_pipes_closed(&self) -> bool {
        self.readers.iter().all(JoinHandle::is_finished)
    }

    pub(super) fn await_pipes(&self, patience: Duration) {
        let asked = Instant::now();
        while !self.are_pipes_closed() && asked.elapsed() < patience {
            thread::sleep(POLL);
        }
    }

    /// The end of a message on why it failed.
    pub(super) fn error_tail(&self) -> String {
        lock(&self.errors).error_tail()
    }

    /// None if it still runs after that time.
    pub(super) fn await_exit(&mut self, patience: Duration) -> Option<ExitStatus> {
        let asked = Instant::now();
        while self.process.try_wait().is_ok_and(|status| status.is_none())
            && asked.elapsed() < patience
        {
            thread::sleep(POLL);
        }
        self.process.try_wait().ok()?
    }

    /// Kills its group, and reaps it.
    pub(super) fn end(&self) -> io::Result<Exit> {
        system::kill_group(&self.process);
        system::wait(&self.process)
    }
}
