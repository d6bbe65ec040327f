//! Running a stored record again, and telling what differs.

use std::sync::Arc;

use matheur_core::tolerance::agree;
use matheur_core::{Request, Sense, Status};
use matheur_text::files::sha256;

use super::{Aspect, Fact, Fingerprint};
use crate::{Inputs, Job, Kind, LabError, Program, Record, RunInstance, Sources, resolved};

/// The job that `record` came from, with today's code and today's instance file.
pub fn job(record: &Record, sources: &mut Sources) -> Result<Job, LabError> {
    let (tag, name) = (&record.instance, &record.request.algorithm);
    let run_instance = match (&tag.path, &tag.own_problem) {
        (Some(path), Some(problem)) => problem.run_instance(&tag.id, path)?,
        (Some(path), None) => {
            RunInstance::file(path, sources.registry.family(&tag.problem)?, &tag.options)?
                .named(&tag.id)
        }
        (None, _) => RunInstance::of_entry(
            &sources
                .catalog
                .entry(&tag.id, Some(&tag.problem))?
                .read_as(&tag.problem, &tag.options.values),
            sources.registry,
            sources.fetcher,
            sources.progress,
        )?,
    };
    let Request { parameters, .. } = &record.request;
    let (revision, solver) = match &record.program {
        Some(_) => (record.request.revision.clone(), None),
        None => {
            let algorithm = sources.registry.family(&tag.problem)?.algorithm(name)?;
            (algorithm.revision.clone(), algorithm.solver_version(parameters))
        }
    };
    let request = Request { revision, solver, ..record.request.clone() };
    let program = record.program.clone().map(Arc::new);
    Ok(Job { run_instance: Arc::new(run_instance), request, program, unjudged: None })
}

/// `job` as `record` had it: with its parameters, which another build may default otherwise, and with
/// the folders in which its Python found the user's modules.
pub fn as_recorded(job: &Job, record: &Record) -> Job {
    let with_search_path = |program: &Program, inputs: &Inputs| {
        let folders =
            inputs.of(Kind::SearchPath).map(|(name, _)| resolved(&program.folder.join(name)));
        Program { search_path: folders.collect(), ..program.clone() }
    };
    let mut run_instance = RunInstance::clone(&job.run_instance);
    if let Some(problem) = &mut run_instance.tag.own_problem {
        problem.checker = with_search_path(&problem.checker, &record.checker_inputs);
    }
    let program = job.program.as_ref().map(|program| with_search_path(program, &record.inputs));
    let request = Request { parameters: record.request.parameters.clone(), ..job.request.clone() };
    Job {
        run_instance: Arc::new(run_instance),
        request,
        program: program.map(Arc::new),
        unjudged: None,
    }
}

/// What in a record contradicts the rest of it. This needs no rerun.
pub fn inconsistency(record: &Record, sense: Sense) -> Option<&'static str> {
    let objectives: Vec<f64> = record.incumbents().map(|(_, objective)| objective).collect();
    let improve = objectives.windows(2).all(|pair| sense.excess(pair[1], pair[0]) < 0.0);
    let is_timed = record.outcome.stop.is_by_clock();
    // A program says itself that its time is up, and a solver may stop a little early.
    let has_met_limit = record
        .request
        .budget
        .seconds
        .is_some_and(|limit| record.outcome.seconds >= limit / 2.0 || record.program.is_some());
    let has_solution = matches!(record.outcome.status, Status::Optimal | Status::Feasible);
    let is_closed =
        record.outcome.bound.zip(record.outcome.objective).map(|(bound, best)| agree(best, bound));
    let is_proved = is_closed.unwrap_or(record.program.is_some());
    let faults = [
        (
            record.outcome.objective.is_some() != record.solution.is_some(),
            "it has an objective or a solution, but not both",
        ),
        (
            record.outcome.objective.is_some() != has_solution,
            "its status does not fit its solution",
        ),
        (
            record.outcome.status == Status::Optimal && !is_proved,
            "it is called optimal, but no bound reaches it",
        ),
        (
            objectives.last() != record.outcome.objective.as_ref() || !improve,
            "its incumbents do not lead to its objective",
        ),
        (
            is_timed && !has_met_limit,
            "it is said to have ended at a time limit that it did not meet",
        ),
    ];
    faults.into_iter().find(|(is_found, _)| *is_found).map(|(_, fault)| fault)
}

pub fn compare(recorded: &Record, now: &Record) -> Vec<Fact> {
    use Aspect::{Course, Environment, Measurement};
    type Read = fn(&Record) -> String;
    // A report judges each run against its reference value anew.
    let [recorded, now] = [recorded, now].map(|record| {
        let mut record = record.clone();
        record.withdraw_rejection();
        record
    });
    fn show(value: Option<impl ToString>) -> String {
        value.map_or("none".to_owned(), |it| it.to_string())
    }
    fn digest(text: &str) -> String {
        sha256(text.as_bytes())[..12].to_owned()
    }
    let facts: &[(Aspect, &str, Read)] = &[
        (Course, "bounds", |record| {
            let bounds = record.trace.iter().filter_map(|point| Some((point.work, point.bound?)));
            digest(&format!("{:?}", Vec::from_iter(bounds)))
        }),
        (Course, "solvers called", |record| record.solvers_called.join(", ")),
        (Environment, "instance", |it| it.instance.sha256.chars().take(12).collect()),
        (Environment, "algorithm's revision", |it| show(it.request.revision.as_ref())),
        (Environment, "version", |it| it.environment.version.clone()),
        (Environment, "commit", |it| show(it.environment.commit.as_ref())),
        (Environment, "build", |it| it.environment.build.clone()),
        (Environment, "solvers", |it| {
            Vec::from_iter(it.environment.solvers.iter().chain(&it.request.solver).cloned())
                .join(", ")
        }),
        (Environment, "machine", |it| it.environment.machine.to_string()),
        (Environment, "SIMD", |it| it.usage.simd.clone()),
        (Measurement, "seconds", |it| format!("{:.3}", it.outcome.seconds)),
        (Measurement, "CPU seconds", |it| format!("{:.3}", it.usage.cpu_seconds)),
        (Measurement, "peak memory, MB", |it| (it.usage.peak_memory_bytes / 1_000_000).to_string()),
    ];
    let others = facts
        .iter()
        .map(|&(aspect, name, read)| Fact::new(aspect, name, [&recorded, &now].map(read)));
    Fingerprint::of(&recorded).facts(&now).into_iter().chain(others).collect()
}
