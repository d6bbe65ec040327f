//! The arms that search the whole presolved model.

use std::sync::Arc;

use matheur_core::Rng;

use super::pool::{Arm, News, Pool, Solution, Turn};
use crate::milp::{Bounding, FirstOrder, Outcome, Relaxation, Scoring, Tree, Walk};

/// The first-order method reports after so many iterations, and then whenever they have doubled.
const FIRST_REPORT: u64 = 50;
const LAST_REPORT: u64 = 25_600;
/// The tree is favoured for so many dives, unless its first LP takes more than this effort.
const FIRST_DIVES: u64 = 3;
const QUICK_ROOT: u64 = 300_000_000;
/// The effort between two looks at the clock.
const POLLING: u64 = 20_000_000;

pub(super) fn split(rng: &mut Rng) -> Rng {
    Rng::new(rng.below(usize::MAX) as u64)
}

pub(super) struct Walker {
    scoring: Scoring,
    walk: Option<Walk>,
    /// The cost of the last incumbent that it found or went to.
    known_cost: f64,
    relaxations: News<Relaxation>,
}

impl Walker {
    pub(super) fn new(scoring: Scoring) -> Self {
        Self { scoring, walk: None, known_cost: f64::INFINITY, relaxations: News::default() }
    }
}

impl Arm for Walker {
    fn turn(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn {
        let before = self.walk.as_ref().map_or(0, Walk::effort);
        let walk = self
            .walk
            .get_or_insert_with(|| Walk::new(pool.matrix.clone(), self.scoring, split(rng)));
        // The other walk keeps its weights, in case they take long to pay.
        if let Some(relaxation) =
            self.relaxations.of(&pool.relaxation).filter(|_| self.scoring == Scoring::Amounts)
        {
            walk.start_over(&relaxation.values);
        } else if let Some(best) =
            pool.best.as_ref().filter(|best| best.cost < pool.cutoff_for(self.known_cost))
        {
            walk.go_to(&best.values);
        }
        let found =
            walk.search(pool.cutoff(), |cost| pool.cutoff_for(cost), walk.effort() + effort);
        self.known_cost = found.as_ref().map_or(pool.cost(), |values| pool.matrix.cost(values));
        Turn { effort: walk.effort() - before, found, ..Turn::default() }
    }
}

pub(super) struct WholeTree {
    bounding: Bounding,
    tree: Option<Tree>,
    incumbents: News<Solution>,
}

impl WholeTree {
    pub(super) fn new(bounding: Bounding) -> Self {
        Self { bounding, tree: None, incumbents: News::default() }
    }
}

impl Arm for WholeTree {
    /// The first dives bring nothing until they end, and then often more than all else.
    fn promise(&self, _: f64) -> f64 {
        let is_diving = self.tree.as_ref().is_some_and(|tree| {
            (tree.root().is_some() || tree.effort() < QUICK_ROOT) && tree.restarts() < FIRST_DIVES
        });
        if is_diving && self.bounding == Bounding::Lp { 3.0 } else { 1.0 }
    }

    fn turn(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn {
        let before = self.tree.as_ref().map_or(0, Tree::effort);
        let tree = self
            .tree
            .get_or_insert_with(|| Tree::new(pool.matrix.clone(), self.bounding, None, split(rng)));
        if let Some(best) = self.incumbents.of(&pool.best) {
            tree.steer(&best.values);
        }
        let deadline = tree.effort() + effort;
        // The first solution is handed in at once.
        let second_deadline = if pool.best.is_some() { deadline } else { 0 };
        let (found, is_conclusive) = descend(tree, pool, pool.cutoff(), deadline, second_deadline);
        let relaxation = tree.root().filter(|_| self.bounding == Bounding::Lp).cloned();
        Turn {
            effort: tree.effort() - before,
            found,
            relaxation,
            is_last: is_conclusive,
            is_conclusive,
            ..Turn::default()
        }
    }
}

/// The best solution that a tree finds, and whether it is exhausted. Once there is one, the `second_deadline` counts.
pub(super) fn descend(
    tree: &mut Tree,
    pool: &Pool,
    cutoff: f64,
    mut deadline: u64,
    second_deadline: u64,
) -> (Option<Vec<f64>>, bool) {
    let mut found = None;
    tree.tighten_cutoff(cutoff);
    loop {
        match tree.search(deadline.min(tree.effort() + POLLING)) {
            Outcome::Solution(values) => {
                tree.tighten_cutoff(pool.cutoff_for(tree.matrix().cost(&values)));
                (found, deadline) = (Some(values), second_deadline);
            }
            Outcome::Paused if tree.effort() < deadline && !pool.has_run_ended() => {}
            Outcome::Paused => return (found, false),
            Outcome::Exhausted => return (found, true),
        }
    }
}

/// Stands in for the relaxation while the simplex method is still at work.
#[derive(Default)]
pub(super) struct RoughLp(Option<FirstOrder>);

impl Arm for RoughLp {
    fn is_ready(&self, pool: &Pool) -> bool {
        !pool.has_exact_relaxation()
    }

    fn turn(&mut self, pool: &Pool, effort: u64, _: &mut Rng) -> Turn {
        let mut turn = Turn {
            effort: if self.0.is_none() { 20 * pool.matrix.size() } else { 0 },
            ..Turn::default()
        };
        let method = self.0.get_or_insert_with(|| FirstOrder::new(&pool.matrix));
        while turn.effort < effort && turn.relaxation.is_none() {
            turn.effort += method.iterate();
            let iterations = method.iterations();
            if iterations.is_multiple_of(FIRST_REPORT)
                && (iterations / FIRST_REPORT).is_power_of_two()
            {
                turn.relaxation = Some(Arc::new(method.relaxation()));
                turn.is_last = iterations == LAST_REPORT;
            }
        }
        turn
    }
}
