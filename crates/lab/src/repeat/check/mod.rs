//! The regression check: every registered algorithm against recorded optima and recorded steps.
//!
//! The cases follow from the registry and the catalog, so a new algorithm needs no entry here.

mod archived;
mod optima;
mod refutations;
mod study;
mod trajectories;

use std::sync::Arc;

use matheur_core::{AlgorithmInfo, Budget, Family, Registry, Status};
use matheur_data::{Coverage, Entry, FetchError, ReferenceKind};

pub use archived::archived_cases;
pub use optima::read_optima;
pub use study::study_cases;
pub use trajectories::Trajectories;

use super::Fingerprint;
use crate::{Environment, Job, LabError, Pool, Record, RunInstance, Sources};

/// Only a guard against a hang: a case that needs this long fails.
const SECONDS: f64 = 120.0;
/// A user's file that is larger goes to the native `exact` alone.
const SMALL_BYTES: u64 = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    Passed,
    Failed(String),
    /// Its instance file could not be had.
    Skipped(String),
}

/// One algorithm on one instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    pub problem: String,
    pub algorithm: String,
    pub instance: String,
    pub seconds: f64,
    pub finding: Finding,
    job: Option<Job>,
    must_prove: bool,
    steps: Steps,
    allowed_gap: Option<f64>,
    archived: Option<Fingerprint>,
}

/// Whether a case must take the steps that are recorded for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Steps {
    Free,
    Recorded,
    /// A run of a user's study, which the clock may end.
    IfRepeatable,
}

impl Finding {
    fn not_run() -> Self {
        Self::Skipped("not run".to_owned())
    }
}

impl Case {
    /// Whether [`run`] has a run to make for it. It has none if the instance file is missing.
    pub fn is_pending(&self) -> bool {
        self.job.is_some()
    }

    fn new(problem: &str, algorithm: &str, instance: String, finding: Finding) -> Self {
        Self {
            problem: problem.to_owned(),
            algorithm: algorithm.to_owned(),
            instance,
            seconds: 0.0,
            finding,
            job: None,
            must_prove: false,
            steps: Steps::Free,
            allowed_gap: None,
            archived: None,
        }
    }

    /// Whether its algorithm has this name or label.
    pub fn is_of(&self, algorithm: &str) -> bool {
        self.algorithm == algorithm
            || self.job.as_ref().is_some_and(|it| it.request.algorithm == algorithm)
    }

    /// Whether it has an allowed gap, but nothing to measure that against.
    pub fn lacks_reference(&self) -> bool {
        self.allowed_gap.is_some()
            && self.job.as_ref().is_some_and(|it| it.run_instance.reference.is_none())
    }
}

/// An instance for the cases, or why it is missing.
struct CaseInstance {
    id: String,
    run_instance: Result<Arc<RunInstance>, String>,
    coverage: Coverage,
    /// Heuristics' steps are recorded on it.
    is_sampled: bool,
}

/// All cases, none of them run yet. `own` instances replace the catalog's of the same id. The
/// catalog's slow instances are left out unless `with_slow`.
pub fn cases(
    sources: &mut Sources,
    own: &[RunInstance],
    with_slow: bool,
    is_wanted: &dyn Fn(&AlgorithmInfo) -> bool,
) -> Result<Vec<Case>, LabError> {
    let mut cases = Vec::new();
    for family in sources.registry.families().filter(|it| it.algorithms.iter().any(is_wanted)) {
        let instances = case_instances(family, sources, own, with_slow)?;
        let has_optimum =
            |it: &CaseInstance| it.run_instance.as_ref().is_ok_and(|it| it.reference.is_some());
        let has_optima = instances.iter().any(|it| it.coverage == Coverage::All && has_optimum(it));
        for algorithm in family.algorithms.iter().filter(|it| !it.is_adapter && is_wanted(it)) {
            let suits = |it: &&CaseInstance| match algorithm.exact {
                // The generated instance is the last resort: it has no optimum to hit.
                true if it.run_instance.is_ok() && !has_optimum(it) => !has_optima,
                true => it.coverage == Coverage::All || algorithm.name == "exact",
                false => it.coverage == Coverage::All || it.is_sampled,
            };
            for instance in instances.iter().filter(suits) {
                cases.push(case(algorithm, instance, sources.registry)?);
            }
        }
    }
    Ok(cases)
}

