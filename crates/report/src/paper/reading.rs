//! The points that a paper leaves open, and the ways to read them.

use serde::Deserialize;

use super::labels::{DEFAULT, READING};
use super::observation::Observation;
use crate::page::Block;

/// A choice that the paper does not make.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct OpenPoint {
    pub(crate) name: String,
    /// What we do, and why the text supports it.
    default: String,
    pub(crate) readings: Vec<Reading>,
}

/// Another way to make that choice.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reading {
    pub(crate) id: String,
    text: String,
    /// The text allows it, so that it may explain a claim that is not reproduced.
    pub(crate) plausible: bool,
    /// The experiments that run it, in any profile.
    #[serde(skip)]
    pub(crate) experiments: Vec<String>,
}

/// The section that lists every reading.
pub(crate) fn describe(points: &[OpenPoint], all: &[Observation]) -> Vec<Block> {
    let line = |reading: &Reading| {
        let has_runs = all.iter().any(|it| it.level(READING) == reading.id);
        let remarks =
            [(!reading.plausible, " (not the paper's)"), (!has_runs, " (not run in this profile)")];
        let remarks = String::from_iter(remarks.into_iter().filter(|it| it.0).map(|it| it.1));
        format!("{}{remarks}: {}", reading.id, reading.text)
    };
    let item = |point: &OpenPoint| {
        let lines = [format!("{DEFAULT}: {}", point.default)].into_iter();
        (point.name.clone(), lines.chain(point.readings.iter().map(line)).collect())
    };
    match points.is_empty() {
        true => Vec::new(),
        false => vec![
            Block::Heading(2, "What the paper leaves open".to_owned()),
            Block::List(points.iter().map(item).collect()),
        ],
    }
}
