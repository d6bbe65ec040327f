//! What a study's store lacks, and running that.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;

use matheur_core::Stop;

use super::StudyRun;
use crate::files::paths::resolved;
use crate::reuse::{Session, Standing, Survey};
use crate::{Change, Job, LabError, Pool, Program, Record};

const WARMUP_SECONDS: f64 = 0.2;

/// What an experiment still needs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    pub experiment: String,
    pub runs: usize,
    pub missing: usize,
    /// The sum of the missing runs' time limits; infinite if one has none.
    pub worst_seconds: f64,
    /// How many of the missing runs the archive has, and what these should take on this machine.
    pub foreseen: usize,
    pub expected_seconds: f64,
    /// Stored runs that failed, and are not run again.
    pub reused_failures: usize,
    /// Stored files that do not load. Their runs are among the missing.
    pub damaged: Vec<PathBuf>,
    /// How many stored runs are stale, and so among the missing.
    pub stale: usize,
    /// What makes them stale, each with its number of runs.
    pub changes: BTreeMap<Change, usize>,
}

impl StudyRun {
    /// One forecast for each experiment, in order.
    pub fn forecast(&self) -> Result<Vec<Forecast>, LabError> {
        let (places, survey) = self.survey(|_| true)?;
        let has_runs = |name: &&str| {
            self.plan.archive.is_none() || self.plan.own_runs().any(|run| run.experiment == *name)
        };
        let forecast = |experiment: &str| {
            let runs = self.plan.own_runs().filter(|run| run.experiment == experiment).count();
            let mut forecast =
                Forecast { experiment: experiment.to_owned(), runs, ..Forecast::default() };
            for (at, standing) in self.standings(experiment, &places, &survey) {
                self.foresee(at, standing, &mut forecast);
            }
            forecast
        };
        Ok(self.planner.experiments().filter(has_runs).map(forecast).collect())
    }

    fn foresee(&self, at: usize, standing: &Standing, forecast: &mut Forecast) {
        let (run, job) = (&self.plan.runs[at], &self.jobs[at]);
        if !self.is_due(standing) {
            forecast.reused_failures += usize::from(standing.is_fault());
            return;
        }
        forecast.missing += 1;
        forecast.worst_seconds += job.request.budget.seconds.unwrap_or(f64::INFINITY);
        if let Some(line) = self.line(run, job) {
            forecast.foreseen += 1;
            forecast.expected_seconds += self.archive.expected_seconds(line);
        }
        let file = self.store.file(&run.key).filter(|_| *standing == Standing::Missing);
        forecast.damaged.extend(file.filter(|_| matches!(self.store.load(&run.key), Ok(None))));
        forecast.stale += usize::from(!standing.changes().is_empty());
        for change in standing.changes() {
            *forecast.changes.entry(change.clone()).or_default() += 1;
        }
    }

    /// Whether any run is of an outside program, whose files may change while the study runs.
    pub fn has_programs(&self) -> bool {
        self.jobs.iter().any(|job| job.program.is_some())
    }

