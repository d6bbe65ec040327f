//! The keys of a paper's `report.toml`.

use std::collections::BTreeMap;

use matheur_core::UnknownName;
use matheur_lab::{Experiment, Seconds, Study};
use matheur_tune::{Method, Task};
use serde::Deserialize;

use super::claim::{Claim, Kind};
use super::convergence::Course;
use super::headline::Headline;
use super::labels::{Filter, fits};
use super::quantity::Quantity;
use super::reading::OpenPoint;

/// A table, or with `figure` also a plot of it. A cell is the mean over the factors not shown.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exhibit {
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) note: Option<String>,
    pub(crate) quantities: Vec<String>,
    pub(crate) rows: Vec<String>,
    /// The factor whose levels are the columns, and a figure's lines.
    pub(crate) across: Option<String>,
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
    /// The label of a figure's horizontal axis, which shows the first factor of `rows`.
    pub(crate) figure: Option<String>,
    /// Plots the gaps of its runs as they go.
    pub(crate) convergence: Option<Course>,
    /// Draws the runs of each row as box plots.
    #[serde(default)]
    pub(crate) boxes: bool,
    /// Plots the empirical distribution function of each column's runs.
    #[serde(default)]
    pub(crate) distribution: bool,
    /// The column that is tested against the published values of the others.
    pub(crate) against: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Declaration {
    pub(crate) title: String,
    pub(crate) citation: String,
    pub(crate) note: Option<String>,
    /// The MIP solver that the paper used.
    pub(super) solver: Option<String>,
    /// Those that stand in for the paper's own.
    #[serde(default)]
    our_instances: Vec<String>,
    #[serde(default, rename = "finding")]
    pub(crate) headlines: Vec<Headline>,
    #[serde(rename = "quantity")]
    pub(crate) quantities: BTreeMap<String, Quantity>,
    #[serde(rename = "exhibit")]
    pub(crate) exhibits: Vec<Exhibit>,
    #[serde(default, rename = "claim")]
    pub(crate) claims: Vec<Claim>,
    #[serde(default, rename = "theorem")]
    pub(crate) theorems: Vec<Claim>,
    #[serde(default, rename = "question")]
    pub(crate) questions: Vec<Claim>,
    #[serde(default, rename = "open_point")]
    pub(crate) open_points: Vec<OpenPoint>,
    #[serde(default, rename = "tuning")]
    pub(super) tunings: Vec<Tuning>,
}

impl Declaration {
    pub(super) fn sort_claims(&mut self) {
        self.theorems.iter_mut().for_each(|theorem| theorem.kind = Kind::Theorem);
        self.questions.iter_mut().for_each(|question| question.kind = Kind::Question);
    }

    pub(super) fn is_ours(&self, instance: &str) -> bool {
        self.our_instances.iter().any(|pattern| fits(instance, pattern))
    }

    /// Tells each reading which experiments run it.
    pub(super) fn place_readings(&mut self, study: &Study) -> Result<(), UnknownName> {
        let mut readings =
            Vec::from_iter(self.open_points.iter_mut().flat_map(|it| &mut it.readings));
        for Experiment { name, reading, .. } in &study.experiments {
            let Some(id) = reading else { continue };
            match readings.iter_mut().find(|it| it.id == *id) {
                Some(reading) => reading.experiments.push(name.clone()),
                None => {
                    return Err(UnknownName::new("reading", id, readings.iter().map(|it| &*it.id)));
                }
            }
        }
        Ok(())
    }
}

/// A run of `matheur tune` that belongs to a paper.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tuning {
    pub id: String,
    pub title: String,
    pub note: String,
    pub method: Method,
    pub task: Task,
    /// It is left out of a profile that is not here.
    pub profile: BTreeMap<String, TuningBudget>,
}

/// The tuner's runs, the limits of each, and the repetitions of the test.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TuningBudget {
    pub budget: usize,
    pub time_limit: Option<Seconds>,
    pub max_work: Option<u64>,
    pub repetitions: u32,
}
