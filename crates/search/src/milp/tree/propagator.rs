//! Propagation and backjumping. A conflict is traced back to its first unique implication point, and
//! becomes a clause (see Achterberg 2007).

use std::collections::BinaryHeap;

use super::clauses::Clauses;
use super::domain::{Bound, Domain, Reason, side_of};
use super::inequalities::Inequalities;
use super::order::Order;
use crate::milp::lp::Refutation;
use crate::milp::{Matrix, NONE, Term};

/// A longer reason is not read just to shorten a clause.
const SHORT_REASON: usize = 40;

/// The places on the trail of changes that cannot all stand.
pub(super) type Conflict = Vec<usize>;

pub(super) struct Propagator {
    pub(super) domain: Domain,
    pub(super) order: Order,
    /// The value that each column had last, or should try first.
    pub(super) phases: Vec<f64>,
    is_integer: Vec<bool>,
    inequalities: Inequalities,
    clauses: Clauses,
    /// Each list has its level.
    price_causes: Vec<(usize, Vec<usize>)>,
    /// How many changes have been propagated.
    heard: usize,
    /// For each place on the trail, the last conflict that reached it.
    stamps: Vec<u64>,
    pub(super) conflicts: u64,
    longest_analysis: u64,
    effort: u64,
}

impl Propagator {
    pub(super) fn new(matrix: &Matrix) -> Self {
        let domain = Domain::new(&matrix.boxed_ranges());
        Self {
            order: Order::new(Vec::new(), matrix.variables.len()),
            phases: vec![0.0; matrix.variables.len()],
            is_integer: matrix.variables.iter().map(|variable| variable.is_integer).collect(),
            inequalities: Inequalities::new(matrix, &domain),
            clauses: Clauses::new(domain.least.len()),
            domain,
            price_causes: Vec::new(),
            heard: 0,
            stamps: Vec::new(),
            conflicts: 0,
            longest_analysis: 30_000 + 2 * matrix.size(),
            effort: 3000 + 50 * matrix.variables.len() as u64,
        }
    }

    pub(super) fn effort(&self) -> u64 {
        self.effort + self.inequalities.effort + self.clauses.effort
    }

    pub(super) fn limit_objective(&mut self, limit: f64) -> Result<(), Conflict> {
        self.propagate()?;
        self.inequalities.limit_objective(limit, &self.domain);
        Ok(())
    }

    pub(super) fn decide(&mut self, bound: Bound) {
        self.domain.tighten(bound, Reason::Decision);
    }

