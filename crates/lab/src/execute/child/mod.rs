//! How a child process is started, heard and ended. A worker, an outside program and an outside checker
//! are each one of these.

pub(super) mod descendants;
mod fork_server;
mod log;
pub(super) mod system;

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::ops::ControlFlow;
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub(super) use log::Log;
use system::Exit;

const POLL: Duration = Duration::from_micros(200);

/// Each of its pipes has a thread that waits for nothing else. So a line's time is that of its arrival,
/// and the child never blocks.
pub(super) struct Child {
    id: u32,
    /// Whether it is a copy of a fork server, and not of this process.
    pub(super) is_forked: bool,
    input: Option<PipeWriter>,
    output: Option<PipeReader>,
    error_output: Option<PipeReader>,
    readers: Vec<JoinHandle<()>>,
    errors: Arc<Mutex<Log>>,
}

pub(super) fn lock(log: &Mutex<Log>) -> MutexGuard<'_, Log> {
    log.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Child {
    /// In a group of its own, Ctrl-C does not reach it, and a kill takes all of it.
    pub(super) fn start(mut command: Command, has_own_group: bool) -> io::Result<Self> {
        if has_own_group {
            command.process_group(0);
        }
        Self::with_pipes(|input, output, errors| {
            let spawned = command.stdin(input).stdout(output).stderr(errors).spawn();
            spawned.map(|process| process.id()).map_err(|error| {
                io::Error::new(
                    error.kind(),
                    format!("{}: {error}", command.get_program().display()),
                )
            })
        })
    }

    /// The same in a worker for a packed script, which is far sooner under way. Whatever keeps its fork
    /// server from working shows when the script is started in the usual way.
    pub(super) fn start_packed(command: Command, has_own_group: bool) -> io::Result<Self> {
        let fork = |input: PipeReader, output: PipeWriter, errors: PipeWriter| {
            fork_server::fork(&command, [input.as_fd(), output.as_fd(), errors.as_fd()])
        };
        match system::adopt_orphans().then(|| Self::with_pipes(fork)) {
            Some(Ok(child)) => Ok(Self { is_forked: true, ..child }),
            _ => Self::start(command, has_own_group),
        }
    }

    fn with_pipes(
        start: impl FnOnce(PipeReader, PipeWriter, PipeWriter) -> io::Result<u32>,
    ) -> io::Result<Self> {
        let (input, output, errors) = (io::pipe()?, io::pipe()?, io::pipe()?);
        Ok(Self {
            id: start(input.0, output.1, errors.1)?,
            is_forked: false,
            input: Some(input.1),
            output: Some(output.0),
            error_output: Some(errors.0),
            readers: Vec::new(),
            errors: Arc::default(),
        })
    }

    pub(super) fn id(&self) -> u32 {
        self.id
    }

    pub(super) fn close_input(&mut self) {
        self.input = None;
    }

    /// Its input stays open. A child that has died already is found by its silence.
    pub(super) fn send(&mut self, bytes: &[u8]) {
        let _ = self.input.as_mut().map(|input| input.write_all(bytes));
    }

    /// Sends these while it answers, and then closes its input.
    pub(super) fn feed(&mut self, bytes: Vec<u8>) {
        let _ = self.input.take().map(|mut input| thread::spawn(move || input.write_all(&bytes)));
    }

    /// Until [`Self::hear_lines`] takes it.
    pub(super) fn output(&mut self) -> Option<&mut PipeReader> {
        self.output.as_mut()
    }

    /// `hear` gets each line of its output. A line of over `limit` bytes comes in pieces of that size.
    pub(super) fn hear_lines(
        &mut self,
        limit: u64,
        mut hear: impl FnMut(&[u8]) -> ControlFlow<()> + Send + 'static,
    ) -> io::Result<()> {
        let output = self.output.take().ok_or(io::ErrorKind::BrokenPipe)?;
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
        let mut errors = self.error_output.take().ok_or(io::ErrorKind::BrokenPipe)?;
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
    pub(super) fn await_exit(&self, patience: Duration) -> Option<ExitStatus> {
        let asked = Instant::now();
        loop {
            match system::try_wait(self.id).ok()? {
                None if asked.elapsed() < patience => thread::sleep(POLL),
                exit => return exit.map(|exit| exit.status),
            }
        }
    }

    /// Kills its group, and reaps it.
    pub(super) fn end(&self) -> io::Result<Exit> {
        system::kill_group(self.id);
        // A forked child may not have made its group yet.
        let _ = self.is_forked && system::kill(self.id);
        system::wait(self.id)
    }
}
