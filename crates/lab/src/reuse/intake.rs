//! Giving a new record its inputs.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::outputs::SEVERAL_RUNS;
use super::visit::{Recorder, Visit};
use super::{Bystanders, assumed};
use crate::files::paths::resolved;
use crate::program::inputs::{CHANGED, Inputs, WRITTEN};
use crate::{Job, LabError, Program, Record};

pub(crate) struct Intake {
    recorder: Recorder,
    bystanders: Bystanders,
    /// The files that changed during a run that is made again, each with its key.
    suspects: HashSet<(String, PathBuf)>,
    /// The files in each program's folder before the first run, unless there are too many.
    at_start: BTreeMap<PathBuf, Option<BTreeSet<PathBuf>>>,
    /// Each new file, with the key of the first run that met it.
    new_files: BTreeMap<PathBuf, String>,
    /// Those keys.
    makers: HashSet<String>,
}

impl Intake {
    pub(crate) fn new(
        jobs: &[&Job],
        bystanders: Bystanders,
        suspects: HashSet<(String, PathBuf)>,
    ) -> Self {
        let mut at_start = BTreeMap::new();
        for program in jobs.iter().flat_map(|job| job.programs()) {
            let files = |folder: &PathBuf| assumed::files(folder, &bystanders.unrelated).ok();
            at_start.entry(resolved(&program.folder)).or_insert_with_key(files);
        }
        Self {
            recorder: Recorder::default(),
            bystanders,
            suspects,
            at_start,
            new_files: BTreeMap::new(),
            makers: HashSet::new(),
        }
    }

    pub(super) fn bystanders(&self) -> &Bystanders {
        &self.bystanders
    }

    /// Turns what was seen of the run into its inputs. This is done where the study runs, and not on
    /// a cluster's node, since that is where they will be compared.
    pub(crate) fn complete(&mut self, job: &Job, record: &mut Record) -> Result<(), LabError> {
        let Some(sightings) = record.sightings.take() else { return Ok(()) };
        let instance = resolved(job.run_instance.tag.path.as_deref().unwrap_or(Path::new("")));
        let used = [&mut record.inputs, &mut record.checker_inputs];
        let seen = [&sightings.algorithm, &sightings.checker];
        for ((program, seen), inputs) in job.programs().zip(seen).zip(used) {
            if !seen.was_started {
                continue;
            }
            let visit = Visit { program, seen, started: sightings.started, instance: &instance };
            *inputs = self.recorder.inputs(&visit, &self.bystanders)?;
            self.mark_outputs(program, inputs, &record.key)?;
        }
        if let Some(earlier) = &job.unjudged {
            record.inputs = earlier.inputs.clone();
        }
        if let Some(transcript) = &mut record.unjudged {
            transcript.inputs = record.inputs.clone();
        }
        Ok(())
    }

    /// `outputs.rs` has the reasons.
    fn mark_outputs(
        &mut self,
        program: &Program,
        inputs: &mut Inputs,
        key: &str,
    ) -> Result<(), LabError> {
        let folder = resolved(&program.folder);
        for (kind, name) in inputs.marked(CHANGED) {
            let path = resolved(&folder.join(&name));
            let before = self.at_start.get(&folder).and_then(Option::as_ref);
            let is_new = before.is_some_and(|before| !before.contains(&path))
                && self
                    .recorder
                    .present
                    .assumed(&folder, &self.bystanders.unrelated)?
                    .contains(&path);
            if is_new {
                self.makers
                    .insert(self.new_files.entry(path.clone()).or_insert(key.to_owned()).clone());
            }
            let is_repeated = || self.suspects.iter().any(|(suspected, _)| suspected == key);
            let is_output = is_new && (self.makers.len() >= SEVERAL_RUNS || is_repeated())
                || self.bystanders.outputs.contains(&path)
                || self.suspects.contains(&(key.to_owned(), path.clone()));
            if is_output && !Program::is_script(&name) {
                inputs.set(kind, name, WRITTEN);
                self.bystanders.outputs.insert(path);
            }
        }
        Ok(())
    }
}
