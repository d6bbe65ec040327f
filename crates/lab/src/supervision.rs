//! Watching an outside program from inside a worker: time and check each line that it prints.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use matheur_core::{Event, Loaded, Outcome, Request, Sense, Status, Stop};
use serde::Deserialize;
use serde_json::Value;

use crate::system::{self, Consumption, Exit};

/// Past any of these, a program floods its output.
const MAX_LINE_BYTES: u64 = 32 << 20;
const MAX_ERROR_BYTES: usize = 16 << 20;
const MAX_IDLE_LINES: usize = 10_000;

const POLL: Duration = Duration::from_millis(2);
/// How long a child of the program may hold its pipes open after it has ended.
const LINGER: Duration = Duration::from_millis(100);

/// A line of the protocol.
#[derive(Deserialize)]
struct Offer {
    solution: Value,
    objective: Option<f64>,
    work: Option<u64>,
}

enum Heard {
    /// With the second at which it came.
    Line(f64, Vec<u8>),
    Error(Vec<u8>),
    Flood(&'static str),
    Closed,
}

type Ending = (Stop, Option<String>);

struct Watch<'a> {
    instance: &'a dyn Loaded,
    sense: Sense,
    request: &'a Request,
    report: &'a mut dyn FnMut(Event),
    best: Option<f64>,
    work: u64,
    lines: usize,
    /// Lines since the last improvement.
    idle_lines: usize,
    /// The end of its standard error.
    last_words: Vec<u8>,
    waited_seconds: f64,
    exit: Option<(Instant, Exit)>,
}

/// Runs the program to its end or its limit. It shares the worker's process group, which the
/// runner kills afterwards.
pub(crate) fn run(
    mut command: Command,
    instance: &dyn Loaded,
    sense: Sense,
    request: &Request,
    report: &mut dyn FnMut(Event),
) -> io::Result<(Outcome, Consumption)> {
    let started = Instant::now();
    let spawned =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned
        .map_err(|it| io::Error::other(format!("{}: {it}", command.get_program().display())))?;
    let mut watch = Watch {
        instance,
        sense,
        request,
        report,
        best: None,
        work: 0,
        lines: 0,
        idle_lines: 0,
        last_words: Vec::new(),
        waited_seconds: 0.0,
        exit: None,
    };
    let ending = watch.follow(&listen(&mut child, started), &child, started)?;
    let (ended, exit) = match watch.exit {
        Some(known) => known,
        None => {
            child.kill()?;
            (Instant::now(), system::wait(&child)?)
        }
    };
    let (stop, error) = watch.conclude(ending, exit);
    let status = if watch.best.is_some() { Status::Feasible } else { Status::Unknown };
    let seconds = (ended - started).as_secs_f64();
    let consumption = Consumption {
        peak_memory_bytes: exit.peak_memory_bytes,
        waited_seconds: watch.waited_seconds,
    };
    let facts = Default::default();
    Ok((
        Outcome { status, stop, error, bound: None, work: watch.work, seconds, facts },
        consumption,
    ))
}

