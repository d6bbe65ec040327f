//! Asking an outside checker about solutions.

use std::io;
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use matheur_core::Check;
use serde::Deserialize;
use serde_json::Value;

use crate::OwnProblem;
use crate::execute::child::Child;
use crate::execute::watch::{self, Role};

const MAX_ANSWER_BYTES: u64 = 32 << 20;
/// How long a checker gets to end once it has nothing more to say.
const LAST_WAIT: Duration = Duration::from_secs(1);
const EXAMPLE: &str = r#"{"feasible": true, "objective": 12, "violations": []}"#;

#[derive(Deserialize)]
struct Answer {
    feasible: bool,
    objective: Option<f64>,
    violations: Option<Vec<Value>>,
}

impl OwnProblem {
    /// The checker's finding on each solution, or an error that names it as the culprit. It gets all
    /// solutions at once and then the end of its input, so it need not flush its answers.
    pub fn check(&self, instance: &Path, solutions: Vec<String>) -> Result<Vec<Check>, String> {
        self.check_watched(instance, solutions, None)
    }

    /// The same, and what the checker uses is logged in `scratch`.
    pub(crate) fn check_watched(
        &self,
        instance: &Path,
        solutions: Vec<String>,
        scratch: Option<&Path>,
    ) -> Result<Vec<Check>, String> {
        if solutions.is_empty() {
            return Ok(Vec::new());
        }
        let blame = |cause: String| {
            let command = self.checker.command.join(" ");
            format!("the checker of `{}` ({command}) {cause}", self.name)
        };
        let (child, answers) = self
            .start(instance, &solutions, scratch)
            .map_err(|it| blame(format!("cannot start: {it}")))?;
        let checks = self.collect(&answers, &solutions, &child);
        let _ = child.end();
        checks.map_err(|cause| {
            child.await_pipes(LAST_WAIT);
            blame(cause + &child.error_tail())
        })
    }

    /// Sends the solutions, and returns the lines that come back.
    fn start(
        &self,
        instance: &Path,
        solutions: &[String],
        scratch: Option<&Path>,
    ) -> io::Result<(Child, Receiver<String>)> {
        let mut command = self.checker.call(&self.checker.command, 1)?;
        if let Some(scratch) = scratch {
            watch::attach(&mut command, scratch, Role::Checker)?;
        }
        command.arg("--instance").arg(instance);
        // Only a worker watches.
        let forks = scratch.is_some() && self.checker.is_packed_script();
        let mut child = if forks { Child::start_packed } else { Child::start }(command, true)?;
        child.feed((solutions.join("\n") + "\n").into_bytes());
        let (sender, answers) = mpsc::sync_channel(1024);
        child.hear_errors(|_| Continue(()))?;
        child.hear_lines(MAX_ANSWER_BYTES, move |bytes| {
            let line = String::from_utf8_lossy(bytes);
            let line = line.trim_start_matches('\u{feff}').trim();
            if line.is_empty() || sender.send(line.to_owned()).is_ok() {
                Continue(())
            } else {
                Break(())
            }
        })?;
        Ok((child, answers))
    }

    fn collect(
        &self,
        answers: &Receiver<String>,
        solutions: &[String],
        child: &Child,
    ) -> Result<Vec<Check>, String> {
        let start =
            |text: &str| String::from_iter(text.chars().take(80)).replace(char::is_control, " ");
        let mut checks = Vec::new();
        for solution in solutions {
            let about = || format!("the solution `{}`", start(solution));
            checks.push(match answers.recv_timeout(Duration::from_secs_f64(self.time_limit)) {
                Ok(line) => read(&line).map_err(|cause| {
                    format!(
                        "answered `{}` to {} ({cause}). An answer looks like {EXAMPLE}, and other text goes to standard error",
                        start(&line),
                        about()
                    )
                })?,
                Err(RecvTimeoutError::Timeout) => {
                    return Err(format!(
                        "gave no answer to {} within its `time_limit` of {} s",
                        about(),
                        self.time_limit
                    ));
                }
                Err(RecvTimeoutError::Disconnected) => {
                    let end = match child.await_exit(LAST_WAIT) {
                        Some(status) if status.success() => "ended".to_owned(),
                        Some(status) => format!("died ({status})"),
                        None => "closed its output".to_owned(),
                    };
                    return Err(format!("{end} without an answer to {}", about()));
                }
            });
        }
        match answers.recv_timeout(LAST_WAIT) {
            Ok(line) => Err(format!("gave more answers than it got solutions: `{}`", start(&line))),
            Err(_) => Ok(checks),
        }
    }
}

fn read(line: &str) -> Result<Check, String> {
    // Python writes such words where an infeasible solution has no objective.
    let words = ["-Infinity", "Infinity", "NaN"];
    let Answer { feasible, objective, violations } = serde_json::from_str(line)
        .or_else(|_| {
            serde_json::from_str(
                &words.iter().fold(line.to_owned(), |line, it| line.replace(it, "null")),
            )
        })
        .map_err(|it| it.to_string())?;
    let text = |it: Value| it.as_str().map_or_else(|| it.to_string(), str::to_owned);
    let mut violations = Vec::from_iter(violations.into_iter().flatten().map(text));
    match (feasible, objective, violations.is_empty()) {
        _ if !line.starts_with('{') => return Err("it is not an object".to_owned()),
        (true, None, _) => return Err("a feasible solution needs a finite `objective`".to_owned()),
        (true, _, false) => return Err("a feasible solution has no `violations`".to_owned()),
        (false, _, true) => violations.push("the checker gives no reason".to_owned()),
        _ => {}
    }
    Ok(Check { objective, violations })
}
