//! Algorithms 15 and 16: the knapsacks that the bundle method meets are combined by set packing,
//! completed greedily, and improved by local search.

use std::collections::HashSet;
use std::sync::Arc;

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};

use super::effort::BoundLimits;
use super::infeasible::{self, Oscillation};
use super::local_search::{Recent, descend};
use super::pool::Pooling;
use super::relaxations::{Dual, Oracle, relax_assignments};
use super::starts::quad_greedy;
use super::subproblem::Subproblem;
use crate::branch_and_price::{Column, pack};
use crate::{Instance, Qmkp, Solution};

const WORK: &str = "steps of the bundle method, and then set packings";

type Shared = ((Pooling, (Dual, Oracle)), (BoundLimits, Oscillation));

parameters! {
    pub struct Selection {
        /// A knapsack's first gain for each of its items: the thesis's δ.
        item_gain: i64 = 100, Ours, Integer(1, 1_000_000);
        /// The variant scit: go on after a selection that was made before.
        scit: bool = false, Paper, Switch;
        /// The most selections that scit makes for one count of knapsacks.
        selections: i64 = 100, Ours, Integer(1, 1_000_000);
    }
}

/// The algorithm `matheuristic-1`.
pub struct Matheuristic1;
/// The algorithm `matheuristic-2`.
pub struct Matheuristic2;

impl Algorithm<Qmkp> for Matheuristic1 {
    const NAME: &'static str = "matheuristic-1";
    const SUMMARY: &'static str =
        "Set packing of the bundle's knapsacks by their sizes (Rey, Algorithm 15)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = 400;
    type Parameters = (Selection, Shared);

    fn solve(
        instance: &Instance,
        (selection, shared): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        combine(instance, shared, run, |combiner, knapsacks, count| {
            let mut gains: Vec<i64> =
                knapsacks.iter().map(|it| selection.item_gain * it.len() as i64).collect();
            let mut made = HashSet::new();
            for iteration in 1.. {
                let chosen = combiner.select(knapsacks, &gains, count)?;
                let is_over = match selection.scit {
                    true => iteration > selection.selections || chosen.is_empty(),
                    false => !made.insert(chosen.clone()),
                };
                if is_over {
                    break;
                }
                for (gain, _) in gains.iter_mut().zip(knapsacks).filter(|it| chosen.contains(it.1))
                {
                    *gain -= 10 + iteration + 1;
                }
                combiner.complete(chosen)?;
            }
            Ok(())
        })
    }
}

impl Algorithm<Qmkp> for Matheuristic2 {
    const NAME: &'static str = "matheuristic-2";
    const SUMMARY: &'static str =
        "Set packing of the bundle's knapsacks by their profits (Rey, Algorithm 16)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = 400;
    type Parameters = Shared;

    fn solve(
        instance: &Instance,
        shared: &Shared,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        combine(instance, shared, run, |combiner, knapsacks, count| {
            let gains: Vec<i64> = knapsacks.iter().map(|it| instance.profit(it)).collect();
            let chosen = combiner.select(knapsacks, &gains, count)?;
            combiner.complete(chosen)
        })
    }
}

/// Runs the bundle method, and then `explore` for each pool and each count of knapsacks.
fn combine(
    instance: &Instance,
    ((pooling, dual), (effort, oscillation)): &Shared,
    run: &mut Run<Solution>,
    explore: impl Fn(&mut Combiner, &[Vec<usize>], usize) -> Result<(), Stop>,
) -> Result<Conclusion, Stop> {
    let steps = relax_assignments(instance, dual, effort, &Subproblem::NATIVE, run)?;
    let mut combiner = Combiner { instance, effort, oscillation, run, completed: HashSet::new() };
    for knapsacks in pooling.pools(instance, &steps) {
        for count in 1..=instance.knapsacks.min(knapsacks.len()) {
            explore(&mut combiner, &knapsacks, count)?;
        }
    }
    // Profits are whole, so a bound less than 1 above the solution proves it.
    let is_met = run.incumbent().zip(run.bound()).is_some_and(|(best, bound)| bound < best.0 + 1.0);
    Ok(if is_met { run.exhausted() } else { Conclusion::Unproved })
}

struct Combiner<'a, 'run> {
    instance: &'a Instance,
    effort: &'a BoundLimits,
    oscillation: &'a Oscillation,
    run: &'a mut Run<'run, Solution>,
    /// A completion has no chance in it, so none is repeated.
    completed: HashSet<Vec<Vec<usize>>>,
}

impl Combiner<'_, '_> {
    /// The set packing problem 3.59 to 3.62.
    fn select(
        &mut self,
        knapsacks: &[Vec<usize>],
        gains: &[i64],
        count: usize,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        self.run.spend()?;
        let column = |(items, &profit): (&Vec<usize>, &i64)| {
            Arc::new(Column { items: items.clone(), profit })
        };
        let (pool, mut inner) =
            (knapsacks.iter().zip(gains).map(column).collect(), self.run.inner(None));
        pack(self.instance.items(), count, pool, 0.0, &mut inner)
            .map_err(|stop| self.run.adopt(stop, &inner))?;
        let mut chosen = inner.take_incumbent().map_or(Vec::new(), |it| it.1.contents());
        chosen.sort();
        Ok(chosen)
    }

    /// Lines 24 to 36 of Algorithm 15.
    fn complete(&mut self, chosen: Vec<Vec<usize>>) -> Result<(), Stop> {
        if !self.completed.insert(chosen.clone()) {
            return Ok(());
        }
        let mut packing = quad_greedy(self.instance, chosen, self.effort, self.run)?;
        descend(&mut packing, &mut Recent::new(0));
        self.run.offer(packing.profit as f64, packing.solution())?;
        let (packing, _) = infeasible::search(packing, self.oscillation, None);
        self.run.offer(packing.profit as f64, packing.solution())
    }
}
