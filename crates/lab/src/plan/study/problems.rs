//! The problems and reference values that a file declares.

use std::path::{Path, PathBuf};

use matheur_core::tolerance::TIE;
use matheur_core::{Registry, Sense, UnknownName};
use matheur_text::{TomlFile, read_text};
use serde::Deserialize;
use toml::Spanned;

use super::algorithm_entry::{Seconds, program};
use super::references::References;
use crate::reuse::paths::resolved;
use crate::{LabError, OwnProblem, RunInstance, Words};

const CHECKER_SECONDS: f64 = 30.0;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    sense: Sense,
    checker: Words,
    #[serde(default)]
    sources: Vec<String>,
    /// The checker's working folder, if not the file's.
    folder: Option<PathBuf>,
    tolerance: Option<f64>,
    time_limit: Option<Seconds>,
}

/// The part of a study that another study or a command may borrow.
#[derive(Deserialize)]
struct File {
    #[serde(default)]
    problem: Vec<Spanned<Entry>>,
    references: Option<Spanned<PathBuf>>,
}

#[derive(Clone, Debug, Default)]
pub struct Declared {
    pub(crate) problems: Vec<OwnProblem>,
    pub(crate) references: References,
}

impl Declared {
    /// From a study's text, whose paths start in `folder`.
    pub(crate) fn parse(
        toml: TomlFile,
        folder: &Path,
        registry: &Registry,
    ) -> Result<Self, LabError> {
        let file: File = toml.parse().map_err(LabError::Invalid)?;
        let mut declared = Self::default();
        for entry in &file.problem {
            let problem = entry.get_ref().problem(folder).and_then(|it| {
                let is_taken = registry.family(&it.name).is_ok()
                    || declared.problems.iter().any(|other| other.name == it.name);
                match is_taken {
                    true => Err(invalid(format!(
                        "there is a problem `{}` already; give yours another `name`",
                        it.name
                    ))),
                    false => Ok(it),
                }
            });
            declared.problems.push(problem.map_err(|it| it.at(&toml.place(entry.span().start)))?);
        }
        if let Some(table) = &file.references {
            declared.references = References::open(folder, table.get_ref())
                .map_err(|it| it.at(&toml.place(table.span().start)))?;
        }
        Ok(declared)
    }

    /// What `FILE.toml` or `FILE.toml:NAME` stands for, with just one problem. Other texts stand for nothing.
    pub fn borrowed(
        text: &str,
        folder: &Path,
        registry: &Registry,
    ) -> Result<Option<Self>, LabError> {
        let (file, name) = match text.rsplit_once(':') {
            Some((file, name)) if file.ends_with(".toml") => (file, Some(name)),
            _ if text.ends_with(".toml") => (text, None),
            _ => return Ok(None),
        };
        let path = folder.join(file);
        let text = read_text(&path).map_err(LabError::reading(&path))?;
        let home =
            std::path::absolute(&path).map_err(|it| LabError::file(&path, it))?.with_file_name("");
        let mut declared = Self::parse(TomlFile::new(file, &text), &home, registry)?;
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

impl Entry {
    fn problem(&self, folder: &Path) -> Result<OwnProblem, LabError> {
        let is_plain = |it: char| it.is_alphanumeric() || "-_ ".contains(it);
        if self.name.trim().is_empty() || !self.name.chars().all(is_plain) {
            return Err(invalid(
                "a problem's `name` has only letters, digits, blanks and hyphens".to_owned(),
            ));
        }
        if self.tolerance.is_some_and(|it| !(0.0..1.0).contains(&it)) {
            return Err(invalid(
                "`tolerance` is a share from 0 to below 1, such as 1e-6".to_owned(),
            ));
        }
        let own_folder = self.folder.as_ref().map(|own| resolved(&folder.join(own)));
        let checker =
            program(&self.checker, &self.sources, own_folder.as_deref().unwrap_or(folder))?;
        Ok(OwnProblem {
            name: self.name.clone(),
            sense: self.sense,
            revision: checker.revision(),
            checker,
            tolerance: self.tolerance.unwrap_or(TIE),
            time_limit: self.time_limit.map_or(CHECKER_SECONDS, f64::from),
        })
    }
}

fn invalid(cause: String) -> LabError {
    LabError::Invalid(cause)
}
