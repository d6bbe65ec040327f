//! Watching the Python processes of a run from inside, with `watcher.py`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;
use std::{env, fs, io};

use matheur_data::Fetcher;
use matheur_text::files::{sha256, write_atomically};
use serde::{Deserialize, Serialize};

/// In the user's cache.
pub(crate) const WATCHER_FOLDER: &str = "matheur-watcher";

/// Whose processes a log is of.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Algorithm,
    Checker,
}

impl Role {
    fn log(self, scratch: &Path) -> PathBuf {
        scratch.join(match self {
            Self::Algorithm => "algorithm.log",
            Self::Checker => "checker.log",
        })
    }
}

/// What a program's Python processes were seen to do. All paths are absolute.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Seen {
    /// A checker is not started for a run without a solution.
    pub(crate) was_started: bool,
    /// The first Python that reported. Without one, nothing was seen.
    pub(crate) interpreter: Option<PathBuf>,
    pub(crate) read: BTreeSet<PathBuf>,
    pub(crate) written: BTreeSet<PathBuf>,
    /// Files that its code names, and that a compiled library may have read.
    pub(crate) named: BTreeSet<PathBuf>,
    pub(crate) listed: BTreeSet<PathBuf>,
    /// Paths that it looked for.
    pub(crate) found: BTreeSet<PathBuf>,
    pub(crate) not_found: BTreeSet<PathBuf>,
    /// The files and folders of `site-packages` that it used.
    pub(crate) installed: BTreeSet<String>,
    pub(crate) missing_modules: BTreeSet<String>,
    pub(crate) variables: BTreeSet<String>,
    pub(crate) programs: BTreeSet<String>,
    /// Whether one of these programs may have read the user's files.
    pub(crate) has_unwatched_child: bool,
    /// What the machine or a licence refused it.
    pub(crate) refusal: Option<String>,
}

/// What a run leaves, from which its inputs are worked out when it is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sightings {
    pub(crate) started: SystemTime,
    pub(crate) algorithm: Seen,
    pub(crate) checker: Seen,
}

/// Compiling the watcher takes longer than watching. So it lies in the user's cache, where Python keeps
/// its bytecode, unless a cluster's node cannot write there.
fn watcher_folder(scratch: &Path) -> io::Result<PathBuf> {
    let (name, source) = ("sitecustomize.py", include_bytes!("watcher.py"));
    let cached =
        Fetcher::from_environment().cache().join(WATCHER_FOLDER).join(&sha256(source)[..16]);
    let file = cached.join(name);
    if fs::read(&file).is_ok_and(|kept| kept == source) || write_atomically(&file, source).is_ok() {
        return std::path::absolute(cached);
    }
    fs::write(scratch.join(name), source).map(|()| scratch.to_owned())
}

/// Makes each Python process that `command` leads to write to the log of `role`.
pub(crate) fn attach(command: &mut Command, scratch: &Path, role: Role) -> io::Result<()> {
    fs::write(role.log(scratch), "")?;
    let own = command.get_envs().find(|(name, _)| *name == "PYTHONPATH");
    let given = own.and_then(|(_, value)| value.map(ToOwned::to_owned));
    let given = given.or_else(|| env::var_os("PYTHONPATH")).filter(|path| !path.is_empty());
    let folders =
        [watcher_folder(scratch)?].into_iter().chain(given.iter().flat_map(env::split_paths));
    command.env("PYTHONPATH", env::join_paths(folders).map_err(io::Error::other)?);
    command.env("MATHEUR_WATCH", role.log(scratch));
    Ok(())
}

impl Seen {
    pub(crate) fn read(scratch: &Path, role: Role) -> Self {
        let Ok(bytes) = fs::read(role.log(scratch)) else { return Self::default() };
        let text = String::from_utf8_lossy(&bytes);
        let mut seen = Self { was_started: true, ..Self::default() };
        for (letter, name) in text.split('\0').filter_map(|entry| entry.split_at_checked(1)) {
            match letter {
                "i" => _ = seen.interpreter.get_or_insert(name.into()),
                "r" => _ = seen.read.insert(name.into()),
                "w" => _ = seen.written.insert(name.into()),
                "n" => _ = seen.named.insert(name.into()),
                "l" => _ = seen.listed.insert(name.into()),
                "+" => _ = seen.found.insert(name.into()),
                "-" => _ = seen.not_found.insert(name.into()),
                "p" => _ = seen.installed.insert(name.into()),
                "m" => _ = seen.missing_modules.insert(name.into()),
                "v" => _ = seen.variables.insert(name.into()),
                "x" => _ = seen.programs.insert(name.into()),
                "u" => seen.has_unwatched_child = true,
                "!" => seen.refusal = Some(name.into()),
                _ => {}
            }
        }
        seen
    }
}
