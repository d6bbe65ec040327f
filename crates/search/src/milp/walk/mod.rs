//! Local search with weighted rows, which needs no LP. A move takes a column just far enough to satisfy a
//! violated row or to beat the incumbent (Lin, Zou and Cai 2024). Where no move gains, the weights of the
//! violated rows rise, as in feasibility jump (Luteberget and Sartor 2023).

mod groups;
mod state;
mod subset;

use std::sync::Arc;

use groups::Groups;
use matheur_core::Rng;
use state::State;

use super::{Matrix, NONE};

/// The violated rows that a step looks at, and the moves that it tries for each and for the objective.
const ROWS: usize = 6;
const MOVES: usize = 40;
/// A column stays for the first of these steps, and at most for both, before it may move back.
const TENURE: u64 = 3;
const RANDOM_TENURE: usize = 8;
const LARGEST_VALUE: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scoring {
    /// By how much the rows are violated. The rows that choose one binary of several always hold.
    Amounts,
    /// By how many are. A move that only lessens a violation counts half.
    Counts,
}

#[derive(Clone, Copy)]
struct Move {
    column: usize,
    value: f64,
    /// The binary that falls as this one rises.
    partner: usize,
    score: f64,
    /// The step of the column's last move. The older one wins a tie.
    moved: u64,
}

#[derive(Clone, Copy, Default)]
struct History {
    moved: u64,
    /// The steps from which it may fall, and rise.
    free_from: [u64; 2],
}

pub(crate) struct Walk {
    state: State,
    scoring: Scoring,
    groups: Groups,
    /// What each row's weight rises by.
    rises: Vec<f64>,
    cost_weight: f64,
    mean_cost: f64,
    histories: Vec<History>,
    steps: u64,
    chosen: Option<Move>,
    rng: Rng,
}

impl Walk {
    /// It starts with each column as near to 0 as it can be.
    pub(crate) fn new(matrix: Arc<Matrix>, scoring: Scoring, rng: Rng) -> Self {
        let rise = |terms: &[super::Term]| match scoring {
            Scoring::Amounts => {
                terms.len() as f64 / terms.iter().map(|term| term.factor.abs()).sum::<f64>()
            }
            Scoring::Counts => 1.0,
        };
        let mut walk = Self {
            scoring,
            groups: if scoring == Scoring::Amounts {
                Groups::find(&matrix)
            } else {
                Groups::none(&matrix)
            },
            rises: matrix.rows.iter().map(rise).collect(),
            cost_weight: 0.0,
            mean_cost: matrix.mean_cost(),
            histories: vec![History::default(); matrix.variables.len()],
            steps: 0,
            chosen: None,
            rng,
            state: State::new(matrix),
        };
        walk.state.effort += 4 * walk.state.matrix.size();
        walk.start_over(&vec![0.0; walk.histories.len()]);
        walk
    }

    pub(crate) fn effort(&self) -> u64 {
        self.state.effort
    }

    /// Forgets the weights, and goes to the rounded values.
    pub(crate) fn start_over(&mut self, values: &[f64]) {
        self.state.rows.iter_mut().zip(&self.rises).for_each(|(row, &rise)| row.weight = rise);
        self.cost_weight = 0.0;
        self.go_to(values);
    }

    pub(crate) fn go_to(&mut self, values: &[f64]) {
        let matrix = &self.state.matrix;
        let mut rounded = matrix.rounded(values);
        for group in &mut self.groups.groups {
            let members = matrix.rows[group.row].iter().map(|term| term.index);
            members.clone().for_each(|member| rounded[member] = 0.0);
            let by_cost =
                |a: usize, b: usize| matrix.variables[b].cost.total_cmp(&matrix.variables[a].cost);
            group.chosen = members
                .max_by(|&a, &b| values[a].total_cmp(&values[b]).then(by_cost(a, b)))
                .unwrap_or(NONE);
            rounded[group.chosen] = 1.0;
        }
        self.state.reset(rounded);
    }

