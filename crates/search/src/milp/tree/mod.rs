//! A depth-first search with propagation, learning and restarts. With an LP at each node it dives and
//! branches. Without one it is fix-and-propagate, which learns from its dead ends as a SAT solver does.

mod branching;
mod clauses;
mod domain;
mod inequalities;
mod node;
mod order;
mod phases;
mod prices;
mod propagator;

use std::sync::Arc;

use branching::{Branching, Rule};
use domain::Bound;
use matheur_core::Rng;
use matheur_core::tolerance::SOLVER;
use phases::REPHASING;
use propagator::{Conflict, Propagator};

use super::lp::{Simplex, Status};
use super::{Matrix, Relaxation, Term, Variable};
use crate::exact::pseudocosts::Decision;

/// The conflicts between two restarts are these times a term of Luby's sequence.
const RESTART_UNIT: u64 = 60;
/// A dive ends after so many.
const DIVE_CONFLICTS: u64 = 20;
const FIRST_PACE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bounding {
    Lp,
    /// An LP only completes the leaves.
    Propagation,
}

pub(crate) enum Outcome {
    /// It costs no more than the cutoff.
    Solution(Vec<f64>),
    Paused,
    Exhausted,
}

pub(crate) struct Tree {
    matrix: Arc<Matrix>,
    bounding: Bounding,
    propagator: Propagator,
    simplex: Option<Simplex>,
    branching: Branching,
    integers: Vec<usize>,
    /// The values that it steers towards.
    guide: Vec<f64>,
    cutoff: f64,
    is_cutoff_new: bool,
    /// The root's optimum, and its objective.
    root: Option<(Arc<Relaxation>, f64)>,
    /// The branching whose LP is still to be solved.
    last_decision: Option<Decision>,
    restarts: u64,
    /// The conflicts that it may meet without getting any deeper, and the count at which it then restarts.
    patience: u64,
    next_restart: u64,
    /// The fewest fractional columns since the restart.
    fewest_fractions: usize,
    /// The share of the fractional columns that a dive rounds at once.
    pace: f64,
    is_exhausted: bool,
    rng: Rng,
    effort: u64,
}

impl Tree {
    /// Without a `guide`, each column tries the end of its range that fewer rows object to.
    pub(crate) fn new(
        matrix: Arc<Matrix>,
        bounding: Bounding,
        guide: Option<&[f64]>,
        mut rng: Rng,
    ) -> Self {
        let branching =
            Branching::new(&matrix, if guide.is_some() { Rule::dive(&mut rng) } else { Rule::Up });
        let safer_end = |column: usize| {
            let ([down, up], variable) = (branching.locks[column], matrix.variables[column]);
            let end = if (down, -variable.cost) <= (up, 0.0) {
                variable.range.low
            } else {
                variable.range.high
            };
            if end.is_finite() { end } else { variable.range.nearest(0.0) }
        };
        let guide = guide
            .map_or_else(|| (0..matrix.variables.len()).map(safer_end).collect(), <[f64]>::to_vec);
        let patience = if bounding == Bounding::Lp { DIVE_CONFLICTS } else { RESTART_UNIT };
        let mut tree = Self {
            propagator: Propagator::new(&matrix),
            integers: matrix.integers().collect(),
            effort: 4 * matrix.size(),
            matrix,
            bounding,
            simplex: None,
            branching,
            guide: Vec::new(),
            cutoff: f64::INFINITY,
            is_cutoff_new: false,
            root: None,
            last_decision: None,
            restarts: 0,
            patience,
            next_restart: patience,
            fewest_fractions: usize::MAX,
            pace: FIRST_PACE,
            is_exhausted: false,
            rng,
        };
        if bounding == Bounding::Lp {
            tree.steer(&guide);
        } else {
            let cost_by_row =
                |(variable, terms): (&Variable, &[Term])| variable.cost / (1 + terms.len()) as f64;
            let costs: Vec<f64> = tree
                .matrix
                .variables
                .iter()
                .zip(tree.matrix.columns.iter())
                .map(cost_by_row)
                .collect();
            tree.start_over(&guide, &costs);
        }
        tree
    }

    pub(crate) fn effort(&self) -> u64 {
        self.effort + self.propagator.effort() + self.simplex.as_ref().map_or(0, Simplex::effort)
    }

    pub(crate) fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    pub(crate) fn restarts(&self) -> u64 {
        self.restarts
    }

    pub(crate) fn conflicts(&self) -> u64 {
        self.propagator.conflicts
    }

    pub(crate) fn root(&self) -> Option<&Arc<Relaxation>> {
        self.root.as_ref().map(|(relaxation, _)| relaxation)
    }

    pub(crate) fn tighten_cutoff(&mut self, cutoff: f64) {
        if cutoff < self.cutoff {
            (self.cutoff, self.is_cutoff_new) = (cutoff, true);
        }
    }

