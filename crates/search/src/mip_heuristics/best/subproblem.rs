//! Presolves and searches the model within narrower ranges.

use std::sync::Arc;

use matheur_core::Rng;

use super::highs;
use super::native::{descend, split};
use super::pool::Pool;
use crate::milp::{Bounding, Range, Tree, presolve};

/// A search that has met fewer conflicts goes on, at most so many times.
const FEW_CONFLICTS: u64 = 5;
const EXTENSIONS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Subsolver {
    Native(Bounding),
    /// It is slow to start, but has cuts.
    Highs,
}

pub(super) struct Subproblem<'a> {
    pub(super) ranges: Vec<Range>,
    pub(super) cutoff: f64,
    pub(super) guide: Option<&'a [f64]>,
}

pub(super) struct Answer {
    pub(super) found: Option<Vec<f64>>,
    /// Whether the subproblem holds nothing better.
    pub(super) is_complete: bool,
    pub(super) effort: u64,
}

impl Subproblem<'_> {
    pub(super) fn solve(
        &self,
        subsolver: Subsolver,
        pool: &Pool,
        effort: u64,
        rng: &mut Rng,
    ) -> Answer {
        let mut presolve_effort = 0;
        let Some((matrix, postsolve)) = presolve(&pool.matrix, &self.ranges, &mut presolve_effort)
        else {
            return Answer { found: None, is_complete: true, effort: presolve_effort };
        };
        let answer = match subsolver {
            Subsolver::Highs if matrix.integers().next().is_some() => {
                highs::solve(&matrix, self.cutoff, effort, pool.fork, rng)
            }
            _ => {
                let bounding = if let Subsolver::Native(bounding) = subsolver {
                    bounding
                } else {
                    Bounding::Lp
                };
                let guide = self.guide.map(|values| postsolve.project(values));
                let mut tree = Tree::new(Arc::new(matrix), bounding, guide.as_deref(), split(rng));
                let deadline = tree.effort() + effort;
                let (mut found, mut is_complete) =
                    descend(&mut tree, pool, self.cutoff, deadline, deadline);
                // A search that has hardly reached a leaf says nothing of how hard its subproblem is.
                for _ in 0..EXTENSIONS {
                    if found.is_none()
                        && !is_complete
                        && bounding == Bounding::Lp
                        && !pool.has_run_ended()
                        && tree.conflicts() < FEW_CONFLICTS
                    {
                        let deadline = tree.effort() + 2 * effort;
                        (found, is_complete) =
                            descend(&mut tree, pool, self.cutoff, deadline, deadline);
                    }
                }
                Answer { found, is_complete, effort: tree.effort() }
            }
        };
        Answer {
            found: answer.found.map(|values| postsolve.restore(&values)),
            effort: presolve_effort + answer.effort,
            ..answer
        }
    }
}
