//! `matheur check`

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use matheur_core::UnknownName;
use matheur_lab::check::{self, Case, Finding, Trajectories};
use matheur_lab::{LabError, Pool, Sources, Study, StudyRun};
use matheur_report::{junit, text_table};
use matheur_suite::{Failure, RunProgress, Suite, printable};
use matheur_text::files::write_atomically;
use matheur_text::{decode, read_bytes};

use crate::arguments::Check;
use crate::console::{note, print};

const USUAL_FILE: &str = "checks/trajectories.csv";
const BUILT_IN: &str =
    include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/checks/trajectories.csv"));

pub(crate) fn run(suite: &Suite, arguments: &Check) -> Result<(), Failure> {
    let usual = arguments
        .study
        .as_ref()
        .map_or(USUAL_FILE.into(), |it| it.with_extension("trajectories.csv"));
    let path = arguments.trajectories.as_deref().unwrap_or(&usual);
    let mut recorded = recorded(path, arguments)?;
    let scratch = matheur_suite::temporary_folder()?;
    let mut cases = suite.with_sources(scratch.path(), |sources| match &arguments.study {
        Some(study) => study_cases(study, arguments, sources),
        None => built_in_cases(suite, arguments, sources),
    })?;
    let pool = Pool { executor: &suite.executor()?, width: suite.width(arguments.jobs.jobs) };
    let runs = cases.iter().filter(|it| it.is_pending()).count();
    let mut progress = RunProgress::new(suite, "check", runs);
    check::run(
        &mut cases,
        recorded.as_mut(),
        arguments.bless,
        pool,
        &suite.environment(),
        &mut || progress.advance(),
    )?;
    drop(progress);

    let verdict = sum_up(&cases);
    let write = |path: &Path, bytes: &[u8]| {
        write_atomically(path, bytes).map_err(|error| LabError::file(path, error))
    };
    write(
        &arguments.junit,
        junit(&cases).map_err(|error| LabError::file(&arguments.junit, error))?.as_bytes(),
    )?;
    if let Some(mut recorded) = recorded.filter(|_| arguments.bless) {
        if arguments.algo.is_empty() && arguments.problem.is_empty() {
            recorded.prune(&cases);
        }
        write(path, &recorded.to_csv())?;
        note(format_args!("The trajectories are recorded in {}.", path.display()));
        if let count @ 1.. = recorded.count_timed(&cases) {
            note(format_args!(
                "warning: {count} run(s) depend on the clock, and so have no trajectory; give them a `max_work` that ends them first"
            ));
        }
    }
    verdict
}

