//! A study: what is to be run, as one typed value. It becomes text only to be stored.

pub(crate) mod algorithm_entry;
pub(crate) mod comparison;
pub(crate) mod experiment;
pub(crate) mod feature;
pub(crate) mod kind;
pub(crate) mod limits;
mod named_files;
pub(crate) mod parameter_file;
pub(crate) mod problems;
pub(crate) mod published;
mod references;
pub(crate) mod selector;
mod short;

use std::path::{Path, PathBuf};

use matheur_core::Registry;
use matheur_text::{TomlFile, read_text, with_line_feeds};
use serde::{Deserialize, Serialize};

use crate::{Comparison, Declared, Experiment, FULL, LabError, PublishedEntry, StudyKind};
use experiment::QUICK;
use problems::{ProblemEntry, ProblemKeys};

/// Experiments that run one after the other.
#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) name: String,
    pub(crate) kind: StudyKind,
    pub(crate) profile: String,
    pub(crate) seed: u64,
    pub(crate) warmup: u32,
    /// Those of all profiles.
    pub experiments: Vec<Experiment>,
    problem_keys: ProblemKeys,
    pub(crate) published: Vec<PublishedEntry>,
    /// Whether its plan has the archived runs of `full` too.
    pub(crate) shows_archive: bool,
    /// Paths in the study start here.
    pub(crate) folder: PathBuf,
    /// Where its programs run, if not there.
    pub(crate) program_folder: Option<PathBuf>,
    pub(crate) solver: Option<String>,
    /// The tolerance that a command gave in place of the study's.
    given_tolerance: Option<f64>,
    /// As errors name it. A study that a command made up has none.
    file: Option<PathBuf>,
    text: String,
}

/// A study as its plan keeps it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Declaration {
    /// Its paths start in this file's folder. A study that a command made up has no such file.
    pub path: PathBuf,
    pub text: String,
    /// The tolerance that the command gave in place of the study's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PaperFile {
    seed: u64,
    experiment: Vec<Experiment>,
    #[serde(default)]
    problem: Vec<ProblemEntry>,
    references: Option<PathBuf>,
}

impl Study {
    /// A paper's study in the profile `full`, from the text of its `study.toml`.
    pub fn of_paper(id: &str, text: &str) -> Result<Self, LabError> {
        let name = format!("{id}/study.toml");
        let PaperFile { seed, experiment: experiments, problem, references } =
            TomlFile::new(&name, text).parse().map_err(LabError::Invalid)?;
        if let Some(fault) = experiments.iter().find_map(Experiment::fault) {
            return Err(LabError::Invalid(fault).at(&name));
        }
        Ok(Self {
            name: id.to_owned(),
            kind: StudyKind::Paper,
            profile: FULL.to_owned(),
            seed,
            experiments,
            problem_keys: ProblemKeys { problem, references },
            folder: PathBuf::new(),
            file: Some(name.into()),
            ..Self::of_comparison(Comparison::default(), text.to_owned())
        })
    }

    /// A user's study file.
    pub fn open(path: &Path) -> Result<Self, LabError> {
        Self::parse(path, &read_text(path).map_err(LabError::reading(path))?)
    }

    pub fn parse(path: &Path, text: &str) -> Result<Self, LabError> {
        let (name, text) = (path.display().to_string(), with_line_feeds(text));
        let comparison = TomlFile::new(&name, &text).parse().map_err(LabError::Invalid)?;
        Ok(Self { file: Some(path.to_owned()), ..Self::placed(comparison, path, text)? })
    }

    /// A study that a command made up. Its paths start in the working folder.
    pub fn new(comparison: Comparison) -> Result<Self, LabError> {
        let text = toml::to_string(&comparison);
        let text = text.map_err(|cause| LabError::Invalid(format!("the study: {cause}")))?;
        Self::placed(comparison, Path::new("study"), text)
    }

