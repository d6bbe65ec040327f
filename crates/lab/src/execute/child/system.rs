//! The operating system's side of processes. All of the lab's `unsafe` is here.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{self, Pid, Signal};

use crate::program::transcript::Consumption;

/// A reaped process, together with the children that it waited for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Exit {
    pub(crate) status: ExitStatus,
    pub(crate) cpu_seconds: f64,
    pub(crate) peak_memory_bytes: u64,
}

impl Consumption {
    /// A parent could ask for the peak too, but its figure would include its own memory.
    pub(crate) fn own() -> Self {
        let own = std::process::id();
        Self {
            peak_memory_bytes: peak_memory(own),
            waited_seconds: waited_seconds(own),
            program_seconds: None,
        }
    }
}

/// The most bytes that a living process has had resident.
pub(crate) fn peak_memory(process: u32) -> u64 {
    kibibytes(process, "status", "VmHWM:").unwrap_or(0)
}

/// The bytes that a line of one of the process's files gives in KiB.
pub(crate) fn kibibytes(process: u32, file: &str, key: &str) -> Option<u64> {
    let bytes = fs::read(format!("/proc/{process}/{file}")).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    Some(1024 * field(text.lines().find_map(|line| line.strip_prefix(key))?, 0))
}

/// How long the process's first thread has been ready to run without a core.
pub(crate) fn waited_seconds(process: u32) -> f64 {
    let text = fs::read_to_string(format!("/proc/{process}/schedstat")).unwrap_or_default();
    field(&text, 1) as f64 * 1e-9
}

pub(crate) fn field(text: &str, index: usize) -> u64 {
    text.split_whitespace().nth(index).and_then(|it| it.parse().ok()).unwrap_or(0)
}

/// Makes this process the parent of its orphaned descendants, so that none can slip away. Only Linux
/// can, and it needs no privilege.
pub(crate) fn adopt_orphans() -> bool {
    #[cfg(target_os = "linux")]
    return process::set_child_subreaper(Some(process::getpid())).is_ok();
    #[cfg(not(target_os = "linux"))]
    false
}

/// Waits until the pipe can be read, or is closed.
pub(crate) fn has_input(pipe: std::os::fd::BorrowedFd, patience: std::time::Duration) -> bool {
    let request = PollFd::from_borrowed_fd(pipe, PollFlags::IN);
    poll(&mut [request], patience.try_into().ok().as_ref()).is_ok_and(|ready| ready > 0)
}

/// Says whether the process was there, and ours to kill.
pub(crate) fn kill(id: u32) -> bool {
    Pid::from_raw(id as i32).is_some_and(|id| process::kill_process(id, Signal::KILL).is_ok())
}

/// Kills the group that `leader` leads. It must not be reaped yet, so that its id is still ours.
pub(crate) fn kill_group(leader: u32) {
    let _ = Pid::from_raw(leader as i32).map(|id| process::kill_process_group(id, Signal::KILL));
}

/// Ends this process at once, and its group if it leads one. `exit` would run a solver's
/// destructors under its feet.
pub(crate) fn end_own_group() -> ! {
    if process::getpgrp() == process::getpid() {
        let _ = process::kill_current_process_group(Signal::KILL);
    }
    // SAFETY: `_exit` touches no memory.
    unsafe { libc::_exit(1) }
}

/// Reaps the child. `std` cannot, since it does not tell what the child used.
pub(crate) fn wait(child: u32) -> io::Result<Exit> {
    loop {
        if let Some((_, exit)) = reap(child as libc::pid_t, 0)? {
            return Ok(exit);
        }
    }
}

/// Reaps the child if it has ended.
pub(crate) fn try_wait(child: u32) -> io::Result<Option<Exit>> {
    Ok(reap(child as libc::pid_t, libc::WNOHANG)?.map(|(_, exit)| exit))
}

/// Reaps any child that has ended, adopted ones too, and gives its id.
pub(crate) fn reap_any() -> Option<(u32, Exit)> {
    reap(-1, libc::WNOHANG).ok()?
}

fn reap(process: libc::pid_t, flags: libc::c_int) -> io::Result<Option<(u32, Exit)>> {
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, for which zeros are valid, and both pointers are writable.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(process, &mut status, flags, &mut usage), usage)
    };
    let error = io::Error::last_os_error();
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 * 1e-6;
    match result {
        -1 if error.kind() != io::ErrorKind::Interrupted => Err(error),
        -1 | 0 => Ok(None),
        _ => Ok(Some((
            result as u32,
            Exit {
                status: ExitStatus::from_raw(status),
                cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
                peak_memory_bytes: usage.ru_maxrss as u64
                    * if cfg!(target_os = "macos") { 1 } else { 1024 },
            },
        ))),
    }
}

/// Takes standard output for private use. Whatever is printed from now on goes to standard error.
pub(crate) fn claim_stdout() -> io::Result<File> {
    let channel = io::stdout().as_fd().try_clone_to_owned()?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok(channel.into())
}
