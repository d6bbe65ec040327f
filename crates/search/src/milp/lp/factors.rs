//! The LU factors of a basis, with the update of Forrest and Tomlin (1972).
//!
//! Vectors are indexed by *slots*, in whose order the factors are triangular. An update gives the entering
//! variable a new slot at the end. The leaving one's slot gets an inverse pivot of 0, so nothing is deleted.

use super::elimination::{Elimination, Triangles};
use super::sparse::{Sparse, TINY, denoised};
use crate::milp::{Lists, Matrix, Term};

#[derive(Default)]
pub(super) struct Factors {
    elimination: Elimination,
    /// Indexed by slots. The basic variables and the inverses go on through the updates.
    triangles: Triangles,
    slot_of_row: Vec<usize>,
    lower_rows: Lists,
    upper_rows: Lists,
    /// For each update, the new column of U, and the sum of rows that makes its new row.
    spikes: Lists,
    etas: Lists,
    next_spike: Vec<Term>,
    next_eta: Vec<Term>,
    pub(super) effort: u64,
    /// The part of it that the updates have cost since the last factorisation.
    pub(super) update_effort: u64,
}

impl Factors {
    pub(super) fn factorise(&mut self, matrix: &Matrix, basics: &[usize]) {
        let Triangles { rows, basics: old_basics, inverses, lower, upper } = &mut self.triangles;
        [rows, old_basics].into_iter().for_each(Vec::clear);
        inverses.clear();
        [lower, upper, &mut self.spikes, &mut self.etas].into_iter().for_each(Lists::clear);
        self.effort += self.elimination.factorise(matrix, basics, &mut self.triangles);
        let Triangles { rows, lower, upper, .. } = &mut self.triangles;
        self.slot_of_row.resize(rows.len(), 0);
        rows.iter().enumerate().for_each(|(slot, &row)| self.slot_of_row[row] = slot);
        lower.renumber(&self.slot_of_row);
        upper.renumber(&self.slot_of_row);
        self.lower_rows = lower.transposed(rows.len());
        self.upper_rows = upper.transposed(rows.len());
        self.update_effort = 0;
    }

    /// For each slot, even those that were left.
    pub(super) fn basics(&self) -> &[usize] {
        &self.triangles.basics
    }

    pub(super) fn row_at(&self, slot: usize) -> usize {
        self.triangles.rows[slot]
    }

    pub(super) fn updates(&self) -> usize {
        self.etas.len()
    }

    /// Adds a multiple of a variable's column to a right-hand side.
    pub(super) fn add_column(
        &mut self,
        matrix: &Matrix,
        variable: usize,
        multiple: f64,
        to: &mut Sparse,
    ) {
        if let Some(row) = variable.checked_sub(matrix.variables.len()) {
            return to.add(self.slot_of_row[row], multiple);
        }
        let terms = &matrix.columns[variable];
        self.effort += 5 + 2 * terms.len() as u64;
        terms.iter().for_each(|term| to.add(self.slot_of_row[term.index], multiple * term.factor));
    }

    /// Multiplies by the inverse of the basis. The column that `enters` is kept for the update.
    pub(super) fn solve(&mut self, vector: &mut Sparse, enters: bool) {
        let Triangles { rows, inverses, lower, upper, .. } = &self.triangles;
        self.effort += vector.substitute::<true>(lower, |_| 1.0);
        for (update, eta) in self.etas.iter().enumerate() {
            vector.set(rows.len() + update, vector.dot(eta));
        }
        if enters {
            vector.copy_to(&mut self.next_spike);
            self.next_spike.retain(|term| inverses[term.index] != 0.0);
        }
        let mut effort = 5 * self.etas.len() + self.etas.terms().len();
        for update in (0..self.spikes.len()).rev() {
            let slot = rows.len() + update;
            let value = denoised(vector.get(slot) * inverses[slot]);
            vector.set(slot, value);
            if value != 0.0 {
                vector.add_multiple(&self.spikes[update], -value);
                effort += 2 * self.spikes[update].len();
            }
        }
        self.update_effort += effort as u64;
        self.effort += effort as u64 + vector.substitute::<false>(upper, |slot| inverses[slot]);
    }

    /// Multiplies by the transposed inverse. The last such vector is kept for the update.
    pub(super) fn solve_transposed(&mut self, vector: &mut Sparse) {
        let Triangles { rows, inverses, .. } = &self.triangles;
        self.effort += vector.substitute::<true>(&self.upper_rows, |slot| inverses[slot]);
        for (update, spike) in self.spikes.iter().enumerate() {
            let slot = rows.len() + update;
            let value =
                if inverses[slot] == 0.0 { 0.0 } else { vector.get(slot) - vector.dot(spike) };
            vector.set(slot, denoised(value * inverses[slot]));
        }
        vector.copy_to(&mut self.next_eta);
        let mut effort = 5 * self.spikes.len() + self.spikes.terms().len();
        for update in (0..self.etas.len()).rev() {
            let value = vector.get(rows.len() + update);
            vector.set(rows.len() + update, 0.0);
            if value.abs() > TINY {
                vector.add_multiple(&self.etas[update], value);
                effort += 2 * self.etas[update].len();
            }
        }
        self.update_effort += effort as u64;
        self.effort += effort as u64 + vector.substitute::<false>(&self.lower_rows, |_| 1.0);
    }

    /// Replaces the variable in a slot, after the solves for that slot's row and for the entering column.
    pub(super) fn update(&mut self, slot: usize, entering: usize, pivot: f64) {
        let Triangles { basics, inverses, .. } = &mut self.triangles;
        let inverse = std::mem::take(&mut inverses[slot]);
        self.etas
            .push(self.next_eta.iter().map(|term| Term { factor: term.factor / inverse, ..*term }));
        self.spikes.push(self.next_spike.iter().copied());
        inverses.push(inverse / pivot);
        basics.push(entering);
    }
}
