//! Asking an outside checker about solutions.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use matheur_core::Check;
use serde::Deserialize;
use serde_json::Value;

use super::OwnProblem;
use crate::execute::supervision::Log;
use crate::execute::system;
use crate::execute::watch::{self, Role};

const MAX_ANSWER_BYTES: u64 = 32 << 20;
/// How long a checker gets to end once it has nothing more to say.
const FAREWELL: Duration = Duration::from_secs(1);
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
        let mut child =
            self.start(instance, scratch).map_err(|it| blame(format!("cannot start: {it}")))?;
        let (answers, error_tail) = connect(&mut child, &solutions);
        let checks = self.collect(&answers, &solutions, &mut child);
        system::kill_group(&child);
        let _ = child.wait();
        checks.map_err(|it| blame(it + &error_tail.recv_timeout(FAREWELL).unwrap_or_default()))
    }

    fn start(&self, instance: &Path, scratch: Option<&Path>) -> io::Result<Child> {
        let mut command = self.checker.call(&self.checker.command, 1)?;
        if let Some(scratch) = scratch {
            watch::attach(&mut command, scratch, Role::Checker)?;
        }
        command.arg("--instance").arg(instance).process_group(0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
    }

    fn collect(
        &self,
        answers: &Receiver<String>,
        solutions: &[String],
        child: &mut Child,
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
                    return Err(format!("{} without an answer to {}", end_of(child), about()));
                }
            });
        }
        match answers.recv_timeout(FAREWELL) {
            Ok(line) => Err(format!("gave more answers than it got solutions: `{}`", start(&line))),
            Err(_) => Ok(checks),
        }
    }
}

/// Sends the solutions, and returns the lines that come back and the checker's last lines of error output.
fn connect(child: &mut Child, solutions: &[String]) -> (Receiver<String>, Receiver<String>) {
    let ((answer, answers), (word, error_tail)) = (mpsc::sync_channel(1024), mpsc::channel());
    if let (Some(input), Some(output), Some(mut errors)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    {
        let solutions = solutions.to_vec();
        std::thread::spawn(move || {
            let mut input = BufWriter::new(input);
            solutions.iter().try_for_each(|it| writeln!(input, "{it}"))
        });
        std::thread::spawn(move || {
            let (mut output, mut bytes) = (BufReader::new(output), Vec::new());
            while let Ok(1..) = output.by_ref().take(MAX_ANSWER_BYTES).read_until(b'\n', &mut bytes)
            {
                let line = String::from_utf8_lossy(&bytes)
                    .trim_start_matches('\u{feff}')
                    .trim()
                    .to_owned();
                if !line.is_empty() && answer.send(line).is_err() {
                    break;
                }
                bytes.clear();
            }
        });
        std::thread::spawn(move || {
            let (mut log, mut piece) = (Log::default(), [0; 1 << 12]);
            while let Ok(length @ 1..) = errors.read(&mut piece) {
                log.add(&piece[..length]);
            }
            word.send(log.error_tail())
        });
    }
    (answers, error_tail)
}

fn end_of(child: &mut Child) -> String {
    let asked = Instant::now();
    while asked.elapsed() < FAREWELL {
        match child.try_wait() {
            Ok(Some(status)) if status.success() => return "ended".to_owned(),
            Ok(Some(status)) => return format!("died ({status})"),
            _ => std::thread::sleep(Duration::from_millis(2)),
        }
    }
    "closed its output".to_owned()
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
