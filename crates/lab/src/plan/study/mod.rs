//! A study as its TOML file declares it. `docs/tasks/studies.md` describes the keys.

mod algorithm_entry;
mod problems;
mod references;
mod selector;
mod short;

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use matheur_core::Registry;
use matheur_text::{TomlFile, read_text, with_line_feeds};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use toml::Spanned;

pub(crate) use algorithm_entry::{AlgorithmEntry, Limits, Variant};
pub use problems::Declared;
pub(crate) use selector::{Selected, Selector};
use short::Short;

use crate::plan::Declaration;
use crate::{Archive, LabError};

/// The one profile of a user's study.
const OWN_PROFILE: &str = "study";
/// The profile that the archive holds, and the one that is a part of it.
pub const FULL: &str = "full";
const QUICK: &str = "quick";

/// What decides a comparison. Smaller is better in each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    #[default]
    Gap,
    PrimalIntegral,
    TimeToTarget,
    TimeToProof,
}

/// What a user's study asks. It shapes the report, and no run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub measure: Criterion,
    /// The variant that the others are tested against; the first if absent.
    pub control: Option<String>,
    /// A run hits its target when its gap is at most this many percent.
    pub target_gap: f64,
    /// The share within which objectives tie, if it is not their problem's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
}

/// Experiments that run one after the other.
#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) name: String,
    pub(crate) profile: String,
    pub(crate) seed: u64,
    pub(crate) warmup: u32,
    pub(crate) experiments: Vec<Experiment>,
    pub(crate) question: Option<Question>,
    /// It tells how long runs take, and with `shows_archive` also what they gave.
    pub(crate) archive: Arc<Archive>,
    pub(crate) shows_archive: bool,
    /// Paths in the study start here.
    pub(crate) folder: PathBuf,
    /// Where its programs run, if not there.
    pub(crate) program_folder: Option<PathBuf>,
    pub(crate) solver: Option<String>,
    /// The tolerance that a command gave in place of the study's.
    given_tolerance: Option<f64>,
    /// The file's name and text, for errors.
    source: (String, String),
    /// The text of one that a command made up.
    unsaved: Option<String>,
}

/// Every listed algorithm, in every combination of its settings, on every listed instance.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Experiment {
    pub(crate) name: String,
    /// The reading of the paper that its runs follow, unless that is the default.
    pub(crate) reading: Option<String>,
    instances: Vec<Spanned<Short<Selector>>>,
    /// For a profile that takes other instances than these.
    #[serde(default, rename = "subset")]
    subsets: BTreeMap<String, Vec<Spanned<Short<Selector>>>>,
    pub(crate) algorithms: Vec<Spanned<Short<AlgorithmEntry>>>,
    /// Lets the runner end a run at the proven optimum, after which its gap cannot change.
    #[serde(default)]
    pub(crate) stop_at_optimum: bool,
    /// The instances whose best solution in this experiment a paper's report draws.
    #[serde(default)]
    pub(crate) pictures: Vec<String>,
    /// The experiment is left out of a profile that is not here.
    #[serde(rename = "profile")]
    pub(crate) profiles: BTreeMap<String, Limits>,
}

impl Experiment {
    pub(crate) fn instances_for(&self, profile: &str) -> &[Spanned<Short<Selector>>] {
        let inherited = self.subsets.get(FULL).filter(|_| profile == QUICK);
        self.subsets.get(profile).or(inherited).unwrap_or(&self.instances)
    }

    /// The limits of `full`, if `profile` is that or a part of it.
    pub(crate) fn full_limits(&self, profile: &str) -> Option<Limits> {
        self.profiles.get(FULL).filter(|_| [FULL, QUICK].contains(&profile)).copied()
    }

