//! The first line of a packed Python function: its process is ready, after so many CPU seconds.

use std::io::{PipeReader, Read};
use std::os::fd::AsFd;
use std::time::Duration;

use crate::execute::child::system;

/// After this the clock is taken to have run from the start, so that a hung import meets the time limit.
const PATIENCE: Duration = Duration::from_secs(120);

/// The CPU seconds that starting took. None if the process died, or did not get ready.
pub(super) fn await_end(output: &mut PipeReader) -> Option<f64> {
    // Byte by byte, so that no later line is taken from the pipe.
    let (mut line, mut byte) = (String::new(), [0]);
    while byte != *b"\n" && line.len() < 64 {
        system::has_input(output.as_fd(), PATIENCE).then(|| output.read_exact(&mut byte))?.ok()?;
        line.push(char::from(byte[0]));
    }
    line.trim().parse().ok()
}
