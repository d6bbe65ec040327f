//! Holding algorithms against recorded optima and recorded trajectories.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use matheur_core::UnknownName;
use matheur_lab::repeat::check::{self, Case, Finding, Trajectories};
use matheur_lab::{Archive, LabError, Pool, Sources, Study, StudyRun};
use matheur_report::junit;
use matheur_text::files::write_atomically;
use matheur_text::{decode, read_bytes};

use crate::{Failure, RunProgress, Suite, printable, temporary_folder};

const USUAL_FILE: &str = "checks/trajectories.csv";

#[derive(Default)]
pub struct Checking {
    /// Without one, the registered algorithms are checked.
    pub study: Option<Study>,
    /// Only these, if any are named.
    pub problem: Vec<String>,
    pub algo: Vec<String>,
    pub optima: Option<PathBuf>,
    pub trajectories: Option<PathBuf>,
    pub allowed_gap: Option<f64>,
    pub slow: bool,
    /// Records the trajectories in place of judging them.
    pub bless: bool,
    pub junit: PathBuf,
    pub jobs: Option<NonZeroUsize>,
}

impl Suite {
    /// A line for each case that failed.
    pub fn failures(cases: &[Case]) -> impl Iterator<Item = String> {
        cases.iter().filter_map(|Case { problem, algorithm, instance, finding, .. }| {
            let Finding::Failed(cause) = finding else { return None };
            Some(format!("FAILED {algorithm} on {instance}: {} ({problem})", printable(cause)))
        })
    }

    /// Fails if a case did. In CI, so does a case that lacks its instance's file.
    pub fn judge_cases(&self, cases: &[Case]) -> Result<(), Failure> {
        let failed = cases.iter().filter(|case| matches!(case.finding, Finding::Failed(_))).count();
        let skipped =
            cases.iter().filter(|case| matches!(case.finding, Finding::Skipped(_))).count();
        let missing = format!(
            "{skipped} cases lack their instance files; run `matheur fetch`, or set MATHEUR_MIRROR"
        );
        match (failed, skipped) {
            (0, 0) => Ok(()),
            (0, _) if std::env::var_os("CI").is_some_and(|it| !it.is_empty()) => {
                Err(Failure::Check(missing))
            }
            (0, _) => {
                self.warn(missing);
                Ok(())
            }
            _ => Err(Failure::Check(format!("{failed} case(s) failed"))),
        }
    }

    pub fn check(&self, checking: &Checking) -> Result<Vec<Case>, Failure> {
        let usual = match &checking.study {
            Some(study) => study.file().map(|file| file.with_extension("trajectories.csv")),
            None => Some(USUAL_FILE.into()),
        };
        let path = checking.trajectories.as_deref().or(usual.as_deref());
        let mut recorded = match path {
            Some(path) => recorded(self, path, checking)?,
            None if checking.bless => {
                return Err(Failure::Usage("`bless` needs the file `trajectories`".to_owned()));
            }
            None => None,
        };
        let scratch = temporary_folder()?;
        let mut cases = self.with_sources(scratch.path(), |sources| match &checking.study {
            Some(study) => study_cases(self, study, checking, sources),
            None => built_in_cases(self, checking, sources),
        })?;
        let pool = Pool { executor: &self.executor()?, width: self.width(checking.jobs) };
        let runs = cases.iter().filter(|it| it.is_pending()).count();
        let mut progress = RunProgress::new(self, "check", runs);
        check::run(
            &mut cases,
            recorded.as_mut(),
            checking.bless,
            pool,
            &self.environment(),
            &mut || progress.advance(),
        )?;
        drop(progress);

        let write = |path: &Path, bytes: &[u8]| {
            write_atomically(path, bytes).map_err(|error| LabError::file(path, error))
        };
        write(
            &checking.junit,
            junit(&cases).map_err(|error| LabError::file(&checking.junit, error))?.as_bytes(),
        )?;
        if let Some((mut recorded, path)) = recorded.zip(path).filter(|_| checking.bless) {
            if checking.algo.is_empty() && checking.problem.is_empty() {
                recorded.prune(&cases);
            }
            write(path, &recorded.to_csv())?;
            self.note(format_args!("The trajectories are recorded in {}.", path.display()));
            if let count @ 1.. = recorded.count_timed(&cases) {
                self.warn(format_args!(
"{count} run(s) depend on the clock, and so have no trajectory; give them a `max_work` that ends them first"
            ));
            }
        }
        Ok(cases)
    }
}

