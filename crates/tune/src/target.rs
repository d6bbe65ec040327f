//! A task with its instances in hand: its split, its space, and its runs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use matheur_core::files::write_atomically;
use matheur_core::{AlgorithmInfo, Rng, Values, derive_seed};
use matheur_lab::{
    Campaign, Environment, FORMAT_VERSION, Job, LabError, ParameterFile, Pool, Record, Sources,
    Store, Study,
};

use crate::space::Scale;
use crate::task::TUNED;
use crate::{Configuration, Method, Outcome, Space, Task, Trials, irace};

/// The test's seeds are the same whatever the tuner's, so that methods can be compared.
const TEST_SEED: u32 = 1;

pub struct Target {
    pub(crate) task: Task,
    pub(crate) folder: PathBuf,
    environment: Environment,
    /// Absent for an outside program.
    algorithm: Option<AlgorithmInfo>,
    pub(crate) space: Space,
    /// A job for each instance, with its name.
    pub(crate) training: Vec<(String, Job)>,
    test: Vec<(String, Job)>,
}

impl Target {
    /// Its runs go under `folder`.
    pub fn new(
        task: Task,
        folder: &Path,
        environment: Environment,
        sources: &mut Sources,
    ) -> Result<Self, LabError> {
        let mut target = Self::unsplit(task, folder, environment, sources)?;
        let files = |jobs: &[(String, Job)]| {
            BTreeSet::from_iter(jobs.iter().map(|it| it.1.subject.tag.sha256.clone()))
        };
        if target.task.test.is_empty() {
            // Instances that share a file, as capa's four do, stay together.
            let mut all = Vec::from_iter(files(&target.training));
            Rng::new(TEST_SEED.into()).shuffle(&mut all);
            let held = &all[..all.len() / 2];
            target.test = target
                .training
                .extract_if(.., |it| held.contains(&it.1.subject.tag.sha256))
                .collect();
        } else {
            target.test =
                jobs(&target.task, &target.task.test, folder, &target.environment, sources)?;
        }
        let seen = files(&target.training);
        match target.test.iter().find(|it| seen.contains(&it.1.subject.tag.sha256)) {
            _ if target.test.is_empty() => Err(invalid(
                "tuning needs two instance files, so that one can be kept for the test",
            )),
            Some((name, _)) => Err(invalid(&format!(
                "{name} is a test instance, but its file is also among those for training"
            ))),
            None => target.with_space(),
        }
    }

    /// With all its instances for training, and no space.
    pub(crate) fn unsplit(
        task: Task,
        folder: &Path,
        environment: Environment,
        sources: &mut Sources,
    ) -> Result<Self, LabError> {
        let training = jobs(&task, &task.instances, folder, &environment, sources)?;
        let problem = &training[0].1.subject.tag.problem;
        if training.iter().any(|it| it.1.subject.tag.problem != *problem) {
            return Err(invalid("the instances are of several problems; give `--problem`"));
        }
        let algorithm = if task.command.is_some() {
            None
        } else {
            Some(sources.registry.family(problem)?.algorithm(&task.algorithm)?.clone())
        };
        Ok(Self {
            task,
            folder: folder.to_owned(),
            environment,
            algorithm,
            space: Space { axes: Vec::new() },
            training,
            test: Vec::new(),
        })
    }

    fn with_space(mut self) -> Result<Self, LabError> {
        let mut axes = Space::new(
            self.algorithm.as_ref().map(|it| &it.parameters[..]),
            &self.task.parameters,
        )?
        .axes;
        for axis in &mut axes {
            let confirm =
                |value: &str| self.values(&[(axis.name.clone(), value.to_owned())]).map(drop);
            match axis.scale.clone() {
                // This build may lack a choice, such as SCIP.
                Scale::Choices(all) if self.task.parameters.is_empty() => {
                    axis.scale =
                        Scale::Choices(all.into_iter().filter(|it| confirm(it).is_ok()).collect())
                }
                Scale::Choices(all) => all.iter().try_for_each(|it| confirm(it))?,
                Scale::Numbers { .. } => confirm(&axis.text(0.0)).and(confirm(&axis.text(1.0)))?,
            }
        }
        axes.retain(|it| {
            !self.task.set.contains_key(&it.name)
                && (it.choices() != Some(1) || !self.task.parameters.is_empty())
        });
        self.space = Space { axes };
        match self.space.axes.is_empty() {
            true => {
                Err(invalid(&format!("`{}` has no parameter left to tune", self.task.algorithm)))
            }
            false => Ok(self),
        }
    }

    /// The numbers of training and of test instances.
    pub fn sizes(&self) -> (usize, usize) {
        (self.training.len(), self.test.len())
    }

    fn values(&self, configuration: &[(String, String)]) -> Result<Values, LabError> {
        let settings =
            Vec::from_iter(self.task.set.clone().into_iter().chain(configuration.iter().cloned()));
        Ok(self
            .algorithm
            .as_ref()
            .map_or_else(|| Ok(Values::undeclared(&settings)), |it| it.values(&settings))?)
    }

    pub(crate) fn job(
        &self,
        instance: usize,
        configuration: &[(String, String)],
        seed: u64,
    ) -> Result<Job, LabError> {
        let mut job = self.training[instance].1.clone();
        (job.request.parameters, job.request.seed) = (self.values(configuration)?, seed);
        Ok(job)
    }

    pub(crate) fn run(&self, jobs: &[Job], pool: Pool) -> Result<Vec<Record>, LabError> {
        Store::new(&self.folder, &self.environment).obtain(jobs, pool, &self.environment)
    }

