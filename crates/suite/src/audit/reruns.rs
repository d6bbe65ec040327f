//! Running a pack's runs again, and its archived lines too.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};

use matheur_core::Stop;
use matheur_lab::repeat::{Fingerprint, replay};
use matheur_lab::{Job, Pool, Record};

use super::evidence::ShownRun;
use super::{Audit, Auditing, Evidence, fault};
use crate::{Failure, RunProgress, Suite};

impl ShownRun {
    fn must_repeat(&self) -> bool {
        let line = || Some(Fingerprint::of_line(&self.archived.as_ref()?.line));
        self.record.as_ref().map(Fingerprint::of).or_else(line).is_none_or(|run| run.must_repeat)
    }

    /// How a rerun differs, as a fault.
    fn difference(&self, now: &Record) -> Option<String> {
        let Some(record) = &self.record else {
            let line = &self.archived.as_ref()?.line;
            let (algorithm, instance) = (&now.request.algorithm, &line.instance);
            let place =
                format!("{algorithm} on {instance} (the archived line of seed {})", line.seed);
            return Some(format!(
                "{place}: in a rerun, {}",
                Fingerprint::of_line(line).difference(now)?
            ));
        };
        let facts = replay::compare(record, now);
        let differing = facts.iter().filter(|fact| fact.refutes(self.is_same_build));
        let names: Vec<&str> = differing.map(|fact| fact.name).collect();
        let error = now
            .outcome
            .error
            .iter()
            .filter(|_| record.outcome.error.is_none())
            .map(|it| format!(" ({it})"));
        let cause = format!("a rerun differs in {}{}", names.join(", "), error.collect::<String>());
        (!names.is_empty()).then(|| fault(record, &cause))
    }
}

impl Audit {
    pub(super) fn rerun(
        &mut self,
        suite: &Suite,
        evidence: &Evidence,
        auditing: &Auditing,
    ) -> Result<(), Failure> {
        let sample = self.sample(evidence, auditing);
        let jobs: Vec<&Job> = sample.iter().map(|run| &run.job).collect();
        let mut progress = RunProgress::new(suite, "reruns", jobs.len());
        let pool = Pool { executor: &suite.executor()?, width: suite.width(auditing.jobs) };
        Ok(pool.run(&jobs, &suite.environment(), &mut |index, now| {
            progress.advance();
            // A slower machine may meet a time limit that the stored run did not.
            if !Fingerprint::of(&now).must_repeat && now.outcome.stop != Stop::MemoryLimit {
                self.unrepeatable += 1;
                return Ok(());
            }
            self.rerun += 1;
            match sample[index].difference(&now) {
                Some(fault) => self.faults.push(fault),
                None => self.identical += 1,
            }
            Ok(())
        })?)
    }

    /// It is drawn anew each time, so that a forger cannot know it.
    fn sample<'a>(&mut self, evidence: &'a Evidence, auditing: &Auditing) -> Vec<&'a ShownRun> {
        let mut by_kind: BTreeMap<_, Vec<&ShownRun>> = BTreeMap::new();
        for run in &evidence.runs {
            let Job { request, run_instance, program, .. } = &run.job;
            if program.is_some() && !auditing.runs_programs {
                self.need_programs += 1;
            } else if !run.must_repeat() {
                self.unrepeatable += 1;
            } else {
                let parameters: Vec<(&str, String)> = request.parameters.texts().collect();
                let algorithm = (&run_instance.tag.problem, &request.algorithm, &request.revision);
                by_kind.entry((algorithm, parameters, run.record.is_some())).or_default().push(run);
            }
        }
        let (random, each) = (RandomState::new(), auditing.reruns.unwrap_or(usize::MAX));
        let draw = |mut runs: Vec<&'a ShownRun>| {
            runs.sort_by_cached_key(|run| random.hash_one(run.job.key()));
            runs.into_iter().take(each)
        };
        by_kind.into_values().flat_map(draw).collect()
    }
}