    /// The programs and checkers that the profile's runs start, each perhaps many times.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        let own = self.plan.runs.iter().zip(&self.jobs).filter(|(run, _)| !run.is_only_shown);
        own.flat_map(|(_, job)| job.programs())
    }

    /// Runs what the experiment lacks, storing each record as it comes.
    pub fn run(
        &mut self,
        experiment: &str,
        pool: Pool,
        on_record: &mut dyn FnMut(&Record),
    ) -> Result<(), LabError> {
        let _lock = self.store.lock()?;
        // Other experiments' programs show which files are outputs.
        let (places, survey) = self.survey(|at| {
            self.plan.runs[at].experiment == experiment || self.jobs[at].program.is_some()
        })?;
        let own: Vec<(usize, &Standing)> = self.standings(experiment, &places, &survey).collect();
        let standings = own.iter().map(|&(at, standing)| (&self.jobs[at], standing));
        let mut session = Session::open(&self.store, standings, &survey)?;
        if self.has_programs() {
            self.store.keep_unrelated(&self.unrelated())?;
        }
        self.plan.save(&self.folder)?;

        let due = own.iter().filter(|(_, standing)| self.is_due(standing));
        let jobs: Vec<Job> = due.map(|&(at, _)| session.resumed(&self.jobs[at])).collect();
        self.warm_up(&jobs, pool)?;
        let mut postponed = BTreeMap::new();
        pool.run(&Vec::from_iter(&jobs), &self.plan.environment, &mut |index, mut record| {
            if record.outcome.stop == Stop::Postponed {
                postponed.insert(record.key.clone(), record.postponement());
            } else {
                session.keep(&jobs[index], &mut record)?;
            }
            on_record(&record);
            Ok(())
        })?;
        let done: HashSet<String> = jobs.iter().map(Job::key).collect();
        self.postponed.retain(|key, _| !done.contains(key));
        self.postponed.extend(postponed);
        self.replan()?;
        self.plan.save(&self.folder)
    }

    /// For each run that the machine or a licence refused, the cause.
    pub fn postponed(&self) -> impl ExactSizeIterator<Item = &str> {
        self.postponed.values().map(String::as_str)
    }

    fn warm_up(&self, jobs: &[Job], pool: Pool) -> Result<(), LabError> {
        let warmups = if pool.executor.is_local() { self.warmups(jobs) } else { Vec::new() };
        pool.run(&Vec::from_iter(&warmups), &self.plan.environment, &mut |_, record| {
            // A broken checker shows here, before any run has taken its time.
            match record.outcome.error.filter(|_| record.outcome.stop == Stop::CheckerFailed) {
                Some(cause) => {
                    Err(LabError::Invalid(format!("on {}, {cause}", record.instance.id)))
                }
                None => Ok(()),
            }
        })
    }

    /// Short runs of each algorithm that are thrown away, so that none pays for cold caches.
    fn warmups(&self, jobs: &[Job]) -> Vec<Job> {
        let mut seen = HashSet::new();
        let firsts = jobs.iter().filter(|job| {
            job.unjudged.is_none() && seen.insert((&job.request.algorithm, &job.request.revision))
        });
        let shorten = |job: &Job| {
            let mut short = job.clone();
            short.request.budget.seconds = Some(
                job.request.budget.seconds.map_or(WARMUP_SECONDS, |it| it.min(WARMUP_SECONDS)),
            );
            std::iter::repeat_n(short, self.warmup as usize)
        };
        firsts.flat_map(shorten).collect()
    }

    /// The places of the runs of this shard that pass `test`, and their survey.
    fn survey(&self, test: impl Fn(usize) -> bool) -> Result<(Vec<usize>, Survey), LabError> {
        // A later experiment may need the optimum that an earlier one proves, and then they share a shard.
        let is_chained = |id: &str| {
            self.plan.kind.is_paper()
                && self.planner.instances.run_instances[id].reference.is_none()
        };
        let mut seen = HashSet::new();
        let is_own = |&at: &usize| {
            let run = &self.plan.runs[at];
            let repetition = if is_chained(&run.instance) { 0 } else { run.repetition };
            !run.is_only_shown
                && test(at)
                && self.shard.is_none_or(|shard| shard.has(&run.instance, repetition))
                && seen.insert((&run.experiment, &run.key))
        };
        let places: Vec<usize> = (0..self.jobs.len()).filter(is_own).collect();
        let jobs: Vec<&Job> = places.iter().map(|&at| &self.jobs[at]).collect();
        Ok((places, Survey::new(&self.store, &jobs, self.unrelated(), &self.vouched)?))
    }

    fn standings<'a>(
        &self,
        experiment: &str,
        places: &[usize],
        survey: &'a Survey,
    ) -> impl Iterator<Item = (usize, &'a Standing)> {
        let all = places.iter().copied().zip(&survey.standings);
        all.filter(move |&(at, _)| self.plan.runs[at].experiment == experiment)
    }

    fn is_due(&self, standing: &Standing) -> bool {
        !matches!(standing, Standing::Valid(_)) || standing.is_fault() && self.retries_failures
    }

    /// The study's own files, which no program is assumed to read.
    pub(super) fn unrelated(&self) -> BTreeSet<PathBuf> {
        if !self.has_programs() {
            return BTreeSet::new();
        }
        let own = self.instance_files.iter().cloned().chain(self.named_files.iter().cloned());
        let own = own.chain(self.plan.declaration.iter().map(|study| study.path.clone()));
        // A change to a checker shows in its own inputs.
        let instances = self.planner.instances.run_instances.values();
        let checkers: BTreeMap<_, _> = instances
            .flat_map(|it| &it.tag.own_problem)
            .map(|it| (&it.name, &it.checker))
            .collect();
        let own = own.chain(checkers.into_values().flat_map(Program::named_files));
        own.map(|path| resolved(&path)).chain(self.store.unrelated()).collect()
    }
}
