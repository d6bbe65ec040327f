//! One run that is not stored.

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use matheur_core::{Budget, Stop};
use matheur_lab::{
    Environment, Executor, InstanceTag, Job, LabError, ParameterFile, Program, Record, RunInstance,
};
use matheur_text::Argument;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Failure, InstanceName, Suite};

/// A heuristic may never end by itself.
const DEFAULT_SECONDS: f64 = 10.0;

#[derive(Deserialize)]
pub struct Solving {
    /// An algorithm's name, or a program's file.
    pub algo: String,
    pub seed: u64,
    pub time_limit: Option<f64>,
    pub max_work: Option<u64>,
    pub target: Option<f64>,
    pub threads: NonZeroU16,
    /// A file of parameters, and the settings that override it.
    pub parameters: Option<PathBuf>,
    pub set: Vec<(String, String)>,
}

pub struct Solved {
    pub run_instance: Arc<RunInstance>,
    pub record: Record,
}

impl Suite {
    pub fn solve(&self, name: &InstanceName, solving: &Solving) -> Result<Solved, Failure> {
        let run_instance = match self.own_run_instance(name)? {
            Some(run_instance) => run_instance,
            None => self.run_instance(&instance(self, name, &solving.algo))?.0,
        };
        self.note_reading(&run_instance);
        self.solve_run_instance(run_instance, solving)
    }

    pub fn solve_run_instance(
        &self,
        run_instance: RunInstance,
        solving: &Solving,
    ) -> Result<Solved, Failure> {
        if solving.time_limit.is_some_and(|it| it <= 0.0 || it > 1e15) {
            return Err(Failure::Usage(format!(
                "`{}` must be above 0, up to 1e15",
                Argument("time-limit")
            )));
        }
        if solving.threads.get() > 1024 {
            return Err(Failure::Usage(format!("`{}` must be at most 1024", Argument("threads"))));
        }
        let job = job(self, Arc::new(run_instance), solving)?;
        // The record is not stored, so the machine need not be asked about.
        let record = self.executor()?.run(&job, &Environment::default())?;
        if !record.outcome.stop.is_fault() && !record.log.is_empty() {
            self.note(record.log.trim_end());
        }
        record.warnings.iter().for_each(|it| self.warn(format_args!("the program {it}")));
        Ok(Solved { run_instance: job.run_instance, record })
    }
}

impl Solved {
    /// Fails unless the run had an ordinary end.
    pub fn outcome(&self) -> Result<(), Failure> {
        let error = self.record.outcome.error.clone();
        match self.record.outcome.stop {
            Stop::Interrupted => Err(Failure::Interrupted),
            Stop::CheckerFailed => Err(Failure::Usage(error.unwrap_or_default())),
            stop if stop.is_fault() => Err(Failure::Check(error.unwrap_or(stop.to_string()))),
            _ => Ok(()),
        }
    }

    pub fn json(&self) -> String {
        let Self { run_instance, record } = self;
        let mut fields = json!({
            "instance": record.instance.id,
            "problem": record.instance.problem,
            "algorithm": record.request.algorithm,
            "parameters": record.request.parameters,
            "solver": record.request.solver,
            "seed": record.request.seed,
            "seconds_to_best": record.seconds_to_best,
            "cpu_seconds": record.usage.cpu_seconds,
            "peak_memory_bytes": record.usage.peak_memory_bytes,
            "notes": run_instance.notes,
            "trace": record.trace,
            "solution": record.solution,
        });
        if let (Value::Object(fields), Value::Object(outcome)) =
            (&mut fields, json!(record.outcome))
        {
            fields.extend(outcome);
        }
        fields.to_string()
    }
}

fn job(suite: &Suite, run_instance: Arc<RunInstance>, solving: &Solving) -> Result<Job, Failure> {
    let Solving { algo: name, seed, .. } = solving;
    let file = solving.parameters.as_ref().map(|it| ParameterFile::open(it, name)).transpose()?;
    let settings = [file.unwrap_or_default().settings(), solving.set.clone()].concat();
    let here = std::env::current_dir().map_err(|it| LabError::file(Path::new("."), it))?;
    let program = Program::named(name, &here).transpose().map_err(Failure::Usage)?.map(Arc::new);
    let InstanceTag { id, problem, .. } = &run_instance.tag;
    let family = suite.registry.family(problem).ok().filter(|_| program.is_none());
    let algorithm = family
        .map(|family| family.algorithm(name))
        .transpose()
        .map_err(|unknown| Failure::Usage(format!("{unknown} ({id} is read as {problem})")))?;
    let budget = budget(suite, solving, algorithm.is_some_and(|algorithm| algorithm.finite));
    let mut job =
        Job::new(run_instance.clone(), name, program, &settings, budget, &suite.registry)?;
    job.request.target = solving.target.map(|target| run_instance.loosened(target));
    if algorithm.is_none_or(|algorithm| algorithm.threaded) {
        job.request.threads = solving.threads.get().into();
    } else if solving.threads.get() > 1 {
        suite.warn(format_args!("`{name}` runs on one thread"));
    }
    Ok(job.with_seed(*seed))
}

fn budget(suite: &Suite, solving: &Solving, ends_by_itself: bool) -> Budget {
    let mut budget = Budget { seconds: solving.time_limit, work: solving.max_work };
    if budget == Budget::default() && !ends_by_itself {
        suite.note(format_args!(
            "note: the run has at most {DEFAULT_SECONDS} s; see {} and {}",
            Argument("time-limit"),
            Argument("max-work")
        ));
        budget.seconds = Some(DEFAULT_SECONDS);
    }
    budget
}

/// Of an id with several problems, the first that has the algorithm is meant.
fn instance(suite: &Suite, instance: &InstanceName, algo: &str) -> InstanceName {
    let mut open = suite.open_problems(instance);
    open.retain(|family| family.algorithm(algo).is_ok());
    if let [first, others @ ..] = &open[..]
        && !others.is_empty()
    {
        let others = Vec::from_iter(others.iter().map(|it| it.name)).join(" and ");
        suite.note(format_args!(
            "note: solving it as {}; {} also takes {others}",
            first.name,
            Argument("problem")
        ));
    }
    open.first().map_or_else(|| instance.clone(), |it| instance.as_problem(it.name))
}
