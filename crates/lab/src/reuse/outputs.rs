//! Telling a file that runs write from one that the user edits while they take place.
//!
//! Nobody sees who wrote a file. It is an output if it changed during each of several runs of a
//! program, or if it changed again when a run was repeated for that reason. A new file is one if several
//! runs have each left new files, or if a repeated run has. A script is never one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::Program;
use crate::files::paths::resolved;
use crate::program::inputs::{CHANGED, Inputs, WRITTEN};

/// Fewer runs might all have met an edit.
pub(super) const SEVERAL_RUNS: usize = 3;

/// The files that changed during a run, and that it may have written.
pub(super) fn suspects(program: &Program, inputs: &Inputs) -> impl Iterator<Item = PathBuf> {
    let names = inputs.marked(CHANGED).into_iter().filter(|(_, name)| !Program::is_script(name));
    names.map(|(_, name)| resolved(&program.folder.join(name)))
}

/// What the stored runs show to be outputs.
pub(super) fn of<'a>(runs: impl Iterator<Item = (&'a Program, &'a Inputs)>) -> BTreeSet<PathBuf> {
    let mut outputs = BTreeSet::new();
    // By a program's command: its runs, and the files that changed during all of them.
    let mut programs: BTreeMap<&[String], (usize, BTreeSet<PathBuf>)> = BTreeMap::new();
    for (program, inputs) in runs {
        let written = inputs.marked(WRITTEN).into_iter();
        outputs.extend(written.map(|(_, name)| resolved(&program.folder.join(name))));
        let changed: BTreeSet<PathBuf> = suspects(program, inputs).collect();
        let (count, always) = programs.entry(&program.command).or_insert((0, changed.clone()));
        *count += 1;
        always.retain(|path| changed.contains(path));
    }
    let proven = programs.into_values().filter(|(count, _)| *count >= SEVERAL_RUNS);
    outputs.extend(proven.flat_map(|(_, always)| always));
    outputs
}
