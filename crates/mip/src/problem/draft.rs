//! A program while its file is being read.

use std::collections::HashMap;

use matheur_core::Sense;

use super::Program;
use crate::{Column, Model};

/// Solvers take a number of this size for infinity.
const INFINITE: f64 = 1e20;
/// HiGHS takes no larger coefficient.
const LARGEST: f64 = 1e15;

pub(super) struct Row {
    pub(super) name: String,
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) terms: Vec<(Column, f64)>,
}

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub(super) model: Model,
    pub(super) columns: HashMap<&'a str, Column>,
    pub(super) rows: Vec<Row>,
    pub(super) constant: f64,
    pub(super) is_maximised: bool,
    /// The first note on each topic.
    notes: Vec<(&'static str, String)>,
}

impl<'a> Draft<'a> {
    /// A new one is continuous, and not negative.
    pub(super) fn column(&mut self, name: &'a str) -> Column {
        *self.columns.entry(name).or_insert_with(|| self.model.continuous(0.0, 0.0..=f64::INFINITY))
    }

    /// Says what we chose where readers differ.
    pub(super) fn note(&mut self, topic: &'static str, text: impl FnOnce() -> String) {
        if self.notes.iter().all(|it| it.0 != topic) {
            self.notes.push((topic, text()));
        }
    }

    pub(super) fn note_cuts(&mut self) {
        self.note("cuts", || {
            "the user cuts are left out, since the other rows should imply them".to_owned()
        });
    }

    pub(super) fn bound(
        &mut self,
        column: Column,
        low: Option<f64>,
        high: Option<f64>,
    ) -> Result<(), String> {
        let old = self.model.range(column);
        self.model.narrow(column, low.unwrap_or(old.0)..=high.unwrap_or(old.1));
        validate_ends(low.unwrap_or(0.0), high.unwrap_or(0.0))
    }

    pub(super) fn finish(mut self) -> Program {
        let mut rows = Vec::new();
        for Row { name, low, high, mut terms } in self.rows {
            terms.sort_by_key(|it| it.0.0);
            let merged = terms
                .chunk_by(|a, b| a.0 == b.0)
                .map(|it| (it[0].0, it.iter().map(|it| it.1).sum()));
            self.model.row(low..=high, merged);
            rows.push(name);
        }
        let mut columns = vec![String::new(); self.columns.len()];
        self.columns.into_iter().for_each(|(name, column)| name.clone_into(&mut columns[column.0]));
        // A solver takes no model without a column.
        if self.constant != 0.0 || columns.is_empty() {
            self.model.continuous(self.constant, 1.0..=1.0);
        }
        let sense = if self.is_maximised { Sense::Maximise } else { Sense::Minimise };
        let notes = self.notes.into_iter().map(|it| it.1).collect();
        Program { model: self.model, sense, columns, rows, notes }
    }
}

pub(super) fn validate_ends(low: f64, high: f64) -> Result<(), String> {
    match low == f64::INFINITY || high == f64::NEG_INFINITY {
        true => Err("this limit is infinite on the side where no value can meet it".to_owned()),
        false => Ok(()),
    }
}

/// A bound or a right-hand side, which may be infinite. Old files write exponents with a D.
pub(super) fn limit(word: &str) -> Result<f64, String> {
    match word.parse::<f64>().or_else(|_| word.replace(['d', 'D'], "e").parse()) {
        Ok(value) if value.abs() >= INFINITE => Ok(value.signum() * f64::INFINITY),
        Ok(value) if !value.is_nan() => Ok(value),
        _ => Err(format!("`{}` should be a number", shown(word))),
    }
}

pub(super) fn coefficient(value: f64) -> Result<f64, String> {
    (value.abs() < LARGEST)
        .then_some(value)
        .ok_or_else(|| format!("a coefficient must be below 1e15 in size, but is {value:e}"))
}

pub(super) fn shown(word: &str) -> String {
    word.chars().take(40).flat_map(char::escape_debug).collect()
}