    fn placed(mut comparison: Comparison, path: &Path, text: String) -> Result<Self, LabError> {
        if comparison.instances.is_empty() || comparison.algorithms.is_empty() {
            return Err(LabError::file(path, "a study needs an instance and an algorithm"));
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        comparison.title.get_or_insert(stem.into_owned());
        let absolute = std::path::absolute(path).map_err(|error| LabError::file(path, error))?;
        let folder = absolute.parent().unwrap_or(&absolute).to_owned();
        Ok(Self { folder, ..Self::of_comparison(comparison, text) })
    }

    fn of_comparison(comparison: Comparison, text: String) -> Self {
        Self {
            kind: StudyKind::Comparison(comparison.question()),
            profile: comparison::PROFILE.to_owned(),
            experiments: vec![comparison.experiment()],
            name: comparison.title.unwrap_or_default(),
            seed: comparison.seed.unwrap_or(1),
            warmup: comparison.warmup.map_or(1, u32::from),
            problem_keys: ProblemKeys {
                problem: comparison.problems,
                references: comparison.references,
            },
            published: comparison.published,
            shows_archive: false,
            folder: PathBuf::new(),
            program_folder: None,
            solver: None,
            given_tolerance: None,
            file: None,
            text,
        }
    }

    /// A paper's study in another profile. Only `full` and `quick` can show the archive.
    #[must_use]
    pub fn in_profile(self, profile: &str, shows_archive: bool) -> Self {
        let shows_archive = shows_archive && [FULL, QUICK].contains(&profile);
        Self { profile: profile.to_owned(), shows_archive, ..self }
    }

    /// The same, with this tolerance in place of its own, if there is one.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: Option<f64>) -> Self {
        self.kind.set_tolerance(tolerance);
        Self { given_tolerance: tolerance, ..self }
    }

    /// The same, with its outside programs at home in `folder`.
    #[must_use]
    pub fn with_programs_in(self, folder: &Path) -> Self {
        Self { program_folder: Some(folder.to_owned()), ..self }
    }

    /// The same with its paths starting in `folder`, which is also where errors place a paper's file.
    pub fn in_folder(self, folder: &Path) -> Result<Self, LabError> {
        let file = self.file.as_ref().map(|_| folder.join("study.toml"));
        let folder = std::path::absolute(folder).map_err(|error| LabError::file(folder, error))?;
        Ok(Self { folder, file, ..self })
    }

    /// The same with this MIP solver for every algorithm that takes one.
    #[must_use]
    pub fn with_solver(self, solver: Option<&str>) -> Self {
        Self { solver: solver.map(str::to_owned), ..self }
    }

    /// A study that a command made up has none.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Whether it declares a problem of this name.
    pub fn declares(&self, problem: &str) -> bool {
        self.problem_keys.problem.iter().any(|entry| entry.name == problem)
    }

    /// The experiments that its profile runs or shows, each with its place among all.
    pub(crate) fn planned_experiments(&self) -> impl Iterator<Item = (usize, &Experiment)> {
        self.experiments.iter().enumerate().filter(|(_, experiment)| {
            experiment.profiles.contains_key(&self.profile)
                || self.shows_archive && experiment.profiles.contains_key(FULL)
        })
    }

    pub(crate) fn declared(&self, registry: &Registry) -> Result<Declared, LabError> {
        self.problem_keys.resolve(&self.folder, registry, &|keys, error| self.blame(keys, error))
    }

    /// None for a built-in paper, and for a folder whose name JSON cannot hold.
    pub(crate) fn declaration(&self) -> Option<Declaration> {
        let name = self.file.as_deref().and_then(Path::file_name);
        let path = self.folder.join(name.unwrap_or("made-up-study.toml".as_ref()));
        let is_storable = path.is_absolute() && path.to_str().is_some();
        is_storable.then(|| Declaration {
            path,
            text: self.text.clone(),
            tolerance: self.given_tolerance,
        })
    }

    /// The error, at the line to which these keys lead in the study's file.
    pub(crate) fn blame(&self, keys: &[&str], error: LabError) -> LabError {
        let Some(file) = &self.file else { return error };
        error.at(&TomlFile::new(&file.display().to_string(), &self.text).place_of(keys, None))
    }

    /// The same for an entry of the list to which `keys` lead from an experiment.
    pub(crate) fn blame_entry(
        &self,
        experiment: usize,
        keys: &[&str],
        entry: usize,
        error: LabError,
    ) -> LabError {
        let (experiment, entry) = (experiment.to_string(), entry.to_string());
        let own: &[&str] = if self.kind.is_paper() { &["experiment", &experiment] } else { &[] };
        self.blame(&[own, keys, &[&entry]].concat(), error)
    }
}
