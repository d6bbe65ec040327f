//! The tunings that belong to a paper.

use std::path::Path;

use matheur_lab::{LabError, Plan};
use matheur_report::{Paper, Report, Tuned, Tuning};
use matheur_tune::Task;

use crate::placement::Workers;
use crate::{Failure, Suite, tune};

/// Tunes and tests as the profile says, if it has this tuning, and stores that under `folder`.
pub(crate) fn carry_out(
    suite: &Suite,
    tuning: &Tuning,
    profile: &str,
    folder: &Path,
    workers: &Workers,
) -> Result<(), Failure> {
    let Some(own) = tuning.profile.get(profile) else { return Ok(()) };
    let task = Task { time_limit: own.time_limit, max_work: own.max_work, ..tuning.task.clone() };
    let effort = tune::TuningBudget {
        method: tuning.method,
        budget: own.budget,
        seed: 1,
        repetitions: own.repetitions,
    };
    let out = folder.join(&tuning.id);
    match tune::target(suite, task, &out, workers) {
        Err(LabError::Fetch(_)) => {
            suite.warn(format_args!("{} lacks its instance files, and is left out", tuning.id));
            Ok(())
        }
        target => tune::carry_out(suite, &target?, effort, &out, workers),
    }
}

pub(crate) fn stored(tuning: &Tuning, folder: &Path) -> Result<Option<Tuned>, LabError> {
    let found = tune::stored(&folder.join(&tuning.id))?;
    found.map(|(outcome, results)| Tuned::new(outcome, results)).transpose()
}

/// Adds the tunings that are stored under the paper's `folder`, or else archived, and returns their text.
pub(crate) fn add(
    report: &mut Report,
    paper: &Paper,
    plan: &Plan,
    folder: &Path,
) -> Result<Vec<String>, LabError> {
    let mut texts = Vec::new();
    for tuning in paper.all_tunings() {
        let is_planned = tuning.profile.contains_key(&plan.profile);
        let own = if is_planned { stored(tuning, folder)? } else { None };
        let tuned =
            own.or_else(|| Tuned::archived(plan.archive.as_ref()?.tunings.get(&tuning.id)?));
        if is_planned || tuned.is_some() {
            texts.extend(
                report
                    .add_tuning(&tuning.id, &tuning.title, &tuning.note, tuned.as_ref())?
                    .terminal(),
            );
        }
    }
    Ok(texts)
}
