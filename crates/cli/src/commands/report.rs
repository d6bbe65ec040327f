//! `matheur report`

use std::path::Path;

use matheur_lab::{LabError, Plan};
use matheur_report::{Report, Results};

use crate::error::Failure;
use crate::suite::Suite;
use crate::{arguments, conduct};

pub(crate) fn run(suite: &Suite, arguments: &arguments::Report) -> Result<(), Failure> {
    let given = &arguments.dir;
    let inside = std::fs::read_dir(given).map_err(|error| LabError::file(given, error))?;
    let mut folders: Vec<_> =
        inside.flatten().map(|it| it.path()).filter(|it| it.is_dir()).collect();
    folders.push(given.clone());
    folders.sort();

    let mut outcomes = Vec::new();
    for folder in folders {
        if let Some(plan) = Plan::load(&folder)? {
            let report = rebuild(suite, plan, &folder)?;
            conduct::present(&report, Some(&folder), false)?;
            outcomes.push(conduct::judge(&report));
        }
    }
    if outcomes.is_empty() {
        let cause = "has no plan.json; give a folder that `run`, `compare` or `reproduce` wrote to";
        return Err(LabError::file(given, cause).into());
    }
    outcomes.into_iter().collect()
}

fn rebuild(suite: &Suite, plan: Plan, folder: &Path) -> Result<Report, Failure> {
    let store = plan.store(folder);
    if plan.runs.iter().all(|run| store.file(&run.key).is_none()) {
        // An empty report would overwrite one that was copied here without its runs.
        return Err(LabError::file(
            folder,
            format!("none of its runs is in {}", store.folder().display()),
        )
        .into());
    }
    if let Some((outcome, results)) = super::tune::stored(folder)? {
        return Ok(Report::of_tuning(&outcome, results)?);
    } else if plan.question.is_some() {
        let results = Results::stored(&plan, &store)?;
        drop(plan);
        return Ok(Report::of_comparison(results)?);
    }
    let papers = suite.papers(std::slice::from_ref(&plan.study))?;
    let mut report = Report::of_paper(&papers[0], &plan, &store)?;
    super::reproduce::add_tunings(&mut report, &papers[0], &plan.profile, folder)?;
    Ok(report)
}
