//! Finding the instance that a user names.

use std::collections::BTreeMap;
use std::path::Path;

use matheur_core::{Family, ReadOptions};
use matheur_data::Fetcher;
use matheur_lab::{Declared, LabError, RunInstance};
use serde::Deserialize;

use crate::{Failure, Suite};

/// An instance, and how it is to be read.
#[derive(Clone, Deserialize)]
pub struct InstanceName {
    /// A catalog id or a path.
    pub instance: String,
    /// A problem's name, or a study file that declares one.
    pub problem: Option<String>,
    pub format: Option<String>,
    /// Numbers that complete it, by the names that readers know.
    pub options: BTreeMap<String, f64>,
}

impl InstanceName {
    #[must_use]
    pub fn as_problem(&self, problem: &str) -> Self {
        Self { problem: Some(problem.to_owned()), ..self.clone() }
    }
}

impl Suite {
    /// The problems that the name leaves open: those of an id that is listed for several.
    pub(crate) fn open_problems(&self, given: &InstanceName) -> Vec<&Family> {
        let entries = self.catalog.entries_of(&given.instance);
        let all = Vec::from_iter(entries.filter_map(|it| self.registry.family(&it.problem).ok()));
        if given.problem.is_none() && all.len() > 1 { all } else { Vec::new() }
    }

    /// The instance of a user's own problem, if `--problem` names a file that declares one.
    pub(crate) fn own_run_instance(
        &self,
        given: &InstanceName,
    ) -> Result<Option<RunInstance>, LabError> {
        let Some(problem) = &given.problem else { return Ok(None) };
        let declared = Declared::of_file(problem, Path::new(""), &self.registry)?;
        declared.map_or(Ok(None), |it| it.run_instance(&given.instance))
    }

    /// The instance of this name, fetched if need be, and its problem.
    pub fn run_instance(&self, given: &InstanceName) -> Result<(RunInstance, &Family), Failure> {
        let (path, problem) = (Path::new(&given.instance), given.problem.as_deref());
        // Adding 0 turns a negative zero into the usual one.
        let values = given.options.iter().map(|(name, value)| (name.clone(), value + 0.0));
        let options = ReadOptions { format: given.format.clone(), values: values.collect() };
        if self.catalog.entries_of(&given.instance).next().is_none() {
            if path.exists() {
                return Ok(RunInstance::of_user(
                    &self.registry,
                    &self.catalog,
                    path,
                    problem,
                    options,
                )?);
            }
            self.catalog.validate()?;
        }
        let entry = (self.catalog.entry(&given.instance, problem))
            .map_err(|unknown| LabError::file(path, format!("no such file, and {unknown}")))?;
        if given.format.is_some() && given.format != entry.options.format {
            let cause = "has its own format; to change that, give its file's path";
            return Err(Failure::Usage(format!("{} {cause}", entry.id)));
        }
        // An option that only one problem has for such files implies that problem.
        let listed = self.registry.family(&entry.problem)?;
        let implied = match self.registry.takers(listed, &options)[..] {
            [only] => only.name,
            _ => listed.name,
        };
        let entry = entry.read_as(problem.unwrap_or(implied), &options.values);
        let family = self.registry.family(&entry.problem)?;
        let (mut fetcher, mut bar) = (Fetcher::from_environment(), self.download_progress());
        Ok((RunInstance::of_entry(&entry, &self.registry, &mut fetcher, &mut bar)?, family))
    }

    /// Tells what the reader chose where the instance's file can be read in two ways.
    pub fn note_reading(&self, run_instance: &RunInstance) {
        let id = &run_instance.tag.id;
        run_instance.notes.iter().for_each(|it| self.note(format_args!("note: in {id}, {it}")));
    }
}
