//! Stored studies, and new questions to them. Nothing is run.

use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use matheur_core::Budget;
use matheur_lab::{Criterion, LabError, Plan, PublishedEntry, Seconds, Tolerance};
use matheur_report::{Report, Results};
use matheur_text::Argument;
use matheur_tune::Outcome;
use serde::{Deserialize, Serialize};

use crate::{Failure, Suite};

/// What is asked of a comparison in place of its own question, or beside it.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Asking {
    pub time_limit: Option<Seconds>,
    pub max_work: Option<u64>,
    pub measure: Option<Criterion>,
    pub control: Option<String>,
    pub by: Option<String>,
    pub tolerance: Option<Tolerance>,
    /// Versions by their names, each perhaps with a label.
    pub earlier: Vec<(String, Option<String>)>,
    pub published: Vec<PublishedEntry>,
    /// Whether a study may lack some of its runs.
    pub partial: bool,
}

pub enum Opened {
    /// Its report takes longer than its runs, and may not be wanted.
    Comparison(Box<Results>),
    Tuning(Box<Report>),
    /// The summary, and each paper's report with its id and its folder.
    Papers(Box<Report>, Vec<(String, PathBuf, Report)>),
}

/// A version of an algorithm whose runs a folder has kept.
#[derive(Serialize)]
pub struct StoredVersion {
    pub name: String,
    /// When it last ran, in UTC.
    pub time: String,
    pub runs: usize,
    pub is_current: bool,
    /// What differs from the version before.
    pub changes: String,
}

impl Asking {
    /// Whether it needs a report of its own, which must not take the place of the study's.
    pub fn is_new(&self) -> bool {
        let Self { time_limit, max_work, measure, control, by, earlier, published, .. } = self;
        let parts = [
            time_limit.is_some(),
            max_work.is_some(),
            measure.is_some(),
            control.is_some(),
            by.is_some(),
        ];
        parts.contains(&true) || !earlier.is_empty() || !published.is_empty()
    }
}

impl Suite {
    /// What the command gave that wrote to a folder. Several folders are joined.
    pub fn open(&self, folders: &[PathBuf], asking: &Asking) -> Result<Opened, Failure> {
        let folder = match folders {
            [folder] if !asking.is_new() => folder,
            _ => return Ok(Opened::Comparison(self.ask(folders, asking)?.into())),
        };
        let is_tuning = Outcome::load(folder)?.is_some();
        let (mut papers, mut summaries) = (Vec::new(), Vec::new());
        let plans = match Plan::load(folder)? {
            Some(plan) if !plan.kind.is_paper() && !is_tuning => {
                let results = asked(folder, plan, asking)?;
                return Ok(Opened::Comparison(results.into()));
            }
            Some(plan) => vec![(folder.clone(), plan)],
            None => Plan::under(folder)?,
        };
        for (own, mut plan) in plans {
            if !plan.kind.is_paper() && own != *folder {
                let cause = format!("is no study, but holds some, such as {}", own.display());
                return Err(LabError::file(folder, cause).into());
            }
            plan.kind.set_tolerance(asking.tolerance.map(Tolerance::get));
            let (report, summary) = self.rebuild(&plan, &own)?;
            validate_whole(&own, &plan, report.results(), asking)?;
            let Some(summary) = summary else { return Ok(Opened::Tuning(report.into())) };
            summaries.push(summary);
            papers.push((plan.study, own, report));
        }
        Ok(Opened::Papers(Report::of_paper_summaries(&summaries).into(), papers))
    }

    /// The runs of the comparisons in `folders` as one study, under a new question.
    pub fn ask(&self, folders: &[PathBuf], asking: &Asking) -> Result<Results, Failure> {
        let (first, others) =
            folders.split_first().ok_or(Failure::Usage("no folder is given".to_owned()))?;
        if !others.is_empty() && !asking.earlier.is_empty() {
            return Err(Failure::Usage(format!("`{}` takes one folder", Argument("earlier"))));
        }
        let mut results = asked(first, comparison(first)?, asking)?;
        for folder in others {
            results.join(asked(folder, comparison(folder)?, asking)?).map_err(|cause| {
                LabError::file(
                    folder,
                    format!("cannot be joined with {}: {cause}", first.display()),
                )
            })?;
        }
        asking.published.iter().try_for_each(|entry| results.add_rival(entry))?;
        results.validate_question()?;
        Ok(results)
    }

    pub fn versions(&self, folder: &Path) -> Result<Vec<StoredVersion>, Failure> {
        let plan = comparison(folder)?;
        let shown = |version: matheur_lab::Version| {
            let time = version.last_session.map(|since| UNIX_EPOCH + Duration::from_millis(since));
            StoredVersion {
                name: version.name(),
                time: time
                    .map(|it| humantime::format_rfc3339_seconds(it).to_string())
                    .unwrap_or_default(),
                runs: version.runs.len(),
                is_current: version.is_current,
                changes: version.changes.join(", "),
            }
        };
        Ok(plan.store(folder).versions(&plan)?.into_iter().map(shown).collect())
    }

    /// Writes the report of a new question, into a folder that is no study's.
    pub fn write_apart(&self, report: &Report, folder: &Path) -> Result<(), Failure> {
        if Plan::load(folder)?.is_some() {
            return Err(LabError::file(
                folder,
                "has a study and its report; choose another folder",
            )
            .into());
        }
        self.write(report, folder)
    }
}

fn comparison(folder: &Path) -> Result<Plan, LabError> {
    match Plan::load(folder)? {
        Some(plan) if !plan.kind.is_paper() => Ok(plan),
        _ => Plan::under(folder).and(Err(LabError::file(
            folder,
            "is not the folder of a comparison, and so takes no new question",
        ))),
    }
}

fn asked(folder: &Path, mut plan: Plan, asking: &Asking) -> Result<Results, LabError> {
    let store = plan.store(folder);
    let versions = if asking.earlier.is_empty() { Vec::new() } else { store.versions(&plan)? };
    let added = asking
        .earlier
        .iter()
        .map(|(name, label)| plan.add_version(name, label.as_deref(), &versions));
    let caveats = added.collect::<Result<Vec<_>, _>>()?;
    plan.kind.set_tolerance(asking.tolerance.map(Tolerance::get));
    let mut results = Results::stored(&plan, &store)?;
    validate_whole(folder, &plan, &results, asking)?;
    results.caveats.extend(caveats);
    results
        .shorten(Budget { seconds: asking.time_limit.map(Seconds::get), work: asking.max_work })?;
    results.ask(asking.measure, asking.control.clone(), asking.by.clone());
    Ok(results)
}

fn validate_whole(
    folder: &Path,
    plan: &Plan,
    results: &Results,
    asking: &Asking,
) -> Result<(), LabError> {
    let missing = results.missing_runs();
    if missing == 0 || asking.partial {
        return Ok(());
    }
    let store = plan.store(folder);
    let unloaded = plan.own_runs().filter(|run| matches!(store.load(&run.key), Ok(None)));
    let damaged = unloaded.filter_map(|run| store.file(&run.key)).next();
    let damaged =
        damaged.map_or(String::new(), |file| format!(", and {} is damaged", file.display()));
    Err(LabError::file(
        folder,
        format!(
            "is cut short: {missing} of its {} runs are missing{damaged}. Repeat the command that made it, or see the rest with `{}`",
            plan.own_runs().count(),
            Argument("partial")
        ),
    ))
}
