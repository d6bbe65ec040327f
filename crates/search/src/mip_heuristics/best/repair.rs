//! From values that violate some rows to a solution. Those rows get a slack, which a large neighbourhood
//! search then lessens (after Fischetti and Lodi 2008).

use std::sync::Arc;

use matheur_core::Rng;
use matheur_core::tolerance::TIE;

use super::lns::Lns;
use super::native::split;
use super::pool::{Arm, News, Pool, Turn};
use super::subproblem::Subsolver;
use crate::milp::{Bounding, Lists, Matrix, Range, Relaxation, Scoring, Term, Variable, Walk};

/// The subproblems in a row that may gain nothing, before it starts from other values. They grow each time.
const PATIENCE: u64 = 25;

#[derive(Default)]
pub(super) struct Repair {
    /// The model with slacks, and the search of that.
    elastic: Option<(Pool, Lns)>,
    relaxations: News<Relaxation>,
    attempts: u64,
    failures: u64,
}

impl Arm for Repair {
    fn is_ready(&self, pool: &Pool) -> bool {
        pool.best.is_none()
    }

    fn turn(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn {
        let Some((elastic, lns)) =
            self.elastic.as_mut().filter(|_| self.failures < PATIENCE * self.attempts)
        else {
            return self.start_over(pool, effort, rng);
        };
        let turn = lns.turn(elastic, effort, rng);
        let gain = turn.found.map_or(0.0, |values| elastic.add(values));
        self.failures = if gain > 1e-3 { 0 } else { self.failures + 1 };
        let repaired = elastic.best.as_ref().filter(|best| best.cost <= TIE);
        let found = repaired.map(|best| best.values[..pool.matrix.variables.len()].to_vec());
        if found.is_some() {
            self.elastic = None;
        }
        Turn { effort: turn.effort, found, ..Turn::default() }
    }
}

impl Repair {
    fn start_over(&mut self, pool: &Pool, effort: u64, rng: &mut Rng) -> Turn {
        let mut walk = Walk::new(pool.matrix.clone(), Scoring::Amounts, split(rng));
        let last = self.elastic.take().and_then(|(elastic, _)| elastic.best);
        match (self.relaxations.of(&pool.relaxation), last) {
            (Some(relaxation), _) => walk.go_to(&relaxation.values),
            (None, Some(last)) => {
                walk.go_to(&last.values);
                walk.search(f64::INFINITY, |cost| cost, walk.effort() + effort / 10);
            }
            (None, None) => {}
        }
        let elastic = elastic(pool, walk.nearly_feasible(walk.effort() + effort));
        let lns = Lns::new(Subsolver::Native(Bounding::Lp), Arc::default(), &elastic);
        (self.elastic, self.attempts, self.failures) = (Some((elastic, lns)), self.attempts + 1, 0);
        Turn { effort: walk.effort() + 20 * pool.matrix.size(), ..Turn::default() }
    }
}

/// The matrix with a slack in each row that the `values` violate, and with those as its only costs.
fn elastic(Pool { matrix, fork, .. }: &Pool, mut values: Vec<f64>) -> Pool {
    let mut variables: Vec<Variable> =
        matrix.variables.iter().map(|&variable| Variable { cost: 0.0, ..variable }).collect();
    let mut rows = Lists::default();
    for (row, terms) in matrix.rows.iter().enumerate() {
        let activity = matrix.activity(row, &values);
        let lack = matrix.sides[row].nearest(activity) - activity;
        let slack = (lack.abs() > TIE).then(|| {
            let size = terms.iter().map(|term| term.factor.abs()).fold(1e-6, f64::max);
            variables.push(Variable {
                cost: 1.0,
                range: Range { low: 0.0, high: f64::INFINITY },
                is_integer: false,
            });
            values.push(lack.abs() / size);
            Term { index: values.len() - 1, factor: size.copysign(lack) }
        });
        rows.push(terms.iter().copied().chain(slack));
    }
    let mut pool = Pool::new(Matrix::from_rows(variables, matrix.sides.clone(), rows), *fork);
    pool.add(values);
    pool
}
