//! Deaths that are the machine's fault, and not the algorithm's.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

/// What Rust and C++ say as they abort for want of memory.
const LAST_WORDS: [&str; 2] = ["memory allocation of", "std::bad_alloc"];
const NO_MEMORY: &str = "the machine had not enough memory for it";
const KILLED: &str = "it was killed from outside, as happens when the machine runs out of memory";

/// Why a process died, if the machine is to blame. A shell exits with 128 more than the signal that ended its child.
pub(super) fn cause(status: ExitStatus, error_tail: &str) -> Option<String> {
    if status.signal() == Some(libc::SIGKILL) || status.code() == Some(128 + libc::SIGKILL) {
        return Some(KILLED.to_owned());
    }
    let lacked_memory = LAST_WORDS.iter().any(|words| error_tail.contains(words));
    (!status.success() && lacked_memory).then(|| NO_MEMORY.to_owned())
}
