//! Gaussian elimination of a sparse basis, with Markowitz's choice of pivots (see Suhl and Suhl 1990).

use crate::milp::{Lists, Matrix, NONE, Term};

/// A pivot is at least this share of the largest entry of its column.
const THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-9;
/// The shortest columns among which a pivot is chosen.
const CANDIDATES: usize = 3;

/// The factors, in the order of the pivots. Their terms are indexed by rows.
#[derive(Default)]
pub(super) struct Triangles {
    /// The row of each pivot, its basic variable, and its inverse.
    pub(super) rows: Vec<usize>,
    pub(super) basics: Vec<usize>,
    pub(super) inverses: Vec<f64>,
    /// The columns of L and of U, without the diagonal.
    pub(super) lower: Lists,
    pub(super) upper: Lists,
}

impl Triangles {
    fn push(&mut self, row: usize, variable: usize, pivot: f64, lower: &[Term], upper: &[Term]) {
        self.rows.push(row);
        self.basics.push(variable);
        self.inverses.push(1.0 / pivot);
        self.lower.push(lower.iter().copied());
        self.upper.push(upper.iter().copied());
    }
}

#[derive(Default)]
struct Column {
    variable: usize,
    /// Its entries in the rows without a pivot, and in those with one.
    active: Vec<Term>,
    upper: Vec<Term>,
    is_done: bool,
}

#[derive(Default)]
struct Row {
    /// Some of them may be done.
    columns: Vec<usize>,
    count: usize,
    is_done: bool,
    /// Its place in the pivot's column.
    place: usize,
}

/// Its buffers serve again and again.
#[derive(Default)]
pub(super) struct Elimination {
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// The columns by the count of their active entries. One that has changed since is skipped.
    by_count: Vec<Vec<usize>>,
    least_count: usize,
    singleton_rows: Vec<usize>,
    is_met: Vec<bool>,
    effort: u64,
}

impl Elimination {
    /// The variables from the count of columns on are the rows' slacks. These replace the columns that
    /// make the basis singular. Returns the effort.
    pub(super) fn factorise(
        &mut self,
        matrix: &Matrix,
        basics: &[usize],
        into: &mut Triangles,
    ) -> u64 {
        let first_slack = matrix.variables.len();
        self.effort = 25 * matrix.sides.len() as u64;
        self.rows.resize_with(matrix.sides.len(), Row::default);
        self.by_count.resize_with(matrix.sides.len() + 1, Vec::new);
        for row in &mut self.rows {
            row.columns.clear();
            (row.count, row.is_done, row.place) = (0, false, NONE);
        }
        for &slack in basics.iter().filter(|&&variable| variable >= first_slack) {
            self.rows[slack - first_slack].is_done = true;
            into.push(slack - first_slack, slack, 1.0, &[], &[]);
        }
        let structurals = basics.iter().filter(|&&variable| variable < first_slack);
        structurals.enumerate().for_each(|(index, &variable)| self.load(index, variable, matrix));
        self.singleton_rows.extend((0..self.rows.len()).filter(|&row| self.rows[row].count == 1));
        while let Some((row, column)) = self.row_singleton().or_else(|| self.markowitz_pivot()) {
            self.eliminate(row, column, into);
        }
        for row in (0..self.rows.len()).filter(|&row| !self.rows[row].is_done) {
            into.push(row, first_slack + row, 1.0, &[], &[]);
        }
        self.effort
    }

    fn load(&mut self, index: usize, variable: usize, matrix: &Matrix) {
        if index == self.columns.len() {
            self.columns.push(Column::default());
        }
        let column = &mut self.columns[index];
        column.active.clear();
        column.upper.clear();
        (column.variable, column.is_done) = (variable, false);
        for &term in &matrix.columns[variable] {
            let row = &mut self.rows[term.index];
            if row.is_done {
                column.upper.push(term);
            } else {
                column.active.push(term);
                row.columns.push(index);
                row.count += 1;
            }
        }
        self.effort += 60 + 10 * matrix.columns[variable].len() as u64;
        self.file(index);
    }

    fn file(&mut self, column: usize) {
        let count = self.columns[column].active.len();
        self.by_count[count].push(column);
        self.least_count = self.least_count.min(count);
    }

