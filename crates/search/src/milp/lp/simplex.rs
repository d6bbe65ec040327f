//! The dual simplex method with steepest-edge pricing (Forrest and Goldfarb 1992).
//!
//! Each row has a slack, with which it sums to 0. Every variable has a finite range, so each basis is dual
//! feasible once the nonbasic variables are at the right ends, and there is no first phase. The costs are
//! perturbed for good, which a heuristic can afford.

use matheur_core::Rng;

use super::Relaxation;
use super::factors::Factors;
use super::ratio_test::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, RatioTest};
use super::scaling::Scaled;
use super::sparse::Sparse;
use crate::milp::{Matrix, NONE, Range, Term};

const PERTURBATION: f64 = 2e-6;
const LEAST_PIVOT: f64 = 1e-8;

pub(crate) enum Status {
    Optimal,
    /// The LP is infeasible, or costs more than the cutoff.
    Refuted(Refutation),
    Paused,
}

/// The bounds of integer columns that are to blame: a lower one if its factor is positive, or else an upper
/// one. Loosening one by a unit takes the size of its factor off the surplus, which must stay positive.
pub(crate) struct Refutation {
    pub(crate) terms: Vec<Term>,
    pub(crate) surplus: f64,
}

pub(crate) struct Simplex {
    lp: Scaled,
    factors: Factors,
    most_updates: usize,
    factorisation_effort: u64,
    // For each column, and then each slack.
    costs: Vec<f64>,
    ranges: Vec<Range>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// 1 at the lower end, -1 at the upper one, and 0 if it is basic or fixed.
    directions: Vec<f64>,
    slots: Vec<usize>,
    edge_weights: Vec<f64>,
    /// By the perturbed costs, and what the perturbation added to it when that was last computed.
    objective: f64,
    drift: f64,
    // For each slot.
    merits: Sparse,
    /// The moves of nonbasic variables that the basic ones have yet to follow.
    pending: Sparse,
    inverse_row: Sparse,
    column: Sparse,
    pivot_row: Sparse,
    ratio_test: RatioTest,
    effort: u64,
}

impl Simplex {
    pub(crate) fn new(original: &Matrix, rng: &mut Rng) -> Self {
        let lp = Scaled::new(original);
        let (columns, rows) = (original.variables.len(), original.sides.len());
        let mut ranges = lp.matrix.ranges();
        for (terms, side) in lp.matrix.rows.iter().zip(&lp.matrix.sides) {
            let parts = terms.iter().map(|term| ranges[term.index].times(term.factor));
            let reach = parts.fold(Range { low: -1.0, high: 1.0 }, Range::plus);
            ranges.push(
                Range { low: side.nearest(reach.low), high: side.nearest(reach.high) }.times(-1.0),
            );
        }
        let perturbed = |variable: &crate::milp::Variable| {
            let Range { low, high } = variable.range;
            let sign = if variable.cost == 0.0 { high.abs() - low.abs() } else { variable.cost };
            variable.cost
                + (PERTURBATION * rng.between(0.5, 1.5) * (1.0 + variable.cost.abs()))
                    .copysign(sign)
        };
        let mut costs: Vec<f64> = lp.matrix.variables.iter().map(perturbed).collect();
        costs.resize(columns + rows, 0.0);
        let most_updates = 60 + rows / 20;
        let [merits, pending, inverse_row, column] =
            [(); 4].map(|()| Sparse::new(rows + most_updates));
        let mut simplex = Self {
            lp,
            factors: Factors::default(),
            most_updates,
            factorisation_effort: 0,
            costs,
            ranges,
            values: vec![0.0; columns + rows],
            reduced_costs: vec![0.0; columns + rows],
            directions: vec![0.0; columns + rows],
            slots: std::iter::repeat_n(NONE, columns).chain(0..rows).collect(),
            edge_weights: vec![1.0; columns + rows],
            objective: 0.0,
            drift: 0.0,
            merits,
            pending,
            inverse_row,
            column,
            pivot_row: Sparse::new(columns + rows),
            ratio_test: RatioTest::default(),
            effort: 3000 + 25 * original.size(),
        };
        simplex.refactorise();
        simplex
    }

    pub(crate) fn effort(&self) -> u64 {
        self.effort + self.factors.effort
    }

