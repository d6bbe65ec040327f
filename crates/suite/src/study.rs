//! Running a study: plan it, tell what lies ahead, run it with progress, and judge its report.

use std::path::Path;

use matheur_core::Stop;
use matheur_lab::{ATTEMPTS, Archive, Forecast, LabError, Pool, Study, StudyRun};
use matheur_report::{Report, Results};

use crate::estimate::{Prepared, estimate, expected, lack_of_instances, staleness};
use crate::placement::Workers;
use crate::{Estimate, Execution, Failure, RunProgress, Suite, temporary_folder};

/// How a request for runs ended.
pub enum Ending<T> {
    /// A dry run, with what the real one would take.
    Forecast(Estimate),
    /// Other shards have the rest of the runs.
    Shard,
    Whole(T),
}

impl Suite {
    /// Runs what a user's study lacks. The caller writes the report.
    pub fn run(&self, study: &Study, execution: &Execution) -> Result<Ending<Report>, Failure> {
        let workers = Workers::new(self, &execution.placement, &execution.out)?;
        let prepared = prepare(self, study, Archive::default(), execution, &workers)?;
        let mut estimate = estimate(std::slice::from_ref(&prepared), workers.width);
        estimate.text.extend(lack_of_instances(prepared.study_run.plan()));
        if execution.dry_run {
            return Ok(Ending::Forecast(estimate));
        }
        self.note(format_args!("{}\n", estimate.text));
        matheur_tune::Outcome::discard(&execution.out)?;

        let (Prepared { mut study_run, forecasts }, mut ahead) = (prepared, Ahead::UNKNOWN);
        forecasts.iter().try_for_each(|it| ahead.run(self, &mut study_run, it, workers.pool()))?;
        settle(self, &mut study_run, workers.pool())?;
        validate_whole(&study_run)?;
        if execution.shard.is_some() {
            return Ok(Ending::Shard);
        }
        study_run.illustrate(&self.registry)?;
        let results = Results::stored(study_run.plan(), study_run.store())?;
        drop(study_run);
        Ok(Ending::Whole(Report::of_comparison(results)?))
    }

    /// Writes a report's files, and says where they are.
    pub fn write(&self, report: &Report, folder: &Path) -> Result<(), Failure> {
        report.write(folder)?;
        self.note_report(folder);
        Ok(())
    }

    pub fn note_report(&self, folder: &Path) {
        self.note(format_args!(
            "The report is in {}, and beside it as Markdown and CSV. The folder `article` there has its parts for LaTeX.",
            folder.join("report.html").display()
        ));
    }
}

pub(crate) fn prepare(
    suite: &Suite,
    study: &Study,
    archive: Archive,
    execution: &Execution,
    workers: &Workers,
) -> Result<Prepared, Failure> {
    let out = &*execution.out;
    // A dry run leaves the output folder alone.
    let temporary = execution.dry_run.then(temporary_folder).transpose()?;
    let scratch = temporary.as_ref().map_or(out, |it| it.path());
    let mut study_run = suite.with_sources(scratch, |sources| {
        sources.fetcher.only_plans = execution.dry_run;
        StudyRun::new(study, archive, workers.environment.clone(), out, sources)
    })?;
    (study_run.retries_failures, study_run.shard) = (execution.retry_failed, execution.shard);
    study_run.vouched.clone_from(&execution.vouch);
    for missing in study_run.missing_files() {
        let remedy = match study_run.plan().archive {
            Some(_) => "Its archived runs are shown, but none of them can be rerun.",
            None => "Generated stand-ins take its place.",
        };
        suite.warn(format_args!("{missing}\n{remedy}"));
    }
    let forecasts = study_run.forecast()?;
    for path in forecasts.iter().flat_map(|it| &it.damaged) {
        suite.warn(format_args!("{} is damaged, and will be run again", path.display()));
    }
    Ok(Prepared { study_run, forecasts })
}