    /// Tightens the bounds that reduced costs imply. They rest on the bounds that have a price.
    pub(super) fn tighten_by_prices(
        &mut self,
        bounds: &[Bound],
        prices: impl Iterator<Item = Term>,
    ) {
        let causes =
            prices.map(|price| self.domain.before(side_of(price.index, price.factor), NONE).1);
        let causes = causes
            .filter(|&place| self.domain.trail.get(place).is_some_and(|change| change.level > 0));
        self.price_causes.push((self.domain.level(), causes.collect()));
        bounds.iter().for_each(|&bound| {
            self.domain.tighten(bound, Reason::Prices(self.price_causes.len() - 1))
        });
    }

    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            let result = if let Some(change) = self.domain.trail.get(self.heard).copied() {
                self.heard += 1;
                self.inequalities.hear(&change);
                self.clauses.propagate(change.bound.side, &mut self.domain)
            } else if let Some(result) = self.inequalities.propagate_next(&mut self.domain) {
                result
            } else {
                return Ok(());
            };
            if let Err(reason) = result {
                let mut conflict = Vec::new();
                self.explain(reason, self.domain.trail.len(), &mut conflict);
                return Err(conflict);
            }
        }
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if level >= self.domain.level() {
            return;
        }
        while let Some(change) = self.domain.undo(level) {
            if self.domain.trail.len() < self.heard {
                self.inequalities.forget(&change);
            }
            let Bound { side, value } = change.bound;
            if self.is_integer[side / 2] {
                let phase = &mut self.phases[side / 2];
                *phase = if side % 2 == 0 { phase.max(value) } else { phase.min(-value) };
                self.order.insert(side / 2);
            }
        }
        self.heard = self.heard.min(self.domain.trail.len());
        self.price_causes
            .truncate(self.price_causes.partition_point(|&(made_at, _)| made_at <= level));
        self.inequalities.return_to(level);
    }

    pub(super) fn restart(&mut self) {
        self.backtrack(0);
        if self.clauses.is_full() {
            self.clauses.purge();
        }
    }

    /// The most active integer column that is not fixed.
    pub(super) fn open_column(&mut self) -> Option<usize> {
        loop {
            let column = self.order.first()?;
            if self.domain.width(2 * column) > 0.0 {
                return Some(column);
            }
            self.order.remove_first();
            self.effort += 70;
        }
    }

    pub(super) fn conflict_of(
        &mut self,
        Refutation { terms, mut surplus }: Refutation,
    ) -> Conflict {
        let latest = |term: &Term| {
            let index = self.domain.before(side_of(term.index, term.factor), NONE).1;
            (index != NONE).then_some(Term { index, factor: term.factor.abs() })
        };
        let mut changes: Vec<Term> = terms.iter().filter_map(latest).collect();
        self.effort += (8 * terms.len() + 40 * changes.len()) as u64;
        changes.sort_unstable_by(|a, b| a.factor.total_cmp(&b.factor).then(b.index.cmp(&a.index)));
        surplus *= 0.99;
        let needed = changes
            .iter()
            .map(|change| self.domain.needed(change.index, change.factor, &mut surplus));
        needed.filter(|&place| place != NONE).collect()
    }

    fn explain(&mut self, reason: Reason, place: usize, causes: &mut Vec<usize>) {
        causes.clear();
        match reason {
            Reason::Decision => {}
            Reason::Prices(list) => {
                causes.extend(&self.price_causes[list].1);
                self.effort += 2 * causes.len() as u64;
            }
            Reason::Inequality(inequality) => {
                self.inequalities.explain(inequality, place, &self.domain, causes)
            }
            Reason::Clause(clause) => {
                let implied = self.domain.trail.get(place).map(|change| change.bound);
                let others =
                    self.clauses.consult(clause).iter().filter(|&&bound| Some(bound) != implied);
                causes.extend(
                    others
                        .map(|bound| self.domain.cause(bound.negated()))
                        .filter(|&cause| cause != NONE),
                );
            }
        }
    }

    /// Goes back one level, or if it `jumps` to the first at which the conflict's clause implies a bound. Says
    /// whether any node is left.
    pub(super) fn learn(&mut self, conflict: Conflict, jumps: bool) -> bool {
        self.conflicts += 1;
        let failed_level = conflict.iter().max().map_or(0, |&last| self.domain.trail[last].level);
        let places = self.resolve(conflict).filter(|places| places.len() <= 50 + 2 * failed_level);
        let places = places.unwrap_or_else(|| {
            self.domain.decisions[..failed_level].iter().rev().copied().collect()
        });
        let Some(&last) = places.first() else { return false };
        let level = self.domain.trail[last].level;
        let changes = places.iter().map(|&place| self.domain.trail[place]);
        let mut levels: Vec<usize> = changes.clone().map(|change| change.level).collect();
        levels.dedup();
        // A later change of a side makes an earlier one needless.
        let is_superseded = |&(place, bound): &(usize, Bound)| {
            let is_later =
                |&other: &usize| other > place && self.domain.trail[other].bound.side == bound.side;
            self.domain.before(bound.side, NONE).1 != place && places.iter().any(is_later)
        };
        let held = places.iter().copied().zip(changes.map(|change| change.bound));
        let kept: Vec<(usize, Bound)> = held.filter(|held| !is_superseded(held)).collect();
        self.backtrack(kept.get(1).map_or(0, |&(place, _)| {
            if jumps { self.domain.trail[place].level } else { level - 1 }
        }));
        let bounds: Vec<Bound> = kept.iter().map(|(_, bound)| bound.negated()).collect();
        let implied = bounds[0];
        let reason = self.clauses.add(bounds, levels.len());
        self.domain.tighten(implied, reason);
        self.order.decay();
        self.effort += 400 + 20 * places.len() as u64;
        true
    }

    /// Changes of integer columns that imply the conflict, the latest first. Only that one is of its level.
    /// None if that takes too long.
    fn resolve(&mut self, mut causes: Conflict) -> Option<Vec<usize>> {
        let deadline = self.effort() + self.longest_analysis;
        self.stamps.resize(self.stamps.len().max(self.domain.trail.len()), 0);
        let (mut open, mut kept) = (BinaryHeap::new(), Vec::new());
        loop {
            for cause in causes.drain(..) {
                if std::mem::replace(&mut self.stamps[cause], self.conflicts) != self.conflicts {
                    open.push(cause);
                }
            }
            let Some(place) = open.pop() else { return Some(kept) };
            if self.effort() > deadline {
                return None;
            }
            let change = self.domain.trail[place];
            let is_integer = self.is_integer[change.bound.column()];
            if is_integer {
                self.order.bump(change.bound.column());
            }
            self.effort += 70;
            let shares_level =
                open.peek().is_some_and(|&next| self.domain.trail[next].level == change.level);
            if !is_integer || kept.is_empty() && shares_level {
                self.explain(change.reason, place, &mut causes);
            } else if kept.is_empty()
                || !self.follows_from_others(change.reason, place, &mut causes)
            {
                causes.clear();
                kept.push(place);
            }
        }
    }

    fn follows_from_others(
        &mut self,
        reason: Reason,
        place: usize,
        causes: &mut Vec<usize>,
    ) -> bool {
        let length = match reason {
            Reason::Decision => usize::MAX,
            Reason::Prices(list) => self.price_causes[list].1.len(),
            Reason::Inequality(inequality) => self.inequalities.length(inequality),
            Reason::Clause(clause) => self.clauses.length(clause),
        };
        length <= SHORT_REASON && {
            self.explain(reason, place, causes);
            causes.iter().all(|&cause| self.stamps[cause] == self.conflicts)
        }
    }
}
