//! All processes below one, whatever their groups and sessions. Only Linux lists them.

use std::collections::HashMap;
use std::fs;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::execute::child::system;

/// A process that waits for a dead disk cannot be ended, and is then left.
const PATIENCE: Duration = Duration::from_secs(10);

/// Children of this process that belong to no run.
static SPARED: Mutex<Vec<u32>> = Mutex::new(Vec::new());

pub(super) fn spare(process: u32, is_spared: bool) {
    let mut spared = SPARED.lock().unwrap_or_else(PoisonError::into_inner);
    spared.retain(|&other| other != process);
    spared.extend(is_spared.then_some(process));
}

/// The living descendants of `root`, apart from those that are spared.
pub(crate) fn of(root: u32) -> Vec<u32> {
    let mut children: HashMap<u32, Vec<(u32, bool)>> = HashMap::new();
    let describe = |entry: fs::DirEntry| {
        let process: u32 = entry.file_name().to_str()?.parse().ok()?;
        let bytes = fs::read(entry.path().join("stat")).ok()?;
        // The command's name comes in brackets, and may hold anything.
        let text = String::from_utf8_lossy(&bytes);
        let fields = text.rsplit_once(')')?.1;
        // A process whose first thread has ended looks dead, though others may run on.
        let is_alive = !fields.starts_with(" Z") || system::field(fields, 17) > 1;
        Some((system::field(fields, 1) as u32, (process, is_alive)))
    };
    for (parent, child) in
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(describe)
    {
        children.entry(parent).or_default().push(child);
    }
    let (mut living, mut open) = (Vec::new(), vec![root]);
    while let Some(parent) = open.pop() {
        for (child, is_alive) in children.remove(&parent).unwrap_or_default() {
            open.push(child);
            living.extend(is_alive.then_some(child));
        }
    }
    let spared = SPARED.lock().unwrap_or_else(PoisonError::into_inner);
    living.retain(|process| !spared.contains(process));
    living
}

/// Kills them until none is left, since one may fork meanwhile. `root` must adopt orphans.
pub(crate) fn kill(root: u32) {
    kill_all(|| of(root));
}

fn kill_all(living: impl Fn() -> Vec<u32>) {
    let (started, mut clear_looks) = (Instant::now(), 0);
    // One look can miss a process whose parent ends just then.
    while clear_looks < 2 && started.elapsed() < PATIENCE {
        match living().into_iter().filter(|&it| system::kill(it)).count() {
            0 => clear_looks += 1,
            _ => {
                clear_looks = 0;
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }
}

/// Kills the processes that have this `NAME=value` in their environment, and their descendants. They are
/// no longer below a worker that has died.
pub(crate) fn kill_marked(mark: &str) {
    let is_marked = |process: &u32| {
        let environment = fs::read(format!("/proc/{process}/environ")).unwrap_or_default();
        environment.split(|&byte| byte == 0).any(|entry| entry == mark.as_bytes())
    };
    kill_all(|| {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let processes = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        processes.filter(is_marked).flat_map(|root| [vec![root], of(root)].concat()).collect()
    });
}

/// The resident bytes of these processes together. A page that several share counts once.
pub(crate) fn memory(processes: &[u32]) -> u64 {
    let resident = |process: u32| system::kibibytes(process, "status", "VmRSS:");
    // The kernel walks all pages for a proportional size, so one process alone goes without.
    let own = |&process: &u32| match processes.len() {
        1 => resident(process),
        _ => system::kibibytes(process, "smaps_rollup", "Pss:").or_else(|| resident(process)),
    };
    processes.iter().filter_map(own).sum()
}
