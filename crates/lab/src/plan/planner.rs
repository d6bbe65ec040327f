//! Turns a study into jobs.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use matheur_core::{Budget, Registry, Request, UnknownName, Values, derive_seed};
use matheur_data::{Catalog, Fetcher, Progress, Reference, ReferenceKind};

use crate::plan::gathering::Gathering;
use crate::plan::study::{Experiment, Limits, Variant};
use crate::{FULL, InstanceTag, Job, LabError, Plan, PlannedRun, RunInstance, Study};

const MAX_RUNS: usize = 1_000_000;

/// Where algorithms and instances come from.
pub struct Sources<'a> {
    pub registry: &'a Registry,
    pub catalog: &'a Catalog,
    pub fetcher: &'a mut Fetcher,
    pub progress: Progress<'a>,
    /// The folder for generated instances.
    pub scratch: &'a Path,
}

/// An experiment with its instances in hand and its requests checked.
struct Stage {
    name: String,
    repetitions: u32,
    /// The repetitions and instances that the profile runs. The others are only shown.
    own: (u32, HashSet<String>),
    stop_at_optimum: bool,
    /// Each instance's id, and a job for each variant, still without seed and target.
    rows: Vec<(String, Vec<Job>)>,
    variants: Vec<Staged>,
}

struct Staged {
    /// Among the plan's variants.
    index: usize,
    /// That of its runs' seeds.
    seed: u64,
    /// This build refuses it, so only the archive has its runs.
    is_refused: bool,
}

pub(crate) struct Planner {
    stages: Vec<Stage>,
    pub(crate) instances: Gathering,
    /// The study's own.
    tolerance: Option<f64>,
}

impl Planner {
    /// Checks the whole study, and enters its instances and variants in `plan`.
    pub(crate) fn new(
        study: &Study,
        plan: &mut Plan,
        sources: &mut Sources,
    ) -> Result<Self, LabError> {
        let mut planner = Self {
            stages: Vec::new(),
            instances: Gathering::new(study.declared(sources.registry)?),
            tolerance: study.question.as_ref().and_then(|question| question.tolerance),
        };
        let is_wanted =
            |it: &&Experiment| study.shows_archive || it.profiles.contains_key(&study.profile);
        for experiment in study.experiments.iter().filter(is_wanted) {
            let stage = planner.stage(study, experiment, plan, sources)?;
            planner.stages.push(stage);
        }
        planner.instances.confirm()?;
        let runs = planner
            .stages
            .iter()
            .map(|it| it.rows.len() * it.variants.len() * it.repetitions as usize);
        if runs.sum::<usize>() > MAX_RUNS {
            return Err(LabError::Invalid(format!("is past the limit of {MAX_RUNS} runs"))
                .at(study.file_name()));
        }
        let labels = || plan.variants.iter().map(|it| it.label.as_str());
        match study.question.as_ref().and_then(|it| it.control.as_deref()) {
            Some(control) if labels().all(|label| label != control) => {
                Err(LabError::from(UnknownName::new("control", control, labels()))
                    .at(study.file_name()))
            }
            _ => Ok(planner),
        }
    }

    /// Stages of one name are one experiment.
    pub(crate) fn experiments(&self) -> impl Iterator<Item = &str> {
        let mut seen = HashSet::new();
        self.stages.iter().map(|stage| stage.name.as_str()).filter(move |it| seen.insert(*it))
    }

    /// One experiment's runs, where `proved` has the optima that earlier ones found. Algorithms
    /// vary fastest, so that a change in the machine's load falls on all alike.
    pub(crate) fn runs(
        &self,
        experiment: &str,
        proved: &BTreeMap<String, Reference>,
        seed_name: &dyn Fn(&str, &InstanceTag) -> String,
    ) -> Vec<(PlannedRun, Job)> {
        let mut runs = Vec::new();
        for stage in self.stages.iter().filter(|stage| stage.name == experiment) {
            for (repetition, (id, jobs)) in
                (0..stage.repetitions).flat_map(|it| stage.rows.iter().map(move |row| (it, row)))
            {
                let mut run_instance = self.instances.run_instances[id].clone();
                if let Some(reference) = proved.get(id) {
                    Arc::make_mut(&mut run_instance).reference = Some(reference.clone());
                }
                let target = (run_instance.reference.as_ref())
                    .filter(|it| stage.stop_at_optimum && it.kind == ReferenceKind::Optimum)
                    .map(|it| run_instance.loosened(it.value));
                // After the target, which is part of a run's key: another tolerance runs nothing again.
                if let Some(wider) = self.tolerance.filter(|&own| own > run_instance.tolerance) {
                    Arc::make_mut(&mut run_instance).tolerance = wider;
                }
                let seed_name = seed_name(id, &run_instance.tag);
                for (job, &Staged { index: variant, seed, is_refused }) in
                    jobs.iter().zip(&stage.variants)
                {
                    let request = Request { target, ..job.request.clone() };
                    let job = Job::new(run_instance.clone(), request, job.program.clone())
                        .with_seed(derive_seed(seed, &seed_name, repetition));
                    let (experiment, instance) = (stage.name.clone(), id.clone());
                    let is_only_shown =
                        is_refused || repetition >= stage.own.0 || !stage.own.1.contains(id);
                    let (key, archived) = (job.key(), None);
                    runs.push((
                        PlannedRun {
                            experiment,
                            instance,
                            variant,
                            repetition,
                            key,
                            archived,
                            is_only_shown,
                        },
                        job,
                    ));
                }
            }
        }
        runs
    }

