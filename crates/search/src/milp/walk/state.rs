//! The values of a walk, what they do to the rows, and how a move is scored.

use std::sync::Arc;

use matheur_core::tolerance::TIE;

use super::Scoring;
use super::subset::Subset;
use crate::milp::{Matrix, Range};

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) side: Range,
    pub(super) activity: f64,
    pub(super) weight: f64,
}

pub(super) struct State {
    pub(super) matrix: Arc<Matrix>,
    pub(super) values: Vec<f64>,
    pub(super) rows: Vec<Row>,
    pub(super) violated: Subset,
    /// The columns that have a cost, and are not at their cheaper end.
    pub(super) costly: Subset,
    pub(super) cost: f64,
    pub(super) effort: u64,
}

impl State {
    /// It has no values until [`Self::reset`].
    pub(super) fn new(matrix: Arc<Matrix>) -> Self {
        Self {
            values: Vec::new(),
            rows: matrix
                .sides
                .iter()
                .map(|&side| Row { side, activity: 0.0, weight: 0.0 })
                .collect(),
            violated: Subset::new(matrix.sides.len()),
            costly: Subset::new(matrix.variables.len()),
            cost: 0.0,
            effort: 0,
            matrix,
        }
    }

    pub(super) fn reset(&mut self, values: Vec<f64>) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.activity = self.matrix.activity(index, &values);
            self.violated.set(index, row.side.violation(row.activity) > TIE);
        }
        (self.cost, self.values) = (self.matrix.cost(&values), values);
        (0..self.values.len()).for_each(|column| self.file(column));
        self.effort += 4 * self.matrix.size();
    }

    fn file(&mut self, column: usize) {
        let (variable, value) = (&self.matrix.variables[column], self.values[column]);
        self.costly.set(column, variable.cost != 0.0 && value != variable.cheaper_end());
    }

    pub(super) fn set(&mut self, column: usize, value: f64) {
        let change = value - std::mem::replace(&mut self.values[column], value);
        self.cost += self.matrix.variables[column].cost * change;
        let terms = &self.matrix.columns[column];
        for term in terms {
            let row = &mut self.rows[term.index];
            row.activity += term.factor * change;
            self.violated.set(term.index, row.side.violation(row.activity) > TIE);
        }
        self.effort += 20 + 6 * terms.len() as u64;
        self.file(column);
    }

    /// What the weighted rows gain by a change of a column.
    #[inline]
    pub(super) fn relief(&mut self, column: usize, change: f64, scoring: Scoring) -> f64 {
        let terms = &self.matrix.columns[column];
        self.effort += 25 + 3 * terms.len() as u64;
        let violations = terms.iter().map(|term| {
            let Row { side, activity, weight } = self.rows[term.index];
            (weight, side.violation(activity), side.violation(activity + term.factor * change))
        });
        match scoring {
            Scoring::Amounts => violations.map(|(weight, old, new)| weight * (old - new)).sum(),
            Scoring::Counts => {
                let points = |old: f64, new: f64| {
                    let status = i32::from(old > TIE) - i32::from(new > TIE);
                    f64::from(status + i32::from(old > new + TIE) - i32::from(new > old + TIE))
                };
                0.5 * violations.map(|(weight, old, new)| weight * points(old, new)).sum::<f64>()
            }
        }
    }

    /// The same for raising one binary and lowering another, which may share rows.
    pub(super) fn relief_of_swap(
        &mut self,
        raised: usize,
        lowered: usize,
        scoring: Scoring,
    ) -> f64 {
        let first = self.relief(lowered, -1.0, scoring);
        self.matrix.columns[lowered]
            .iter()
            .for_each(|term| self.rows[term.index].activity -= term.factor);
        let second = self.relief(raised, 1.0, scoring);
        self.matrix.columns[lowered]
            .iter()
            .for_each(|term| self.rows[term.index].activity += term.factor);
        self.effort += 2 * self.matrix.columns[lowered].len() as u64;
        first + second
    }

    /// The cheapest value of a column at which its rows still hold.
    pub(super) fn lifted(&mut self, column: usize) -> f64 {
        let (variable, value) = (self.matrix.variables[column], self.values[column]);
        let mut room = Range::ALL;
        self.effort += 20;
        for term in &self.matrix.columns[column] {
            let Row { side, activity, .. } = self.rows[term.index];
            room = room.within(side.plus(Range::point(-activity)).times(1.0 / term.factor));
            self.effort += 6;
            if (if variable.cost > 0.0 { -room.low } else { room.high }) <= TIE {
                return value;
            }
        }
        let allowed = room.plus(Range::point(value)).within(variable.range);
        let (low, high) = (allowed.low, allowed.high);
        let (low, high) = if variable.is_integer {
            ((low - 1e-12).ceil(), (high + 1e-12).floor())
        } else {
            (low, high)
        };
        let end = if variable.cost > 0.0 { low } else { high };
        if end.is_finite() { end } else { value }
    }
}
