//! Disjoint sets of binaries of which a row wants exactly one. A walk keeps those rows by swaps.

use crate::milp::{Matrix, NONE, Range, Term};

pub(super) struct Group {
    pub(super) row: usize,
    pub(super) chosen: usize,
}

pub(super) struct Groups {
    pub(super) groups: Vec<Group>,
    /// For each column.
    pub(super) numbers: Vec<usize>,
}

impl Groups {
    pub(super) fn none(matrix: &Matrix) -> Self {
        Self { groups: Vec::new(), numbers: vec![NONE; matrix.variables.len()] }
    }

    pub(super) fn find(matrix: &Matrix) -> Self {
        let mut found = Self::none(matrix);
        for (row, terms) in matrix.rows.iter().enumerate() {
            let fits = |term: &Term| {
                let variable = matrix.variables[term.index];
                let is_binary =
                    variable.is_integer && variable.range == Range { low: 0.0, high: 1.0 };
                is_binary
                    && matrix.sides[row] == Range::point(term.factor)
                    && found.numbers[term.index] == NONE
            };
            if terms.len() > 1 && terms.iter().all(fits) {
                terms.iter().for_each(|term| found.numbers[term.index] = found.groups.len());
                found.groups.push(Group { row, chosen: terms[0].index });
            }
        }
        found
    }

    #[inline]
    pub(super) fn of(&self, column: usize) -> Option<&Group> {
        self.groups.get(self.numbers[column])
    }
}
