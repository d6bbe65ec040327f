//! Cases that replay a sample of an archive's lines.

use std::collections::HashSet;
use std::sync::Arc;

use matheur_data::FetchError;

use super::{Case, Finding};
use crate::plan::line::{numbers, pairs};
use crate::repeat::Fingerprint;
use crate::{Archive, Job, LabError, Line, RunInstance, Sources};

/// The archived seconds that an algorithm's sample may take, and those under `--slow`.
const SECONDS: [f64; 2] = [0.5, 60.0];
const MOST_LINES: [usize; 2] = [4, 100];

/// A case for each file that was changed, and for some lines of each algorithm.
pub fn archived_cases(
    paper: &str,
    archive: &Archive,
    sources: &mut Sources,
    with_slow: bool,
    is_wanted: &dyn Fn(&str, &str) -> bool,
) -> Result<Vec<Case>, LabError> {
    let case = |name: &str, instance: String, finding: Finding| {
        let (problem, algorithm) = name.split_once('.').unwrap_or(("", name));
        Case::new(problem, algorithm, instance, finding)
    };
    let mut cases = Vec::new();
    for (name, fault) in archive.faults() {
        cases.push(case(name, format!("the archive of {paper}"), Finding::Failed(fault.clone())));
    }
    for (name, lines) in archive.algorithms() {
        let (problem, algorithm) = name.split_once('.').unwrap_or(("", name));
        if !is_wanted(problem, algorithm) {
            continue;
        }
        let case = |instance, finding| case(name, instance, finding);
        for line in sample(lines.collect(), usize::from(with_slow)) {
            let instance =
                format!("{} with seed {}, from the archive of {paper}", line.instance, line.seed);
            cases.push(match job(problem, algorithm, line, sources) {
                Ok(job) => Case {
                    job: Some(job),
                    archived: Some(Fingerprint::of_line(line)),
                    ..case(instance, Finding::not_run())
                },
                Err(LabError::Fetch(FetchError::Unavailable { file, .. })) => case(
                    instance,
                    Finding::Skipped(format!("{file} is missing; see `matheur fetch`")),
                ),
                Err(error) => case(instance, Finding::Failed(error.to_string())),
            });
        }
    }
    cases.retain(|it| is_wanted(&it.problem, &it.algorithm));
    Ok(cases)
}

/// Lines in the order of their random seeds, first one of each setting, while they fit the time.
/// If none does, the quickest.
fn sample(mut lines: Vec<&Line>, level: usize) -> Vec<&Line> {
    lines.retain(|line| line.time_limit.is_none());
    lines.sort_by_key(|it| it.seed);
    let (mut seen, mut left) = (HashSet::new(), SECONDS[level]);
    let short = lines.iter().copied().filter(|it| it.cpu <= SECONDS[level]);
    let (new, others): (Vec<&Line>, Vec<&Line>) = short.partition(|it| seen.insert(&it.settings));
    let fits = |line: &&Line| {
        let fits = line.cpu <= left;
        left -= if fits { line.cpu } else { 0.0 };
        fits
    };
    let mut sample =
        Vec::from_iter(new.into_iter().chain(others).filter(fits).take(MOST_LINES[level]));
    if sample.is_empty() {
        sample.extend(lines.into_iter().min_by(|a, b| a.cpu.total_cmp(&b.cpu)));
    }
    sample
}

fn job(
    problem: &str,
    algorithm: &str,
    line: &Line,
    sources: &mut Sources,
) -> Result<Job, LabError> {
    let entry = sources
        .catalog
        .entry(&line.instance, Some(problem))?
        .read_as(problem, &numbers(&line.options));
    let instance =
        RunInstance::of_entry(&entry, sources.registry, sources.fetcher, sources.progress)?;
    let settings: Vec<(String, String)> = pairs(&line.settings).collect();
    let mut job =
        Job::new(Arc::new(instance), algorithm, None, &settings, line.budget(), sources.registry)?;
    job.request.target = line.target;
    Ok(job.with_seed(line.seed))
}
