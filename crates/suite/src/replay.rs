//! Running one stored record again.

use std::path::Path;

use matheur_core::Stop;
use matheur_lab::replay::{self, Fact};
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
        if now.stop == Stop::Interrupted {
            return Err(Failure::Interrupted);
        }
        let mut provenance = Provenance::default();
        provenance.add(&recorded);
        Ok(Replayed {
            facts: replay::compare(&recorded, &now),
            changes: provenance.changes().into_iter().collect(),
            depends_on_clock: [&recorded, &now].into_iter().any(replay::depends_on_clock),
            shared_steps: replay::shared_steps(&recorded, &now),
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