    #[inline]
    pub(crate) fn value(&self, column: usize) -> f64 {
        self.values[column] * self.lp.units[column]
    }

    pub(crate) fn reduced_cost(&self, column: usize) -> f64 {
        // A basic column gathers noise.
        f64::from(self.slots[column] == NONE) * self.reduced_costs[column] * self.lp.cost_unit
            / self.lp.units[column]
    }

    pub(crate) fn objective(&self) -> f64 {
        (self.objective - self.drift) * self.lp.cost_unit
    }

    pub(crate) fn relaxation(&self) -> Relaxation {
        let columns = 0..self.lp.units.len();
        Relaxation {
            values: columns.clone().map(|column| self.value(column)).collect(),
            reduced_costs: columns.map(|column| self.reduced_cost(column)).collect(),
            is_exact: true,
        }
    }

    pub(crate) fn set_range(&mut self, column: usize, range: Range) {
        let range = range.times(1.0 / self.lp.units[column]);
        if range != std::mem::replace(&mut self.ranges[column], range) {
            match self.slots[column] {
                NONE => self.move_to_cheaper_end(column),
                slot => self.rate(slot),
            }
        }
    }

    /// It pauses once its effort has reached the `deadline`.
    pub(crate) fn solve(&mut self, cutoff: f64, deadline: u64) -> Status {
        self.follow_moves();
        loop {
            if self.objective() > cutoff {
                self.measure_drift();
                if self.objective() > cutoff {
                    let columns = self.lp.matrix.integers();
                    let terms =
                        columns.map(|index| Term { index, factor: self.reduced_cost(index) });
                    let terms = terms.filter(|term| term.factor != 0.0).collect();
                    return Status::Refuted(Refutation {
                        terms,
                        surplus: self.objective() - cutoff,
                    });
                }
            }
            let (mut leaving, mut best) = (NONE, 0.0);
            self.effort += 2 * self.merits.for_each(|slot, merit| {
                if merit > best {
                    (leaving, best) = (slot, merit);
                }
            });
            if leaving == NONE {
                return Status::Optimal;
            } else if self.effort() >= deadline {
                return Status::Paused;
            } else if let Err(refutation) = self.iterate(leaving) {
                return Status::Refuted(refutation);
            }
        }
    }

    fn measure_drift(&mut self) {
        let perturbed: f64 =
            self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum();
        self.objective = self.lp.matrix.offset + perturbed;
        self.drift = self.objective - self.lp.matrix.cost(&self.values);
        self.effort += 2 * self.values.len() as u64;
    }

    /// Computes everything anew from the basis, which clears the rounding errors.
    pub(crate) fn refactorise(&mut self) {
        let before = self.effort();
        let basics: Vec<usize> =
            (0..self.slots.len()).filter(|&variable| self.slots[variable] != NONE).collect();
        self.factors.factorise(&self.lp.matrix, &basics);
        self.slots.fill(NONE);
        [&mut self.merits, &mut self.pending, &mut self.inverse_row]
            .into_iter()
            .for_each(Sparse::clear);
        for (slot, &variable) in self.factors.basics().iter().enumerate() {
            (self.slots[variable], self.directions[variable]) = (slot, 0.0);
            self.inverse_row.set(slot, self.costs[variable]);
        }
        self.compute_pivot_row();
        self.values.fill(0.0);
        for variable in 0..self.slots.len() {
            let reduced_cost = self.costs[variable] - self.pivot_row.get(variable);
            self.reduced_costs[variable] =
                if self.slots[variable] == NONE { reduced_cost } else { 0.0 };
            if self.slots[variable] == NONE {
                self.move_to_cheaper_end(variable);
            }
        }
        self.follow_moves();
        (0..self.factors.basics().len()).for_each(|slot| self.rate(slot));
        self.measure_drift();
        self.effort += 1000 + 12 * self.slots.len() as u64;
        self.factorisation_effort = self.effort() - before;
    }

    /// If the reduced cost is only slightly against the end that the variable is at, its cost gives way.
    fn move_to_cheaper_end(&mut self, variable: usize) {
        let (reduced_cost, direction) = (self.reduced_costs[variable], self.directions[variable]);
        if direction != 0.0 && reduced_cost * direction > -20.0 * DUAL_TOLERANCE {
            self.make_dual_feasible(variable);
            self.move_to_end(variable, direction);
        } else {
            self.move_to_end(variable, 1_f64.copysign(reduced_cost));
        }
    }

