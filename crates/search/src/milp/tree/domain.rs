//! The bounds of the columns at a node, with the trail of their changes and the reason for each.

use crate::milp::{NONE, Range};

/// A column has two *sides*: `2 * column` is the column itself, and the next is its negative. So every
/// bound says that a side is at least some value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bound {
    pub(super) side: usize,
    pub(super) value: f64,
}

impl Bound {
    pub(super) fn at_least(column: usize, value: f64) -> Self {
        Self { side: 2 * column, value }
    }

    pub(super) fn at_most(column: usize, value: f64) -> Self {
        Self { side: 2 * column + 1, value: -value }
    }

    pub(super) fn column(self) -> usize {
        self.side / 2
    }

    /// For an integer column.
    pub(super) fn negated(self) -> Self {
        Self { side: self.side ^ 1, value: 1.0 - self.value }
    }
}

/// The side that rises with a term, and so makes its factor positive.
pub(super) fn side_of(column: usize, factor: f64) -> usize {
    2 * column + usize::from(factor < 0.0)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reason {
    Decision,
    Inequality(usize),
    Clause(usize),
    /// The reduced costs of an LP, with the number of their list of causes.
    Prices(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) bound: Bound,
    pub(super) before: f64,
    /// The place on the trail of the side's previous change.
    pub(super) previous: usize,
    pub(super) level: usize,
    pub(super) reason: Reason,
}

pub(super) struct Domain {
    /// For each side.
    pub(super) least: Vec<f64>,
    latest: Vec<usize>,
    pub(super) trail: Vec<Change>,
    /// The place of each decision.
    pub(super) decisions: Vec<usize>,
}

impl Domain {
    pub(super) fn new(ranges: &[Range]) -> Self {
        let least: Vec<f64> = ranges.iter().flat_map(|range| [range.low, -range.high]).collect();
        Self { latest: vec![NONE; least.len()], least, trail: Vec::new(), decisions: Vec::new() }
    }

    pub(super) fn level(&self) -> usize {
        self.decisions.len()
    }

    #[inline]
    pub(super) fn range(&self, column: usize) -> Range {
        Range { low: self.least[2 * column], high: -self.least[2 * column + 1] }
    }

    /// That of the side's column.
    #[inline]
    pub(super) fn width(&self, side: usize) -> f64 {
        -self.least[side ^ 1] - self.least[side]
    }

    #[inline]
    pub(super) fn holds(&self, bound: Bound) -> bool {
        self.least[bound.side] >= bound.value
    }

    #[inline]
    pub(super) fn rules_out(&self, bound: Bound) -> bool {
        -self.least[bound.side ^ 1] < bound.value
    }

    pub(super) fn is_open(&self, bound: Bound) -> bool {
        self.least[bound.side] < bound.value && bound.value <= -self.least[bound.side ^ 1]
    }

    pub(super) fn tighten(&mut self, bound: Bound, reason: Reason) {
        if reason == Reason::Decision {
            self.decisions.push(self.trail.len());
        }
        let before = std::mem::replace(&mut self.least[bound.side], bound.value);
        let previous = std::mem::replace(&mut self.latest[bound.side], self.trail.len());
        self.trail.push(Change { bound, before, previous, level: self.level(), reason });
    }

    /// Undoes the last change, if it was made below this level.
    pub(super) fn undo(&mut self, level: usize) -> Option<Change> {
        let change = self.trail.pop_if(|change| change.level > level)?;
        (self.least[change.bound.side], self.latest[change.bound.side]) =
            (change.before, change.previous);
        self.decisions.truncate(change.level - usize::from(change.reason == Reason::Decision));
        Some(change)
    }

    /// The least value of a side before this place on the trail, and the change that set it.
    #[inline]
    pub(super) fn before(&self, side: usize, place: usize) -> (f64, usize) {
        let (mut least, mut change) = (self.least[side], self.latest[side]);
        while change != NONE && change >= place {
            (least, change) = (self.trail[change].before, self.trail[change].previous);
        }
        (least, change)
    }

    /// The earliest change that a violation needs, going back from this one. It is NONE if the root's
    /// bound will do. Each unit that is given up takes `factor` off the `surplus`.
    #[inline]
    pub(super) fn needed(&self, mut place: usize, factor: f64, surplus: &mut f64) -> usize {
        while let Some(change) = self.trail.get(place).filter(|change| change.level > 0) {
            let loss = factor * (change.bound.value - change.before);
            if loss >= *surplus {
                return place;
            }
            (place, *surplus) = (change.previous, *surplus - loss);
        }
        NONE
    }

    /// The change from which on a bound has held.
    pub(super) fn cause(&self, bound: Bound) -> usize {
        self.needed(self.latest[bound.side], 1.0, &mut (self.least[bound.side] - bound.value + 0.5))
    }
}