    /// Tunes, and writes the outcome and the parameter file. `on_record` hears of each run.
    pub fn tune(
        &self,
        method: Method,
        budget: usize,
        seed: u64,
        pool: Pool,
        on_record: &mut dyn FnMut(&Record),
    ) -> Result<Outcome, LabError> {
        if method == Method::Irace && !pool.executor.is_local() {
            return Err(invalid("irace starts its own runs, so it takes only the local executor"));
        }
        let _lock = Store::new(&self.folder, &self.environment).lock()?;
        let (mut order, mut firsts, mut failures) =
            (Vec::from_iter(0..self.training.len()), BTreeMap::new(), 0);
        Rng::new(seed).shuffle(&mut order);
        let mut response = |asked: &[(Configuration, usize)]| {
            let instance = |block: usize| order[block % order.len()];
            let job = |(configuration, block): &(Configuration, usize)| {
                self.job(
                    instance(*block),
                    configuration,
                    derive_seed(seed, "tuning", *block as u32),
                )
            };
            let (jobs, mut costs): (Vec<Job>, _) =
                (asked.iter().map(job).collect::<Result<_, _>>()?, Vec::new());
            // In batches, so that progress shows.
            for (jobs, asked) in jobs.chunks(16 * pool.width).zip(asked.chunks(16 * pool.width)) {
                for ((record, job), (_, block)) in self.run(jobs, pool)?.iter().zip(jobs).zip(asked)
                {
                    on_record(record);
                    let yardstick =
                        |objective: f64| *firsts.entry(instance(*block)).or_insert(objective);
                    let cost = cost(record, job, yardstick);
                    failures += usize::from(cost.is_none());
                    costs.push(cost.unwrap_or(f64::INFINITY));
                }
            }
            Ok(costs)
        };
        let mut trials = Trials::new(&self.space, budget, &mut response);
        let (best, surface) = if method == Method::Irace {
            (irace::tune(self, budget, seed, pool.width)?, None)
        } else {
            method.tune(&mut trials, seed)?
        };
        let runs = (method != Method::Irace).then_some(trials.runs());
        if runs == Some(failures) {
            return Err(invalid(
                "no run found a solution; try the algorithm with `solve`, or give it a longer run",
            ));
        }
        self.write(&best)?;
        let names = |jobs: &[(String, Job)]| jobs.iter().map(|it| it.0.clone()).collect();
        let parameters = self
            .space
            .axes
            .iter()
            .zip(best)
            .map(|(axis, (name, value))| {
                [name, axis.describe(), axis.default.clone().unwrap_or_default(), value]
            })
            .collect();
        let (algorithm, training, test) =
            (self.task.algorithm.clone(), names(&self.training), names(&self.test));
        let outcome = Outcome {
            format_version: FORMAT_VERSION,
            algorithm,
            method,
            seed,
            budget,
            runs,
            failures,
            training,
            test,
            parameters,
            surface,
        };
        outcome.save(&self.folder).map(|()| outcome)
    }

    fn write(&self, best: &Configuration) -> Result<(), LabError> {
        // A number or a switch is written bare, if it reads back as the same text.
        let value = |text: String| {
            text.parse::<toml::Value>()
                .ok()
                .filter(|it| matheur_lab::setting(it) == text && !it.is_array())
                .unwrap_or(text.into())
        };
        let file = ParameterFile {
            algorithm: self.task.algorithm.clone(),
            set: self
                .task
                .set
                .clone()
                .into_iter()
                .chain(best.clone())
                .map(|(name, text)| (name, value(text)))
                .collect(),
            tuned_on: self
                .training
                .iter()
                .map(|(name, job)| (name.clone(), job.subject.tag.sha256.clone()))
                .collect(),
        };
        let path = self.folder.join(TUNED);
        let text = toml::to_string(&file).map_err(|error| LabError::file(&path, error))?;
        write_atomically(&path, text.as_bytes()).map_err(|error| LabError::file(&path, error))
    }

    /// The tuned parameters against the defaults, on the test instances.
    pub fn test(&self, outcome: &Outcome, repetitions: u32) -> Result<Study, LabError> {
        let column = |place: usize| {
            outcome
                .parameters
                .iter()
                .filter(move |it| !it[place].is_empty())
                .map(move |it| (it[0].clone(), it[place].clone()))
        };
        self.task.study(
            &outcome.test,
            vec![
                self.task.contender("default", column(2)),
                self.task.contender("tuned", column(3)),
            ],
            repetitions,
            TEST_SEED,
        )
    }
}

/// The gap in percent, to the reference value or else to what `yardstick` makes of the objective.
pub(crate) fn cost(record: &Record, job: &Job, yardstick: impl FnOnce(f64) -> f64) -> Option<f64> {
    let objective = record.objective.filter(|_| !record.stop.is_fault())?;
    let reference =
        job.subject.reference.as_ref().map_or_else(|| yardstick(objective), |it| it.value);
    Some(
        job.subject.sense.excess(objective, reference)
            * if reference == 0.0 { 1.0 } else { 100.0 / reference.abs() },
    )
}

fn jobs(
    task: &Task,
    instances: &[String],
    folder: &Path,
    environment: &Environment,
    sources: &mut Sources,
) -> Result<Vec<(String, Job)>, LabError> {
    let campaign = Campaign::new(
        &task.study(instances, vec![task.contender("default", [])], 1, TEST_SEED)?,
        environment.clone(),
        folder,
        sources,
    )?;
    let suffix = task.problem.as_ref().map_or(String::new(), |it| format!(" as {it}"));
    let name = |id: &str| id.strip_suffix(&suffix).unwrap_or(id).to_owned();
    Ok(campaign
        .plan()
        .runs
        .iter()
        .zip(campaign.jobs())
        .map(|(run, job)| (name(&run.instance), job.clone()))
        .collect())
}

fn invalid(cause: &str) -> LabError {
    LabError::Invalid(cause.to_owned())
}
