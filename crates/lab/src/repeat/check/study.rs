//! The check of a user's own study: each of its runs is a case.

use matheur_core::{Budget, Stop};

use super::{Case, Finding, Steps};
use crate::repeat::Fingerprint;
use crate::{Job, Record, StudyRun};

/// `allowed_gap` takes the place of the study's own.
pub fn study_cases(study_run: &StudyRun, allowed_gap: Option<f64>) -> Vec<Case> {
    let plan = study_run.plan();
    let cases = plan.runs.iter().zip(study_run.jobs()).map(|(run, job)| {
        let variant = &plan.variants[run.variant];
        let instance = match run.repetition {
            0 => run.instance.clone(),
            repetition => format!("{}, repetition {}", run.instance, repetition + 1),
        };
        Case {
            job: Some(job.clone()),
            steps: Steps::IfRepeatable,
            allowed_gap: allowed_gap.or(variant.allowed_gap),
            ..Case::new(&job.run_instance.tag.problem, &variant.label, instance, Finding::not_run())
        }
    });
    cases.collect()
}

/// A study's own time limit is no guard against a hang, so a run may take all of it.
pub(super) fn judge(record: &Record, job: &Job, allowed_gap: Option<f64>) -> Result<(), String> {
    if record.outcome.stop.is_fault() {
        return Err(record.outcome.error.clone().unwrap_or(record.outcome.stop.to_string()));
    }
    let objective = record.outcome.objective.ok_or("it found no solution")?;
    let Some((reference, allowed)) = job.run_instance.reference.as_ref().zip(allowed_gap) else {
        return Ok(());
    };
    let (run_instance, value) = (&job.run_instance, reference.value);
    let worst =
        run_instance.sense.worsen(run_instance.loosened(value), value.abs() * allowed / 100.0);
    match run_instance.sense.excess(objective, worst) > 0.0 {
        true if value == 0.0 => Err(format!("its objective {objective} misses the recorded 0")),
        true => Err(format!(
            "its objective {objective} is {:.3}% worse than the recorded {value}, and {allowed}% is allowed",
            100.0 * run_instance.sense.excess(objective, value) / value.abs()
        )),
        false => Ok(()),
    }
}

/// Whether the run would repeat on a much slower machine too. One that watches the clock ends late.
pub(super) fn is_worth_recording(record: &Record) -> bool {
    let Budget { seconds, work } = record.request.budget;
    let is_early = seconds.is_none_or(|limit| record.outcome.seconds < limit / 4.0);
    match work {
        Some(_) => Fingerprint::of(record).must_repeat,
        None => record.outcome.stop == Stop::Finished && is_early,
    }
}
