//! The arms that start from the relaxation, and need no incumbent.

use std::sync::Arc;

use matheur_core::Rng;

use super::native::{descend, split};
use super::neighbourhoods::Neighbourhood;
use super::pool::{Arm, News, Pool, Turn};
use crate::milp::{Bounding, Outcome, Postsolve, Relaxation, Tree, presolve};

/// The turns that fix-and-propagate gets for each relaxation.
const ROUNDING_TURNS: u32 = 4;

/// Fix-and-propagate towards each new relaxation.
#[derive(Default)]
pub(super) struct Rounding {
    tree: Option<Tree>,
    relaxations: News<Relaxation>,
    turns_left: u32,
}

impl Arm for Rounding {
    fn is_ready(&self, pool: &Pool) -> bool {
        self.turns_left > 0 || self.relaxations.has_any(&pool.relaxation)
    }

    fn turn(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn {
        let before = self.tree.as_ref().map_or(0, Tree::effort);
        let tree = self.tree.get_or_insert_with(|| {
            Tree::new(pool.matrix.clone(), Bounding::Propagation, None, split(rng))
        });
        if let Some(relaxation) = self.relaxations.of(&pool.relaxation) {
            tree.start_over(&relaxation.values, &relaxation.reduced_costs);
            self.turns_left = ROUNDING_TURNS;
        }
        let outcome = tree.search(tree.effort() + effort);
        self.turns_left = if matches!(outcome, Outcome::Paused) { self.turns_left - 1 } else { 0 };
        let found = if let Outcome::Solution(values) = outcome { Some(values) } else { None };
        Turn { effort: tree.effort() - before, found, ..Turn::default() }
    }
}

/// Searches the columns that are fractional in the relaxation, as RENS does (Berthold 2014), and some of low
/// reduced cost, as kernel search does. Each such search is given longer than the last.
#[derive(Default)]
pub(super) struct Kernel {
    search: Option<(Tree, Postsolve)>,
    /// The whole columns that are free for each fractional one.
    extra: f64,
    allowance: u64,
}

impl Arm for Kernel {
    fn is_ready(&self, pool: &Pool) -> bool {
        pool.relaxation.is_some()
    }

    fn turn(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn {
        let Some((tree, postsolve)) = &mut self.search else { return self.choose(pool, rng) };
        let (before, deadline) = (tree.effort(), tree.effort() + effort);
        let (found, is_exhausted) = descend(tree, pool, pool.cutoff(), deadline, 0);
        let turn = Turn {
            effort: tree.effort() - before,
            found: found.map(|values| postsolve.restore(&values)),
            ..Turn::default()
        };
        if is_exhausted {
            (self.search, self.extra) = (None, 2.0 * self.extra + 0.1);
        } else if turn.found.is_none() && tree.restarts() > 0 && tree.effort() > self.allowance {
            (self.search, self.extra, self.allowance) =
                (None, 0.6 * self.extra, self.allowance + self.allowance / 3);
        }
        turn
    }
}

impl Kernel {
    fn choose(&mut self, pool: &Pool, rng: &mut Rng) -> Turn {
        let Some(relaxation) = &pool.relaxation else { return Turn::default() };
        let mut neighbourhood =
            Neighbourhood { pool, centre: &relaxation.values, share: 0.0, rng, effort: 0 };
        let ranges = neighbourhood.kernel(relaxation, self.extra);
        let mut effort = neighbourhood.effort;
        self.allowance = self.allowance.max(5_000_000 + 200 * pool.matrix.size());
        match presolve(&pool.matrix, &ranges, &mut effort) {
            Some((matrix, postsolve)) => {
                let guide = postsolve.project(&relaxation.values);
                let tree = Tree::new(Arc::new(matrix), Bounding::Lp, Some(&guide), split(rng));
                effort += tree.effort();
                self.search = Some((tree, postsolve));
            }
            None => self.extra = 2.0 * self.extra + 0.1,
        }
        Turn { effort, is_last: self.extra > pool.matrix.variables.len() as f64, ..Turn::default() }
    }
}
