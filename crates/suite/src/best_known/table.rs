//! A set's best known values: the catalog's, and what is filed.

use std::path::Path;

use matheur_core::Sense;
use matheur_core::tolerance::margin;
use matheur_data::{Entry, ReferenceKind, Set};
use matheur_report::markdown_text;
use serde::Serialize;

use super::filed::{self, Filed};
use crate::{Failure, Suite};

#[derive(Serialize)]
pub struct BestKnown {
    pub instance: String,
    pub problem: String,
    pub value: Option<f64>,
    pub bound: Option<f64>,
    pub optimal: bool,
    pub source: Option<String>,
    pub ours: bool,
    /// The catalog's value, if a filed solution beats it.
    pub beats: Option<f64>,
    pub has_solution: bool,
}

/// How objectives of an entry compare.
pub(super) struct Scale {
    pub(super) sense: Sense,
    tolerance: f64,
    /// That of the catalog's value.
    rounding: f64,
}

impl Scale {
    pub(super) fn of(suite: &Suite, entry: &Entry) -> Result<Self, Failure> {
        let family = suite.registry.family(&entry.problem)?;
        let rounding = entry.reference.as_ref().map_or(0.0, |it| it.tolerance);
        Ok(Self { sense: family.sense, tolerance: family.tolerance, rounding })
    }

    pub(super) fn beats(&self, value: f64, other: f64) -> bool {
        self.sense.excess(other, value) > self.rounding.max(margin(self.tolerance, other))
    }
}

impl BestKnown {
    pub const COLUMNS: [&str; 6] = ["instance", "problem", "value", "bound", "source", "ours"];

    pub(super) fn new(suite: &Suite, folder: &Path, entry: &Entry) -> Result<Self, Failure> {
        let (filed, scale) = (Filed::read(&filed::path(folder, entry))?, Scale::of(suite, entry)?);
        let listed = entry.reference.as_ref();
        let better =
            filed.objective.filter(|&own| listed.is_none_or(|it| scale.beats(own, it.value)));
        let (value, source) = match better {
            Some(_) => (better, filed.source),
            None => (listed.map(|it| it.value), listed.map(|it| it.source.clone())),
        };
        let optimal = listed.is_some_and(|it| it.kind == ReferenceKind::Optimum)
            || filed.bound.zip(value).is_some_and(|(bound, value)| !scale.beats(bound, value));
        Ok(Self {
            instance: entry.id.clone(),
            problem: entry.problem.clone(),
            value,
            bound: if optimal { value } else { filed.bound },
            optimal,
            ours: source.as_ref().is_some_and(|it| it.starts_with("matheur")),
            source,
            beats: better.and(listed).map(|it| it.value),
            has_solution: filed.objective.zip(value).is_some_and(|(own, it)| !scale.beats(it, own)),
        })
    }

    /// One for each of the [`Self::COLUMNS`].
    pub fn cells(&self) -> Vec<String> {
        let number =
            |it: f64| format!("{it:.6}").trim_end_matches('0').trim_end_matches('.').to_owned();
        let beaten = self.beats.map(|it| format!("; the catalog has {}", number(it)));
        vec![
            self.instance.clone(),
            self.problem.clone(),
            self.value.map(number).unwrap_or_default(),
            if self.optimal {
                "optimal".to_owned()
            } else {
                self.bound.map(number).unwrap_or_default()
            },
            self.source.iter().cloned().chain(beaten).collect(),
            match (self.ours, self.has_solution) {
                (true, true) => "yes",
                (true, false) => "yes, but no solution is filed",
                (false, _) => "",
            }
            .to_owned(),
        ]
    }
}

/// The set's page, in which a value links to its solution.
pub(super) fn page(set: &Set, rows: &[BestKnown]) -> String {
    let mut text = format!(
        "# Best known values of `{}`\n\n`matheur best-known --write` makes this page. A value links to its solution.\n\n\
         | {} |\n|---|---|--:|--:|---|---|\n",
        set.name,
        BestKnown::COLUMNS.join(" | ")
    );
    for row in rows {
        let mut cells = Vec::from_iter(row.cells().iter().map(|it| markdown_text(it)));
        if row.has_solution {
            cells[2] = format!(
                "[{}]({}.{}.json)",
                cells[2],
                &row.instance[set.name.len() + 1..],
                row.problem
            );
        }
        text += &format!("| {} |\n", cells.join(" | "));
    }
    text
}
