//! A study run of `full` whose runs go into the archive, and not into the store.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;
use std::time::{Duration, Instant};

use super::StudyRun;
use crate::plan::line::LineKey;
use crate::reuse::Intake;
use crate::store::archive::{self};
use crate::{LabError, Pool, Record};

/// An interruption that leaves no time to save loses at most this much.
const SAVING_INTERVAL: Duration = Duration::from_secs(20);

impl StudyRun {
    /// The places among the plan's runs of those of the experiment that have no line, and whose
    /// algorithm and repetition are `wanted`. The first repetitions come first, so that a part is of use.
    pub fn unarchived(&self, experiment: &str, wanted: &dyn Fn(&str, u32) -> bool) -> Vec<usize> {
        let (mut seen, mut places) = (BTreeSet::new(), Vec::new());
        for (at, (run, job)) in self.plan.runs.iter().zip(&self.jobs).enumerate() {
            if run.experiment == experiment
                && run.archived.is_none()
                && self.plan.instances[&run.instance].missing_file.is_none()
                && wanted(&archive::name(job), run.repetition)
                && seen.insert(self.identity(at))
            {
                places.push(at);
            }
        }
        places.sort_by_key(|&at| self.plan.runs[at].repetition);
        places
    }

    /// Carries these runs out, and writes their lines under `folder` as they come. Returns how many
    /// got none, since they failed, or lost much of their time limit to other processes.
    pub fn archive(
        &mut self,
        places: &[usize],
        has_trace: bool,
        folder: &Path,
        pool: Pool,
        on_record: &mut dyn FnMut(&Record),
    ) -> Result<usize, LabError> {
        let identities = Vec::from_iter(places.iter().map(|&at| self.identity(at)));
        let study_folder = self
            .plan
            .declaration
            .as_ref()
            .map(|study| study.path.with_file_name(""))
            .unwrap_or_default();
        let bystanders = self.archived_bystanders(&study_folder);
        let (archive, mut saved, mut refused) = (&mut self.archive, Instant::now(), 0);
        let jobs = Vec::from_iter(places.iter().map(|&at| &self.jobs[at]));
        let mut intake = Intake::new(&jobs, bystanders, HashSet::new());
        let outcome = pool.run(&jobs, &self.plan.environment, &mut |index, mut record| {
            intake.complete(jobs[index], &mut record)?;
            on_record(&record);
            let (name, order) = &identities[index];
            let is_disturbed = record.request.budget.seconds.is_some() && record.usage.was_busy();
            if record.outcome.stop.is_fault() || is_disturbed {
                refused += 1;
            } else {
                archive.origins.add(jobs[index], &record)?;
                archive.insert(name, order.clone(), &record, has_trace);
            }
            if saved.elapsed() >= SAVING_INTERVAL {
                archive.save(folder)?;
                saved = Instant::now();
            }
            Ok(())
        });
        archive.save(folder).and(outcome)?;
        self.plan.archive = Some(archive.state());
        self.replan().map(|()| refused)
    }

    /// Removes the lines that the study no longer asks for. It does so only if no run lacks its line,
    /// as a run's request can depend on the optimum that another proves.
    pub fn prune_archive(&mut self, folder: &Path) -> Result<(), LabError> {
        if self.plan.archive.as_ref().is_some_and(|it| it.lacking == 0) {
            let planned = BTreeSet::from_iter((0..self.jobs.len()).map(|at| self.identity(at)));
            self.archive.retain(|name, order| planned.contains(&(name.to_owned(), order.clone())));
        }
        self.archive.save(folder)
    }

    fn identity(&self, at: usize) -> (String, LineKey) {
        (archive::name(&self.jobs[at]), self.order(&self.plan.runs[at], &self.jobs[at]))
    }
}
