//! The requests that run a study, or open one. Each comes as JSON.

use std::path::{Path, PathBuf};

use matheur_lab::{Comparison, Study};
use matheur_report::Report;
use matheur_suite::{
    Asking, Auditing, Checking, Ending, Execution, Failure, Opened, Packed, Reproduction, Suite,
    Tuning, Unpacked, judge,
};
use pyo3::prelude::*;
use serde_json::json;

use crate::background::call;
use crate::json::parse;
use crate::reported::Reported;

/// Each with its id and its folder.
type Papers = Vec<(String, PathBuf, Reported)>;

/// A report, or else a text and JSON in its place.
#[derive(IntoPyObject)]
pub(crate) enum Answer {
    Whole(Reported),
    Remark((String, String)),
}

#[pyfunction]
pub(crate) fn compare(
    comparison: &str,
    execution: &str,
    listener: &Bound<PyAny>,
) -> PyResult<Answer> {
    let (comparison, execution): (Comparison, Execution) = (parse(comparison)?, parse(execution)?);
    call(listener, move |suite| {
        let ending = suite.run(&Study::new(comparison.completed()?)?, &execution)?;
        answer(ending, |report| written(suite, report, &execution.out))
    })
}

/// The number of cases, and a line for each that failed.
#[pyfunction]
pub(crate) fn check(
    comparison: &str,
    execution: &str,
    trajectories: Option<PathBuf>,
    bless: bool,
    listener: &Bound<PyAny>,
) -> PyResult<(usize, Vec<String>)> {
    let (comparison, execution): (Comparison, Execution) = (parse(comparison)?, parse(execution)?);
    call(listener, move |suite| {
        let cases = suite.check(&Checking {
            study: Some(Study::new(comparison.completed()?)?),
            trajectories,
            bless,
            junit: execution.out.join("junit.xml"),
            jobs: execution.placement.jobs,
            ..Checking::default()
        })?;
        Ok((cases.len(), Suite::failures(&cases).collect()))
    })
}

/// `space` is a file of the parameters to tune.
#[pyfunction]
pub(crate) fn tune(
    tuning: &str,
    space: Option<PathBuf>,
    listener: &Bound<PyAny>,
) -> PyResult<Reported> {
    let mut tuning: Tuning = parse(tuning)?;
    call(listener, move |suite| {
        tuning.task = space.iter().try_fold(tuning.task, |task, path| task.with_space(path))?;
        written(suite, suite.tune(&tuning)?, &tuning.out)
    })
}

#[pyfunction]
pub(crate) fn reproduce(reproduction: &str, listener: &Bound<PyAny>) -> PyResult<(Answer, Papers)> {
    let reproduction: Reproduction = parse(reproduction)?;
    call(listener, move |suite| {
        let mut papers = Vec::new();
        let ending = suite.reproduce(&reproduction, &mut |id, report| {
            let _ = judge(suite, &report, false);
            papers.push((id.to_owned(), reproduction.execution.out.join(id), report.into()));
        })?;
        Ok((answer(ending, |summary| Ok(summary.into()))?, papers))
    })
}

/// The kind of study, with its report.
#[pyfunction]
pub(crate) fn open(
    folders: Vec<PathBuf>,
    asking: &str,
    listener: &Bound<PyAny>,
) -> PyResult<(&'static str, Reported, Papers)> {
    let asking: Asking = parse(asking)?;
    call(listener, move |suite| {
        Ok(match suite.open(&folders, &asking)? {
            Opened::Comparison(results) => ("comparison", (*results).into(), Vec::new()),
            Opened::Tuning(report) => ("tuning", (*report).into(), Vec::new()),
            Opened::Papers(summary, papers) => {
                let papers =
                    papers.into_iter().map(|(id, folder, report)| (id, folder, report.into()));
                ("papers", (*summary).into(), papers.collect())
            }
        })
    })
}

#[pyfunction]
pub(crate) fn versions(folder: PathBuf, listener: &Bound<PyAny>) -> PyResult<String> {
    call(listener, move |suite| Ok(json!(suite.versions(&folder)?).to_string()))
}

#[pyfunction]
pub(crate) fn merge(shards: Vec<PathBuf>, out: PathBuf, listener: &Bound<PyAny>) -> PyResult<()> {
    call(listener, move |suite| {
        suite.merge(&shards, &out)?;
        match suite.rebuild_all(&out, None, &mut |report, own| suite.write(report, own)) {
            // The report that is then opened has it as its fault.
            Err(Failure::Check(_)) => Ok(()),
            other => other,
        }
    })
}

/// The file, and what would keep a referee from auditing it.
#[pyfunction]
pub(crate) fn pack(
    folder: PathBuf,
    file: Option<PathBuf>,
    listener: &Bound<PyAny>,
) -> PyResult<(PathBuf, Vec<String>)> {
    let file = file.unwrap_or_else(|| Packed::usual_file(&folder));
    call(listener, move |suite| suite.pack(&folder, &file).map(|packed| (file, packed.obstacles)))
}

/// Its findings, the folder of the unpacked results, and why it has not passed.
#[pyfunction]
pub(crate) fn audit(
    file: PathBuf,
    out: Option<PathBuf>,
    auditing: &str,
    listener: &Bound<PyAny>,
) -> PyResult<(String, PathBuf, Option<String>)> {
    let auditing: Auditing = parse(auditing)?;
    call(listener, move |suite| {
        let pack = Unpacked::new(&file, out.as_deref())?;
        let audit = suite.audit(&pack, &auditing)?;
        let fault = audit.verdict(&auditing).err().map(|failure| failure.to_string());
        Ok((json!(audit).to_string(), pack.results(), fault))
    })
}

fn answer(
    ending: Ending<Report>,
    take: impl FnOnce(Report) -> Result<Reported, Failure>,
) -> Result<Answer, Failure> {
    let (text, findings) = match ending {
        Ending::Whole(report) => return take(report).map(Answer::Whole),
        Ending::Forecast(estimate) => (estimate.text.clone(), json!(estimate)),
        Ending::Shard => {
            ("This shard is done. `matheur.merge` joins the shards' folders.".to_owned(), json!({}))
        }
    };
    Ok(Answer::Remark((text, findings.to_string())))
}

fn written(suite: &Suite, report: Report, folder: &Path) -> Result<Reported, Failure> {
    suite.write(&report, folder)?;
    // This warns if all runs failed.
    let _ = judge(suite, &report, false);
    Ok(report.into())
}