/// A study has none until it is blessed.
fn recorded(
    suite: &Suite,
    path: &Path,
    checking: &Checking,
) -> Result<Option<Trajectories>, LabError> {
    let may_be_new = checking.trajectories.is_none() || checking.bless;
    let recorded = match (may_be_new && !path.exists(), &checking.study) {
        (false, _) => read_bytes(path).and_then(|bytes| Trajectories::parse(&decode(&bytes)?)),
        (true, None) => Trajectories::parse(suite.build.trajectories),
        (true, Some(_)) if checking.bless => Ok(Trajectories::default()),
        (true, Some(_)) => {
            suite.note(format_args!(
                "note: there is no {}, so no trajectory is checked; --bless writes it",
                path.display()
            ));
            return Ok(None);
        }
    };
    recorded.map(Some).map_err(|error| LabError::file(path, error))
}

fn built_in_cases(
    suite: &Suite,
    checking: &Checking,
    sources: &mut Sources,
) -> Result<Vec<Case>, Failure> {
    let all = Vec::from_iter(suite.registry.families().flat_map(|family| &family.algorithms));
    validate("problem", &checking.problem, all.iter().map(|it| it.problem))?;
    validate("algorithm", &checking.algo, all.iter().map(|it| it.name))?;
    let is_wanted = |problem: &str, algorithm: &str| {
        // A user's own program may have only some of the algorithms that the archive has.
        all.iter().any(|it| it.problem == problem && it.name == algorithm)
            && is_among(&checking.problem, |it| it == problem)
            && is_among(&checking.algo, |it| it == algorithm)
    };
    let own = checking.optima.as_ref().map(|file| check::read_optima(file, sources)).transpose()?;
    let mut cases = check::cases(sources, &own.unwrap_or_default(), checking.slow, &|it| {
        is_wanted(it.problem, it.name)
    })?;
    for paper in suite.papers(&[])? {
        let archive = suite.archive(paper.id());
        cases.extend(check::archived_cases(
            paper.id(),
            &archive,
            sources,
            checking.slow,
            &is_wanted,
        )?);
    }
    not_empty(cases)
}

fn study_cases(
    suite: &Suite,
    study: &Study,
    checking: &Checking,
    sources: &mut Sources,
) -> Result<Vec<Case>, Failure> {
    let study_run =
        StudyRun::new(study, Archive::default(), suite.environment(), sources.scratch, sources)?;
    let mut cases = check::study_cases(&study_run, checking.allowed_gap);
    let names = study_run.plan().variants.iter().flat_map(|it| [&*it.label, &*it.algorithm]);
    validate("problem", &checking.problem, cases.iter().map(|it| &*it.problem))?;
    validate("algorithm", &checking.algo, names)?;
    cases.retain(|case| {
        is_among(&checking.problem, |it| it == case.problem)
            && is_among(&checking.algo, |it| case.is_of(it))
    });
    match cases.iter().filter(|it| it.lacks_reference()).count() {
        0 => {}
        count if count < cases.len() => suite.warn(format_args!(
            "{count} case(s) have no `optimum` or `best_known`, so their gap is not checked"
        )),
        _ => {
            let cause = "an allowed gap needs instances with an `optimum` or `best_known`";
            let placed = study.file().map(|file| LabError::file(file, cause));
            return Err(placed.unwrap_or(LabError::Invalid(cause.to_owned())).into());
        }
    }
    not_empty(cases)
}

/// Without names, all are wanted.
fn is_among(names: &[String], is_meant: impl Fn(&str) -> bool) -> bool {
    names.is_empty() || names.iter().any(|it| is_meant(it))
}

fn validate<'a>(
    kind: &'static str,
    given: &[String],
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<(), UnknownName> {
    given.iter().try_for_each(|name| UnknownName::unless_among(kind, name, known.clone()))
}

fn not_empty(cases: Vec<Case>) -> Result<Vec<Case>, Failure> {
    match cases.is_empty() {
        true => Err(Failure::Usage("no case has this --algo and this --problem".to_owned())),
        false => Ok(cases),
    }
}
