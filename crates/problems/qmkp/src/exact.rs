//! The native exact methods. `docs/problems/qmkp.md` explains them.

use std::sync::Arc;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::annealing::Annealer;
use crate::branch_and_price::{self, Column};
use crate::packing::Packing;
use crate::qkp::semidefinite::{self, Wanted};
use crate::qkp::{self, Goal, Knapsack};
use crate::{Instance, Qkp, Qmkp, Solution, breeding};

/// Hard instances get some annealing runs of `best`, unless those would be too few for it to breed.
const HARDNESS_PER_RUN: usize = 1000;
const LEAST_RUNS: u64 = 60;

/// The algorithm `exact`.
pub struct Exact;

impl Algorithm<Qkp> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Native branch and bound on a semidefinite relaxation";
    const WORK: &'static str = "branch-and-bound nodes";
    const EXACT: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, (): &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let solution = |items: &[usize]| Solution::new(instance.items(), [items].into_iter());
        run.offer(0.0, solution(&[]))?;
        let knapsack = Knapsack::of_items(instance, 0..instance.items(), instance.capacity);
        let mut goal = Goal { least: 1.0, open_bound: 0.0 };
        let result = semidefinite::search(
            &knapsack,
            Wanted::Full,
            &mut goal,
            run,
            &mut |items, profit, run| run.offer(profit, solution(items)).map(|()| profit + 1.0),
        );
        run.prove_bound(goal.open_bound.floor().max(run.incumbent().map_or(0.0, |it| it.0)));
        result.map(|()| Conclusion::Proved)
    }
}

impl Algorithm<Qmkp> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Native branch and price";
    const WORK: &'static str = "branch-and-price nodes";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, (): &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        qkp::admit(instance.items(), run)?;
        let columns = start(instance, run)?;
        branch_and_price::solve(instance, columns, run).map(|()| Conclusion::Proved)
    }
}

/// A first incumbent, with an effort that grows with the instance. Returns the knapsacks that it met.
fn start(instance: &Instance, run: &mut Run<Solution>) -> Result<Vec<Arc<Column>>, Stop> {
    let (mut annealer, mut columns) = (Annealer::new(instance, run.rng()), Vec::new());
    let size = instance.items().min(100) as u32;
    let (runs, sweeps) = if instance.knapsacks == 1 { (3, 100) } else { (10, size * size / 8 + 1) };
    for _ in 0..runs {
        let found = annealer.cool(Packing::empty(instance), 1.0, sweeps, run)?.solution();
        columns.extend(found.contents().into_iter().map(|items| Column::new(instance, items)));
    }
    // The columns to be listed grow exponentially with the incumbent's gap.
    let whole = Knapsack::of_items(instance, 0..instance.items(), instance.capacity);
    let runs = (whole.hardness() / HARDNESS_PER_RUN) as u64;
    if instance.knapsacks > 1 && runs >= LEAST_RUNS {
        run.delegate(runs, false, |inner| breeding::breed(instance, &breeding::BRIEF, inner))?;
    }
    Ok(columns)
}