    fn make_dual_feasible(&mut self, variable: usize) {
        if self.reduced_costs[variable] * self.directions[variable] < 0.0 {
            self.costs[variable] -= std::mem::take(&mut self.reduced_costs[variable]);
        }
    }

    fn move_to_end(&mut self, variable: usize, direction: f64) {
        let Range { low, high } = self.ranges[variable];
        self.directions[variable] = if low < high { direction } else { 0.0 };
        let end = if direction > 0.0 { low } else { high };
        let change = end - std::mem::replace(&mut self.values[variable], end);
        if change != 0.0 {
            self.objective += self.reduced_costs[variable] * change;
            self.factors.add_column(&self.lp.matrix, variable, change, &mut self.pending);
        }
    }

    fn follow_moves(&mut self) {
        self.factors.solve(&mut self.pending, false);
        self.effort += 6 * self.pending.drain(|slot, change| {
            let variable = self.factors.basics()[slot];
            self.values[variable] -= change;
            self.merits.set(
                slot,
                merit(self.ranges[variable], self.values[variable], self.edge_weights[variable]),
            );
        });
    }

    fn rate(&mut self, slot: usize) {
        let variable = self.factors.basics()[slot];
        self.merits.set(
            slot,
            merit(self.ranges[variable], self.values[variable], self.edge_weights[variable]),
        );
    }

    /// Solves for `inverse_row`, and multiplies the matrix by it. Returns its squared norm.
    fn compute_pivot_row(&mut self) -> f64 {
        self.factors.solve_transposed(&mut self.inverse_row);
        self.pivot_row.clear();
        let (rows, first_slack) = (&self.lp.matrix.rows, self.lp.units.len());
        let (mut terms, mut norm) = (0, 0.0);
        let count = self.inverse_row.for_each(|slot, value| {
            terms += rows[self.factors.row_at(slot)].len();
            norm += value * value;
        });
        let is_dense = terms > self.slots.len() / 2;
        self.inverse_row.for_each(|slot, value| {
            let row = self.factors.row_at(slot);
            self.pivot_row.add(first_slack + row, value);
            if is_dense {
                self.pivot_row.add_unmarked(&rows[row], value);
            } else {
                self.pivot_row.add_multiple(&rows[row], value);
            }
        });
        if is_dense {
            self.pivot_row.mark_all();
        }
        self.effort += 12 * count + 3 * terms as u64 / 2;
        norm
    }

    fn iterate(&mut self, slot: usize) -> Result<(), Refutation> {
        self.effort += 300 + self.slots.len() as u64 / 10;
        let leaving = self.factors.basics()[slot];
        let end = self.ranges[leaving].nearest(self.values[leaving]);
        let excess = self.values[leaving] - end;
        let sign = excess.signum();
        self.inverse_row.clear();
        self.inverse_row.set(slot, 1.0);
        self.edge_weights[leaving] = self.compute_pivot_row();

        self.ratio_test.start(excess.abs());
        self.effort += 7 * self.pivot_row.for_each(|variable, entry| {
            let direction = self.directions[variable];
            let pivot = sign * entry * direction;
            if pivot > LEAST_PIVOT {
                let width = || self.ranges[variable].width();
                self.ratio_test.consider(
                    variable,
                    pivot,
                    self.reduced_costs[variable] * direction,
                    width,
                );
            }
        });
        let is_fresh = self.factors.updates() == 0;
        let (entering, flips) = match self.ratio_test.choose(&mut self.effort) {
            Ok(choice) => {
                (choice.entering, Vec::from_iter(choice.flips.iter().map(|flip| flip.variable)))
            }
            Err(surplus) if is_fresh || surplus > 1e-5 => {
                return Err(self.refutation(sign, surplus));
            }
            Err(_) => {
                self.refactorise();
                return Ok(());
            }
        };

        self.column.clear();
        self.factors.add_column(&self.lp.matrix, entering, 1.0, &mut self.column);
        self.factors.solve(&mut self.column, true);
        let pivot = self.pivot_row.get(entering);
        let is_accurate = (self.column.get(slot) - pivot).abs() <= 1e-7 * pivot.abs();
        if is_accurate || is_fresh {
            if !flips.is_empty() {
                flips.into_iter().for_each(|flip| self.move_to_end(flip, -self.directions[flip]));
                self.follow_moves();
            }
            self.exchange(slot, entering, end, -sign);
        }
        let is_slow = self.factors.update_effort > self.factorisation_effort;
        if !is_accurate || is_slow || self.factors.updates() == self.most_updates {
            self.refactorise();
        }
        Ok(())
    }