impl Watch<'_> {
    fn follow(
        &mut self,
        heard: &Receiver<Heard>,
        child: &Child,
        started: Instant,
    ) -> io::Result<Ending> {
        let limit = self.request.budget.seconds.unwrap_or(f64::INFINITY);
        let mut open_pipes = 2;
        loop {
            // Once the pipes are closed the end is near, and is worth looking for more often.
            let message = heard.recv_timeout(POLL).inspect_err(|_| {
                if open_pipes == 0 {
                    std::thread::sleep(POLL / 10);
                }
            });
            let is_quiet = !matches!(message, Ok(Heard::Line(..)));
            match message {
                Ok(Heard::Line(seconds, _)) if seconds > limit => return Ok((Stop::Killed, None)),
                Ok(Heard::Line(seconds, line)) => {
                    if let Err(ending) = self.judge(seconds, &line) {
                        return Ok(ending);
                    }
                }
                Ok(Heard::Error(bytes)) => {
                    self.last_words.extend(bytes);
                    self.last_words.drain(..self.last_words.len().saturating_sub(400));
                }
                Ok(Heard::Flood(cause)) => return Ok(flooded(cause)),
                Ok(Heard::Closed) => open_pipes -= 1,
                Err(_) => {}
            }
            if self.exit.is_none() {
                self.waited_seconds = system::waited_seconds(child.id());
                self.exit = system::try_wait(child)?.map(|exit| (Instant::now(), exit));
            }
            match self.exit {
                Some((ended, _)) if open_pipes == 0 || (is_quiet && ended.elapsed() > LINGER) => {
                    return Ok((Stop::Finished, None));
                }
                // Lines that came in time are still checked.
                None if is_quiet && started.elapsed().as_secs_f64() > limit => {
                    return Ok((Stop::Killed, None));
                }
                _ => {}
            }
        }
    }

    /// Checks one line, whether or not it claims to improve.
    fn judge(&mut self, seconds: f64, line: &[u8]) -> Result<(), Ending> {
        self.lines += 1;
        self.idle_lines += 1;
        if self.idle_lines > MAX_IDLE_LINES {
            return Err(flooded("10,000 lines without a better solution"));
        }
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
        if line.is_empty() {
            return Ok(());
        }
        let fault = |stop, cause: String| {
            (stop, Some(format!("line {} of its output: {cause}", self.lines)))
        };
        let rubbish = |error: serde_json::Error| {
            let start = String::from_utf8_lossy(&line[..line.len().min(60)]);
            let cause = error.to_string().chars().take(120).collect::<String>();
            fault(
                Stop::Failed,
                format!("`{}` is not a solution in JSON ({cause})", start.escape_debug()),
            )
        };
        let offer: Offer = serde_json::from_slice(line).map_err(rubbish)?;
        let check = self.instance.verify(&offer.solution).map_err(rubbish)?;
        let objective =
            check.confirm(offer.objective).map_err(|cause| fault(Stop::Rejected, cause))?;
        self.work = offer.work.unwrap_or(self.work);
        if self.best.is_none_or(|best| self.sense.excess(objective, best) < 0.0) {
            (self.best, self.idle_lines) = (Some(objective), 0);
            let solution = serde_json::value::to_raw_value(&offer.solution).map_err(rubbish)?;
            (self.report)(Event::Incumbent { seconds, work: self.work, objective, solution });
            if self.request.target.is_some_and(|target| self.sense.excess(objective, target) <= 0.0)
            {
                return Err((Stop::Target, None));
            }
        }
        Ok(())
    }

    fn conclude(&self, ending: Ending, exit: Exit) -> Ending {
        let words = String::from_utf8_lossy(&self.last_words);
        let words: Vec<&str> = words
            .split(|it: char| it.is_whitespace() || it.is_control())
            .filter(|it| !it.is_empty())
            .collect();
        let said = if words.is_empty() {
            String::new()
        } else {
            format!("; its last words: {}", words.join(" "))
        };
        let (stop, cause) = match ending.0 {
            Stop::Finished if !exit.status.success() => {
                (Stop::Crashed, format!("the program died ({})", exit.status))
            }
            Stop::Finished if self.best.is_none() => {
                (Stop::Failed, "it ended without printing a solution".to_owned())
            }
            Stop::Killed if self.best.is_none() => (
                Stop::Failed,
                "it printed no solution within its time limit; does it flush its output?"
                    .to_owned(),
            ),
            _ => return ending,
        };
        (stop, Some(cause + &said))
    }
}

fn flooded(cause: &str) -> Ending {
    (Stop::Failed, Some(format!("it flooded its output: {cause}")))
}

/// Reads both pipes on threads of their own. The channel is short, so a flood fills no memory.
fn listen(child: &mut Child, started: Instant) -> Receiver<Heard> {
    let (sender, receiver) = mpsc::sync_channel(8);
    if let (Some(output), Some(errors)) = (child.stdout.take(), child.stderr.take()) {
        let for_errors = sender.clone();
        std::thread::spawn(move || sender.send(read_lines(output, started, &sender)));
        std::thread::spawn(move || for_errors.send(read_errors(errors, &for_errors)));
    }
    receiver
}

fn read_lines(output: impl Read, started: Instant, sender: &SyncSender<Heard>) -> Heard {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        match output.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).unwrap_or(0) as u64
        {
            MAX_LINE_BYTES => return Heard::Flood("a line of over 32 MiB"),
            1.. if sender.send(Heard::Line(started.elapsed().as_secs_f64(), line)).is_ok() => {}
            _ => return Heard::Closed,
        }
    }
}

fn read_errors(mut errors: impl Read, sender: &SyncSender<Heard>) -> Heard {
    let (mut piece, mut total) = (vec![0; 1 << 16], 0);
    while let Ok(length @ 1..) = errors.read(&mut piece) {
        total += length;
        if total > MAX_ERROR_BYTES {
            return Heard::Flood("over 16 MiB on standard error");
        }
        let _ = sender.send(Heard::Error(piece[length.saturating_sub(400)..length].to_vec()));
    }
    Heard::Closed
}
