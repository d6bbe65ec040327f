//! A Python process that runs `bridge.py`. It serves one model at a time, and ends with this process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::{LazyLock, Mutex};

use serde::Deserialize;

use crate::python;

#[derive(Deserialize)]
pub(super) struct SolverState {
    pub(super) nodes: u64,
    pub(super) bound: Option<f64>,
    pub(super) values: Option<Vec<f64>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Message {
    Version(String),
    Licensed(()),
    /// Gurobi waits to hear whether it is to go on.
    Solution(SolverState),
    Bound(SolverState),
    /// With the name of its status.
    Ended(String, SolverState),
    /// With the code of its error.
    Failed(i64, String),
}

pub(super) struct Session {
    child: Child,
    output: BufReader<ChildStdout>,
    version: String,
}

static IDLE: Mutex<Vec<Session>> = Mutex::new(Vec::new());

/// This also leaves a session ready, so that no run's clock pays for Python's start.
pub(crate) fn version() -> Result<String, String> {
    static VERSION: LazyLock<Result<String, String>> = LazyLock::new(|| {
        let session = Session::take()?;
        let version = format!("Gurobi {}", session.version);
        session.put_back();
        Ok(version)
    });
    VERSION.clone()
}

/// Leaves a session ready that holds a licence.
pub(crate) fn take_licence() -> Result<(), String> {
    let mut session = Session::take()?;
    session.send(&serde_json::Value::Null);
    let answer = session.receive()?;
    session.put_back();
    match answer {
        Message::Failed(_, cause) => Err(super::refusal(&cause)),
        _ => Ok(()),
    }
}

/// Ends the idle sessions in good order. A licence's server goes on counting one that was killed.
pub(crate) fn release() {
    for mut session in IDLE.lock().map(|mut idle| std::mem::take(&mut *idle)).unwrap_or_default() {
        drop(session.child.stdin.take());
        let _ = session.child.wait();
    }
}

impl Session {
    pub(super) fn take() -> Result<Self, String> {
        IDLE.lock().ok().and_then(|mut it| it.pop()).or_else(Self::start).ok_or_else(|| {
            "Gurobi was not found, since Python cannot import gurobipy. Run `pip install gurobipy`, \
             or name a Python that has it in MATHEUR_PYTHON. See docs/reference/solvers.md"
                .to_owned()
        })
    }

    pub(super) fn put_back(self) {
        if let Ok(mut idle) = IDLE.lock() {
            idle.push(self);
        }
    }

    fn start() -> Option<Self> {
        let mut command = python::command(include_str!("bridge.py"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
        let output = BufReader::new(child.stdout.take()?);
        let mut session = Self { child, output, version: String::new() };
        let Ok(Message::Version(version)) = session.receive() else { return None };
        session.version = version;
        Some(session)
    }

    /// A session that has died is found by the next `receive`.
    pub(super) fn send(&mut self, message: &serde_json::Value) {
        let _ = self.child.stdin.as_mut().map(|it| it.write_all(format!("{message}\n").as_bytes()));
    }

    pub(super) fn receive(&mut self) -> Result<Message, String> {
        let mut line = String::new();
        match self.output.read_line(&mut line) {
            Ok(1..) => serde_json::from_str(&line)
                .map_err(|it| format!("Gurobi's answer cannot be read: {it}")),
            _ => Err("Gurobi's Python process died".to_owned()),
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
