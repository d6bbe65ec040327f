//! A task with its instances in hand: its split, its space, and its runs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use matheur_core::{AlgorithmInfo, Rng, Values, is_name_of};
use matheur_lab::{
    Archive, Environment, InstanceId, Job, LabError, Pool, Record, Sources, Store, StudyRun,
};
use matheur_text::Argument;

use crate::axis::{Axis, Scale};
use crate::task::TEST_SEED;
use crate::{Space, Task};

pub struct Target {
    pub(crate) task: Task,
    pub(crate) folder: PathBuf,
    pub(crate) environment: Environment,
    /// Absent for an outside program.
    algorithm: Option<AlgorithmInfo>,
    pub(crate) space: Space,
    /// A job for each instance, with its name.
    pub(crate) training: Vec<(String, Job)>,
    pub(crate) test: Vec<(String, Job)>,
}

impl Target {
    /// Its runs go under `folder`.
    pub fn new(
        task: Task,
        folder: &Path,
        environment: Environment,
        sources: &mut Sources,
    ) -> Result<Self, LabError> {
        let mut target = Self::unsplit(task.completed()?, folder, environment, sources)?;
        let files = |jobs: &[(String, Job)]| {
            BTreeSet::from_iter(jobs.iter().map(|it| it.1.run_instance.tag.sha256.clone()))
        };
        if target.task.test.is_empty() {
            // Instances that share a file, as capa's four do, stay together.
            let mut all = Vec::from_iter(files(&target.training));
            Rng::new(TEST_SEED).shuffle(&mut all);
            let held = &all[..all.len() / 2];
            target.test = target
                .training
                .extract_if(.., |it| held.contains(&it.1.run_instance.tag.sha256))
                .collect();
        } else {
            target.test =
                jobs(&target.task, &target.task.test, folder, &target.environment, sources)?;
        }
        let seen = files(&target.training);
        match target.test.iter().find(|it| seen.contains(&it.1.run_instance.tag.sha256)) {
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
        let problem = &training[0].1.run_instance.tag.problem;
        if training.iter().any(|it| it.1.run_instance.tag.problem != *problem) {
            return Err(invalid(&format!(
                "the instances are of several problems; give `{}`",
                Argument("problem")
            )));
        }
        let algorithm = if training[0].1.program.is_some() {
            None
        } else {
            Some(sources.registry.family(problem)?.algorithm(&task.algorithm)?.clone())
        };
        Ok(Self {
            task,
            folder: folder.to_owned(),
            environment,
            algorithm,
            space: Space::default(),
            training,
            test: Vec::new(),
        })
    }

    fn with_space(mut self) -> Result<Self, LabError> {
        let mut axes = Space::new(
            self.algorithm.as_ref().map(|it| it.parameters()).as_deref(),
            &self.task.parameters,
        )?
        .axes;
        for axis in &mut axes {
            let confirm =
                |value: &str| self.values(&[(axis.name.clone(), value.to_owned())]).map(drop);
            match axis.scale.clone() {
                // This build may lack a choice, such as SCIP. What else is installed must not change the space.
                Scale::Choices(mut all) if self.task.parameters.is_empty() => {
                    all.retain(|it| !["gurobi", "cplex"].contains(&&**it) && confirm(it).is_ok());
                    axis.scale = Scale::Choices(all);
                }
                Scale::Choices(all) => all.iter().try_for_each(|it| confirm(it))?,
                Scale::Numbers { .. } => confirm(&axis.text(0.0)).and(confirm(&axis.text(1.0)))?,
            }
        }
        let declared = self.algorithm.iter().flat_map(AlgorithmInfo::parameters);
        let mut untuned: Vec<Axis> =
            declared.map(|own| Axis::declared(&own)).chain(axes.clone()).collect();
        axes.retain(|it| {
            !self.task.set.keys().any(|key| is_name_of(key, &it.name))
                && (it.choices() != Some(1) || !self.task.parameters.is_empty())
        });
        let mut held: BTreeMap<String, String> =
            self.values(&[])?.texts().map(|(name, value)| (name.to_owned(), value)).collect();
        held.retain(|name, _| axes.iter().all(|axis| axis.name != *name));
        untuned.retain(|axis| held.contains_key(&axis.name));
        let Task { conditions, forbidden, .. } = &self.task;
        self.space = Space::of(axes).with_rules(conditions, forbidden, held)?;
        self.space.rules.validate(&untuned).map_err(LabError::Invalid)?;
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
        let values = self.values(configuration)?;
        job.request.solver = self.algorithm.as_ref().and_then(|it| it.solver_version(&values));
        job.request.parameters = values;
        Ok(job.with_seed(seed))
    }

    pub(crate) fn run(&self, jobs: &[Job], pool: Pool) -> Result<Vec<Record>, LabError> {
        Store::new(&self.folder, &self.environment).obtain(jobs, pool, &self.environment)
    }
}

/// The gap in percent, to the reference value or else to what `yardstick` makes of the objective.
pub(crate) fn cost(record: &Record, job: &Job, yardstick: impl FnOnce(f64) -> f64) -> Option<f64> {
    let objective = record.outcome.objective.filter(|_| !record.outcome.stop.is_fault())?;
    let reference =
        job.run_instance.reference.as_ref().map_or_else(|| yardstick(objective), |it| it.value);
    let margin = (job.run_instance.loosened(reference) - reference).abs();
    Some(matheur_stats::gap_percent(objective, reference, margin, job.run_instance.sense))
}

fn jobs(
    task: &Task,
    instances: &[String],
    folder: &Path,
    environment: &Environment,
    sources: &mut Sources,
) -> Result<Vec<(String, Job)>, LabError> {
    let study_run = StudyRun::new(
        &task.study(instances, vec![task.algorithm_entry("default", [])], 1)?,
        Archive::default(),
        environment.clone(),
        folder,
        sources,
    )?;
    let name = |id: &str| InstanceId::stored(id, &BTreeMap::new()).name.to_owned();
    Ok(study_run
        .plan()
        .runs
        .iter()
        .zip(study_run.jobs())
        .map(|(run, job)| (name(&run.instance), job.clone()))
        .collect())
}

pub(crate) fn invalid(cause: &str) -> LabError {
    LabError::Invalid(cause.to_owned())
}