    /// Goes on until its effort has reached the `deadline`. After a solution, the cutoff must be tightened.
    pub(crate) fn search(&mut self, deadline: u64) -> Outcome {
        while !self.is_exhausted {
            if self.effort() >= deadline {
                return Outcome::Paused;
            }
            match self.visit(deadline) {
                Ok(Some(values)) => {
                    self.steer(&values);
                    return Outcome::Solution(values);
                }
                Ok(None) => {}
                Err(conflict) => {
                    // An LP is slow to find its way down again.
                    self.is_exhausted =
                        !self.propagator.learn(conflict, self.bounding == Bounding::Propagation);
                    self.pace *= 0.7;
                }
            }
        }
        Outcome::Exhausted
    }

    fn visit(&mut self, deadline: u64) -> Result<Option<Vec<f64>>, Conflict> {
        let last_decision = self.last_decision.take();
        if self.is_cutoff_new {
            if self.bounding == Bounding::Propagation {
                self.restart();
            }
            self.propagator.limit_objective(self.cutoff - self.matrix.offset)?;
            self.is_cutoff_new = false;
        }
        self.propagator.propagate()?;
        if self.propagator.conflicts >= self.next_restart {
            self.restart();
            return Ok(None);
        }
        if self.bounding == Bounding::Propagation {
            if let Some(column) = self.propagator.open_column() {
                self.approach(column, self.propagator.phases[column]);
                return Ok(None);
            } else if self.integers.len() == self.guide.len() {
                let values =
                    self.integers.iter().map(|&column| self.propagator.domain.range(column).low);
                return self
                    .accept(values.collect(), SOLVER)
                    .map(Some)
                    .ok_or_else(|| self.all_decisions());
            }
        }
        let (status, objective) = self.solve_lp(deadline);
        if let Some(decision) = last_decision {
            self.branching.pseudocosts.note(decision, objective);
        }
        match status {
            Status::Optimal => self.branch(),
            Status::Refuted(refutation) => Err(self.propagator.conflict_of(refutation)),
            Status::Paused => Ok(None),
        }
    }

    fn restart(&mut self) {
        self.propagator.restart();
        self.restarts += 1;
        let is_dive = self.bounding == Bounding::Lp && self.restarts.is_multiple_of(2);
        self.branching.rule = match self.restarts % 4 {
            1 => Rule::Pseudocost,
            3 => [Rule::Pseudocost, Rule::Activity][self.rng.below(2)],
            _ => Rule::dive(&mut self.rng),
        };
        self.patience =
            if is_dive { DIVE_CONFLICTS } else { RESTART_UNIT * luby(self.restarts.div_ceil(2)) };
        self.next_restart = self.propagator.conflicts + self.patience;
        self.fewest_fractions = usize::MAX;
        self.pace = if is_dive { FIRST_PACE * self.rng.between(0.0, 1.0) } else { 0.0 };
        if self.cutoff.is_finite() {
            self.reset_phases();
            self.fix_by_root_prices();
        } else if self.restarts.is_multiple_of(REPHASING) {
            self.rephase();
        }
    }

    /// Decides on a bound that brings an open column nearer to being fixed at a whole value.
    fn approach(&mut self, column: usize, value: f64) {
        let range = self.propagator.domain.range(column);
        let value = range.nearest(value);
        self.propagator.decide(if value == range.low {
            Bound::at_most(column, value)
        } else {
            Bound::at_least(column, value)
        });
    }

    fn all_decisions(&self) -> Conflict {
        self.propagator.domain.decisions.clone()
    }

    fn solve_lp(&mut self, deadline: u64) -> (Status, f64) {
        let left = deadline.saturating_sub(self.effort());
        let simplex = self.simplex.get_or_insert_with(|| Simplex::new(&self.matrix, &mut self.rng));
        self.integers
            .iter()
            .for_each(|&column| simplex.set_range(column, self.propagator.domain.range(column)));
        self.effort += 300 + 8 * self.integers.len() as u64;
        (simplex.solve(self.cutoff, simplex.effort().saturating_add(left)), simplex.objective())
    }

    fn accept(&mut self, values: Vec<f64>, tolerance: f64) -> Option<Vec<f64>> {
        self.effort += 2 * self.matrix.size();
        (self.matrix.cost(&values) <= self.cutoff && self.matrix.rows_hold(&values, tolerance))
            .then_some(values)
    }
}

/// 1, 1, 2, 1, 1, 2, 4 and so on, from a `place` of 1.
fn luby(place: u64) -> u64 {
    let power = 1 << place.ilog2();
    if place + 1 == 2 * power { power } else { luby(place + 1 - power) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::milp::samples;

    #[test]
    fn a_complete_search_ends_at_the_optimum() {
        for (seed, matrix) in samples::mixed(400).map(Arc::new).enumerate() {
            let optimum = samples::optimum(&matrix);
            for bounding in [Bounding::Lp, Bounding::Propagation] {
                let (mut tree, mut best) =
                    (Tree::new(matrix.clone(), bounding, None, Rng::new(1)), None);
                while let Outcome::Solution(values) = tree.search(1_000_000_000) {
                    samples::assert_feasible(&matrix, &values, seed);
                    tree.tighten_cutoff(matrix.cost(&values) - 1e-4);
                    best = Some(values);
                }
                samples::assert_as_good(&matrix, best.as_deref(), optimum.as_deref(), seed);
            }
        }
    }
}
