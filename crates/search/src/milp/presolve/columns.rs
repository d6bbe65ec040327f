//! The reductions that remove a column.

use super::rows::narrow;
use super::{Fate, Round};
use crate::milp::{Range, Term};

/// A column is not expressed by others whose factors are this many times its own.
const LARGEST_RATIO: f64 = 1e3;

impl Round<'_> {
    /// Fixes the columns that no row keeps from their cheaper end, and removes slacks.
    pub(super) fn reduce_columns(&mut self) {
        *self.effort += 3 * self.matrix.size();
        for (column, terms) in self.matrix.columns.iter().enumerate() {
            let (mut may_fall, mut may_rise, mut live, mut last) = (true, true, 0, Term::default());
            for term in terms.iter().filter(|term| self.sides[term.index] != Range::ALL) {
                let side = self.sides[term.index].times(term.factor.signum());
                may_fall &= side.low.is_infinite();
                may_rise &= side.high.is_infinite();
                (live, last) = (live + 1, *term);
            }
            let variable = &mut self.variables[column];
            let Range { low, high } = variable.range;
            if may_fall && variable.cost >= 0.0 && low.is_finite() {
                variable.range.high = low;
            } else if may_rise && variable.cost <= 0.0 && high.is_finite() {
                variable.range.low = high;
            } else if live == 1 && low < high {
                self.remove_slack(column, last.index, last.factor);
            }
        }
    }

    fn remove_slack(&mut self, column: usize, row: usize, factor: f64) {
        let (slack, side) = (self.variables[column], self.sides[row]);
        let is_equation = side.width() == 0.0;
        if !is_equation && (slack.cost != 0.0 || slack.is_integer) {
            return;
        }
        let constant = if side.low.is_finite() { side.low } else { side.high } / factor;
        let Some(others) = self.solved_for(column, row, factor, constant) else { return };
        others
            .iter()
            .for_each(|other| self.variables[other.index].cost += slack.cost * other.factor);
        self.offset += slack.cost * constant;
        self.sides[row] = side.plus(slack.range.times(-factor));
        self.postsolve.define(column, slack.range, constant, &others);
        self.fates[column] = Fate::Slack;
    }

    /// The terms that make a `column` together with the `constant`, if they keep it whole and accurate.
    fn solved_for(
        &mut self,
        column: usize,
        row: usize,
        factor: f64,
        constant: f64,
    ) -> Option<Vec<Term>> {
        let is_integer = self.variables[column].is_integer;
        if is_integer && constant.fract() != 0.0 {
            return None;
        }
        let is_other = |term: &&Term| term.index != column && self.fates[term.index] != Fate::Slack;
        let solved = |term: &Term| {
            *self.effort += 5;
            let factor = -term.factor / factor;
            let is_whole = self.variables[term.index].is_integer && factor.fract() == 0.0;
            let is_fit = if is_integer { is_whole } else { factor.abs() <= LARGEST_RATIO };
            is_fit.then_some(Term { factor, ..*term })
        };
        self.matrix.rows[row].iter().filter(is_other).map(solved).collect()
    }

    /// Removes one column of each equation that has two.
    pub(super) fn substitute_doubletons(&mut self) -> Option<()> {
        let mut is_target = vec![false; self.variables.len()];
        for (row, terms) in self.matrix.rows.iter().enumerate() {
            let is_open = |term: &Term| {
                self.fates[term.index] == Fate::Kept
                    && self.variables[term.index].range.width() > 0.0
            };
            if terms.len() != 2 || self.sides[row].width() != 0.0 || !terms.iter().all(is_open) {
                continue;
            }
            for term in terms {
                let (column, constant) = (term.index, self.sides[row].low / term.factor);
                let others = self.solved_for(column, row, term.factor, constant);
                let Some(&[target]) = others.as_deref().filter(|_| !is_target[column]) else {
                    continue;
                };
                if self.substitute(column, constant, target)? {
                    (self.sides[row], is_target[target.index]) = (Range::ALL, true);
                }
                break;
            }
        }
        Some(())
    }

    /// Declines if that fixes the target, which the next round sees to.
    fn substitute(&mut self, column: usize, constant: f64, target: Term) -> Option<bool> {
        let removed = self.variables[column];
        let allowed = removed.range.plus(Range::point(-constant)).times(1.0 / target.factor);
        let mut narrowed = self.variables[target.index];
        narrow(&mut narrowed, allowed, true)?;
        if narrowed.range.width() == 0.0 {
            return Some(false);
        }
        narrowed.cost += removed.cost * target.factor;
        self.variables[target.index] = narrowed;
        self.shift(column, constant);
        self.merges.push((target.index, Term { index: column, ..target }));
        self.postsolve.define(column, removed.range, constant, &[target]);
        self.fates[column] = Fate::Substituted;
        Some(true)
    }
}
