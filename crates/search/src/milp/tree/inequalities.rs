//! Propagation of the rows and of the cutoff. Each is kept as a sum of sides with positive factors, which
//! must not pass a limit.

use std::collections::VecDeque;

use super::domain::{Bound, Change, Domain, Reason, side_of};
use crate::milp::lists::dot;
use crate::milp::{Lists, Matrix, NONE, Term};

const TOLERANCE: f64 = 1e-7;
/// The cutoff's place among the inequalities.
const OBJECTIVE: usize = 0;
/// Bounds of wide columns could creep for ever, so they move by at least this share.
const LEAST_MOVE: f64 = 0.02;
const WIDE: f64 = 2000.0;

#[derive(Clone, Copy)]
struct State {
    /// The limit less the least sum.
    slack: f64,
    /// No term can rise by more, so with more slack nothing follows.
    reach: f64,
    is_queued: bool,
    /// Whether its numbers are so large that rounding errors pile up in the slack.
    is_coarse: bool,
}

struct OldReach {
    level: usize,
    inequality: usize,
    reach: f64,
}

pub(super) struct Inequalities {
    /// By falling reach at the start.
    terms: Lists,
    occurrences: Lists,
    limits: Vec<f64>,
    states: Vec<State>,
    first_widths: Vec<f64>,
    is_integer: Vec<bool>,
    old_reaches: Vec<OldReach>,
    queue: VecDeque<usize>,
    pub(super) effort: u64,
}

impl Inequalities {
    pub(super) fn new(matrix: &Matrix, domain: &Domain) -> Self {
        let first_widths: Vec<f64> =
            (0..matrix.variables.len()).map(|column| domain.width(2 * column)).collect();
        let reach = |term: &Term| term.factor * first_widths[term.index / 2];
        let (mut terms, mut limits, mut states) = (Lists::default(), Vec::new(), Vec::new());
        let mut add = |row: &[Term], sign: f64, limit: f64| {
            let signed = |term: &Term| Term {
                index: side_of(term.index, sign * term.factor),
                factor: term.factor.abs(),
            };
            terms.push(row.iter().map(signed));
            let added = &mut terms[limits.len()];
            added.sort_by(|a, b| reach(b).total_cmp(&reach(a)));
            let reach = added.first().map_or(0.0, reach);
            let limit = limit + TOLERANCE + 1e-14 * reach;
            states.push(State {
                slack: limit - dot(added, &domain.least),
                reach,
                is_queued: true,
                is_coarse: reach > 1e4,
            });
            limits.push(limit);
        };
        let costs = matrix
            .variables
            .iter()
            .enumerate()
            .map(|(index, variable)| Term { index, factor: variable.cost });
        add(&Vec::from_iter(costs.filter(|term| term.factor != 0.0)), 1.0, f64::INFINITY);
        for (row, side) in matrix.rows.iter().zip(&matrix.sides) {
            for (sign, limit) in [(1.0, side.high), (-1.0, -side.low)] {
                if limit.is_finite() {
                    add(row, sign, limit);
                }
            }
        }
        Self {
            occurrences: terms.transposed(domain.least.len()),
            effort: 15 * terms.terms().len() as u64 + 40 * limits.len() as u64,
            queue: (0..limits.len()).collect(),
            is_integer: matrix.variables.iter().map(|variable| variable.is_integer).collect(),
            old_reaches: Vec::new(),
            terms,
            limits,
            states,
            first_widths,
        }
    }

    /// The `limit` may only fall. Every change on the trail must have been heard.
    pub(super) fn limit_objective(&mut self, limit: f64, domain: &Domain) {
        self.limits[OBJECTIVE] = limit + TOLERANCE;
        self.states[OBJECTIVE].slack =
            self.limits[OBJECTIVE] - dot(&self.terms[OBJECTIVE], &domain.least);
        self.enqueue(OBJECTIVE);
    }

    #[inline]
    fn enqueue(&mut self, inequality: usize) {
        let state = &mut self.states[inequality];
        if state.slack < state.reach && !state.is_queued {
            state.is_queued = true;
            self.queue.push_back(inequality);
        }
    }

