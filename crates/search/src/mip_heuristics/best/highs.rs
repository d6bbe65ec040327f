//! HiGHS as an arm, and as the solver of a subproblem.

use std::sync::Arc;

use matheur_core::{Fork, Rng};
use matheur_mip::{Counts, Model, PausableSearch};

use super::native::split;
use super::pool::{Arm, News, Pool, Solution, Turn};
use super::subproblem::Answer;
use crate::milp::{Matrix, Postsolve};

/// So many checks are taken for rounds of cuts.
const ROOT_CHECKS: u64 = 50;

/// The effort of HiGHS on a model, roughly fitted to its times on MIPLIB.
#[derive(Clone, Copy)]
pub(super) struct Tariff {
    pub(super) start: u64,
    iteration: u64,
    check: u64,
}

impl Tariff {
    pub(super) fn of(matrix: &Matrix) -> Self {
        let size = matrix.size();
        Self { start: 3_000_000 + 2000 * size, iteration: 25_000 + size, check: 50_000 + 10 * size }
    }

    fn effort(self, counts: Counts) -> u64 {
        self.start
            + self.iteration * counts.iterations
            + self.check * (counts.checks + 50 * counts.checks.min(ROOT_CHECKS))
    }
}

/// It searches the model as the user gave it, so its bounds and its proof owe nothing to our presolve.
pub(super) struct WholeHighs {
    model: Option<Model>,
    search: Option<PausableSearch>,
    pub(super) tariff: Tariff,
    postsolve: Arc<Postsolve>,
    incumbents: News<Solution>,
    effort: u64,
}

impl WholeHighs {
    pub(super) fn new(model: Model, tariff: Tariff, postsolve: Arc<Postsolve>) -> Self {
        Self {
            model: Some(model),
            search: None,
            tariff,
            postsolve,
            incumbents: News::default(),
            effort: 0,
        }
    }
}

impl Arm for WholeHighs {
    /// Where nothing gains, what is left to find is a proof.
    fn promise(&self, stagnation: f64) -> f64 {
        1.0 + 8.0 * stagnation * stagnation * stagnation
    }

    fn turn(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn {
        let start = || {
            PausableSearch::new(self.model.take().unwrap_or_default(), None, pool.fork, split(rng))
        };
        let search = self.search.get_or_insert_with(start);
        let suggestion =
            self.incumbents.of(&pool.best).map(|best| self.postsolve.restore(&best.values));
        let (tariff, deadline) = (self.tariff, self.effort + effort);
        let progress = search.resume(suggestion, move |counts| tariff.effort(counts) >= deadline);
        let before = std::mem::replace(&mut self.effort, tariff.effort(progress.counts));
        let found = progress.solution.as_ref().map(|values| self.postsolve.project(values));
        Turn {
            effort: self.effort.saturating_sub(before),
            found,
            progress: Some(progress),
            ..Turn::default()
        }
    }
}

pub(super) fn solve(
    matrix: &Matrix,
    cutoff: f64,
    effort: u64,
    fork: Fork,
    rng: &mut Rng,
) -> Answer {
    let (mut model, tariff) = (matrix.model(), Tariff::of(matrix));
    model.search_lightly();
    let mut search = PausableSearch::new(model, Some(cutoff - matrix.offset), fork, split(rng));
    let (mut found, deadline) = (None, tariff.start + effort);
    loop {
        let progress = search.resume(None, move |counts| tariff.effort(counts) >= deadline);
        let is_paused = progress.solution.is_none();
        let rounded = progress.solution.map(|values| matrix.rounded(&values));
        found = rounded.filter(|values| matrix.cost(values) <= cutoff).or(found);
        if progress.has_ended || is_paused {
            return Answer {
                found,
                is_complete: progress.has_ended,
                effort: tariff.effort(progress.counts),
            };
        }
    }
}