/// A study has none until it is blessed.
fn recorded(path: &Path, arguments: &Check) -> Result<Option<Trajectories>, LabError> {
    let may_be_new = arguments.trajectories.is_none() || arguments.bless;
    let recorded = match (may_be_new && !path.exists(), &arguments.study) {
        (false, _) => read_bytes(path).and_then(|bytes| Trajectories::parse(&decode(&bytes)?)),
        (true, None) => Trajectories::parse(BUILT_IN),
        (true, Some(_)) if arguments.bless => Ok(Trajectories::default()),
        (true, Some(_)) => {
            note(format_args!(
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
    arguments: &Check,
    sources: &mut Sources,
) -> Result<Vec<Case>, Failure> {
    let all = Vec::from_iter(suite.registry.families().flat_map(|family| &family.algorithms));
    confirm("problem", &arguments.problem, all.iter().map(|it| it.problem))?;
    confirm("algorithm", &arguments.algo, all.iter().map(|it| it.name))?;
    let is_wanted = |problem: &str, algorithm: &str| {
        // A user's own program may have only some of the algorithms that the archive has.
        all.iter().any(|it| it.problem == problem && it.name == algorithm)
            && is_among(&arguments.problem, |it| it == problem)
            && is_among(&arguments.algo, |it| it == algorithm)
    };
    let own =
        arguments.optima.as_ref().map(|file| check::read_optima(file, sources)).transpose()?;
    let mut cases = check::cases(sources, &own.unwrap_or_default(), arguments.slow, &|it| {
        is_wanted(it.problem, it.name)
    })?;
    for paper in suite.papers(&[])? {
        let archive = suite.archive(paper.id());
        cases.extend(check::archived_cases(
            paper.id(),
            &archive,
            sources,
            arguments.slow,
            &is_wanted,
        )?);
    }
    not_empty(cases)
}

fn study_cases(
    path: &Path,
    arguments: &Check,
    sources: &mut Sources,
) -> Result<Vec<Case>, Failure> {
    let study_run =
        StudyRun::new(&Study::open(path)?, crate::BUILD.environment(), sources.scratch, sources)?;
    let mut cases = check::study_cases(&study_run, arguments.allowed_gap);
    let names = study_run.plan().variants.iter().flat_map(|it| [&*it.label, &*it.algorithm]);
    confirm("problem", &arguments.problem, cases.iter().map(|it| &*it.problem))?;
    confirm("algorithm", &arguments.algo, names)?;
    cases.retain(|case| {
        is_among(&arguments.problem, |it| it == case.problem)
            && is_among(&arguments.algo, |it| case.is_of(it))
    });
    match cases.iter().filter(|it| it.lacks_reference()).count() {
        0 => {}
        count if count < cases.len() => note(format_args!(
            "warning: {count} case(s) have no `optimum` or `best_known`, so their gap is not checked"
        )),
        _ => {
            return Err(LabError::file(
                path,
                "an allowed gap needs instances with an `optimum` or `best_known`",
            )
            .into());
        }
    }
    not_empty(cases)
}

/// Without names, all are wanted.
fn is_among(names: &[String], is_meant: impl Fn(&str) -> bool) -> bool {
    names.is_empty() || names.iter().any(|it| is_meant(it))
}

fn confirm<'a>(
    kind: &'static str,
    given: &[String],
    known: impl Iterator<Item = &'a str>,
) -> Result<(), UnknownName> {
    let known = BTreeSet::from_iter(known);
    given
        .iter()
        .find(|it| !known.contains(it.as_str()))
        .map_or(Ok(()), |it| Err(UnknownName::new(kind, it, known)))
}

fn not_empty(cases: Vec<Case>) -> Result<Vec<Case>, Failure> {
    match cases.is_empty() {
        true => Err(Failure::Usage("no case has this --algo and this --problem".to_owned())),
        false => Ok(cases),
    }
}

fn sum_up(cases: &[Case]) -> Result<(), Failure> {
    let mut counts: BTreeMap<(&str, &str), [usize; 3]> = BTreeMap::new();
    for Case { problem, algorithm, instance, finding, .. } in cases {
        let kind = match finding {
            Finding::Passed => 0,
            Finding::Failed(cause) => {
                print(format_args!(
                    "FAILED {algorithm} on {instance}: {} ({problem})",
                    printable(cause)
                ))?;
                1
            }
            Finding::Skipped(_) => 2,
        };
        counts.entry((problem, algorithm)).or_default()[kind] += 1;
    }
    let row = |(&(problem, algorithm), counts): (&(&str, &str), &[usize; 3])| {
        [&[problem, algorithm].map(str::to_owned)[..], &counts.map(|it| it.to_string())].concat()
    };
    print(text_table(
        &["problem", "algorithm", "passed", "failed", "skipped"],
        &Vec::from_iter(counts.iter().map(row)),
    ))?;
    let [passed, failed, skipped] =
        [0, 1, 2].map(|kind| counts.values().map(|it| it[kind]).sum::<usize>());
    print(format_args!("\ncheck: {passed} passed, {failed} failed, {skipped} skipped"))?;

    let missing = format!(
        "{skipped} cases lack their instance files; run `matheur fetch`, or set MATHEUR_MIRROR"
    );
    match (failed, skipped) {
        (0, 0) => Ok(()),
        (0, _) if std::env::var_os("CI").is_some_and(|it| !it.is_empty()) => {
            Err(Failure::Check(missing))
        }
        (0, _) => {
            note(format_args!("warning: {missing}"));
            Ok(())
        }
        _ => Err(Failure::Check(format!("{failed} case(s) failed"))),
    }
}