    /// The variable in the `slot` leaves for this `end` of its range, from which it can move in this `direction`.
    fn exchange(&mut self, slot: usize, entering: usize, end: f64, direction: f64) {
        let (leaving, pivot) = (self.factors.basics()[slot], self.pivot_row.get(entering));
        self.make_dual_feasible(entering);
        let dual_step = self.reduced_costs[entering] / pivot;
        let step = (self.values[leaving] - end) / pivot;
        self.objective += self.reduced_costs[entering] * step;
        self.pivot_row.drain(|variable, entry| self.reduced_costs[variable] -= dual_step * entry);
        (self.reduced_costs[entering], self.reduced_costs[leaving]) = (0.0, -dual_step);

        self.factors.solve(&mut self.inverse_row, false);
        let leaving_weight = self.edge_weights[leaving];
        self.effort += 8 * self.column.drain(|other, entry| {
            let (variable, ratio) = (self.factors.basics()[other], entry / pivot);
            let weight = &mut self.edge_weights[variable];
            *weight = (*weight
                + ratio * (ratio * leaving_weight - 2.0 * self.inverse_row.get(other)))
            .max(1e-4);
            self.values[variable] -= step * entry;
            self.merits.set(other, merit(self.ranges[variable], self.values[variable], *weight));
        });
        self.edge_weights[entering] = (leaving_weight / (pivot * pivot)).max(1e-4);
        (self.values[entering], self.values[leaving]) = (self.values[entering] + step, end);

        (self.slots[entering], self.slots[leaving]) = (self.factors.basics().len(), NONE);
        self.directions[entering] = 0.0;
        self.move_to_end(leaving, direction);
        self.factors.update(slot, entering, pivot);
        self.merits.set(slot, 0.0);
        self.rate(self.slots[entering]);
    }

    fn refutation(&self, sign: f64, surplus: f64) -> Refutation {
        let mut terms = Vec::new();
        self.pivot_row.for_each(|index, entry| {
            if self.lp.matrix.variables.get(index).is_some_and(|variable| variable.is_integer) {
                terms.push(Term { index, factor: -sign * entry / self.lp.units[index] });
            }
        });
        Refutation { terms, surplus }
    }
}

#[inline]
fn merit(range: Range, value: f64, edge_weight: f64) -> f64 {
    let violation = range.violation(value);
    if violation > PRIMAL_TOLERANCE { violation * violation / edge_weight } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::milp::samples;

    #[test]
    fn it_agrees_with_highs_as_ranges_change() {
        let mut refuted = 0;
        for seed in 0..60 {
            let rng = &mut Rng::new(seed as u64);
            let mut matrix = samples::random(6 + 5 * seed, false, rng);
            matrix.variables.iter_mut().for_each(|variable| variable.is_integer = false);
            let (mut simplex, ranges) = (Simplex::new(&matrix, rng), matrix.boxed_ranges());
            for _ in 0..5 {
                let is_optimal = matches!(simplex.solve(f64::INFINITY, u64::MAX), Status::Optimal);
                let found = is_optimal.then(|| simplex.relaxation().values);
                samples::assert_as_good(
                    &matrix,
                    found.as_deref(),
                    samples::optimum(&matrix).as_deref(),
                    seed,
                );
                refuted += usize::from(!is_optimal);
                for (column, &range) in ranges.iter().enumerate() {
                    let range =
                        if rng.below(25) == 0 { Range::point(range.low + 1.0) } else { range };
                    matrix.variables[column].range = range;
                    simplex.set_range(column, range);
                }
            }
        }
        assert!((20..280).contains(&refuted), "{refuted}");
    }
}
