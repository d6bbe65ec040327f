//! Running one stored record again.

use std::path::Path;

use matheur_core::Stop;
use matheur_lab::repeat::replay::{self};
use matheur_lab::repeat::{Aspect, Fact, Fingerprint};
use matheur_lab::{Change, Executor, Job, Provenance, Record};

use crate::{Failure, Suite};

pub struct Replayed {
    pub facts: Vec<Fact>,
    /// What its programs used, and is no longer the same.
    pub changes: Vec<Change>,
    pub depends_on_clock: bool,
    /// The incumbents that the two runs share from their start.
    pub shared_steps: usize,
    /// What is wrong with the record itself, whatever a rerun gives.
    pub faults: Vec<String>,
}

impl Replayed {
    /// The names of what differs in the environment.
    pub fn other_environment(&self) -> Vec<&str> {
        let differing =
            self.facts.iter().filter(|fact| fact.aspect == Aspect::Environment && fact.differs);
        differing.map(|fact| fact.name).chain(self.changes.first().map(|_| "inputs")).collect()
    }

    /// The same for the result.
    pub fn other_result(&self) -> Vec<&str> {
        let is_same_build = !self.other_environment().contains(&"build");
        self.facts.iter().filter(|fact| fact.refutes(is_same_build)).map(|fact| fact.name).collect()
    }

    pub fn verdict(&self) -> Result<(), Failure> {
        match self.faults.first() {
            Some(fault) => Err(Failure::Check(format!("the record is wrong: {fault}"))),
            None if self.other_result().is_empty() || self.depends_on_clock => Ok(()),
            None => {
                Err(Failure::Check("the run does not repeat, though no clock ended it".to_owned()))
            }
        }
    }
}

impl Suite {
    /// A record may name any command, so that is started only if it `runs_programs`.
    pub fn replay(&self, path: &Path, runs_programs: bool) -> Result<Replayed, Failure> {
        let recorded = Record::open(path)?;
        let commands: Vec<String> = recorded.programs().map(ToString::to_string).collect();
        if !commands.is_empty() && !runs_programs {
            return Err(Failure::Usage(format!(
                "replaying this record starts {}, with your rights; read that, and then give --run-programs",
                commands.join(" and ")
            )));
        }
        let job = self.job_of(&recorded)?;
        let mut faults = self.solution_faults(&job.run_instance, &[&recorded])?;
        faults.extend(replay::inconsistency(&recorded, job.run_instance.sense).map(str::to_owned));
        let now = self.executor()?.run(&job, &self.environment())?;
        if now.outcome.stop == Stop::Interrupted {
            return Err(Failure::Interrupted);
        }
        let [old, new] = [&recorded, &now].map(Fingerprint::of);
        let mut provenance = Provenance::default();
        provenance.add(&recorded);
        Ok(Replayed {
            facts: replay::compare(&recorded, &now),
            changes: provenance.changes().into_iter().collect(),
            depends_on_clock: !old.must_repeat || !new.must_repeat,
            shared_steps: old.shared_steps(&new),
            faults,
        })
    }

    /// The job that a record came from, with today's code and files.
    pub(crate) fn job_of(&self, record: &Record) -> Result<Job, Failure> {
        let job =
            self.with_sources(&std::env::temp_dir(), |sources| replay::job(record, sources))?;
        Ok(replay::as_recorded(&job, record))
    }
}
