//! An entry of a study's `instances`: a set, ids, or the user's own files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use matheur_core::{ReadOptions, Registry, UnknownName};
use matheur_data::{Catalog, Entry, Reference};
use serde::{Deserialize, Serialize};
use wildmatch::WildMatch;

use super::references;
use crate::{Features, InstanceId, LabError};

const KEYS: [&str; 7] = ["name", "label", "problem", "format", "optimum", "best_known", "features"];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Selector {
    /// A set's name, or an id or a path in which `*` and `?` are wild.
    #[serde(alias = "file")]
    pub name: String,
    /// The id of a single file in reports, in place of its path.
    label: Option<String>,
    pub problem: Option<String>,
    pub(crate) format: Option<String>,
    optimum: Option<f64>,
    best_known: Option<f64>,
    #[serde(default, skip_serializing_if = "Features::is_empty")]
    pub(crate) features: Features,
    /// Any other key is an option of a problem.
    #[serde(flatten)]
    pub options: BTreeMap<String, toml::Value>,
}

pub(crate) enum Selected {
    Catalog { id: String, entry: Box<Entry> },
    File { id: String, path: PathBuf, options: ReadOptions },
}

impl Selector {
    /// For a set, or for a pattern of ids or paths.
    pub fn named(name: &str, problem: Option<&str>) -> Self {
        Self { name: name.to_owned(), problem: problem.map(str::to_owned), ..Self::default() }
    }

    /// One entry for each id that matches: that of the problem, or else the first. A file that we
    /// have never seen must be named in full.
    fn listed<'a>(&self, catalog: &'a Catalog) -> Vec<&'a Entry> {
        let patterns = [WildMatch::new(&self.name), WildMatch::new(&format!("{}/*", self.name))];
        let mut ids = Vec::from_iter(catalog.entries().map(|it| &*it.id));
        ids.dedup();
        ids.retain(|id| patterns.iter().any(|glob| glob.matches(id)));
        let entries = ids.iter().filter_map(|id| catalog.entry(id, self.problem.as_deref()).ok());
        entries.filter(|it| it.file.known.is_some() || it.id == self.name).collect()
    }

    /// The reference value that it gives itself.
    pub(crate) fn reference(&self) -> Result<Option<Reference>, LabError> {
        references::inline(self.optimum, self.best_known)
    }

    /// The files that it names under `folder`.
    pub(crate) fn files(&self, folder: &Path) -> Vec<String> {
        files(folder, &self.name)
    }

    pub(crate) fn label(&self, folder: &Path) -> Result<Option<String>, LabError> {
        let is_line = |it: &str| !it.trim().is_empty() && !it.contains(char::is_control);
        match &self.label {
            Some(label) if !is_line(label) || self.files(folder).len() != 1 => Err(LabError::Invalid(
                "an instance's `label` is one line of text, and needs a name that fits just one file".to_owned(),
            )),
            label => Ok(label.clone()),
        }
    }

    /// The numbers with which it reads its instances.
    pub(crate) fn options(&self, registry: &Registry) -> Result<BTreeMap<String, f64>, LabError> {
        let declared = registry.families().flat_map(|family| family.options);
        let keys: BTreeSet<String> = declared.map(|option| option.name.replace('-', "_")).collect();
        let option = |(key, value): (&String, &toml::Value)| {
            if !keys.contains(key) {
                let known = KEYS.into_iter().chain(keys.iter().map(String::as_str));
                return Err(UnknownName::new("key", key, known).into());
            }
            let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
            let number =
                number.ok_or_else(|| LabError::Invalid(format!("`{key}` must be a number")))?;
            // Adding 0 turns a negative zero into the usual one.
            Ok((key.replace('_', "-"), number + 0.0))
        };
        self.options.iter().map(option).collect()
    }

    /// What the entry names: catalog instances if any match, and otherwise files under `folder`.
    pub(crate) fn select(
        &self,
        registry: &Registry,
        catalog: &Catalog,
        folder: &Path,
    ) -> Result<Vec<Selected>, LabError> {
        let listed = self.listed(catalog);
        let values = self.options(registry)?;
        let label = self.label(folder)?;
        if !listed.is_empty() && label.is_none() && self.format.is_none() {
            let read_as = |listed: &Entry| {
                let problem = self.problem.as_ref().unwrap_or(&listed.problem);
                let usual = catalog.entries_of(&listed.id).next().map(|first| &first.problem);
                let other = Some(problem.as_str()).filter(|_| usual != Some(problem));
                let id =
                    InstanceId { name: &listed.id, options: &values, problem: other }.to_string();
                Selected::Catalog { id, entry: Box::new(listed.read_as(problem, &values)) }
            };
            return Ok(listed.into_iter().map(read_as).collect());
        }
        let options = ReadOptions { format: self.format.clone(), values };
        let id = |name: &str| {
            InstanceId { name, options: &options.values, problem: self.problem.as_deref() }
                .to_string()
        };
        let file = |name: String| Selected::File {
            path: folder.join(&name),
            id: label.clone().unwrap_or_else(|| id(&name)),
            options: options.clone(),
        };
        let files: Vec<Selected> = files(folder, &self.name).into_iter().map(file).collect();
        match (files.is_empty(), listed.first()) {
            (false, _) => Ok(files),
            (true, Some(entry)) => Err(LabError::Invalid(format!(
                "{} has its own format; to change that, give its file's path",
                entry.id
            ))),
            (true, None) => {
                let known =
                    catalog.sets().map(|it| &*it.name).chain(catalog.entries().map(|it| &*it.id));
                let unknown = UnknownName::new("instance", &self.name, known);
                Err(LabError::Invalid(format!("no such file, and {unknown}")))
            }
        }
    }
}

/// The files that `pattern` names, sorted, and relative to `folder` unless it is absolute.
pub(super) fn files(folder: &Path, pattern: &str) -> Vec<String> {
    if folder.join(pattern).is_file() {
        return vec![pattern.to_owned()];
    }
    let base = PathBuf::from(glob::Pattern::escape(&folder.to_string_lossy()));
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let found = glob::glob_with(&base.join(pattern).to_string_lossy(), options)
        .into_iter()
        .flatten()
        .flatten();
    let name =
        |path: PathBuf| path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned();
    found.filter(|path| path.is_file()).map(name).collect()
}
