//! The problems and reference values that a file declares.

use std::path::{Path, PathBuf};

use matheur_core::tolerance::TIE;
use matheur_core::{Registry, Sense, UnknownName};
use matheur_text::{TomlFile, read_text};
use serde::{Deserialize, Serialize};

use super::algorithm_entry::program;
use super::references::References;
use crate::files::paths::resolved;
use crate::{LabError, OwnProblem, RunInstance, Seconds, Tolerance, Words};

const CHECKER_SECONDS: f64 = 30.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProblemEntry {
    pub(super) name: String,
    sense: Sense,
    checker: Words,
    #[serde(default)]
    sources: Vec<String>,
    /// The checker's working folder, if not the file's.
    folder: Option<PathBuf>,
    tolerance: Option<Tolerance>,
    time_limit: Option<Seconds>,
    /// A remark on its instances, for the report.
    note: Option<String>,
}

/// The part of a study that another study or a command may borrow.
#[derive(Clone, Debug, Default, Deserialize)]
pub(super) struct ProblemKeys {
    #[serde(default)]
    pub(super) problem: Vec<ProblemEntry>,
    pub(super) references: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct Declared {
    pub(crate) problems: Vec<OwnProblem>,
    pub(crate) references: References,
}

impl ProblemKeys {
    /// Their paths start in `folder`. `blame` places an error at the keys that lead to its entry.
    pub(super) fn resolve(
        &self,
        folder: &Path,
        registry: &Registry,
        blame: &dyn Fn(&[&str], LabError) -> LabError,
    ) -> Result<Declared, LabError> {
        let mut declared = Declared::default();
        for (index, entry) in self.problem.iter().enumerate() {
            let blame = |error| blame(&["problem", &index.to_string()], error);
            let name = &entry.name;
            if registry.family(name).is_ok()
                || declared.problems.iter().any(|other| other.name == *name)
            {
                let cause =
                    format!("there is a problem `{name}` already; give yours another `name`");
                return Err(blame(invalid(cause)));
            }
            declared.problems.push(entry.problem(folder).map_err(blame)?);
        }
        if let Some(table) = &self.references {
            let references = References::open(folder, table);
            declared.references = references.map_err(|error| blame(&["references"], error))?;
        }
        Ok(declared)
    }
}

/// The file and the problem's name in `FILE.toml` or `FILE.toml:NAME`.
pub(super) fn declaring_file(problem: &str) -> Option<(&str, Option<&str>)> {
    match problem.rsplit_once(':') {
        Some((file, name)) if file.ends_with(".toml") => Some((file, Some(name))),
        _ => problem.ends_with(".toml").then_some((problem, None)),
    }
}

impl Declared {
    /// What `FILE.toml` or `FILE.toml:NAME` stands for, with just one problem. Other texts stand for nothing.
    pub fn of_file(
        text: &str,
        folder: &Path,
        registry: &Registry,
    ) -> Result<Option<Self>, LabError> {
        let Some((file, name)) = declaring_file(text) else { return Ok(None) };
        let path = folder.join(file);
        let text = read_text(&path).map_err(LabError::reading(&path))?;
        let home =
            std::path::absolute(&path).map_err(|it| LabError::file(&path, it))?.with_file_name("");
        let toml = TomlFile::new(file, &text);
        let keys: ProblemKeys = toml.parse().map_err(LabError::Invalid)?;
        let blame = |keys: &[&str], error: LabError| error.at(&toml.place_of(keys, None));
        let mut declared = keys.resolve(&home, registry, &blame)?;
        let names = Vec::from_iter(declared.problems.iter().map(|it| it.name.clone()));
        declared.problems.retain(|it| name.is_none_or(|name| name == it.name));
        match (declared.problems.len(), name) {
            (1, _) => Ok(Some(declared)),
            _ if names.is_empty() => Err(LabError::file(&path, "declares no [[problem]]")),
            (_, Some(name)) => {
                Err(UnknownName::new("problem", name, names.iter().map(String::as_str)).into())
            }
            _ => Err(LabError::file(
                &path,
                format!("declares several problems; name one, as in {file}:{}", names[0]),
            )),
        }
    }

    /// The file as an instance of its only problem, with any reference value.
    pub fn run_instance(&self, file: &str) -> Result<Option<RunInstance>, LabError> {
        let Some(problem) = self.only() else { return Ok(None) };
        let run_instance = problem.run_instance(file, Path::new(file))?;
        let reference = self.references.find(file, Some(&run_instance.path)).map(|it| it.1.clone());
        Ok(Some(RunInstance { reference, ..run_instance }))
    }

    /// Its problem, if it has just one.
    pub(crate) fn only(&self) -> Option<&OwnProblem> {
        self.problems.first().filter(|_| self.problems.len() == 1)
    }
}

impl ProblemEntry {
    fn problem(&self, folder: &Path) -> Result<OwnProblem, LabError> {
        let is_plain = |it: char| it.is_alphanumeric() || "-_ ".contains(it);
        if self.name.trim().is_empty() || !self.name.chars().all(is_plain) {
            return Err(invalid(
                "a problem's `name` has only letters, digits, blanks and hyphens".to_owned(),
            ));
        }
        let own_folder = self.folder.as_ref().map(|own| resolved(&folder.join(own)));
        let checker =
            program(&self.checker, &self.sources, own_folder.as_deref().unwrap_or(folder))?;
        Ok(OwnProblem {
            name: self.name.clone(),
            sense: self.sense,
            note: self.note.clone(),
            revision: checker.revision(),
            checker,
            tolerance: self.tolerance.map_or(TIE, Tolerance::get),
            time_limit: self.time_limit.map_or(CHECKER_SECONDS, Seconds::get),
        })
    }
}

fn invalid(cause: String) -> LabError {
    LabError::Invalid(cause)
}
