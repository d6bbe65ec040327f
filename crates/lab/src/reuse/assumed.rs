//! The files that a program may have read, where it cannot be watched.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use crate::execute::watch::WATCHER_FOLDER;
use crate::files::paths::is_executable;
use crate::{LabError, Program, is_private};

const MAX_FILES: usize = 10_000;
/// Git ignores what a build makes, and local settings. They are looked for down to `target/release/solver`.
const BUILD_DEPTH: usize = 3;
const BUILT: [&str; 5] = ["jar", "class", "so", "dylib", "dll"];
/// Solvers' options and other files that compiled code reads by itself.
const READ_NATIVELY: [&str; 13] = [
    "env", "opt", "options", "prm", "set", "par", "params", "h5", "hdf5", "nc", "parquet",
    "feather", "onnx",
];
/// A program's own settings, which git often ignores.
const SETTINGS: [&str; 7] = ["cfg", "conf", "ini", "properties", "toml", "yaml", "yml"];
/// Logs, licences, and what editors leave.
const NO_INPUTS: [&str; 7] = [".log", ".out", ".err", ".lic", ".pyc", "~", ".trajectories.csv"];
/// A folder that has one of these holds results, a paper's archive, a pack, installed packages or our cache.
const MARKS: [&str; 6] =
    ["plan.json", "runs/.lock", "machines.csv", "pack.json", "pyvenv.cfg", WATCHER_FOLDER];
/// Where results are written into the program's own folder, these are theirs, besides the report's files.
const BESIDE_RUNS: [&str; 7] =
    ["runs", "objects", "article", "slurm", "plan.json", "tuning.json", "tuned.toml"];
/// What the last report wrote, as `sha256sum` would list it.
pub const REPORT_LISTING: &str = ".report-files";

/// Those under `folder` that are not hidden, ignored by git, results or `unrelated`.
pub(super) fn files(
    folder: &Path,
    unrelated: &BTreeSet<PathBuf>,
) -> Result<BTreeSet<PathBuf>, LabError> {
    let walk = |walker: &mut WalkBuilder| {
        let entries = walker.filter_entry(|entry| !is_result(entry.path())).build().flatten();
        let paths = entries.map(ignore::DirEntry::into_path);
        paths.filter(|path| !unrelated.contains(path) && path.is_file())
    };
    let tracked =
        walk(WalkBuilder::new(folder).ignore(false).require_git(false).follow_links(true));
    let mut files: BTreeSet<PathBuf> = tracked.take(MAX_FILES + 1).collect();
    if files.len() > MAX_FILES {
        let cause = format!(
            "has over {MAX_FILES} files, any of which a program might read; name those that it reads in its `sources`"
        );
        return Err(LabError::file(folder, cause));
    }
    let mut shallow = WalkBuilder::new(folder);
    shallow.standard_filters(false).hidden(true).follow_links(true).max_depth(Some(BUILD_DEPTH));
    files.extend(walk(&mut shallow).filter(|path| {
        is_built(path) || is_for_compiled_code(path) || has_ending(path, &SETTINGS)
    }));
    files.retain(|path| !is_private(path) || Program::is_script(&path.to_string_lossy()));
    files.extend(Some(folder.join(".env")).filter(|path| path.is_file()));
    Ok(files)
}

/// The names in a folder that a program has listed, without those of results.
pub(super) fn names(folder: &Path) -> Option<BTreeSet<String>> {
    let entries = fs::read_dir(folder).ok()?.flatten().filter(|entry| !is_result(&entry.path()));
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    Some(names.filter(|name| !name.starts_with('.')).collect())
}

fn is_built(path: &Path) -> bool {
    is_executable(path) || has_ending(path, &BUILT)
}

/// Whether a compiled library may read it while Python sees nothing.
pub(super) fn is_for_compiled_code(path: &Path) -> bool {
    has_ending(path, &READ_NATIVELY) || has_ending(path, &["so", "dylib"])
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    endings.iter().any(|ending| path.extension() == Some(OsStr::new(ending)))
}

fn is_result(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_in_report = || {
        let listing = fs::read_to_string(path.with_file_name(REPORT_LISTING)).unwrap_or_default();
        listing.lines().any(|line| line.split_once("  ").is_some_and(|(_, file)| file == name))
    };
    if path.with_file_name("runs").join(".lock").exists()
        && (BESIDE_RUNS.contains(&&*name) || is_in_report())
    {
        return true;
    } else if path.is_dir() {
        return ["results", "__pycache__"].contains(&&*name)
            || MARKS.iter().any(|mark| path.join(mark).exists());
    }
    NO_INPUTS.iter().any(|ending| name.ends_with(ending)) && !is_executable(path)
        || name.ends_with(".zip") && is_pack(path)
}

/// The name of a ZIP file's first entry starts at its byte 30.
fn is_pack(path: &Path) -> bool {
    let mut start = [0; 39];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && start.ends_with(b"pack.json")
}

/// Whether this command's own output goes to the file.
pub(super) fn is_console(path: &Path) -> bool {
    let identity = |file: fs::Metadata| (file.dev(), file.ino());
    let streams = [
        std::io::stdout().as_fd().try_clone_to_owned(),
        std::io::stderr().as_fd().try_clone_to_owned(),
    ];
    let mut targets = streams.into_iter().flatten().flat_map(|it| File::from(it).metadata());
    path.metadata().map(identity).is_ok_and(|file| targets.any(|target| identity(target) == file))
}