    /// The values with the fewest violated rows before the `deadline`.
    pub(crate) fn nearly_feasible(&mut self, deadline: u64) -> Vec<f64> {
        let (mut fewest, mut best) = (self.state.violated.members.len(), self.state.values.clone());
        while self.effort() < deadline && fewest > 0 {
            self.step(f64::INFINITY);
            let violated = self.state.violated.members.len();
            if violated < fewest - fewest / 20 {
                fewest = violated;
                best.clone_from(&self.state.values);
                self.state.effort += best.len() as u64 / 4;
            }
        }
        best
    }

    /// The best solution that it meets before the `deadline`, if one costs at most `cutoff`. `cutoff_for`
    /// says what beats a cost. The first solution of all ends the search.
    pub(crate) fn search(
        &mut self,
        mut cutoff: f64,
        cutoff_for: impl Fn(f64) -> f64,
        deadline: u64,
    ) -> Option<Vec<f64>> {
        let (mut best, is_first) = (None::<Vec<f64>>, cutoff.is_infinite());
        while self.effort() < deadline && !(is_first && best.is_some()) {
            if self.state.violated.members.is_empty() && self.state.cost <= cutoff {
                if best.is_none() {
                    self.lift();
                }
                best.get_or_insert_default().clone_from(&self.state.values);
                self.state.effort += self.histories.len() as u64 / 4;
                cutoff = cutoff_for(self.state.cost);
            }
            self.step(cutoff);
        }
        // Rounding errors pile up in the activities.
        if best.as_ref().is_some_and(|values| {
            !self.state.matrix.rows_hold(values, matheur_core::tolerance::SOLVER)
        }) {
            self.state.reset(self.state.values.clone());
            return None;
        }
        best
    }

    /// Moves each costly column as far as the rows allow, the dearest first.
    fn lift(&mut self) {
        let mut costly = self.state.costly.members.clone();
        let size = |column: usize| self.state.matrix.variables[column].cost.abs();
        costly.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
        for column in costly {
            let value = self.state.lifted(column);
            if value != self.state.values[column] {
                self.state.set(column, value);
            }
        }
    }

    fn step(&mut self, cutoff: f64) {
        (self.steps, self.chosen) = (self.steps + 1, None);
        self.state.effort += 50;
        if cutoff.is_finite() && self.cost_weight == 0.0 {
            self.cost_weight = 1.0;
        }
        let violated = self.state.violated.members.len();
        for _ in 0..violated.min(ROWS) {
            self.try_random_row();
        }
        if self.state.cost > cutoff {
            self.try_objective(cutoff);
        }
        if self.chosen.is_none_or(|chosen| chosen.score <= 1e-9) {
            self.raise_weights();
            if self.scoring == Scoring::Amounts {
                return;
            } else if violated > 0 {
                self.chosen = None;
                self.try_random_row();
            }
        }
        let Some(Move { column, value, partner, .. }) = self.chosen else { return };
        self.apply(column, value);
        if partner != NONE {
            self.apply(partner, 0.0);
            self.groups.groups[self.groups.numbers[column]].chosen = column;
        }
    }

    fn raise_weights(&mut self) {
        let State { violated, rows, effort, .. } = &mut self.state;
        violated.members.iter().for_each(|&row| rows[row].weight += self.rises[row]);
        *effort += 2 * violated.members.len() as u64;
        if violated.members.is_empty() {
            self.cost_weight += 1.0;
        }
    }

    fn apply(&mut self, column: usize, value: f64) {
        let back = usize::from(value < self.state.values[column]);
        self.histories[column].moved = self.steps;
        self.histories[column].free_from[back] =
            self.steps + TENURE + self.rng.below(RANDOM_TENURE) as u64;
        self.state.set(column, value);
    }

    fn try_random_row(&mut self) {
        let violated = &self.state.violated.members;
        let index = violated[self.rng.below(violated.len())];
        let (row, length) = (self.state.rows[index], self.state.matrix.rows[index].len());
        let lack = row.side.nearest(row.activity) - row.activity;
        let (first, mut tried) = (self.rng.below(length), 0);
        for place in (first..length).chain(0..first) {
            let term = self.state.matrix.rows[index][place];
            tried += usize::from(self.try_change(term.index, lack / term.factor));
            if tried == MOVES {
                break;
            }
        }
    }

