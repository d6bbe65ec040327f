//! Tying an archive's lines to the instances and programs that they were made from.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::StudyRun;
use crate::files::paths::resolved;
use crate::reuse::{Bystanders, Present};
use crate::store::archive::{self, origins::Origins};
use crate::{InstanceTag, Job, LabError, Record, Seeds};

fn command(job: &Job) -> String {
    Vec::from_iter(job.programs().map(crate::Program::revision)).join(" ")
}

impl StudyRun {
    /// A paper keeps the seeds that the lines of its own files have.
    pub(super) fn seeds_of_archive(&self) -> Seeds {
        if self.archive.is_empty() || self.instance_files.is_empty() {
            return Seeds::ByContent;
        }
        let mut archived = BTreeSet::new();
        for (name, lines) in self.archive.algorithms() {
            archived.extend(lines.map(|line| (name, line.instance.as_str(), line.seed)));
        }
        let by_name = |id: &str, tag: &InstanceTag| self.seed_name(Seeds::ByName, id, tag);
        let experiments = self.planner.experiments();
        let mut runs =
            experiments.flat_map(|name| self.planner.runs(name, &BTreeMap::new(), &by_name));
        let has_named_seeds = runs.any(|(_, job)| {
            let tag = &job.run_instance.tag;
            tag.path.is_some()
                && archived.contains(&(&archive::name(&job), &tag.id, job.request.seed))
        });
        if has_named_seeds { Seeds::ByName } else { Seeds::ByContent }
    }

    /// Drops the lines whose instance or program is no longer the same.
    pub(super) fn drop_stale_lines(&mut self) -> Result<(), LabError> {
        if self.archive.origins == Origins::default() {
            return Ok(());
        }
        let (instances, programs) = (self.stale_instances(), self.stale_programs()?);
        if instances.is_empty() && programs.is_empty() {
            return Ok(());
        }
        let archive = &mut self.archive;
        archive.forget(|name| programs.contains_key(name));
        archive.forget_instances(&instances);
        if let Some(state) = &mut self.plan.archive {
            let instance = |id| format!("{id} has changed since its lines were made");
            let program = |(name, cause)| format!("{cause} since the lines of {name} were made");
            let ids = BTreeSet::from_iter(instances.iter().map(|(_, id)| id));
            state.stale =
                ids.into_iter().map(instance).chain(programs.iter().map(program)).collect();
        }
        self.replan()
    }

    /// What is no input of the archived programs in `folder`.
    pub(super) fn archived_bystanders(&self, folder: &Path) -> Bystanders {
        let outputs = self.archive.origins.outputs.iter().map(|name| resolved(&folder.join(name)));
        Bystanders { unrelated: self.unrelated(), outputs: outputs.collect() }
    }

    /// Each with its problem first.
    fn stale_instances(&self) -> BTreeSet<(String, String)> {
        let tags = self.planner.instances.run_instances.values().map(|instance| &instance.tag);
        let has_changed = |tag: &&InstanceTag| {
            let archived =
                self.archive.origins.instances.get(&tag.problem).and_then(|ids| ids.get(&tag.id));
            !tag.sha256.is_empty() && archived.is_some_and(|checksum| *checksum != tag.sha256)
        };
        tags.filter(has_changed).map(|tag| (tag.problem.clone(), tag.id.clone())).collect()
    }

    /// Each by its name in the archive, with a cause.
    fn stale_programs(&self) -> Result<BTreeMap<String, String>, LabError> {
        let origins = &self.archive.origins;
        let (mut stale, mut present, mut seen) =
            (BTreeMap::new(), Present::default(), BTreeSet::new());
        for job in self.jobs.iter().filter(|job| job.program.is_some()) {
            let (name, command) = (archive::name(job), command(job));
            let Some(origin) = origins.programs.get(&name) else { continue };
            if !seen.insert((name.clone(), command.clone())) {
                continue;
            } else if !origin.commands.contains(&command) {
                stale.insert(name.clone(), "its command has changed".to_owned());
            }
            for (program, files) in job.programs().zip(&origin.files) {
                let bystanders = self.archived_bystanders(&program.folder);
                if let Some(change) = present.changes(program, files, &bystanders)?.first() {
                    stale.insert(name.clone(), change.to_string());
                }
            }
        }
        Ok(stale)
    }
}

impl Origins {
    /// Enters what a new line was made from. It fails if the program's other lines had other code.
    pub(super) fn add(&mut self, job: &Job, record: &Record) -> Result<(), LabError> {
        let InstanceTag { problem, id, sha256, .. } = record.instance.clone();
        self.instances.entry(problem).or_default().insert(id, sha256);
        if job.program.is_none() {
            return Ok(());
        }
        let origin = self.programs.entry(archive::name(job)).or_default();
        origin.commands.insert(command(job));
        for (known, inputs) in origin.files.iter_mut().zip([&record.inputs, &record.checker_inputs])
        {
            self.outputs.extend(inputs.outputs().map(str::to_owned));
            known
                .absorb_files(inputs, &self.outputs)
                .map_err(|change| LabError::Unsteady(change.to_string()))?;
        }
        Ok(())
    }
}
