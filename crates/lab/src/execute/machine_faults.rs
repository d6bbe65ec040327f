//! Deaths that are the machine's fault, and not the algorithm's.

use std::io::{self, BufRead, BufReader, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// What Rust and C++ say as they abort for want of memory.
const LAST_WORDS: [&str; 2] = ["memory allocation of", "std::bad_alloc"];
const NO_MEMORY: &str = "the machine had not enough memory for it";
const KILLED: &str = "it was killed from outside, as happens when the machine runs out of memory";

/// Passes a worker's error output on. The channel gets a message if that tells of a lack of memory.
pub(super) fn pass_on_errors(worker: &mut Child) -> Receiver<()> {
    let (sender, receiver) = mpsc::channel();
    if let Some(errors) = worker.stderr.take() {
        std::thread::spawn(move || {
            for line in BufReader::new(errors).split(b'\n').map_while(Result::ok) {
                let _ = io::stderr().write_all(&[&line, &b"\n"[..]].concat());
                if tells_of_no_memory(&String::from_utf8_lossy(&line)) {
                    let _ = sender.send(());
                }
            }
        });
    }
    receiver
}

fn tells_of_no_memory(text: &str) -> bool {
    LAST_WORDS.iter().any(|words| text.contains(words))
}

/// Why a worker died, if the machine is to blame.
pub(super) fn of_worker(signal: Option<i32>, lacked_memory: &Receiver<()>) -> Option<String> {
    let cause = match signal? {
        libc::SIGKILL => KILLED,
        _ => lacked_memory.recv_timeout(Duration::from_secs(1)).ok().map(|()| NO_MEMORY)?,
    };
    Some(cause.to_owned())
}

/// The same for a program. A shell exits with 128 more than the signal that ended its child.
pub(super) fn of_program(signal: Option<i32>, code: Option<i32>, errors: &str) -> Option<String> {
    if signal == Some(libc::SIGKILL) || code == Some(128 + libc::SIGKILL) {
        return Some(KILLED.to_owned());
    }
    (code != Some(0) && tells_of_no_memory(errors)).then(|| NO_MEMORY.to_owned())
}
