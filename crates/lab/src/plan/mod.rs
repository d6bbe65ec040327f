//! The runs that a study asks for. A stored plan tells the report which records to read.

pub(crate) mod environment;
pub(crate) mod instances;
pub(crate) mod job;
pub(crate) mod line;
pub(crate) mod planner;
mod variants;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use matheur_core::{Budget, Picture, Sense};
use matheur_data::{Catalog, Reference};
use serde::{Deserialize, Serialize};

use crate::files::json;
use crate::files::json::Stored;
use crate::{
    ArchiveState, Archived, Declaration, Effort, Environment, FORMAT_VERSION, Features, InstanceId,
    LabError, Rival, Study, StudyKind, write_json,
};

const FILE: &str = "plan.json";
/// How the source of a reference value starts that a run of the study has proved.
pub(crate) const PROVED: &str = "proved by";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannedRun {
    pub experiment: String,
    pub instance: String,
    /// An index into the plan's variants.
    pub variant: usize,
    pub repetition: u32,
    pub key: String,
    /// Its line in the archive, if the report is to show or audit that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub archived: Option<Box<Archived>>,
    /// The profile does not run it, and only shows its line.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_only_shown: bool,
    /// Its record's file, if that is of an earlier version of the algorithm.
    #[serde(skip)]
    pub earlier: Option<PathBuf>,
}

/// An algorithm with one choice of its settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannedVariant {
    /// Its name in reports.
    pub label: String,
    /// The name that it shares with the other variants of its entry in the study.
    pub group: String,
    pub algorithm: String,
    /// The parameters that the study sets.
    pub settings: BTreeMap<String, String>,
    /// A program's own values of the others, as far as the study says.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub defaults: BTreeMap<String, String>,
    /// In a component study: each component, and whether it is on.
    pub components: Vec<(String, bool)>,
    pub budget: Budget,
    pub memory_limit_mb: Option<u64>,
    /// What its work budget counts.
    pub work_unit: String,
    /// The plan's instances that its parameters were tuned on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tuned_on: Vec<String>,
    /// What a tuner has chosen of its settings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tuning: Option<PlannedTuning>,
    /// The reading of the paper that it follows, unless that is the default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reading: Option<String>,
    /// How its budget stands to the paper's, if the study says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effort: Option<Effort>,
    /// The repetitions that `full` has, if the profile is that or a part of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub full_repetitions: Option<u32>,
    /// The gap in percent that `check` lets pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub allowed_gap: Option<f64>,
    /// Whether an outside program stands behind it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_program: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannedTuning {
    pub parameters: Vec<String>,
    /// Those of its training.
    pub instances: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannedInstance {
    pub sense: Sense,
    pub reference: Option<Reference>,
    /// When a generated instance stands in: the public file that is missing.
    pub missing_file: Option<String>,
    /// The options, such as a radius, with which the study reads it. They are part of its id.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub options: BTreeMap<String, f64>,
    /// The share within which its problem's objectives tie. Early plans lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// What the reader chose where the file can be read in two ways.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What its file gives away that an algorithm must not use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reveals: Option<String>,
    #[serde(default, skip_serializing_if = "Features::is_empty")]
    pub features: Features,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    pub format_version: u32,
    pub study: String,
    pub profile: String,
    pub environment: Environment,
    pub instances: BTreeMap<String, PlannedInstance>,
    pub variants: Vec<PlannedVariant>,
    /// In the order of execution.
    pub runs: Vec<PlannedRun>,
    #[serde(rename = "question")]
    pub kind: StudyKind,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub published: Vec<Rival>,
    /// Drawings of the best solutions of the first instances with coordinates, with captions.
    pub pictures: Vec<(String, Picture)>,
    /// Present if the report draws on an archive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub archive: Option<ArchiveState>,
    /// The study's seed. Early plans lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// What the seeds of a user's files follow from.
    #[serde(default)]
    pub seeds: Seeds,
    /// The MIP solver that took the place of each algorithm's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<String>,
    /// The study as it was run, unless it is built in or the plan is an early one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub declaration: Option<Declaration>,
}

/// A catalog instance's seeds always follow from its id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Seeds {
    /// From the path or label. Plans and archives of release 0.1.0 have these.
    #[default]
    ByName,
    ByContent,
}

impl Plan {
    pub(crate) fn new(study: &Study, environment: Environment) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            study: study.name.clone(),
            profile: study.profile.clone(),
            environment,
            instances: BTreeMap::new(),
            variants: Vec::new(),
            runs: Vec::new(),
            kind: study.kind.clone(),
            published: Vec::new(),
            pictures: Vec::new(),
            archive: None,
            seed: Some(study.seed),
            seeds: Seeds::ByContent,
            solver: study.solver.clone(),
            declaration: study.declaration(),
        }
    }

    /// How many reference values are its author's word, and neither the catalog's nor proved by a run.
    pub fn given_references(&self, catalog: &Catalog) -> usize {
        let is_given = |(id, instance): &(&String, &PlannedInstance)| {
            let Some(own) = &instance.reference else { return false };
            let mut listed = catalog.entries_of(InstanceId::stored(id, &instance.options).name);
            !own.source.starts_with(PROVED)
                && listed.all(|entry| entry.reference.as_ref() != Some(own))
        };
        self.instances.iter().filter(is_given).count()
    }

    /// Those that the profile carries out.
    pub fn own_runs(&self) -> impl Iterator<Item = &PlannedRun> {
        self.runs.iter().filter(|it| !it.is_only_shown)
    }

    /// The plan in `folder`, if it has one.
    pub fn load(folder: &Path) -> Result<Option<Self>, LabError> {
        let path = folder.join(FILE);
        let damaged = |cause: &str| {
            LabError::file(&path, format!("is damaged ({cause}); repeat the command that made it"))
        };
        let plan: Self = match json::read(&path)? {
            Stored::Whole(plan) => plan,
            Stored::Absent => return Ok(None),
            Stored::Damaged(cause) => return Err(damaged(&cause)),
        };
        let is_sound = |run: &PlannedRun| {
            run.key.bytes().all(|it| it.is_ascii_hexdigit())
                && plan.instances.contains_key(&run.instance)
                && run.variant < plan.variants.len()
        };
        // A paper's name is that of a folder.
        let is_plain = !plan.kind.is_paper()
            || plan.study.chars().all(|it| it.is_ascii_alphanumeric() || it == '-');
        match is_plain && plan.runs.iter().all(is_sound) {
            true => Ok(Some(plan)),
            false => Err(damaged("a run has a bad key, instance or variant")),
        }
    }

    /// The plans in `folder` and in its folders, each with its own. There must be one.
    pub fn under(folder: &Path) -> Result<Vec<(PathBuf, Self)>, LabError> {
        let inside = std::fs::read_dir(folder).map_err(|error| LabError::file(folder, error))?;
        let mut folders = Vec::from_iter(
            inside
                .flatten()
                .map(|it| it.path())
                .filter(|it| it.is_dir())
                .chain([folder.to_owned()]),
        );
        folders.sort();
        let plans: Vec<_> = folders
            .into_iter()
            .filter_map(|it| Some(Self::load(&it).transpose()?.map(|plan| (it, plan))))
            .collect::<Result<_, _>>()?;
        match plans.is_empty() {
            true => Err(LabError::file(
                folder,
                "has no plan.json; give a folder that `run`, `compare` or `reproduce` wrote to",
            )),
            false => Ok(plans),
        }
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<(), LabError> {
        write_json(&folder.join(FILE), self)
    }
}