    #[inline]
    pub(super) fn hear(&mut self, change: &Change) {
        let (rise, occurrences) =
            (change.bound.value - change.before, &self.occurrences[change.bound.side]);
        self.effort += 50 + 4 * occurrences.len() as u64;
        for term in occurrences {
            let state = &mut self.states[term.index];
            state.slack -= term.factor * rise;
            if state.slack < state.reach && !state.is_queued {
                state.is_queued = true;
                self.queue.push_back(term.index);
            }
        }
    }

    #[inline]
    pub(super) fn forget(&mut self, change: &Change) {
        let rise = change.bound.value - change.before;
        for term in &self.occurrences[change.bound.side] {
            self.states[term.index].slack += term.factor * rise;
        }
    }

    pub(super) fn return_to(&mut self, level: usize) {
        while let Some(old) = self.old_reaches.pop_if(|old| old.level > level) {
            self.states[old.inequality].reach = old.reach;
        }
        self.queue.drain(..).for_each(|inequality| self.states[inequality].is_queued = false);
        // The cutoff may have fallen since that level.
        self.enqueue(OBJECTIVE);
    }

    /// Propagates one inequality, if one is waiting, and fails with it if it cannot hold.
    pub(super) fn propagate_next(&mut self, domain: &mut Domain) -> Option<Result<(), Reason>> {
        let inequality = self.queue.pop_front()?;
        let (state, terms) = (&mut self.states[inequality], &self.terms[inequality]);
        state.is_queued = false;
        if state.is_coarse {
            state.slack = self.limits[inequality] - dot(terms, &domain.least);
            self.effort += terms.len() as u64;
        }
        if state.slack < 0.0 {
            return Some(Err(Reason::Inequality(inequality)));
        }
        let mut reach = 0.0;
        self.effort += 20;
        for &Term { index: side, factor } in terms {
            let first_reach = factor * self.first_widths[side / 2];
            if first_reach <= state.slack {
                reach = first_reach.max(reach);
                break;
            }
            let width = domain.width(side);
            if factor * width > state.slack {
                let is_integer = self.is_integer[side / 2];
                let room =
                    if is_integer { (state.slack / factor).floor() } else { state.slack / factor };
                let value = -(domain.least[side] + room);
                if is_integer && width <= WIDE
                    || width - room > 1e-4 + LEAST_MOVE * width.min(value.abs().max(1.0))
                {
                    domain.tighten(Bound { side: side ^ 1, value }, Reason::Inequality(inequality));
                }
            }
            reach = (factor * domain.width(side)).max(reach);
            self.effort += 4;
        }
        if reach < state.reach {
            self.old_reaches.push(OldReach {
                level: domain.level(),
                inequality,
                reach: state.reach,
            });
            state.reach = reach;
        }
        Some(Ok(()))
    }

    pub(super) fn length(&self, inequality: usize) -> usize {
        self.terms[inequality].len()
    }

    /// The changes that made an inequality imply the one at this `place`, or else fail.
    pub(super) fn explain(
        &mut self,
        inequality: usize,
        place: usize,
        domain: &Domain,
        causes: &mut Vec<usize>,
    ) {
        let (terms, implied) =
            (&self.terms[inequality], domain.trail.get(place).map(|change| change.bound));
        let skipped = implied.map_or(NONE, |bound| bound.side ^ 1);
        self.effort += 20 + 6 * terms.len() as u64;
        let least = |side: usize| match implied {
            Some(bound) if side == skipped && self.is_integer[side / 2] => bound.negated().value,
            Some(bound) if side == skipped => -bound.value,
            _ => domain.before(side, place).0,
        };
        let sum: f64 = terms.iter().map(|term| term.factor * least(term.index)).sum();
        let mut surplus = sum - self.limits[inequality] - TOLERANCE;
        for term in terms.iter().rev().filter(|term| term.index != skipped) {
            let cause =
                domain.needed(domain.before(term.index, place).1, term.factor, &mut surplus);
            causes.extend((cause != NONE).then_some(cause));
        }
    }
}
