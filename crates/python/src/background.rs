//! Calling the suite on a thread of its own, while Python's thread hears its messages and Ctrl-C.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use matheur_suite::{Failure, Frontend, Meter, Suite};
use pyo3::prelude::*;

use crate::errors::{broken, raised};

const POLL: Duration = Duration::from_millis(20);
const BAR_INTERVAL: Duration = Duration::from_millis(200);
/// As much as the command line's first thread has.
const STACK_BYTES: usize = 8 << 20;

/// A kind of message, and its text.
type Message = (&'static str, String);

struct Relay {
    messages: Sender<Option<Message>>,
    interrupted: Arc<AtomicBool>,
    /// Whether there may be runs, whose processes must be ended before the call returns.
    has_runs: AtomicBool,
    shows_bars: bool,
}

/// It sends the runs that are done, all runs and a remark, and an empty text when it goes.
struct Bar {
    messages: Sender<Option<Message>>,
    runs: usize,
    last_sent: Cell<Option<Instant>>,
}

impl Meter for Bar {
    fn update(&self, done: u64, remark: &str) {
        if self.last_sent.get().is_none_or(|last| last.elapsed() >= BAR_INTERVAL) {
            self.last_sent.set(Some(Instant::now()));
            let _ = self.messages.send(Some(("bar", format!("{done} {} {remark}", self.runs))));
        }
    }

    fn suspend(&self, write: &dyn Fn()) {
        write();
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        let _ = self.messages.send(Some(("bar", String::new())));
    }
}

impl Relay {
    fn new(messages: Sender<Option<Message>>, shows_bars: bool) -> Arc<Self> {
        Arc::new(Self { messages, interrupted: Arc::default(), has_runs: false.into(), shows_bars })
    }

    fn send(&self, kind: &'static str, text: &str) {
        let _ = self.messages.send(Some((kind, text.to_owned())));
    }
}

impl Frontend for Relay {
    fn note(&self, text: &str) {
        self.send("note", text);
    }

    fn warn(&self, text: &str) {
        self.send("warning", text);
    }

    fn show(&self, _: &str) -> Result<(), Failure> {
        Ok(())
    }

    fn runs(&self, _: &str, runs: usize) -> Option<Box<dyn Meter>> {
        let bar = (self.shows_bars && runs > 0).then(|| Bar {
            messages: self.messages.clone(),
            runs,
            last_sent: Cell::new(None),
        })?;
        bar.update(0, "");
        Some(Box::new(bar))
    }

    fn interruption(&self) -> Result<Arc<AtomicBool>, Failure> {
        self.has_runs.store(true, Ordering::SeqCst);
        Ok(self.interrupted.clone())
    }
}

/// The suite that all calls share. Nobody hears its messages.
pub(crate) fn shared_suite() -> Result<&'static Suite, Failure> {
    static SUITE: OnceLock<Suite> = OnceLock::new();
    if let Some(suite) = SUITE.get() {
        return Ok(suite);
    }
    let suite =
        Suite::new(&matheur::BUILD, matheur::registry(), Relay::new(mpsc::channel().0, false))?;
    Ok(SUITE.get_or_init(|| suite))
}

/// Runs `task` without the GIL, and calls `listener` with the kind and the text of each message. An
/// exception from that or from a signal ends the task's runs. A task that has none is left to finish alone.
pub(crate) fn call<T: Send + 'static>(
    listener: &Bound<PyAny>,
    task: impl FnOnce(&Suite) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (py, (sender, mut receiver)) = (listener.py(), mpsc::channel());
    let relay = Relay::new(sender.clone(), listener.getattr("shows_bars")?.is_truthy()?);
    let suite = shared_suite().map_err(raised)?.for_frontend(relay.clone());
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let result = task(&suite);
        let _ = sender.send(None);
        result
    })?;
    let mut exception = None;
    loop {
        let waiting = &mut receiver;
        let heard = match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(Some(message)) if exception.is_none() => listener.call1(message).map(drop),
            Ok(Some(_)) => Ok(()),
            Err(RecvTimeoutError::Timeout) if !thread.is_finished() => Ok(()),
            // The last messages may have come just after the wait.
            Err(RecvTimeoutError::Timeout) => {
                let _ = relay.messages.send(None);
                Ok(())
            }
            Ok(None) | Err(RecvTimeoutError::Disconnected) => break,
        };
        if let Err(error) = heard.and_then(|()| py.check_signals()) {
            relay.interrupted.store(true, Ordering::SeqCst);
            if exception.is_some() || !relay.has_runs.load(Ordering::SeqCst) {
                return Err(error);
            }
            exception = Some(error);
        }
    }
    let result = py.detach(|| thread.join());
    exception.map_or(Ok(()), Err)?;
    result.map_err(|_| broken("matheur has a fault of its own; please report it"))?.map_err(raised)
}