/// Runs the cases and fills in their findings. With `bless`, `recorded` takes the steps of the
/// sound runs instead of judging them. Without any `recorded` steps, none are judged.
pub fn run(
    cases: &mut [Case],
    mut recorded: Option<&mut Trajectories>,
    bless: bool,
    pool: Pool,
    environment: &Environment,
    on_case: &mut dyn FnMut(),
) -> Result<(), LabError> {
    let ready: Vec<(usize, Job)> =
        cases.iter_mut().enumerate().filter_map(|(at, it)| Some((at, it.job.take()?))).collect();
    let mut answers = refutations::Answers::default();
    pool.run(&Vec::from_iter(ready.iter().map(|it| &it.1)), environment, &mut |index, record| {
        answers.add(ready[index].0, &record, ready[index].1.run_instance.sense);
        let case = &mut cases[ready[index].0];
        let mut result = match case.archived.as_ref().map(|line| line.difference(&record)) {
            Some(None) => Ok(()),
            Some(Some(difference)) => Err(format!(
                "{difference} in the archive; if that is meant, run `matheur archive baselines/* --algo {}.{} --redo`",
                case.problem, case.algorithm
            )),
            None if case.steps == Steps::IfRepeatable => study::judge(&record, &ready[index].1, case.allowed_gap),
            None => judge(&record, case.must_prove),
        };
        if let Some(recorded) = recorded.as_mut().filter(|_| case.steps != Steps::Free && result.is_ok()) {
            let is_repeatable = case.steps == Steps::Recorded || study::is_worth_recording(&record);
            if bless {
                recorded.bless(case, Some(&record).filter(|_| is_repeatable));
            }
            // Whether a timed run ends early depends on the machine, so it may have no steps on record.
            let must_have_steps = is_repeatable && record.request.budget.work.is_some();
            if must_have_steps || recorded.has(case) {
                result = recorded.validate(case, &record);
            }
        }
        (case.seconds, case.finding) =
            (record.outcome.seconds, result.map_or_else(Finding::Failed, |()| Finding::Passed));
        on_case();
        Ok(())
    })?;
    for (at, cause) in answers.refutations() {
        recorded.iter_mut().filter(|_| bless).for_each(|recorded| recorded.bless(&cases[at], None));
        cases[at].finding = Finding::Failed(cause);
    }
    Ok(())
}

/// The executor has held the record against the reference value already.
fn judge(record: &Record, must_prove: bool) -> Result<(), String> {
    match record.outcome.stop {
        stop if stop.is_fault() => Err(record.outcome.error.clone().unwrap_or(stop.to_string())),
        stop if stop.is_by_clock() => Err(format!("it did not end within {SECONDS} s")),
        _ if must_prove && record.outcome.status != Status::Optimal => {
            Err("it did not prove the optimum".to_owned())
        }
        _ if record.outcome.objective.is_none() => Err("it found no solution".to_owned()),
        _ => Ok(()),
    }
}

fn case(
    algorithm: &AlgorithmInfo,
    instance: &CaseInstance,
    registry: &Registry,
) -> Result<Case, LabError> {
    let seconds = (instance.coverage != Coverage::Slow).then_some(SECONDS);
    let budget = Budget { seconds, work: (!algorithm.exact).then_some(algorithm.check_work) };
    let job = |instance| Job::new(instance, algorithm.name, None, &[], budget, registry);
    let finding =
        instance.run_instance.clone().err().map_or_else(Finding::not_run, Finding::Skipped);
    Ok(Case {
        job: instance.run_instance.clone().ok().map(job).transpose()?.map(|job| job.with_seed(1)),
        must_prove: algorithm.exact,
        steps: if !algorithm.exact && instance.is_sampled { Steps::Recorded } else { Steps::Free },
        ..Case::new(algorithm.problem, algorithm.name, instance.id.clone(), finding)
    })
}

fn case_instances(
    family: &Family,
    sources: &mut Sources,
    own: &[RunInstance],
    with_slow: bool,
) -> Result<Vec<CaseInstance>, LabError> {
    let ready = |run_instance: RunInstance, is_sampled| CaseInstance {
        id: run_instance.tag.id.clone(),
        coverage: match run_instance.path.metadata().is_ok_and(|it| it.len() <= SMALL_BYTES) {
            true => Coverage::All,
            false => Coverage::Exact,
        },
        run_instance: Ok(Arc::new(run_instance)),
        is_sampled,
    };
    let generated =
        RunInstance::generated(&format!("generated/{}", family.name), family, sources.scratch)?;
    let mut instances = Vec::from_iter(generated.map(|instance| ready(instance, true)));
    let is_wanted = |it: &&Entry| {
        let is_asked_for = with_slow || own.iter().any(|own| own.tag.id == it.id);
        it.problem == family.name
            && it.reference.as_ref().is_some_and(|it| it.kind == ReferenceKind::Optimum)
            && (is_asked_for || it.coverage != Coverage::Slow)
    };
    for entry in sources.catalog.entries().filter(is_wanted) {
        let run_instance =
            match RunInstance::fetched(entry, family, sources.fetcher, sources.progress) {
                Err(LabError::Fetch(FetchError::Unavailable { .. })) => {
                    Err(format!("{} is missing; see `matheur fetch`", entry.file.path))
                }
                other => Ok(Arc::new(other?)),
            };
        let (id, coverage, is_sampled) = (entry.id.clone(), entry.coverage, entry.has_steps);
        instances.push(CaseInstance { id, run_instance, coverage, is_sampled });
    }
    for run_instance in own.iter().filter(|it| it.tag.problem == family.name) {
        match instances.iter_mut().find(|it| it.id == run_instance.tag.id) {
            Some(listed) => listed.run_instance = Ok(Arc::new(run_instance.clone())),
            None => instances.push(ready(run_instance.clone(), false)),
        }
    }
    Ok(instances)
}
