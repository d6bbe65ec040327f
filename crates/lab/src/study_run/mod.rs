//! A study under way: it runs the jobs that the store lacks, and keeps the plan beside them.

mod archiving;
mod binding;
mod lineage;
mod pictures;
mod running;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use matheur_core::{Outcome, Status};
use matheur_data::{FetchError, Reference, ReferenceKind};

use crate::plan::PROVED;
use crate::plan::line::LineKey;
use crate::plan::planner::Planner;
use crate::store::archive::{self};
use crate::{
    Archive, Archived, Environment, InstanceTag, Job, LabError, Line, Plan, PlannedRun, Seeds,
    Shard, Sources, Store, Study,
};

pub use running::Forecast;

pub struct StudyRun {
    planner: Planner,
    plan: Plan,
    /// One for each of the plan's runs.
    jobs: Vec<Job>,
    store: Store,
    folder: PathBuf,
    warmup: u32,
    archive: Archive,
    /// The experiments and instances that the study asks to have drawn.
    drawn: Vec<(String, String)>,
    /// The user's own.
    instance_files: BTreeSet<PathBuf>,
    /// Its tables and parameter files.
    named_files: BTreeSet<PathBuf>,
    /// Why each of these runs could not take place, by its key.
    postponed: BTreeMap<String, String>,
    /// The plan that this one is held against, if any.
    precedent: Option<binding::Precedent>,
    /// The inputs whose changes the user calls harmless.
    pub vouched: Vec<String>,
    /// Whether a stored run that failed counts as missing.
    pub retries_failures: bool,
    /// Leaves the other shards' runs undone.
    pub shard: Option<Shard>,
}

impl StudyRun {
    /// Gets the study's instances and plans its runs, whose results go under `root`. A paper's `archive`
    /// tells how long its runs take, and what they gave if the study shows it.
    pub fn new(
        study: &Study,
        archive: Archive,
        environment: Environment,
        root: &Path,
        sources: &mut Sources,
    ) -> Result<Self, LabError> {
        let mut study_run = Self::unplanned(study, archive, environment, root, sources)?;
        study_run.plan.seeds = study_run.seeds_of_archive();
        study_run.replan()?;
        study_run.drop_stale_lines()?;
        Ok(study_run)
    }

    fn unplanned(
        study: &Study,
        archive: Archive,
        environment: Environment,
        root: &Path,
        sources: &mut Sources,
    ) -> Result<Self, LabError> {
        let store = Store::new(root, &environment);
        let mut plan = Plan::new(study, environment);
        let folder = study.kind.folder(root, &study.name);
        let planner = Planner::new(study, &mut plan, sources)?;
        plan.archive = study.shows_archive.then(|| archive.state());
        plan.archive
            .iter_mut()
            .for_each(|it| it.missing_files.extend(planner.instances.missing.keys().cloned()));
        let (jobs, warmup) = (Vec::new(), study.warmup);
        let drawn = study
            .planned_experiments()
            .flat_map(|(_, it)| it.pictures.iter().map(|id| (it.name.clone(), id.clone())))
            .collect();
        let instances = planner.instances.run_instances.values();
        let instance_files = instances.flat_map(|it| it.tag.files(sources.registry)).collect();
        Ok(Self {
            planner,
            instance_files,
            named_files: study.named_files(),
            postponed: BTreeMap::new(),
            precedent: None,
            vouched: Vec::new(),
            plan,
            jobs,
            store,
            folder,
            warmup,
            archive,
            drawn,
            retries_failures: false,
            shard: None,
        })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// One for each of the plan's runs.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The folder of the plan and its report.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Why each public file that is wanted could not be had.
    pub fn missing_files(&self) -> impl Iterator<Item = &FetchError> {
        self.planner.instances.missing.values()
    }

    /// How many runs in the folder are of another build or machine, and so go unused.
    pub fn foreign_runs(&self) -> usize {
        self.store.foreign_runs()
    }

    /// Stores the plan, for a report on a study that may have nothing to run.
    pub fn save(&self) -> Result<(), LabError> {
        let _lock = self.store.lock()?;
        self.plan.save(&self.folder)
    }

    fn order(&self, run: &PlannedRun, job: &Job) -> LineKey {
        LineKey::new(
            job,
            &self.plan.instances[&run.instance].options,
            &self.plan.variants[run.variant].settings,
        )
    }

    fn line(&self, run: &PlannedRun, job: &Job) -> Option<&Line> {
        if self.archive.is_empty() {
            None
        } else {
            self.archive.line(&archive::name(job), &self.order(run, job))
        }
    }

    /// What an instance's seeds follow from. That of a user's file has nothing of its path or label.
    fn seed_name(&self, seeds: Seeds, id: &str, tag: &InstanceTag) -> String {
        let is_own_file = tag.path.is_some() && self.plan.instances[id].missing_file.is_none();
        if is_own_file && seeds == Seeds::ByContent {
            return tag.content();
        }
        self.precedent.as_ref().map_or_else(|| id.to_owned(), |plan| plan.authors_name(id))
    }

    /// Plans every experiment anew, since one may need the optima that an earlier one proved.
    fn replan(&mut self) -> Result<(), LabError> {
        self.plan.runs.clear();
        self.jobs.clear();
        let (mut proved, mut lacking) = (BTreeMap::new(), 0);
        for experiment in self.planner.experiments() {
            let seed_name = |id: &str, tag: &InstanceTag| self.seed_name(self.plan.seeds, id, tag);
            for (mut run, job) in self.planner.runs(experiment, &proved, &seed_name) {
                if let Some(key) = self.precedent.as_ref().and_then(|plan| plan.key_of(&run)) {
                    run.key = key;
                }
                let line = self.plan.archive.as_ref().and_then(|_| self.line(&run, &job));
                lacking += usize::from(
                    line.is_none() && self.plan.variants[run.variant].full_repetitions.is_some(),
                );
                if run.is_only_shown && line.is_none() {
                    continue;
                }
                // An outside program's word is no ground on which to reject the runs of others.
                if job.program.is_none()
                    && job.run_instance.reference.is_none()
                    && !proved.contains_key(&run.instance)
                {
                    let stored = self.store.load(&run.key)?.map(|record| record.outcome);
                    let outcome = stored.or_else(|| line.map(Line::outcome));
                    if let Some(Outcome {
                        status: Status::Optimal, objective: Some(value), ..
                    }) = outcome
                    {
                        proved.insert(run.instance.clone(), proven_optimum(value, &job));
                    }
                }
                run.archived = line.map(|it| {
                    Box::new(Archived { algorithm: archive::name(&job), line: it.clone() })
                });
                self.plan.runs.push(run);
                self.jobs.push(job);
            }
        }
        self.plan.archive.iter_mut().for_each(|it| it.lacking = lacking);
        for (id, reference) in proved {
            self.plan.instances.entry(id).and_modify(|it| it.reference = Some(reference));
        }
        Ok(())
    }
}

fn proven_optimum(value: f64, job: &Job) -> Reference {
    Reference {
        value,
        kind: ReferenceKind::Optimum,
        tolerance: 0.0,
        source: format!("{PROVED} `{}` in this study", job.request.algorithm),
    }
}
