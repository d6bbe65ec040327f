//! From the optimum of a node's LP to a solution, or to a branching.

use std::sync::Arc;

use matheur_core::tolerance::{SOLVER, TIE};

use super::Tree;
use super::domain::Bound;
use super::propagator::Conflict;
use crate::exact::pseudocosts::Decision;
use crate::milp::Variable;

impl Tree {
    pub(super) fn branch(&mut self) -> Result<Option<Vec<f64>>, Conflict> {
        let Some(simplex) = &self.simplex else { return Ok(None) };
        if self.root.is_none() && self.propagator.domain.level() == 0 {
            self.root = Some((Arc::new(simplex.relaxation()), simplex.objective()));
        }
        let (mut ratings, mut rounding_cost) = (Vec::new(), 0.0);
        for &column in &self.integers {
            let value = simplex.value(column);
            if (value - nearest_whole(value)).abs() <= SOLVER {
                continue;
            }
            let rounded = self.harmless_rounding(column, value);
            rounding_cost += rounded.map_or(f64::INFINITY, |rounded| {
                (rounded - value) * self.matrix.variables[column].cost
            });
            let rating = self.branching.rate(
                column,
                value,
                self.guide[column],
                &self.matrix,
                &self.propagator.order,
            );
            let score = rating.score * self.rng.between(0.98, 1.0);
            let bound = if rating.is_up {
                Bound::at_least(column, value.ceil())
            } else {
                Bound::at_most(column, value.floor())
            };
            // The LP's tolerance is wider for a column with a large unit.
            ratings.extend(self.propagator.domain.is_open(bound).then_some((score, bound)));
            self.effort += 40;
        }
        if ratings.is_empty() {
            return self.complete();
        }
        if ratings.len() < self.fewest_fractions {
            (self.fewest_fractions, self.next_restart) =
                (ratings.len(), self.propagator.conflicts + self.patience);
        }
        let count = 1 + (self.pace * ratings.len() as f64) as usize;
        let by_score =
            |a: &(f64, Bound), b: &(f64, Bound)| b.0.total_cmp(&a.0).then(a.1.side.cmp(&b.1.side));
        ratings.select_nth_unstable_by(count - 1, by_score);
        ratings[..count].sort_unstable_by(by_score);
        let (first, parent_bound) = (ratings[0].1, simplex.objective());
        let value = simplex.value(first.column());
        if parent_bound + rounding_cost < self.cutoff {
            let rounded = self.lp_values(|column, value| self.harmless_rounding(column, value));
            if let Some(values) = self.accept(rounded, TIE) {
                return Ok(Some(values));
            }
        }
        let decision = Decision {
            variable: first.column(),
            is_up: first.side % 2 == 0,
            value: (value - value.floor()) as f32,
            parent_bound,
        };
        self.fix_by_node_prices()?;
        self.last_decision =
            (count == 1 && self.propagator.domain.is_open(first)).then_some(decision);
        for &(_, bound) in &ratings[..count] {
            if self.propagator.domain.is_open(bound) {
                self.propagator.decide(bound);
                self.propagator.propagate().inspect_err(|_| self.last_decision = None)?;
            }
        }
        Ok(None)
    }

    /// In a direction that no row objects to.
    fn harmless_rounding(&self, column: usize, value: f64) -> Option<f64> {
        match self.branching.locks[column] {
            [0, _] => Some((value + SOLVER).floor()),
            [_, 0] => Some((value - SOLVER).ceil()),
            _ => None,
        }
    }

    fn lp_values(&self, rounding: impl Fn(usize, f64) -> Option<f64>) -> Vec<f64> {
        let Some(simplex) = &self.simplex else { return Vec::new() };
        let value = |(column, variable): (usize, &Variable)| {
            let value = simplex.value(column);
            variable
                .rounded(rounding(column, value).filter(|_| variable.is_integer).unwrap_or(value))
        };
        self.matrix.variables.iter().enumerate().map(value).collect()
    }

    /// The LP's values are whole within a tolerance. If rounding them breaks a row, the search goes deeper.
    fn complete(&mut self) -> Result<Option<Vec<f64>>, Conflict> {
        if let Some(values) = self.accept(self.lp_values(|_, _| None), TIE) {
            return Ok(Some(values));
        }
        let Some(simplex) = &mut self.simplex else { return Ok(None) };
        let error = |column: usize| (simplex.value(column) - simplex.value(column).round()).abs();
        let open = self
            .integers
            .iter()
            .copied()
            .filter(|&column| self.propagator.domain.width(2 * column) > 0.0);
        if let Some(column) = open
            .filter(|&column| error(column) > 0.1 * TIE)
            .max_by(|&a, &b| error(a).total_cmp(&error(b)))
        {
            let value = simplex.value(column).round();
            self.approach(column, value);
            return Ok(None);
        }
        simplex.refactorise();
        self.accept(self.lp_values(|_, _| None), SOLVER)
            .map(Some)
            .ok_or_else(|| self.all_decisions())
    }
}

/// As `f64::round` but for ties, and without a call into the C library.
#[inline]
pub(super) fn nearest_whole(value: f64) -> f64 {
    const SHIFT: f64 = 1.5 * (1_u64 << 52) as f64;
    value + SHIFT - SHIFT
}
