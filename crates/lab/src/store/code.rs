//! Which code made some stored runs.

use std::collections::BTreeSet;

use crate::program::inputs::{CHANGED, WRITTEN};
use crate::{Inputs, Kind, Record};

/// What some runs of an algorithm or of a checker had in common. Not each run uses every file.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The build and the revision, once there is a run.
    origin: Option<(String, Option<String>)>,
    inputs: Inputs,
    /// The user's own code and data that not all runs had alike, and the files that runs write.
    unlike: BTreeSet<String>,
    outputs: BTreeSet<String>,
}

impl Code {
    pub fn add_algorithm(&mut self, record: &Record) {
        let origin = || (record.environment.build.clone(), record.request.revision.clone());
        self.origin.get_or_insert_with(origin);
        self.add(&record.inputs);
    }

    pub fn add_checker(&mut self, record: &Record) {
        self.add(&record.checker_inputs);
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.add(&other.inputs);
    }

    fn add(&mut self, inputs: &Inputs) {
        for (kind, name, state) in inputs.all() {
            match self.inputs.state(kind, name) {
                _ if [CHANGED, WRITTEN].contains(&state) => {
                    _ = self.outputs.insert(name.to_owned())
                }
                None => self.inputs.set(kind, name, state),
                Some(known) if known != state && kind.is_own() => {
                    _ = self.unlike.insert(name.to_owned())
                }
                Some(_) => {}
            }
        }
    }

    /// The name of a function or a file that changed between two of its runs.
    pub fn conflict(&self) -> Option<&str> {
        self.unlike.difference(&self.outputs).next().map(String::as_str)
    }

    /// The names of what both have, and not alike.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let differs = |&(kind, name, state): &(Kind, &str, &str)| {
            other.inputs.state(kind, name).is_some_and(|own| own != state)
                && !self.outputs.contains(name)
                && !other.outputs.contains(name)
        };
        let mut names =
            BTreeSet::from_iter(self.inputs.all().filter(differs).map(|(_, name, _)| name));
        if let Some(((build, revision), other)) = self.origin.as_ref().zip(other.origin.as_ref()) {
            names.extend((*build != other.0).then_some("the build of matheur"));
            names.extend((*revision != other.1).then_some("its code or command"));
        }
        names.into_iter().map(str::to_owned).collect()
    }
}