    fn try_objective(&mut self, cutoff: f64) {
        let count = self.state.costly.members.len();
        for place in 0..count.min(MOVES) {
            let column = self.state.costly.members
                [if count > MOVES { self.rng.below(count) } else { place }];
            self.try_change(
                column,
                (cutoff - self.state.cost) / self.state.matrix.variables[column].cost,
            );
        }
    }

    /// Tries to move a column by at least so much, or to the end of its range. Says whether it may move.
    #[inline]
    fn try_change(&mut self, column: usize, change: f64) -> bool {
        let (variable, old) = (&self.state.matrix.variables[column], self.state.values[column]);
        self.state.effort += 7;
        let end = if change > 0.0 { variable.range.high } else { variable.range.low };
        if old == end || self.is_tabu(column, change > 0.0) {
            return false;
        }
        let value = if (end - old).abs() <= change.abs()
            || variable.is_integer && (end - old).abs() == 1.0
        {
            end
        } else if variable.is_integer {
            old + (change.abs() - 1e-10).ceil().copysign(change)
        } else {
            old + change
        };
        match self.groups.of(column) {
            None if value.abs() > LARGEST_VALUE => return false,
            None => {
                let relief = self.state.relief(column, value - old, self.scoring);
                self.consider(column, value, NONE, relief);
            }
            Some(group) if change > 0.0 => self.try_swap(column, group.chosen),
            Some(group) => {
                let row = group.row;
                for _ in 0..3 {
                    let members = &self.state.matrix.rows[row];
                    let other = members[self.rng.below(members.len())].index;
                    if other != column && !self.is_tabu(other, true) {
                        self.try_swap(other, column);
                    }
                }
            }
        }
        true
    }

    fn is_tabu(&self, column: usize, rises: bool) -> bool {
        self.histories[column].free_from[usize::from(rises)] > self.steps
    }

    fn try_swap(&mut self, raised: usize, lowered: usize) {
        let relief = self.state.relief_of_swap(raised, lowered, self.scoring);
        self.consider(raised, 1.0, lowered, relief);
    }

    #[inline]
    fn consider(&mut self, column: usize, value: f64, partner: usize, relief: f64) {
        let variables = &self.state.matrix.variables;
        let saving = variables.get(partner).map_or(0.0, |variable| variable.cost);
        let gain = (saving - variables[column].cost * (value - self.state.values[column]))
            / self.mean_cost;
        let gain =
            if self.scoring == Scoring::Counts { 2.0 * gain / (1.0 + gain.abs()) } else { gain };
        // Before the first solution, the objective only breaks ties.
        let (score, moved) =
            (relief + (self.cost_weight + 1e-3) * gain, self.histories[column].moved);
        if self.chosen.is_none_or(|chosen| {
            score > chosen.score || score == chosen.score && moved < chosen.moved
        }) {
            self.chosen = Some(Move { column, value, partner, score, moved });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::milp::samples;

    #[test]
    fn its_solutions_hold_and_most_are_optimal() {
        let (mut feasible, mut optimal) = (0, 0);
        for (seed, matrix) in samples::mixed(120).map(Arc::new).enumerate() {
            let Some(optimum) = samples::optimum(&matrix) else { continue };
            for scoring in [Scoring::Amounts, Scoring::Counts] {
                let mut walk = Walk::new(matrix.clone(), scoring, Rng::new(1));
                let found = walk.search(f64::MAX, |cost| cost - 1e-3, 2_000_000);
                found.iter().for_each(|values| samples::assert_feasible(&matrix, values, seed));
                feasible += 1;
                optimal += usize::from(
                    found.is_some_and(|values| matrix.cost(&values) < matrix.cost(&optimum) + 0.1),
                );
            }
        }
        assert!(2 * optimal > feasible, "{optimal} of {feasible}");
    }
}