    /// Why `quick` is no part of `full`, if its limits show that.
    fn fault(&self) -> Option<String> {
        let (quick, full) = (self.profiles.get(QUICK)?, self.profiles.get(FULL)?);
        let Limits { time_limit, max_work, memory_limit_mb, effort, .. } = quick;
        let has_limits =
            time_limit.is_some() || max_work.or(*memory_limit_mb).is_some() || effort.is_some();
        (has_limits || quick.count() > full.count()).then(|| {
            format!(
                "in `{}`, `quick` is a part of `full`, and so may set only `repetitions`, to at most {}",
                self.name,
                full.count()
            )
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PaperFile {
    seed: u64,
    experiment: Vec<Experiment>,
    #[serde(default, rename = "problem")]
    _problems: IgnoredAny,
    #[serde(default, rename = "references")]
    _references: IgnoredAny,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OwnFile {
    title: Option<String>,
    seed: Option<u64>,
    instances: Vec<Spanned<Short<Selector>>>,
    #[serde(alias = "algorithms")]
    algorithm: Vec<Spanned<Short<AlgorithmEntry>>>,
    repetitions: Option<NonZeroU32>,
    time_limit: Option<algorithm_entry::Seconds>,
    max_work: Option<u64>,
    memory_limit_mb: Option<u64>,
    #[serde(default)]
    stop_at_optimum: bool,
    warmup: Option<u8>,
    #[serde(default)]
    measure: Criterion,
    control: Option<String>,
    target_gap: Option<Spanned<f64>>,
    tolerance: Option<Spanned<f64>>,
    allowed_gap: Option<algorithm_entry::Percent>,
    // `Declared` reads these.
    #[serde(default, rename = "problem")]
    _problems: IgnoredAny,
    #[serde(default, rename = "references")]
    _references: IgnoredAny,
}

impl Study {
    /// One profile of a paper's study, from the text of its `study.toml`.
    pub fn of_paper(id: &str, text: &str, profile: &str) -> Result<Self, LabError> {
        let source = (format!("{id}/study.toml"), text.to_owned());
        let mut file: PaperFile =
            TomlFile::new(&source.0, text).parse().map_err(LabError::Invalid)?;
        if let Some(fault) = file.experiment.iter().find_map(Experiment::fault) {
            return Err(LabError::Invalid(fault).at(&source.0));
        }
        file.experiment
            .retain(|it| it.profiles.contains_key(profile) || it.full_limits(profile).is_some());
        Ok(Self::new(id.to_owned(), profile, file.seed, file.experiment, source))
    }

    fn new(
        name: String,
        profile: &str,
        seed: u64,
        experiments: Vec<Experiment>,
        source: (String, String),
    ) -> Self {
        Self {
            name,
            profile: profile.to_owned(),
            seed,
            warmup: 1,
            experiments,
            question: None,
            folder: PathBuf::new(),
            program_folder: None,
            solver: None,
            given_tolerance: None,
            archive: Arc::default(),
            shows_archive: false,
            source,
            unsaved: None,
        }
    }

    /// The same with its paper's archive. If that `is_shown`, the plan has the archived runs too.
    #[must_use]
    pub fn with_archive(self, archive: Archive, is_shown: bool) -> Self {
        let is_part = [FULL, QUICK].contains(&&*self.profile);
        Self { shows_archive: is_shown && is_part, archive: Arc::new(archive), ..self }
    }

    /// A user's study file.
    pub fn open(path: &Path) -> Result<Self, LabError> {
        Self::parse(path, &read_text(path).map_err(LabError::reading(path))?)
    }

    /// A study that a command made up, whose paths start in the working folder and whose errors
    /// name no line.
    pub fn unsaved(text: &str) -> Result<Self, LabError> {
        let unsaved = Some(text.to_owned());
        Ok(Self { source: Default::default(), unsaved, ..Self::parse(Path::new("study"), text)? })
    }

    /// None for a built-in paper, and for a folder whose name JSON cannot hold.
    pub(crate) fn declaration(&self) -> Option<Declaration> {
        let name = Path::new(&self.source.0).file_name().unwrap_or("made-up-study.toml".as_ref());
        let text = self.unsaved.as_ref().unwrap_or(&self.source.1).clone();
        let path = self.folder.join(name);
        (path.is_absolute() && path.to_str().is_some()).then_some(Declaration {
            path,
            text,
            tolerance: self.given_tolerance,
        })
    }

    /// The same, with this tolerance in place of its own, if there is one.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: Option<f64>) -> Self {
        self.question.iter_mut().for_each(|it| it.tolerance = tolerance.or(it.tolerance));
        Self { given_tolerance: tolerance, ..self }
    }

    /// The same, with its outside programs at home in `folder`.
    #[must_use]
    pub fn with_programs_in(self, folder: &Path) -> Self {
        Self { program_folder: Some(folder.to_owned()), ..self }
    }

    /// The same with its paths starting in `folder`, which is also where errors place a paper's file.
    pub fn in_folder(self, folder: &Path) -> Result<Self, LabError> {
        let name = Some(folder.join("study.toml")).filter(|_| !self.source.0.is_empty());
        let source = (name.unwrap_or_default().display().to_string(), self.source.1);
        let folder = std::path::absolute(folder).map_err(|it| LabError::file(folder, it))?;
        Ok(Self { folder, source, ..self })
    }

    /// The same with this MIP solver for every algorithm that takes one.
    #[must_use]
    pub fn with_solver(self, solver: Option<&str>) -> Self {
        Self { solver: solver.map(str::to_owned), ..self }
    }

    /// Whether the study of this text declares a problem of this name.
    pub fn declares(text: &str, problem: &str) -> bool {
        let study: toml::Table = text.parse().unwrap_or_default();
        let mut problems =
            study.get("problem").and_then(toml::Value::as_array).into_iter().flatten();
        problems.any(|it| it.get("name").and_then(toml::Value::as_str) == Some(problem))
    }

    pub(crate) fn declared(&self, registry: &Registry) -> Result<Declared, LabError> {
        Declared::parse(TomlFile::new(&self.source.0, &self.source.1), &self.folder, registry)
    }

    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self, LabError> {
        let source = (path.display().to_string(), with_line_feeds(text));
        let toml = TomlFile::new(&source.0, &source.1);
        let file: OwnFile = toml.parse().map_err(LabError::Invalid)?;
        if file.instances.is_empty() || file.algorithm.is_empty() {
            return Err(LabError::file(path, "a study needs an instance and an algorithm"));
        }
        if let Some(gap) =
            file.target_gap.as_ref().filter(|it| !(0.0..=100.0).contains(it.get_ref()))
        {
            let error = LabError::Invalid("`target_gap` is a percentage from 0 to 100".to_owned());
            return Err(error.at(&toml.place(gap.span().start)));
        }
        if let Some(share) = file.tolerance.as_ref().filter(|it| !(0.0..1.0).contains(it.get_ref()))
        {
            let error = LabError::Invalid(
                "`tolerance` is a share from 0 to below 1, such as 1e-6".to_owned(),
            );
            return Err(error.at(&toml.place(share.span().start)));
        }
        let OwnFile {
            repetitions,
            time_limit,
            max_work,
            memory_limit_mb,
            measure,
            control,
            allowed_gap,
            ..
        } = file;
        let limits = Limits {
            repetitions,
            time_limit,
            max_work,
            memory_limit_mb,
            effort: None,
            allowed_gap,
        };
        let experiment = Experiment {
            name: "runs".to_owned(),
            reading: None,
            instances: file.instances,
            subsets: BTreeMap::new(),
            algorithms: file.algorithm,
            pictures: Vec::new(),
            stop_at_optimum: file.stop_at_optimum,
            profiles: [(OWN_PROFILE.to_owned(), limits)].into(),
        };
        let absolute = std::path::absolute(path).map_err(|error| LabError::file(path, error))?;
        let target_gap = file.target_gap.map_or(0.0, Spanned::into_inner);
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let (name, seed) = (file.title.unwrap_or_else(stem), file.seed.unwrap_or(1));
        Ok(Self {
            warmup: file.warmup.map_or(1, u32::from),
            question: Some(Question {
                measure,
                control,
                target_gap,
                tolerance: file.tolerance.map(Spanned::into_inner),
            }),
            folder: absolute.parent().unwrap_or(&absolute).to_owned(),
            ..Self::new(name, OWN_PROFILE, seed, vec![experiment], source)
        })
    }

    pub(crate) fn file_name(&self) -> &str {
        &self.source.0
    }

    /// Turns an error into one at the line of `item`.
    pub(crate) fn blame<T>(&self, item: &Spanned<T>) -> impl Fn(LabError) -> LabError {
        let start = item.span().start;
        let (name, text) = &self.source;
        move |error| match name.is_empty() {
            true => error,
            false => error.at(&TomlFile::new(name, text).place(start)),
        }
    }
}
