//! Turns a study into jobs.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use matheur_core::{Budget, Registry, Request, derive_seed};
use matheur_data::{Reference, ReferenceKind};

use crate::plan::instances::Instances;
use crate::plan::variants::Variant;
use crate::study::limits::Limits;
use crate::{Experiment, FULL, InstanceTag, Job, LabError, Plan, PlannedRun, Sources, Study};

const MAX_RUNS: usize = 1_000_000;

/// An experiment with its instances in hand and its requests checked.
struct Stage {
    name: String,
    repetitions: u32,
    /// The repetitions and instances that the profile runs. The others are only shown.
    own_repetitions: u32,
    own_instances: HashSet<String>,
    stop_at_optimum: bool,
    instances: Vec<String>,
    variants: Vec<Staged>,
}

struct Staged {
    /// Among the plan's variants.
    index: usize,
    /// One for each instance, still without seed and target.
    jobs: Vec<Job>,
    /// That of its runs' seeds.
    seed: u64,
    /// This build refuses it, so only the archive has its runs.
    is_refused: bool,
}

pub(crate) struct Planner {
    stages: Vec<Stage>,
    pub(crate) instances: Instances,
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
            instances: Instances::new(study.declared(sources.registry)?),
            tolerance: study.kind.question().and_then(|question| question.tolerance),
        };
        for (index, experiment) in study.planned_experiments() {
            let stage = planner.stage(study, index, experiment, plan, sources)?;
            planner.stages.push(stage);
        }
        planner.instances.validate()?;
        let runs = planner
            .stages
            .iter()
            .map(|it| it.instances.len() * it.variants.len() * it.repetitions as usize);
        if runs.sum::<usize>() > MAX_RUNS {
            let cause = format!("the study is past the limit of {MAX_RUNS} runs");
            return Err(study.blame(&[], LabError::Invalid(cause)));
        }
        for (place, entry) in study.published.iter().enumerate() {
            let blame = |error| study.blame(&["published", &place.to_string()], error);
            let ids: Vec<&str> = plan.instances.keys().map(String::as_str).collect();
            let rival = entry.read(&study.folder, &ids).map_err(blame)?;
            if plan.published.iter().any(|other| other.label == rival.label) {
                return Err(blame(LabError::Invalid(format!(
                    "`{}` is there twice; give one a `label`",
                    rival.label
                ))));
            }
            plan.published.push(rival);
        }
        if let Some(question) = study.kind.question() {
            let labels = plan.variants.iter().map(|variant| variant.label.as_str());
            question.validate_control(labels).map_err(|error| study.blame(&["control"], error))?;
            // A dry run reads no file that it would have to fetch.
            if planner.instances.run_instances.values().all(|instance| instance.path.exists()) {
                let features = plan.instances.iter().map(|(id, own)| (id.as_str(), &own.features));
                question.validate_feature(features).map_err(|error| study.blame(&["by"], error))?;
            }
        }
        Ok(planner)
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
            let rows = || stage.instances.iter().enumerate();
            for (repetition, (row, id)) in (0..stage.repetitions)
                .flat_map(|repetition| rows().map(move |row| (repetition, row)))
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
                for &Staged { index: variant, ref jobs, seed, is_refused } in &stage.variants {
                    let job = &jobs[row];
                    let request = Request { target, ..job.request.clone() };
                    let job = Job { run_instance: run_instance.clone(), request, ..job.clone() }
                        .with_seed(derive_seed(seed, &seed_name, repetition));
                    let (experiment, instance) = (stage.name.clone(), id.clone());
                    let is_only_shown = is_refused
                        || repetition >= stage.own_repetitions
                        || !stage.own_instances.contains(id);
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
                            earlier: None,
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
        index: usize,
        experiment: &Experiment,
        plan: &mut Plan,
        sources: &mut Sources,
    ) -> Result<Stage, LabError> {
        let own_limits = experiment.profiles.get(&study.profile);
        let full = experiment.full_limits(&study.profile);
        let limits = full.unwrap_or_else(|| experiment.profiles[&study.profile]);
        let is_whole = full.is_some() && study.shows_archive;
        let mut gather = |profile: &str, are_run: bool| -> Result<Vec<String>, LabError> {
            let (selectors, keys) = experiment.instances_for(profile);
            let mut ids = Vec::new();
            for (place, selector) in selectors.iter().enumerate() {
                let gathered = self.instances.gather(study, selector, are_run, plan, sources);
                ids.extend(
                    gathered.map_err(|error| study.blame_entry(index, &keys, place, error))?,
                );
            }
            Ok(ids)
        };
        let own_ids = if own_limits.is_some() { gather(&study.profile, true)? } else { Vec::new() };
        let mut ids = if is_whole { gather(FULL, false)? } else { own_ids.clone() };
        let mut seen = HashSet::new();
        ids.retain(|id| seen.insert(id.clone()));
        if let Some(id) = own_ids.iter().find(|&id| !seen.contains(id)) {
            let cause =
                format!("in `{}`, `quick` is a part of `full`, which lacks {id}", experiment.name);
            return Err(study.blame(&["experiment", &index.to_string()], LabError::Invalid(cause)));
        }

        let has_file = |id: &String| !self.instances.run_instances[id].path.as_os_str().is_empty();
        let own_repetitions = own_limits.map_or(0, Limits::count);
        let mut stage = Stage {
            name: experiment.name.clone(),
            repetitions: if is_whole { limits.count() } else { own_repetitions },
            own_repetitions,
            own_instances: own_ids.into_iter().filter(has_file).collect(),
            stop_at_optimum: experiment.stop_at_optimum,
            instances: ids,
            variants: Vec::new(),
        };
        let folder = study.program_folder.as_ref().unwrap_or(&study.folder);
        for (place, entry) in experiment.algorithms.iter().enumerate() {
            let blame = |error| study.blame_entry(index, &["algorithms"], place, error);
            for mut variant in
                entry.variants(limits, folder, stage.variants.len()).map_err(blame)?
            {
                variant.planned.reading.clone_from(&experiment.reading);
                variant.planned.full_repetitions = full.as_ref().map(Limits::count);
                let label = &variant.planned.label;
                if stage.variants.iter().any(|other| plan.variants[other.index].label == *label) {
                    let cause = format!("`{label}` is there twice; give one a `label`");
                    return Err(blame(LabError::Invalid(cause)));
                }
                let jobs = match self.jobs(study, &stage.instances, &mut variant, sources.registry)
                {
                    Err(_) if entry.optional => continue,
                    jobs => jobs.map_err(blame)?,
                };
                // The archive may have the runs of a solver that this machine lacks.
                let is_refused =
                    match jobs.iter().try_for_each(|job| job.validate(sources.registry)) {
                        Ok(()) => false,
                        Err(_) if entry.optional && is_whole => true,
                        Err(_) if entry.optional => continue,
                        Err(refusal) => return Err(blame(refusal)),
                    };
                let seed = variant.seed.unwrap_or(study.seed);
                stage.variants.push(Staged { index: plan.variants.len(), jobs, seed, is_refused });
                plan.variants.push(variant.planned);
            }
        }
        Ok(stage)
    }

    /// The variant's job on each instance. The variant learns its unit of work, and where it was tuned.
    fn jobs(
        &self,
        study: &Study,
        ids: &[String],
        variant: &mut Variant,
        registry: &Registry,
    ) -> Result<Vec<Job>, LabError> {
        if let (Some(solver), Some(id)) = (&study.solver, ids.first()) {
            variant.prefer(solver, &self.instances.run_instances[id].tag.problem, registry);
        }
        let Variant { planned, program, tuned_on, .. } = variant;
        let settings: Vec<(String, String)> = planned.settings.clone().into_iter().collect();
        let mut jobs = Vec::new();
        for id in ids {
            let (instance, name) = (self.instances.run_instances[id].clone(), &planned.algorithm);
            planned.tuned_on.extend(tuned_on.contains(&instance.tag.sha256).then(|| id.clone()));
            let mut job = Job::unvalidated(
                instance,
                name,
                program.clone(),
                &settings,
                planned.budget,
                registry,
            )?;
            job.request.memory_limit_mb = planned.memory_limit_mb;
            if let Some(algorithm) = job.algorithm(registry) {
                if planned.budget == Budget::default() && !algorithm.finite {
                    return Err(LabError::Invalid(format!(
                        "`{name}` needs a `time_limit` or `max_work`"
                    )));
                }
                algorithm.work.clone_into(&mut planned.work_unit);
            }
            jobs.push(job);
        }
        Ok(jobs)
    }
}