    /// The entries of a column that are large enough for a pivot.
    fn stable_entries(&self, column: usize) -> impl Iterator<Item = &Term> {
        let entries = &self.columns[column].active;
        let largest = entries.iter().map(|term| term.factor.abs()).fold(0.0, f64::max);
        entries.iter().filter(move |term| term.factor.abs() >= LEAST_PIVOT.max(THRESHOLD * largest))
    }

    /// Column singletons come first, since they leave L empty.
    fn row_singleton(&mut self) -> Option<(usize, usize)> {
        while self.least_count > 1 {
            let index = self.singleton_rows.pop()?;
            let row = &self.rows[index];
            let column = row.columns.iter().copied().find(|&column| !self.columns[column].is_done);
            if let Some(column) = column.filter(|_| !row.is_done && row.count == 1)
                && self.stable_entries(column).any(|term| term.index == index)
            {
                return Some((index, column));
            }
        }
        None
    }

    fn markowitz_pivot(&mut self) -> Option<(usize, usize)> {
        let (mut best, mut tried) = (None, Vec::new());
        while self.least_count < self.by_count.len() && tried.len() < CANDIDATES {
            let count = self.least_count;
            let Some(column) = self.by_count[count].pop() else {
                self.least_count += 1;
                match best {
                    Some(_) => break,
                    None if count == 1
                        && let Some(pivot) = self.row_singleton() =>
                    {
                        return Some(pivot);
                    }
                    None => continue,
                }
            };
            if self.columns[column].is_done || self.columns[column].active.len() != count {
                continue;
            }
            let fill = |term: &Term| (self.rows[term.index].count, term.index, column);
            let Some(pivot) = self.stable_entries(column).map(fill).min() else { continue };
            if count == 1 {
                return Some((pivot.1, column));
            }
            best = Some(best.map_or(pivot, |best| pivot.min(best)));
            tried.push(column);
            self.effort += 20 + 5 * count as u64;
        }
        tried.into_iter().for_each(|column| self.file(column));
        best.map(|(_, row, column)| (row, column))
    }

    fn eliminate(&mut self, row: usize, column: usize, into: &mut Triangles) {
        let mut multipliers = std::mem::take(&mut self.columns[column].active);
        let pivot = take_entry(&mut multipliers, row);
        (self.columns[column].is_done, self.rows[row].is_done) = (true, true);
        for (place, term) in multipliers.iter_mut().enumerate() {
            term.factor /= pivot;
            self.rows[term.index].place = place;
            self.rows[term.index].count -= 1;
        }
        let Column { variable, upper, .. } = &self.columns[column];
        into.push(row, *variable, pivot, &multipliers, upper);
        for place in 0..self.rows[row].columns.len() {
            let other = self.rows[row].columns[place];
            if !self.columns[other].is_done {
                self.subtract(other, row, &multipliers);
            }
        }
        for term in &multipliers {
            self.rows[term.index].place = NONE;
            self.singleton_rows.extend((self.rows[term.index].count == 1).then_some(term.index));
        }
        self.columns[column].active = multipliers;
    }

    /// Moves a column's entry in the pivot's `row` to U, and subtracts its multiples from the other entries.
    fn subtract(&mut self, index: usize, row: usize, multipliers: &[Term]) {
        let column = &mut self.columns[index];
        let entry = take_entry(&mut column.active, row);
        column.upper.push(Term { index: row, factor: entry });
        self.effort += 25 + 3 * (column.active.len() + multipliers.len()) as u64;
        if !multipliers.is_empty() {
            self.is_met.clear();
            self.is_met.resize(multipliers.len(), false);
            for term in &mut column.active {
                let place = self.rows[term.index].place;
                if place != NONE {
                    term.factor -= entry * multipliers[place].factor;
                    self.is_met[place] = true;
                }
            }
            for (term, _) in multipliers.iter().zip(&self.is_met).filter(|(_, is_met)| !**is_met) {
                column.active.push(Term { index: term.index, factor: -entry * term.factor });
                self.rows[term.index].columns.push(index);
                self.rows[term.index].count += 1;
            }
        }
        self.file(index);
    }
}

fn take_entry(entries: &mut Vec<Term>, row: usize) -> f64 {
    let place = entries.iter().position(|term| term.index == row);
    place.map_or(0.0, |place| entries.swap_remove(place).factor)
}
