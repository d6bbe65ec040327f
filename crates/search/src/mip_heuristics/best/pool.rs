//! What the arms of the search share, and what each must do.

use std::sync::Arc;

use matheur_core::{Fork, Rng};
use matheur_mip::Progress;

use crate::milp::{Matrix, Relaxation};

/// Earlier incumbents that are kept.
const EARLIER: usize = 12;
/// Where costs are not whole, a native method must gain this share.
const LEAST_GAIN: f64 = 1e-5;

pub(super) struct Solution {
    pub(super) cost: f64,
    pub(super) values: Vec<f64>,
}

/// A copy is cheap, and an arm keeps its copy for a whole turn.
#[derive(Clone)]
pub(super) struct Pool {
    /// Presolved.
    pub(super) matrix: Arc<Matrix>,
    pub(super) best: Option<Arc<Solution>>,
    pub(super) earlier: Vec<Arc<Solution>>,
    pub(super) relaxation: Option<Arc<Relaxation>>,
    /// The run's clock.
    pub(super) fork: Fork,
    cost_step: f64,
}

pub(super) trait Arm: Send {
    /// Whether it has what it needs.
    fn is_ready(&self, _: &Pool) -> bool {
        true
    }

    /// The factor on its share of the effort, when the last gain is so large a part of the run ago.
    fn promise(&self, _stagnation: f64) -> f64 {
        1.0
    }

    /// Works for about this much `effort`.
    fn turn(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn;
}

#[derive(Default)]
pub(super) struct Turn {
    pub(super) effort: u64,
    pub(super) found: Option<Vec<f64>>,
    pub(super) relaxation: Option<Arc<Relaxation>>,
    /// From HiGHS, on the model before presolve.
    pub(super) progress: Option<Progress>,
    /// Whether the arm has nothing more to do.
    pub(super) is_last: bool,
    /// Whether it has found that the model holds nothing better.
    pub(super) is_conclusive: bool,
}

impl Pool {
    pub(super) fn new(matrix: Matrix, fork: Fork) -> Self {
        let cost_step = matrix.cost_step();
        Self {
            matrix: Arc::new(matrix),
            best: None,
            earlier: Vec::new(),
            relaxation: None,
            fork,
            cost_step,
        }
    }

    pub(super) fn has_run_ended(&self) -> bool {
        self.fork.start::<()>(None).poll().is_err()
    }

    pub(super) fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    /// The most that a solution may cost to beat this one.
    pub(super) fn cutoff_for(&self, cost: f64) -> f64 {
        if cost.is_infinite() { cost } else { cost - (0.95 * self.cost_step).max(self.noise(cost)) }
    }

    pub(super) fn cutoff_with_ties(&self) -> f64 {
        self.cost() + (0.05 * self.cost_step).max(0.01 * self.noise(self.cost()))
    }

    fn noise(&self, cost: f64) -> f64 {
        if self.cost_step > 0.0 { 0.0 } else { LEAST_GAIN * cost.abs().max(1e-2) }
    }

    pub(super) fn cutoff(&self) -> f64 {
        self.cutoff_for(self.cost())
    }

    /// A solution that ties with the best takes its place. Returns the gain, as a share of the cost.
    pub(super) fn add(&mut self, values: Vec<f64>) -> f64 {
        let (before, cost) = (self.cost(), self.matrix.cost(&values));
        if cost > before + 1e-12 * before.abs() {
            return 0.0;
        }
        self.earlier.extend(self.best.replace(Arc::new(Solution { cost, values })));
        self.earlier.drain(..self.earlier.len().saturating_sub(EARLIER));
        if before.is_finite() {
            (before - cost).max(0.0) / before.abs().max(cost.abs()).max(1e-9)
        } else {
            0.0
        }
    }

    pub(super) fn relax(&mut self, relaxation: Arc<Relaxation>) {
        if !self.has_exact_relaxation() {
            self.relaxation = Some(relaxation);
        }
    }

    pub(super) fn has_exact_relaxation(&self) -> bool {
        self.relaxation.as_ref().is_some_and(|relaxation| relaxation.is_exact)
    }
}

/// Tells an arm when the pool has something that the arm has not seen.
pub(super) struct News<T>(Option<Arc<T>>);

impl<T> Default for News<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> News<T> {
    pub(super) fn has_any(&self, latest: &Option<Arc<T>>) -> bool {
        latest.as_ref().map(Arc::as_ptr) != self.0.as_ref().map(Arc::as_ptr)
    }

    pub(super) fn of<'a>(&mut self, latest: &'a Option<Arc<T>>) -> Option<&'a T> {
        let is_new = self.has_any(latest);
        self.0.clone_from(latest);
        latest.as_deref().filter(|_| is_new)
    }
}
