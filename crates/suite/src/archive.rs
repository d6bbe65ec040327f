//! Adding the runs that a paper's archive lacks.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use matheur_core::UnknownName;
use matheur_lab::{Archive, FULL, LabError, StudyRun};
use matheur_report::Paper;

use crate::paper_folder::{ARCHIVE, PaperFolder};
use crate::placement::Workers;
use crate::{Failure, Placement, RunProgress, Suite, paper_tunings, temporary_folder};

const RESULTS: &str = "results/archive";

pub struct Archiving {
    pub papers: Vec<PathBuf>,
    /// Only these algorithms and experiments, if any are named, and only so many repetitions.
    pub algo: Vec<String>,
    pub experiment: Vec<String>,
    pub repetitions: Option<u32>,
    /// First drops the algorithms' lines.
    pub redo: bool,
    pub dry_run: bool,
    pub placement: Placement,
}

#[derive(Default)]
pub struct Filled {
    /// For each experiment: its paper, its name, its runs, and those without a line.
    pub rows: Vec<Vec<String>>,
    /// Runs that failed, or had a time limit on a busy machine.
    pub refused: usize,
}

impl Suite {
    pub fn fill_archives(&self, archiving: &Archiving) -> Result<Filled, Failure> {
        let open = |folder: &PathBuf| {
            Ok(PaperFolder::open(folder)?.paper(&self.catalog)?.in_folder(folder)?)
        };
        let papers: Vec<Paper> =
            archiving.papers.iter().map(open).collect::<Result<_, Failure>>()?;
        validate_algorithms(self, &archiving.algo, &papers)?;
        let workers = Workers::new(self, &archiving.placement, Path::new(RESULTS))?;
        let mut filled = Filled::default();
        for (paper, folder) in papers.iter().zip(&archiving.papers) {
            filled.refused += fill(self, paper, folder, archiving, &workers, &mut filled.rows)?;
        }
        Ok(filled)
    }
}

/// Fails on an `--algo` that is neither built in nor named in one of the studies.
fn validate_algorithms(
    suite: &Suite,
    names: &[String],
    papers: &[Paper],
) -> Result<(), UnknownName> {
    let built_in = suite.registry.families().flat_map(|family| &family.algorithms);
    let built_in =
        built_in.flat_map(|it| [it.name.to_owned(), format!("{}.{}", it.problem, it.name)]);
    let experiments = papers.iter().flat_map(|paper| &paper.study().experiments);
    let named =
        experiments.flat_map(|experiment| &experiment.algorithms).map(|entry| entry.name.clone());
    let tuned =
        papers.iter().flat_map(Paper::all_tunings).map(|tuning| tuning.task.algorithm.clone());
    let known: Vec<String> = built_in.chain(named).chain(tuned).collect();
    names.iter().try_for_each(|name| {
        UnknownName::unless_among("algorithm", name, known.iter().map(String::as_str))
    })
}

/// Adds a row for each experiment, and returns how many runs were of no use.
fn fill(
    suite: &Suite,
    paper: &Paper,
    folder: &Path,
    Archiving { algo, experiment, redo, dry_run, repetitions, .. }: &Archiving,
    workers: &Workers,
    rows: &mut Vec<Vec<String>>,
) -> Result<usize, Failure> {
    let _lock = (!dry_run).then(|| lock(folder)).transpose()?;
    let (home, scratch) = (folder.join(ARCHIVE), temporary_folder()?);
    let is_wanted = |name: &str| {
        algo.is_empty()
            || algo.iter().any(|it| {
                it == name || name.split_once('.').is_some_and(|own| own.1 == it.replace('/', "-"))
            })
    };
    let mut archive = Archive::open(&home)?;
    archive
        .faults()
        .values()
        .for_each(|it| suite.warn(format_args!("{it}; its run counts as missing")));
    archive.forget(|name| *redo && is_wanted(name));
    let study = paper.study().clone().in_profile(FULL, true);
    let mut study_run = suite.with_sources(scratch.path(), |sources| {
        sources.fetcher.only_plans = *dry_run;
        StudyRun::new(&study, archive, workers.environment.clone(), scratch.path(), sources)
    })?;
    study_run
        .missing_files()
        .for_each(|it| suite.warn(format_args!("{it}\nIts runs are left out.")));

    for cause in study_run.plan().archive.iter().flat_map(|state| &state.stale) {
        suite.warn(format_args!("{cause}, so those count as missing"));
    }

    let names = Vec::from_iter(study_run.forecast()?.into_iter().map(|it| it.experiment));
    let known = || names.iter().chain(paper.tunings(FULL).map(|it| &it.0.id)).map(String::as_str);
    experiment
        .iter()
        .try_for_each(|name| UnknownName::unless_among("experiment", name, known()))?;
    let is_chosen =
        |name: &String| !dry_run && (experiment.is_empty() || experiment.contains(name));
    let is_due =
        |name: &str, repetition| is_wanted(name) && repetitions.is_none_or(|it| repetition < it);
    let mut refused = 0;
    for name in names {
        let places = study_run.unarchived(&name, &is_due);
        if is_chosen(&name) && !places.is_empty() {
            let mut progress = RunProgress::new(suite, &name, places.len());
            let has_trace = paper.needs_trace(&name);
            refused += study_run
                .archive(&places, has_trace, &home, workers.pool(), &mut |it| progress.take(it))?;
        }
        let runs = study_run.plan().runs.iter().filter(|it| it.experiment == name).count();
        let lacking = study_run.unarchived(&name, &|_, _| true).len();
        rows.push(vec![paper.id().to_owned(), name, runs.to_string(), lacking.to_string()]);
    }
    for (tuning, effort) in paper.tunings(FULL) {
        let is_own = is_wanted(&format!(
            "{}.{}",
            tuning.task.problem.as_deref().unwrap_or_default(),
            tuning.task.algorithm
        ));
        let is_known =
            study_run.plan().archive.as_ref().is_some_and(|it| it.tunings.contains_key(&tuning.id));
        let mut is_lacking = !is_known || *redo && is_own;
        if is_lacking && is_own && is_chosen(&tuning.id) && repetitions.is_none() {
            // Its runs are stored, so that it can be resumed.
            let runs = Path::new(RESULTS).join(paper.id());
            paper_tunings::carry_out(suite, tuning, FULL, &runs, workers)?;
            if let Some(tuned) = paper_tunings::stored(tuning, &runs)? {
                Archive::write_tuning(&home, &tuning.id, &tuned.entry())?;
                is_lacking = false;
            }
        }
        let counts =
            [effort.budget, usize::from(is_lacking) * effort.budget].map(|it| it.to_string());
        rows.push([[paper.id().to_owned(), tuning.id.clone()], counts].concat());
    }
    if !dry_run {
        study_run.prune_archive(&home)?;
    }
    Ok(refused)
}

/// Two commands would overwrite each other's lines.
fn lock(folder: &Path) -> Result<File, LabError> {
    let file = File::open(folder).map_err(|error| LabError::file(folder, error))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(LabError::file(folder, "another matheur command is writing its archive"))
        }
        _ => Ok(file),
    }
}
