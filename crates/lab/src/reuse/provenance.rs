//! All that a set of stored runs used, for a pack and its audit.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{Bystanders, Present, assumed, outputs};
use crate::files::paths::resolved;
use crate::{Change, Inputs, Kind, LabError, Program, Record};

#[derive(Default)]
pub struct Provenance {
    /// Each with its number of runs.
    runs: Vec<(Program, Inputs, usize)>,
}

impl Provenance {
    pub fn add(&mut self, record: &Record) {
        for (program, inputs) in record.programs().zip([&record.inputs, &record.checker_inputs]) {
            let mut latest = self.runs.iter_mut().rev().take(64);
            match latest.find(|(known, used, _)| (known, used) == (program, inputs)) {
                Some((.., count)) => *count += 1,
                None => self.runs.push((program.clone(), inputs.clone(), 1)),
            }
        }
    }

    fn outputs(&self) -> BTreeSet<PathBuf> {
        let runs = self.runs.iter().map(|(program, inputs, count)| ((program, inputs), *count));
        outputs::of(runs.flat_map(|(run, count)| std::iter::repeat_n(run, count)))
    }

    /// What is no longer as the runs had it. A new file is no change here.
    pub fn changes(&self) -> BTreeSet<Change> {
        let bystanders = Bystanders { unrelated: BTreeSet::new(), outputs: self.outputs() };
        let (mut present, mut changes) = (Present::default(), BTreeSet::new());
        for (program, inputs, _) in &self.runs {
            changes.extend(present.changed_inputs(program, inputs, &bystanders));
        }
        changes
    }

    /// The programs' code and data. For a record of release 0.1.0, which has no inputs, they are assumed.
    pub fn files(&self) -> Result<BTreeSet<PathBuf>, LabError> {
        let mut files = BTreeSet::new();
        for (program, inputs, _) in &self.runs {
            let sought = inputs.of(Kind::Sought).map(|(name, _)| name);
            let near = inputs.files().chain(sought).filter(|name| Path::new(name).is_relative());
            files.extend(near.map(|name| resolved(&program.folder.join(name))));
            files.extend(program.named_files().into_iter().chain(program.packed_file()));
        }
        let mut unwatched =
            BTreeSet::from_iter(self.runs.iter().map(|(program, ..)| &program.folder));
        for (program, ..) in self.runs.iter().filter(|(_, inputs, _)| !inputs.is_empty()) {
            unwatched.remove(&program.folder);
        }
        for folder in unwatched {
            files.extend(assumed::files(folder, &BTreeSet::new())?);
        }
        let outputs = &self.outputs() - &self.read_files();
        files.retain(|path| path.is_file() && !outputs.contains(path));
        Ok(files)
    }

    fn paths(&self, kind: Kind) -> impl Iterator<Item = PathBuf> {
        self.runs.iter().flat_map(move |(program, inputs, _)| {
            let names = inputs.of(kind).filter(|(_, state)| Inputs::is_checksum(state));
            names.map(|(name, _)| resolved(&program.folder.join(name)))
        })
    }

    /// The files that the runs read, wherever they lie.
    pub fn read_files(&self) -> BTreeSet<PathBuf> {
        self.paths(Kind::Files).collect()
    }

    pub fn folders(&self) -> BTreeSet<PathBuf> {
        self.runs.iter().map(|(program, ..)| resolved(&program.folder)).collect()
    }

    /// The names and states of one kind. Where runs differ, the last stands.
    pub fn of(&self, kind: Kind) -> BTreeMap<&str, &str> {
        self.runs.iter().flat_map(|(_, inputs, _)| inputs.of(kind)).collect()
    }
}