    fn stage(
        &mut self,
        study: &Study,
        experiment: &Experiment,
        plan: &mut Plan,
        sources: &mut Sources,
    ) -> Result<Stage, LabError> {
        let (own_limits, full) =
            (experiment.profiles.get(&study.profile), experiment.full_limits(&study.profile));
        let limits = full.unwrap_or_else(|| experiment.profiles[&study.profile]);
        let mut ids = Vec::new();
        for item in own_limits.map_or(&[][..], |_| experiment.instances_for(&study.profile)) {
            ids.extend(
                self.instances
                    .gather(study, &item.get_ref().0, true, plan, sources)
                    .map_err(study.blame(item))?,
            );
        }
        let has_file =
            |id: &&String| !self.instances.run_instances[*id].path.as_os_str().is_empty();
        let own = (
            own_limits.map_or(0, Limits::count),
            HashSet::from_iter(ids.iter().filter(has_file).cloned()),
        );
        let is_whole = full.is_some() && study.shows_archive;
        if is_whole {
            let mut all = Vec::new();
            for item in experiment.instances_for(FULL) {
                all.extend(
                    self.instances
                        .gather(study, &item.get_ref().0, false, plan, sources)
                        .map_err(study.blame(item))?,
                );
            }
            if let Some(id) = ids.iter().find(|it| !all.contains(it)) {
                let cause = format!(
                    "in `{}`, `quick` is a part of `full`, which lacks {id}",
                    experiment.name
                );
                return Err(LabError::Invalid(cause).at(study.file_name()));
            }
            ids = all;
        }
        let mut seen = HashSet::new();
        let mut rows: Vec<(String, Vec<Job>)> = ids
            .into_iter()
            .filter(|id| seen.insert(id.clone()))
            .map(|id| (id, Vec::new()))
            .collect();
        let (first, mut variants) = (plan.variants.len(), Vec::new());
        for item in &experiment.algorithms {
            let blame = study.blame(item);
            for mut variant in item
                .get_ref()
                .0
                .variants(
                    limits,
                    study.program_folder.as_ref().unwrap_or(&study.folder),
                    variants.len(),
                )
                .map_err(&blame)?
            {
                if let (Some(solver), Some((id, _))) = (&study.solver, rows.first()) {
                    variant.prefer(
                        solver,
                        &self.instances.run_instances[id].tag.problem,
                        sources.registry,
                    );
                }
                variant.planned.reading.clone_from(&experiment.reading);
                variant.planned.full_repetitions = full.map(|it| it.count());
                let label = &variant.planned.label;
                if plan.variants[first..].iter().any(|it| it.label == *label) {
                    return Err(blame(LabError::Invalid(format!(
                        "`{label}` is there twice; give one a `label`"
                    ))));
                }
                let refuses = |(id, _): &(String, Vec<Job>)| {
                    let instance = &self.instances.run_instances[id];
                    job(&mut variant.clone(), instance, sources.registry, true).is_err()
                };
                let is_refused = item.get_ref().0.optional && rows.iter().any(refuses);
                if is_refused && !is_whole {
                    continue;
                }
                for (id, jobs) in &mut rows {
                    variant.planned.tuned_on.extend(
                        variant
                            .tuned_on
                            .contains(&self.instances.run_instances[id].tag.sha256)
                            .then(|| id.clone()),
                    );
                    jobs.push(
                        job(
                            &mut variant,
                            &self.instances.run_instances[id],
                            sources.registry,
                            !is_refused,
                        )
                        .map_err(&blame)?,
                    );
                }
                let seed = variant.seed.unwrap_or(study.seed);
                variants.push(Staged { index: plan.variants.len(), seed, is_refused });
                plan.variants.push(variant.planned);
            }
        }
        let (name, repetitions) =
            (experiment.name.clone(), if is_whole { limits.count() } else { own.0 });
        Ok(Stage {
            name,
            repetitions,
            own,
            stop_at_optimum: experiment.stop_at_optimum,
            rows,
            variants,
        })
    }
}

/// The variant's job on one instance. A registered algorithm also tells the variant its work unit.
fn job(
    variant: &mut Variant,
    run_instance: &Arc<RunInstance>,
    registry: &Registry,
    must_run: bool,
) -> Result<Job, LabError> {
    let planned = &mut variant.planned;
    let settings: Vec<(String, String)> = planned.settings.clone().into_iter().collect();
    let (name, budget, memory_limit_mb) =
        (&planned.algorithm, planned.budget, planned.memory_limit_mb);
    if let Some((program, revision)) = &variant.program {
        let request = Request::named(name.clone(), Values::undeclared(&settings), 0, budget);
        let request = Request { revision: Some(revision.clone()), memory_limit_mb, ..request };
        return Job::of_program(run_instance.clone(), request, program.clone());
    } else if let Some(problem) = &run_instance.tag.own_problem {
        return Err(problem.lacks(name));
    }
    let algorithm = registry.family(&run_instance.tag.problem)?.algorithm(name)?;
    if budget == Budget::default() && !algorithm.finite {
        return Err(LabError::Invalid(format!("`{name}` needs a `time_limit` or `max_work`")));
    }
    algorithm.work.clone_into(&mut planned.work_unit);
    let values = Values::resolve(&algorithm.parameters(), &settings)?;
    if must_run {
        algorithm.validate(&values)?;
    }
    let request = Request::new(algorithm, values, 0, budget);
    Ok(Job::new(run_instance.clone(), Request { memory_limit_mb, ..request }, None))
}
