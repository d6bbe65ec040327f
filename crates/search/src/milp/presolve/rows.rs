//! The reductions that follow from the least and the greatest activity of a row.

use std::collections::VecDeque;

use matheur_core::tolerance::{SOLVER, TIE};

use super::Round;
use crate::milp::{Matrix, Range, Term, Variable};

/// Propagation can creep, so it ends after this many times the effort of one pass.
const PASSES: u64 = 8;
/// A greater bound would cost more digits than it is worth.
const LARGEST_BOUND: f64 = 1e8;

/// A sum of which some terms may be infinite.
#[derive(Default)]
struct Extreme {
    finite: f64,
    infinities: usize,
}

impl Extreme {
    fn add(&mut self, term: f64) {
        if term.is_finite() { self.finite += term } else { self.infinities += 1 }
    }

    fn without(&self, term: f64) -> Option<f64> {
        match (term.is_finite(), self.infinities) {
            (true, 0) => Some(self.finite - term),
            (false, 1) => Some(self.finite),
            _ => None,
        }
    }
}

impl Round<'_> {
    /// Tightens ranges, and drops the sides that cannot be passed.
    pub(super) fn propagate(&mut self) -> Option<()> {
        let matrix = self.matrix;
        let mut queue: VecDeque<usize> = (0..self.sides.len()).collect();
        let mut is_queued = vec![true; self.sides.len()];
        let end = *self.effort + PASSES * 10 * matrix.size();
        while let Some(row) = queue.pop_front().filter(|_| *self.effort < end) {
            self.propagate_row(row, |column| {
                for term in &matrix.columns[column] {
                    if !std::mem::replace(&mut is_queued[term.index], true) {
                        queue.push_back(term.index);
                    }
                }
            })?;
            is_queued[row] = self.sides[row] == Range::ALL;
        }
        Some(())
    }

    fn propagate_row(&mut self, row: usize, mut on_change: impl FnMut(usize)) -> Option<()> {
        let terms = &self.matrix.rows[row];
        *self.effort += 20 + 6 * terms.len() as u64;
        let (mut least, mut most, mut widest) = (Extreme::default(), Extreme::default(), 0.0);
        for term in terms {
            let part = self.variables[term.index].range.times(term.factor);
            least.add(part.low);
            most.add(part.high);
            widest = part.width().max(widest);
        }
        let low = least.without(0.0).unwrap_or(f64::NEG_INFINITY);
        let high = most.without(0.0).unwrap_or(f64::INFINITY);
        let side = &mut self.sides[row];
        if low > side.high + SOLVER || high < side.low - SOLVER {
            return None;
        }
        if low >= side.low - 0.1 * TIE {
            side.low = f64::NEG_INFINITY;
        }
        if high <= side.high + 0.1 * TIE {
            side.high = f64::INFINITY;
        }
        let side = *side;
        if side == Range::ALL
            || widest.is_finite() && widest <= (side.high - low).min(high - side.low)
        {
            return Some(());
        }
        for term in terms {
            let variable = &mut self.variables[term.index];
            let part = variable.range.times(term.factor);
            let allowed = Range {
                low: most.without(part.high).map_or(f64::NEG_INFINITY, |rest| side.low - rest),
                high: least.without(part.low).map_or(f64::INFINITY, |rest| side.high - rest),
            };
            let cuts_off = allowed.low > part.low || allowed.high < part.high;
            if cuts_off && narrow(variable, allowed.times(1.0 / term.factor), terms.len() == 1)? {
                on_change(term.index);
            }
        }
        if terms.len() == 1 {
            self.sides[row] = Range::ALL;
        }
        Some(())
    }
}

/// Says whether it changed the range. Unless it `must`, it passes over small gains of a continuous column.
pub(super) fn narrow(variable: &mut Variable, allowed: Range, must: bool) -> Option<bool> {
    let old = variable.range;
    let allowed = if variable.is_integer { allowed.whole() } else { allowed };
    if allowed.within(old).width() < -SOLVER {
        return None;
    }
    let least_gain = if variable.is_integer { 0.5 } else { (0.05 * old.width()).clamp(1e-3, 1e3) };
    let is_worth = |gain: f64, end: f64| must || gain >= least_gain && end.abs() < LARGEST_BOUND;
    let range = &mut variable.range;
    if is_worth(allowed.low - old.low, allowed.low) {
        range.low = range.nearest(allowed.low);
    }
    if is_worth(old.high - allowed.high, allowed.high) {
        range.high = range.nearest(allowed.high);
    }
    if range.width() < 0.01 * TIE {
        range.high = range.low;
    }
    Some(*range != old)
}

/// Lessens each factor of an integer column that is larger than it takes to satisfy an inequality.
pub(super) fn tighten_coefficients(matrix: &mut Matrix) {
    let mut has_changed = false;
    for (row, side) in
        matrix.sides.iter_mut().enumerate().filter(|(_, side)| side.width().is_infinite())
    {
        let sign = if side.high.is_finite() { 1.0 } else { -1.0 };
        let greatest =
            |term: &Term| matrix.variables[term.index].range.times(sign * term.factor).high;
        let excess = matrix.rows[row].iter().map(greatest).sum::<f64>() - side.times(sign).high;
        for term in matrix.rows[row].iter_mut().filter(|_| excess > 1e-3) {
            if matrix.variables[term.index].is_integer && term.factor.abs() > excess + SOLVER {
                let before = greatest(term);
                term.factor = excess.copysign(term.factor);
                *side = side.plus(Range::point(sign * (greatest(term) - before)));
                has_changed = true;
            }
        }
    }
    if has_changed {
        matrix.columns = matrix.rows.transposed(matrix.variables.len());
    }
}
