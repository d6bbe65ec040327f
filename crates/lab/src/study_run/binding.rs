//! Holding a stored plan and its records against the study that they are said to come from.
//!
//! The study is planned again from its text. Whatever a report takes from the plan or from a record's
//! request must be what that gives.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use matheur_core::{Registry, Request};
use serde_json::{Value, json};

use super::StudyRun;
use crate::plan::job::key;
use crate::{Archive, Job, LabError, Plan, PlannedRun, Record, Relocation, Seeds, Sources, Study};

/// What another build may word or work out in its own way.
const OWN_TO_A_BUILD: [&str; 4] = ["work_unit", "notes", "reveals", "source"];
/// What does not follow from the study's text.
const UNBOUND: [&str; 7] =
    ["pictures", "environment", "declaration", "machines", "faults", "stale", "tunings"];

/// What a new plan takes over from a stored one.
pub(super) struct Precedent {
    /// Keys hold a build's defaults, and so cannot be worked out again.
    keys: HashMap<(String, String, usize, u32), String>,
    relocation: Relocation,
}

fn place(run: &PlannedRun) -> (String, String, usize, u32) {
    (run.experiment.clone(), run.instance.clone(), run.variant, run.repetition)
}

impl Precedent {
    pub(super) fn key_of(&self, run: &PlannedRun) -> Option<String> {
        self.keys.get(&place(run)).cloned()
    }

    /// An id that is an absolute path, as the author typed it.
    pub(super) fn authors_name(&self, id: &str) -> String {
        self.relocation.reversed().text(id)
    }
}

impl Study {
    /// The study that `plan` was made from, whose file has this `text`.
    pub fn of_plan(plan: &Plan, text: &str) -> Result<Self, LabError> {
        let declaration = plan.declaration.as_ref();
        if let Some(declaration) = declaration.filter(|_| !plan.kind.is_paper()) {
            // Release 0.1.0 did not keep a command's tolerance apart from the study's.
            let own = plan.kind.question().and_then(|question| question.tolerance);
            let tolerance = declaration.tolerance.or(own.filter(|_| plan.seeds == Seeds::ByName));
            return Ok(Self::parse(&declaration.path, text)?.with_tolerance(tolerance));
        }
        let study = Self::of_paper(&plan.study, text)?.with_solver(plan.solver.as_deref());
        let study = study.in_profile(&plan.profile, plan.archive.is_some());
        match declaration.and_then(|declaration| declaration.path.parent()) {
            Some(folder) => study.in_folder(folder),
            None => Ok(study),
        }
    }
}

impl StudyRun {
    /// Plans `study` again, with the records of `stored`, which lies in `folder`. It writes nothing.
    pub fn restored(
        study: &Study,
        stored: &Plan,
        folder: &Path,
        relocation: &Relocation,
        sources: &mut Sources,
    ) -> Result<Self, LabError> {
        let mut study_run = Self::unplanned(
            study,
            Archive::of_plan(stored),
            stored.environment.clone(),
            folder,
            sources,
        )?;
        study_run.store = stored.store(folder);
        study_run.plan.seeds = stored.seeds;
        let keys = stored.runs.iter().map(|run| (place(run), run.key.clone())).collect();
        study_run.precedent = Some(Precedent { keys, relocation: relocation.clone() });
        study_run.replan()?;
        Ok(study_run)
    }

    /// Where `stored` is not the plan that the study gives.
    pub fn plan_faults(
        &self,
        stored: &Plan,
        is_same_build: bool,
        registry: &Registry,
    ) -> Vec<String> {
        let is_ignored = |name: &str, stored: &Value| {
            UNBOUND.contains(&name)
                || !is_same_build && (OWN_TO_A_BUILD.contains(&name) || stored.is_null())
        };
        let mut faults = Vec::new();
        compare("plan.json", &json!(stored), &json!(self.plan), &is_ignored, &mut faults);
        if is_same_build
            && !stored.pictures.is_empty()
            && stored.pictures != self.pictures(registry)
        {
            faults.push("plan.json: its pictures are not those of the best solutions".to_owned());
        }
        faults
    }

