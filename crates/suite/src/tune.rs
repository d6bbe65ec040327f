//! Tuning an algorithm, and testing the result.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use matheur_lab::{Archive, LabError, Plan, Seconds, StudyRun, usual_time_limit};
use matheur_report::{Report, Results};
use matheur_tune::{Method, Outcome, Target, Task, irace};
use serde::Deserialize;

use crate::placement::Workers;
use crate::progress::duration;
use crate::study::{Ahead, settle, validate_whole};
use crate::{Failure, Placement, RunProgress, Suite};

#[derive(Deserialize)]
pub struct Tuning {
    pub task: Task,
    pub method: Method,
    /// The tuner's runs, without those of the test.
    pub budget: NonZeroU32,
    pub seed: u64,
    /// Seeds for each test instance.
    pub repetitions: NonZeroU32,
    pub out: PathBuf,
    pub placement: Placement,
}

/// How much a tuning may take.
#[derive(Clone, Copy)]
pub(crate) struct TuningBudget {
    pub(crate) method: Method,
    pub(crate) budget: usize,
    pub(crate) seed: u64,
    pub(crate) repetitions: u32,
}

impl Suite {
    /// Tunes and tests. The caller writes the report.
    pub fn tune(&self, tuning: &Tuning) -> Result<Report, Failure> {
        let Tuning { method, seed, ref out, .. } = *tuning;
        let (budget, repetitions) = (tuning.budget.get() as usize, tuning.repetitions.get());
        let workers = Workers::new(self, &tuning.placement, out)?;
        let task = tuning.task_with_budget();
        let (limit, target) =
            (task.time_limit.map(Seconds::get), target(self, task, out, &workers)?);
        let (training, test) = target.sizes();
        let rounds = (budget + 2 * test * repetitions as usize) as f64 / workers.width as f64;
        let worst = limit
            .map_or(String::new(), |it| format!(" At worst that takes {}.", duration(it * rounds)));
        self.note(format_args!(
            "Up to {budget} runs on {training} instance(s), and then a test on {test} other(s).{worst}\n"
        ));
        carry_out(
            self,
            &target,
            TuningBudget { method, budget, seed, repetitions },
            out,
            &workers,
        )?;
        let replaced = || LabError::file(out, "another command has replaced this tuning");
        let (outcome, results) = stored(out)?.ok_or_else(replaced)?;
        Ok(Report::of_tuning(&outcome, results)?)
    }

    /// Runs nothing, but writes the tuning as a scenario for irace.
    pub fn export_for_irace(&self, tuning: &Tuning, folder: &Path) -> Result<(), Failure> {
        let workers = Workers::new(self, &tuning.placement, &tuning.out)?;
        let target = target(self, tuning.task_with_budget(), &tuning.out, &workers)?;
        irace::export(&target, folder, tuning.budget.get() as usize, tuning.seed)?;
        Ok(())
    }
}

impl Tuning {
    fn task_with_budget(&self) -> Task {
        let time_limit = usual_time_limit(self.task.time_limit, self.task.max_work);
        Task { time_limit, ..self.task.clone() }
    }
}

pub(crate) fn target(
    suite: &Suite,
    task: Task,
    out: &Path,
    workers: &Workers,
) -> Result<Target, LabError> {
    suite.with_sources(out, |sources| Target::new(task, out, workers.environment.clone(), sources))
}

/// Tunes, and then runs the test.
pub(crate) fn carry_out(
    suite: &Suite,
    target: &Target,
    effort: TuningBudget,
    out: &Path,
    workers: &Workers,
) -> Result<(), Failure> {
    let mut progress = RunProgress::new(suite, "tuning", effort.budget);
    let outcome =
        target.tune(effort.method, effort.budget, effort.seed, workers.pool(), &mut |record| {
            progress.take(record)
        })?;
    drop(progress);
    let study = target.test(&outcome, effort.repetitions)?;
    let mut study_run = suite.with_sources(out, |sources| {
        StudyRun::new(&study, Archive::default(), workers.environment.clone(), out, sources)
    })?;
    let mut ahead = Ahead::UNKNOWN;
    study_run
        .forecast()?
        .iter()
        .try_for_each(|forecast| ahead.run(suite, &mut study_run, forecast, workers.pool()))?;
    settle(suite, &mut study_run, workers.pool())?;
    validate_whole(&study_run)
}

/// The tuning in `folder` with the results of its test, if there is one.
pub(crate) fn stored(folder: &Path) -> Result<Option<(Outcome, Results)>, LabError> {
    let Some((outcome, plan)) = Outcome::load(folder)?.zip(Plan::load(folder)?) else {
        return Ok(None);
    };
    // A tuning that was cut off before its test has the plan of an earlier command beside it.
    let is_its_test = plan.variants.get(1).is_some_and(|tuned| {
        outcome.tuned().all(|(name, value)| tuned.settings.get(&name) == Some(&value))
    });
    is_its_test.then(|| Ok((outcome, Results::stored(&plan, &plan.store(folder))?))).transpose()
}
