//! What is to be tuned, and the studies that stand for it.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use matheur_lab::{AlgorithmEntry, Comparison, LabError, Program, Seconds, Selector, Study, Words};
use serde::{Deserialize, Serialize};

use crate::Range;
use crate::space_file::SpaceFile;

/// The test's seeds are the same whatever the tuner's, so that methods can be compared.
pub(crate) const TEST_SEED: u64 = 1;
/// The name of the file of tuned parameters.
pub(crate) const TUNED: &str = "tuned.toml";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Task {
    pub algorithm: String,
    pub problem: Option<String>,
    /// As in a study.
    pub instances: Vec<String>,
    /// Without these, half of the `instances` are kept for the test.
    pub test: Vec<String>,
    pub time_limit: Option<Seconds>,
    pub max_work: Option<u64>,
    /// The parameters that are held.
    pub set: BTreeMap<String, String>,
    #[serde(skip_serializing)]
    pub parameters: BTreeMap<String, Range>,
    /// When each of some parameters is active, besides what their ranges say.
    pub conditions: BTreeMap<String, String>,
    /// Each is a condition that no configuration may meet.
    pub forbidden: Vec<String>,
    /// The whole entries of those instances that have a label or a reference value.
    pub entries: BTreeMap<String, Selector>,
    /// A table of reference values.
    pub references: Option<PathBuf>,
    /// An outside program, as in a study, and its folder.
    pub command: Option<Words>,
    pub sources: Vec<String>,
    pub folder: Option<PathBuf>,
    /// Where the paths of the instances start, if not in the working folder.
    pub home: Option<PathBuf>,
    /// A template needs a value for each parameter, also in the runs that stand for the defaults.
    pub defaults: BTreeMap<String, String>,
}

impl Task {
    /// The same with the conditions of its ranges, and the defaults that its template needs.
    pub(crate) fn completed(mut self) -> Result<Self, LabError> {
        let own =
            self.parameters.iter().filter_map(|(name, range)| Some((name, range.when.as_ref()?)));
        for (name, condition) in own {
            self.conditions.entry(name.clone()).or_insert(condition.clone());
        }
        if self.command.as_ref().is_some_and(|words| Program::is_template(&words.0)) {
            if let Some(name) = self.conditions.keys().next() {
                return Err(LabError::Invalid(format!(
                    "a template cannot leave out `{name}` when that is inactive; let the program take `--set`"
                )));
            }
            let given = self
                .parameters
                .iter()
                .filter_map(|(name, it)| Some((name.clone(), it.default_text()?)));
            self.defaults.extend(given);
        }
        Ok(self)
    }

    /// The same with the ranges, and any program, of a file.
    pub fn with_space(self, path: &Path) -> Result<Self, LabError> {
        let SpaceFile { command, sources, parameters, forbidden } = SpaceFile::open(path)?;
        let folder = std::path::absolute(path)
            .map_err(|error| LabError::file(path, error))?
            .parent()
            .map(Path::to_owned);
        let forbidden = [&self.forbidden[..], &forbidden].concat();
        Ok(match command {
            Some(_) => Self { command, sources, parameters, forbidden, folder, ..self },
            None => Self { parameters, forbidden, ..self },
        })
    }

    /// The algorithm as an entry of a study, with the held parameters and these.
    pub(crate) fn algorithm_entry(
        &self,
        label: &str,
        more: impl IntoIterator<Item = (String, String)>,
    ) -> AlgorithmEntry {
        let settings = self.defaults.clone().into_iter().chain(self.set.clone()).chain(more);
        AlgorithmEntry {
            label: Some(label.to_owned()),
            set: settings.map(|(name, value)| (name, value.into())).collect(),
            command: self.command.clone(),
            sources: if self.command.is_some() { self.sources.clone() } else { Vec::new() },
            ..AlgorithmEntry::named(&self.algorithm)
        }
    }

    pub(crate) fn study(
        &self,
        instances: &[String],
        algorithms: Vec<AlgorithmEntry>,
        repetitions: u32,
    ) -> Result<Study, LabError> {
        let selector = |name: &String| {
            let plain = || Selector::named(name, self.problem.as_deref());
            self.entries.get(name).cloned().unwrap_or_else(plain)
        };
        let study = Study::new(Comparison {
            title: Some(format!("Tuning {}", self.algorithm)),
            instances: instances.iter().map(selector).collect(),
            algorithms,
            repetitions: NonZeroU32::new(repetitions),
            seed: Some(TEST_SEED),
            time_limit: self.time_limit,
            max_work: self.max_work,
            stop_at_optimum: Some(true),
            references: self.references.clone(),
            ..Comparison::default()
        })?;
        let study = self.home.iter().try_fold(study, |study, home| study.in_folder(home))?;
        Ok(self.folder.iter().fold(study, |study, folder| study.with_programs_in(folder)))
    }
}
