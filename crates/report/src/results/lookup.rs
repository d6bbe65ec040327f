//! One run's solution and log, which only its record has.

use std::path::PathBuf;

use matheur_core::UnknownName;
use matheur_lab::{LabError, Record};
use serde::Deserialize;

use super::{Results, Run};

/// As a row of the table of runs names it.
#[derive(Deserialize)]
pub struct RunName {
    pub instance: String,
    pub algorithm: String,
    pub repetition: u32,
    /// Needed only where several of a paper's experiments have such a run.
    pub experiment: Option<String>,
}

impl Results {
    /// Its best solution as JSON, if it has one.
    pub fn solution(&self, name: &RunName) -> Result<Option<String>, LabError> {
        let (run, path, record) = self.record(name)?;
        if run.objective().is_none() {
            return Ok(None);
        } else if run.objective() != record.outcome.objective {
            return Err(LabError::file(
                &path,
                "has only the run's last solution, which came after this limit",
            ));
        }
        Ok(record.solution.map(|solution| solution.get().to_owned()))
    }

    /// What it printed besides its solutions.
    pub fn log(&self, name: &RunName) -> Result<String, LabError> {
        let path = self.record(name)?.1.with_extension("log");
        if !path.exists() {
            return Ok(String::new());
        }
        std::fs::read_to_string(&path).map_err(|error| LabError::file(&path, error))
    }

    fn record(&self, name: &RunName) -> Result<(&Run, PathBuf, Record), LabError> {
        let RunName { instance, algorithm, repetition, experiment } = name;
        UnknownName::unless_among("instance", instance, self.instances.iter().map(|it| &*it.name))?;
        UnknownName::unless_among(
            "algorithm",
            algorithm,
            self.variants.iter().map(|it| &*it.label),
        )?;
        let groups = self.groups.iter().filter(|group| {
            self.instances[group.instance].name == *instance
                && self.variants[group.variant].label == *algorithm
                && experiment.as_ref().is_none_or(|own| *own == group.experiment)
        });
        let runs = groups.flat_map(|group| &group.runs).filter(|run| run.repetition == *repetition);
        let fault = |cause: &str| {
            LabError::Invalid(format!(
                "repetition {repetition} of {algorithm} on {instance} {cause}"
            ))
        };
        let run = match Vec::from_iter(runs)[..] {
            [run] => run,
            [] => return Err(fault("is not stored; they count from 0")),
            _ => return Err(fault("is in several experiments or readings; name its `experiment`")),
        };
        let path = run.record_file().ok_or_else(|| fault("is archived, without its solution"))?;
        let (path, record) = Record::of_session(&path, run.session)?;
        Ok((run, path, record))
    }
}
