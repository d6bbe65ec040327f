//! Bringing a store up to date: stale records go aside, and new ones come in with their inputs.

use std::sync::Arc;

use super::survey::Valid;
use super::{Bystanders, Intake, Present, Standing, Survey};
use crate::program::inputs::CHANGED;
use crate::program::transcript::Transcript;
use crate::{Environment, Job, LabError, Pool, Record, Store};

/// So often are runs made whose inputs change under them.
pub const ATTEMPTS: usize = 3;

pub(crate) struct Session<'a> {
    store: &'a Store,
    intake: Intake,
    present: Present,
}

impl<'a> Session<'a> {
    /// Acts on the jobs' standings, so that the store has only valid records of them.
    pub(crate) fn open<'b>(
        store: &'a Store,
        standings: impl Iterator<Item = (&'b Job, &'b Standing)>,
        survey: &Survey,
    ) -> Result<Self, LabError> {
        let (mut present, mut jobs) = (Present::default(), Vec::new());
        for (job, standing) in standings {
            jobs.push(job);
            match standing {
                Standing::Missing => {}
                Standing::Stale(_) => store.put_aside(&job.key())?,
                Standing::Valid(valid) => {
                    renew(store, job, valid, &mut present, &survey.bystanders)?
                }
            }
        }
        let intake = Intake::new(&jobs, survey.bystanders.clone(), survey.suspects.clone());
        Ok(Self { store, intake, present })
    }

    /// The job, with what its program printed if that waits for a checker and is still valid. A file
    /// that changed during that run is judged with its record.
    pub(crate) fn resumed(&mut self, job: &Job) -> Job {
        let is_valid = |transcript: &Transcript| {
            let bystanders = self.intake.bystanders();
            job.program.iter().all(|program| {
                self.present
                    .changes(program, &transcript.inputs, bystanders)
                    .is_ok_and(|changes| changes.iter().all(|change| change.before == CHANGED))
            })
        };
        let unjudged = self.store.unjudged(job).filter(is_valid);
        Job { unjudged: unjudged.map(Arc::new), ..job.clone() }
    }

    pub(crate) fn keep(&mut self, job: &Job, record: &mut Record) -> Result<(), LabError> {
        self.intake.complete(job, record)?;
        self.store.save(record)
    }
}

fn renew(
    store: &Store,
    job: &Job,
    valid: &Valid,
    present: &mut Present,
    bystanders: &Bystanders,
) -> Result<(), LabError> {
    let key = job.key();
    if let Some(path) = &valid.earlier {
        store.take_back(&key, path)?;
    }
    if !valid.has_moved && valid.vouched.is_empty() {
        return Ok(());
    }
    let Some(mut record) = store.load(&key)? else { return Ok(()) };
    record.instance = job.run_instance.tag.clone();
    record.program = job.program.as_deref().cloned();
    for change in valid.vouched.iter() {
        record.vouched.insert(change.name.clone());
    }
    let used = [&mut record.inputs, &mut record.checker_inputs];
    for (program, inputs) in job.programs().zip(used).filter(|_| !valid.vouched.is_empty()) {
        present.changes(program, inputs, bystanders)?.iter().for_each(|it| inputs.accept(it));
    }
    store.rewrite(&record)
}

impl Store {
    /// The record of each job. Those that are not stored yet are run first, and stored as they come.
    pub fn obtain(
        &self,
        jobs: &[Job],
        pool: Pool,
        environment: &Environment,
    ) -> Result<Vec<Record>, LabError> {
        let jobs: Vec<&Job> = jobs.iter().collect();
        for attempt in 1..=ATTEMPTS {
            let survey = Survey::new(self, &jobs, self.unrelated(), &[])?;
            let mut session =
                Session::open(self, jobs.iter().copied().zip(&survey.standings), &survey)?;
            let due = jobs.iter().zip(&survey.standings);
            let due = due.filter(|(_, standing)| !matches!(standing, Standing::Valid(_)));
            let due: Vec<Job> = due.map(|(job, _)| session.resumed(job)).collect();
            pool.run(&Vec::from_iter(&due), environment, &mut |index, mut record| {
                session.keep(&due[index], &mut record)
            })?;
            let steadiness = self.validate(&jobs);
            if steadiness.is_ok() || attempt == ATTEMPTS {
                steadiness?;
                break;
            }
        }
        let record = |job: &&Job| {
            self.current(job)?.ok_or_else(|| LabError::file(self.folder(), "has lost a run"))
        };
        jobs.iter().map(record).collect()
    }

    /// Fails if the stored runs of these jobs do not all rest on the files as they are now.
    pub fn validate(&self, jobs: &[&Job]) -> Result<(), LabError> {
        let jobs: Vec<&Job> = jobs.iter().copied().filter(|job| job.program.is_some()).collect();
        let survey = Survey::new(self, &jobs, self.unrelated(), &[])?;
        survey.changes().next().map_or(Ok(()), |change| Err(LabError::Unsteady(change.to_string())))
    }
}
