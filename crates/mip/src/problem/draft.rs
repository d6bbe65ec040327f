//! A program while its file is being read.

use std::collections::{HashMap, HashSet};

use matheur_core::Sense;

use super::Program;
use crate::model::{Condition, Rule};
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

impl Row {
    /// With each column once.
    fn merged_terms(&mut self) -> Vec<(Column, f64)> {
        self.terms.sort_by_key(|(column, _)| column.0);
        let same = self.terms.chunk_by(|(one, _), (other, _)| one == other);
        let merged = same.map(|terms| (terms[0].0, terms.iter().map(|(_, factor)| factor).sum()));
        merged.filter(|&(_, factor)| factor != 0.0).collect()
    }
}

/// A special ordered set.
pub(super) struct Set {
    pub(super) name: String,
    pub(super) width: usize,
    /// Each with the weight that gives its place.
    pub(super) members: Vec<(Column, f64)>,
}

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub(super) model: Model,
    pub(super) columns: HashMap<&'a str, Column>,
    pub(super) rows: Vec<Row>,
    pub(super) sets: Vec<Set>,
    pub(super) semis: Vec<Column>,
    /// Each row with its binary, and the value at which that makes it hold.
    pub(super) indicators: Vec<(Row, Column, bool)>,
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

    fn add_conditions(&mut self, names: &[String]) -> Result<(), String> {
        for &column in &self.semis {
            self.model.make_semi(column, &names[column.0]);
        }
        for Set { name, width, mut members } in std::mem::take(&mut self.sets) {
            members.sort_by(|(_, one), (_, other)| one.total_cmp(other));
            let has_tie = width > 1 && members.windows(2).any(|pair| pair[0].1 == pair[1].1);
            let columns: Vec<Column> = members.into_iter().map(|(column, _)| column).collect();
            let has_repeat =
                columns.iter().map(|column| column.0).collect::<HashSet<_>>().len() < columns.len();
            let condition = Condition { name, rule: Rule::Set { width, columns } };
            if has_tie || has_repeat {
                return Err(format!(
                    "{condition} has a column or a weight twice, which leaves its order open"
                ));
            }
            self.model.conditions.push(condition);
        }
        for (mut row, switch, value) in std::mem::take(&mut self.indicators) {
            let (least, most) = self.model.range(switch);
            if !self.model.is_integer(switch) || least < 0.0 || most > 1.0 {
                return Err(format!(
                    "the indicator constraint `{}` needs a binary, which `{}` is not",
                    shown(&row.name),
                    shown(&names[switch.0])
                ));
            }
            let is_ranged = row.low != row.high && row.low.is_finite() && row.high.is_finite();
            let ends = if is_ranged {
                vec![(row.low, f64::INFINITY), (f64::NEG_INFINITY, row.high)]
            } else {
                vec![(row.low, row.high)]
            };
            for (low, high) in
                ends.into_iter().filter(|(low, high)| low.is_finite() || high.is_finite())
            {
                let rule = Rule::Indicator { switch, value, low, high, terms: row.merged_terms() };
                self.model.conditions.push(Condition { name: row.name.clone(), rule });
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Program, String> {
        let mut columns = vec![String::new(); self.columns.len()];
        self.columns.iter().for_each(|(&name, column)| name.clone_into(&mut columns[column.0]));
        self.add_conditions(&columns)?;
        let mut rows = Vec::new();
        for mut row in self.rows {
            self.model.row(row.low..=row.high, row.merged_terms());
            rows.push(row.name);
        }
        // A solver takes no model without a column.
        if self.constant != 0.0 || columns.is_empty() {
            self.model.continuous(self.constant, 1.0..=1.0);
        }
        let sense = if self.is_maximised { Sense::Maximise } else { Sense::Minimise };
        let notes = self.notes.into_iter().map(|it| it.1).collect();
        Ok(Program { model: self.model, sense, parts: Vec::new(), columns, rows, notes })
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
        Ok(value) if !value.is_nan() => Ok(end(value)),
        _ => Err(format!("`{}` should be a number", shown(word))),
    }
}

pub(super) fn end(value: f64) -> f64 {
    if value.abs() >= INFINITE { value.signum() * f64::INFINITY } else { value }
}

pub(super) fn coefficient(value: f64) -> Result<f64, String> {
    (value.abs() < LARGEST)
        .then_some(value)
        .ok_or_else(|| format!("a coefficient must be below 1e15 in size, but is {value:e}"))
}

pub(super) fn shown(word: &str) -> String {
    word.chars().take(40).flat_map(char::escape_debug).collect()
}