    /// The instances and programs' files of the runs that `stored` has too.
    pub fn files_of(&self, stored: &Plan, registry: &Registry) -> BTreeSet<PathBuf> {
        let (mut files, mut seen) = (BTreeSet::new(), BTreeSet::new());
        for (run, job) in self.plan.runs.iter().zip(&self.jobs) {
            let is_own =
                stored.instances.get(&run.instance).is_some_and(|it| it.missing_file.is_none());
            if is_own && seen.insert((&run.instance, run.variant)) {
                files.extend(job.run_instance.tag.files(registry));
                files.extend(job.programs().flat_map(crate::Program::named_files));
            }
        }
        files
    }

    /// The names that the plan gives the instance of the run with this key. Two files may be alike.
    pub fn names_by_key(&self) -> HashMap<&str, BTreeSet<&str>> {
        let mut names: HashMap<&str, BTreeSet<&str>> = HashMap::new();
        for (run, job) in self.plan.runs.iter().zip(&self.jobs) {
            names.entry(&run.key).or_default().insert(&job.run_instance.tag.id);
        }
        names
    }
}

fn compare(
    place: &str,
    stored: &Value,
    planned: &Value,
    is_ignored: &dyn Fn(&str, &Value) -> bool,
    faults: &mut Vec<String>,
) {
    match (stored, planned) {
        _ if stored == planned => {}
        (Value::Object(own), Value::Object(other)) => {
            for name in own.keys().chain(other.keys()).collect::<BTreeSet<_>>() {
                let is_named_by_user =
                    place.ends_with(" instances") || place.ends_with(" settings");
                if is_named_by_user || !is_ignored(name, &stored[name]) {
                    let place = format!("{place}, {name}");
                    compare(&place, &stored[name], &planned[name], is_ignored, faults);
                }
            }
        }
        (Value::Array(own), Value::Array(other)) if own.len() == other.len() => {
            for (index, (own, other)) in own.iter().zip(other).enumerate() {
                compare(&format!("{place}[{index}]"), own, other, is_ignored, faults);
            }
        }
        (Value::Array(own), Value::Array(other)) => faults.push(format!(
            "{place}: it has {} entries, but its study gives {}",
            own.len(),
            other.len()
        )),
        _ => faults.push(format!(
            "{place}: it has {:.80}, but its study gives {:.80}",
            stored.to_string(),
            planned.to_string()
        )),
    }
}

impl Record {
    /// Whether its key is the hash of its instance and its request.
    pub fn has_its_key(&self) -> bool {
        self.key == key(&self.instance, &self.request)
    }

    /// The first thing in which it is not a run of `job`. Another build may have other parameters.
    pub fn mismatch(&self, job: &Job, is_same_build: bool) -> Option<&'static str> {
        let (own, planned): (&Request, &Request) = (&self.request, &job.request);
        let planned_values: HashMap<_, _> = planned.parameters.texts().collect();
        let agrees = |(name, value)| planned_values.get(name).is_none_or(|other| *other == value);
        let has_parameters = match is_same_build || job.program.is_some() {
            true => own.parameters == planned.parameters,
            false => own.parameters.texts().all(agrees),
        };
        let (tag, planned_tag) = (&self.instance, &job.run_instance.tag);
        let problem = |tag: &crate::InstanceTag| {
            let own = tag.own_problem.as_ref().map(|own| (own.sense, own.checker.command.clone()));
            (tag.problem.clone(), own)
        };
        let command = |program: Option<&crate::Program>| program.map(|it| it.command.clone());
        let checks = [
            ("instance", tag.content() == planned_tag.content()),
            ("problem", problem(tag) == problem(planned_tag)),
            ("algorithm", own.algorithm == planned.algorithm),
            ("command", command(self.program.as_ref()) == command(job.program.as_deref())),
            ("parameters", has_parameters),
            ("seed", own.seed == planned.seed),
            ("budget", own.budget == planned.budget && own.threads == planned.threads),
            ("memory limit", own.memory_limit_mb == planned.memory_limit_mb),
            ("target", own.target == planned.target),
        ];
        checks.into_iter().find(|(_, is_same)| !is_same).map(|(name, _)| name)
    }
}