/// Makes again the runs that an edit has made stale while the study ran, so that all have the same code.
pub(crate) fn settle(suite: &Suite, study_run: &mut StudyRun, pool: Pool) -> Result<(), Failure> {
    // A run that has just failed is not retried.
    study_run.retries_failures = false;
    if !study_run.has_programs() {
        return Ok(());
    }
    for attempt in 1..=ATTEMPTS {
        let forecasts = study_run.forecast()?;
        match forecasts.iter().find_map(|forecast| forecast.changes.keys().next()) {
            None => break,
            Some(change) if attempt == ATTEMPTS => {
                return Err(LabError::Unsteady(change.to_string()).into());
            }
            Some(_) => suite.note(staleness(forecasts.iter()).trim_start()),
        }
        let mut ahead = Ahead::UNKNOWN;
        for forecast in forecasts.iter().filter(|forecast| forecast.stale > 0) {
            ahead.run(suite, study_run, forecast, pool)?;
        }
    }
    Ok(())
}

/// Fails if the machine or a licence refused some runs. They are no results.
pub(crate) fn validate_whole(study_run: &StudyRun) -> Result<(), Failure> {
    let count = study_run.postponed().len();
    let Some(cause) = study_run.postponed().next() else { return Ok(()) };
    Err(Failure::Check(format!(
        "{count} run(s) could not take place, such as that of {cause}\n\
         That is no loss of the algorithm, so they are still to do, and the same command resumes. \
         With a `memory_limit_mb`, a run that needs more is a result. `matheur report {}` shows the other runs.",
        study_run.folder().display()
    )))
}

/// The expected seconds of the experiments that have not yet begun, if the archive has all their runs.
pub(crate) struct Ahead(Option<f64>);

impl Ahead {
    pub(crate) const UNKNOWN: Self = Self(None);

    pub(crate) fn new(all: &[Prepared], width: usize) -> Self {
        let forecasts = all.iter().flat_map(|it| &it.forecasts);
        Self(forecasts.map(|it| (it.foreseen == it.missing).then(|| expected(it, width))).sum())
    }

    /// Runs one experiment, and shows the time left for all.
    pub(crate) fn run(
        &mut self,
        suite: &Suite,
        study_run: &mut StudyRun,
        forecast: &Forecast,
        pool: Pool,
    ) -> Result<(), Failure> {
        let own = expected(forecast, pool.width);
        self.0 = self.0.map(|it| (it - own).max(0.0));
        let mut progress = RunProgress::new(suite, &forecast.experiment, forecast.missing);
        progress.expected = self.0.map(|later| (own, later));
        Ok(study_run.run(&forecast.experiment, pool, &mut |record| progress.take(record))?)
    }
}

/// In a comparison, a crash is one more result, and only what the checker rejects fails the command. A
/// paper's algorithms are our own, so there any fault does. If it `is_strict`, any failed run does.
pub fn judge(suite: &Suite, report: &Report, is_strict: bool) -> Result<(), Failure> {
    if let Some(dissent) = report.dissent() {
        return Err(Failure::Check(dissent));
    }
    let is_comparison = !report.is_of_paper;
    let faults = report
        .count_runs(|stop| if is_comparison { stop == Stop::Rejected } else { stop.is_fault() });
    let cause = match (faults, report.failed_runs()) {
        (1.., _) if is_comparison => format!("the checker rejected {faults} run(s)"),
        (1.., _) => format!("{faults} run(s) crashed, failed or were rejected"),
        (_, failed @ 1..) if is_strict => format!("{failed} run(s) failed or found no solution"),
        _ => {
            report.total_failure().into_iter().for_each(|it| suite.warn(it));
            return Ok(());
        }
    };
    let total = report.total_failure().map_or(String::new(), |it| format!(". {it}"));
    Err(Failure::Check(format!("{cause}; the report lists them{total}")))
}
