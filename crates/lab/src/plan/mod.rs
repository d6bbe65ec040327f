//! The runs that a study asks for. A stored plan tells the report which records to read.

mod declared_files;
pub(crate) mod gathering;
pub(crate) mod instance_files;
pub(crate) mod parameter_file;
pub(crate) mod planner;
pub(crate) mod run_instance;
pub(crate) mod study;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use matheur_core::{Budget, Picture, Request, Sense};
use matheur_data::{Catalog, Reference};
use matheur_text::files::sha256;
use serde::{Deserialize, Serialize};

use crate::execute::supervision::Transcript;
use crate::store::{self, Stored};
use crate::{
    ArchiveState, Archived, Environment, FORMAT_VERSION, InstanceTag, LabError, Program, Question,
    RunInstance, Store, write_json,
};

const FILE: &str = "plan.json";
/// How the source of a reference value starts that a run of the study has proved.
pub(crate) const PROVED: &str = "proved by";

/// One run to carry out.
#[derive(Clone, Debug)]
pub struct Job {
    pub run_instance: Arc<RunInstance>,
    pub request: Request,
    /// What to run in place of a registered algorithm. The request's revision identifies it.
    pub program: Option<Arc<Program>>,
    /// What the program printed when the checker failed on it. It is judged in place of a new run.
    pub(crate) unjudged: Option<Arc<Transcript>>,
}

impl Job {
    pub fn new(
        run_instance: Arc<RunInstance>,
        request: Request,
        program: Option<Arc<Program>>,
    ) -> Self {
        Self { run_instance, request, program, unjudged: None }
    }

    /// The same with a seed that was drawn for it, which for an outside program is cut to size.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.request.seed = if self.program.is_some() { Program::seed(seed) } else { seed };
        self
    }

    /// A run of an outside program, or why its command does not fit the request.
    pub fn of_program(
        run_instance: Arc<RunInstance>,
        request: Request,
        program: Arc<Program>,
    ) -> Result<Self, LabError> {
        program.words(Path::new(""), &request).map_err(LabError::Invalid)?;
        Ok(Self::new(run_instance, request, Some(program)))
    }

    /// A hash of what the run is asked to do. The instance counts by content, not by name.
    pub fn key(&self) -> String {
        key(&self.run_instance.tag, &self.request)
    }

    /// Its outside program, and then its outside checker.
    pub(crate) fn programs(&self) -> impl Iterator<Item = &Program> {
        let checker = self.run_instance.tag.own_problem.iter().map(|problem| &problem.checker);
        self.program.as_deref().into_iter().chain(checker)
    }
}

pub(crate) fn key(tag: &InstanceTag, request: &Request) -> String {
    let unchecked = unchecked_key(tag, request);
    match &tag.own_problem {
        Some(problem) => hash(&(unchecked, problem.sense, &problem.revision)),
        None => unchecked,
    }
}

/// A run's key, leaving out any outside checker.
pub(crate) fn unchecked_key(tag: &InstanceTag, request: &Request) -> String {
    hash(&(&tag.problem, &tag.sha256, &tag.options, request))
}

fn hash(content: &impl Serialize) -> String {
    sha256(&serde_json::to_vec(content).unwrap_or_default())[..32].to_owned()
}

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
    /// In a component study: each component, and whether it is on.
    pub components: Vec<(String, bool)>,
    pub budget: Budget,
    pub memory_limit_mb: Option<u64>,
    /// What its work budget counts.
    pub work_unit: String,
    /// The plan's instances that its parameters were tuned on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tuned_on: Vec<String>,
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

/// How a budget stands to that of the paper's runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effort {
    Paper,
    Less,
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
    /// What a user's study compares; a paper's report is declared apart.
    pub question: Option<Question>,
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Declaration {
    /// Its paths start in this file's folder. A study that a command made up has no such file.
    pub path: PathBuf,
    pub text: String,
    /// The tolerance that the command gave in place of the study's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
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
    pub fn new(study: &str, profile: &str, environment: Environment) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            study: study.to_owned(),
            profile: profile.to_owned(),
            environment,
            instances: BTreeMap::new(),
            variants: Vec::new(),
            runs: Vec::new(),
            question: None,
            pictures: Vec::new(),
            archive: None,
            seed: None,
            seeds: Seeds::ByContent,
            solver: None,
            declaration: None,
        }
    }

    /// How many reference values are its author's word, and neither the catalog's nor proved by a run.
    pub fn given_references(&self, catalog: &Catalog) -> usize {
        let is_given = |(id, instance): &(&String, &PlannedInstance)| {
            let Some(own) = &instance.reference else { return false };
            let mut listed = catalog.entries_of(id.split(" as ").next().unwrap_or(id));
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
        let plan: Self = match store::read(&path)? {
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
        let is_plain = plan.question.is_some()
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

    /// The store of the plan that lies in `folder`. Papers share one, in the folder above.
    pub fn store(&self, folder: &Path) -> Store {
        let root = if self.question.is_some() { folder.to_owned() } else { folder.join("..") };
        Store::new(&root, &self.environment)
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<(), LabError> {
        write_json(&folder.join(FILE), self)
    }
}
