//! The way back from a presolved matrix.

use crate::milp::lists::dot;
use crate::milp::{Lists, Range, Term};

/// A column is a constant plus some terms, or as near to that as its range lets it be.
struct Definition {
    column: usize,
    constant: f64,
    range: Range,
}

pub(crate) struct Postsolve {
    /// The original index of each column that is left.
    origins: Vec<usize>,
    /// For each original column, its value if it is fixed.
    values: Vec<f64>,
    definitions: Vec<Definition>,
    terms: Lists,
}

impl Postsolve {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            origins: (0..columns).collect(),
            values: vec![0.0; columns],
            definitions: Vec::new(),
            terms: Lists::default(),
        }
    }

    pub(super) fn fix(&mut self, column: usize, value: f64) {
        self.values[self.origins[column]] = value;
    }

    pub(super) fn define(&mut self, column: usize, range: Range, constant: f64, terms: &[Term]) {
        self.definitions.push(Definition { column: self.origins[column], constant, range });
        self.terms.push(terms.iter().map(|term| Term { index: self.origins[term.index], ..*term }));
    }

    pub(super) fn keep(&mut self, columns: &[usize]) {
        self.origins = columns.iter().map(|&column| self.origins[column]).collect();
    }

    pub(crate) fn origins(&self) -> &[usize] {
        &self.origins
    }

    pub(crate) fn restore(&self, reduced: &[f64]) -> Vec<f64> {
        let mut values = self.values.clone();
        self.origins.iter().zip(reduced).for_each(|(&origin, &value)| values[origin] = value);
        for (place, Definition { column, constant, range }) in
            self.definitions.iter().enumerate().rev()
        {
            values[*column] = range.nearest(constant + dot(&self.terms[place], &values));
        }
        values
    }

    /// Each reduction takes a solution to one that is no worse.
    pub(crate) fn project(&self, values: &[f64]) -> Vec<f64> {
        self.origins.iter().map(|&origin| values[origin]).collect()
    }
}
