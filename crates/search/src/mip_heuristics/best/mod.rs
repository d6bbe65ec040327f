//! The suite's own heuristic for any MIP. Local searches, trees, neighbourhood searches and HiGHS take
//! turns on one pool of solutions. `docs/problems/mip.md` explains the method.

mod highs;
mod lns;
mod native;
mod neighbourhoods;
mod pool;
mod portfolio;
mod repair;
mod rounding;
mod search;
mod subproblem;

use std::sync::Arc;

use highs::{Tariff, WholeHighs};
use lns::Lns;
use matheur_core::{Algorithm, Conclusion, Run, Start, Stop};
use matheur_mip::{AnyMip, Column, Point, Program};
use native::{RoughLp, Walker, WholeTree};
use neighbourhoods::Parts;
use pool::Pool;
use portfolio::Portfolio;
use repair::Repair;
use rounding::{Kernel, Rounding};
use search::Search;
use subproblem::{Subproblem, Subsolver};

use super::explorer::{Explorer, SubproblemLimits};
use super::parts::{self, Wanted};
use crate::milp::{Bounding, Matrix, Postsolve, Range, Scoring, presolve};

/// The effort that the native arms have to themselves.
const NATIVE_START: u64 = 300_000_000;

/// The algorithm `best`.
pub struct Best;

impl Algorithm<AnyMip> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Local search, dives, neighbourhoods and HiGHS, with time going to what pays";
    const WORK: &'static str = "turns of its methods";
    const CHECK_WORK: u64 = 60;
    const THREADED: bool = true;
    type Parameters = (Wanted, Start);

    fn solve(
        program: &Program,
        (wanted, _): &Self::Parameters,
        run: &mut Run<Point>,
    ) -> Result<Conclusion, Stop> {
        Explorer::lend(program, &SubproblemLimits::of_highs(1), run, |explorer| {
            search(explorer, wanted)
        })
    }
}

fn search(explorer: &mut Explorer, wanted: &Wanted) -> Result<(), Stop> {
    let decompositions = parts::given(explorer, wanted.parts.as_deref())?;
    let model = explorer.model.linearised().map_err(|cause| explorer.fail(cause))?;
    if !model.is_plain() {
        return explorer.finish();
    }
    let original = Matrix::of(&model);
    let Some((matrix, postsolve)) = presolve(&original, &original.ranges(), &mut 0) else {
        return explorer.finish();
    };
    let decompositions = Arc::new(
        decompositions.iter().filter_map(|parts| presolved_parts(parts, &postsolve)).collect(),
    );
    let (mut pool, postsolve) = (Pool::new(matrix, explorer.fork()), Arc::new(postsolve));
    take_start(explorer, &mut pool, &postsolve);

    let highs = WholeHighs::new(model, Tariff::of(&original), postsolve.clone());
    drop(original);
    let portfolio = portfolio(&pool, &decompositions, highs);
    Search { explorer, pool, postsolve: &postsolve, portfolio }.run()
}

/// Each arm has its usual shares of the effort, before the first solution and after it.
fn portfolio(pool: &Pool, decompositions: &Arc<Vec<Parts>>, highs: WholeHighs) -> Portfolio {
    let lns = |subsolver| Lns::new(subsolver, decompositions.clone(), pool);
    let mut portfolio = Portfolio::default();
    portfolio.add(Walker::new(Scoring::Counts), [1.5, 0.5], 0);
    portfolio.add(WholeTree::new(Bounding::Propagation), [2.0, 0.7], 0);
    portfolio.add(Walker::new(Scoring::Amounts), [0.7, 0.5], 0);
    portfolio.add(WholeTree::new(Bounding::Lp), [1.2, 1.6], 0);
    portfolio.add(lns(Subsolver::Native(Bounding::Lp)), [0.0, 2.0], 0);
    portfolio.add(RoughLp::default(), [1.0, 1.5], 0);
    portfolio.add(Rounding::default(), [1.0, 1.0], 0);
    portfolio.add(Kernel::default(), [1.0, 1.0], 0);
    portfolio.add(lns(Subsolver::Native(Bounding::Propagation)), [0.0, 0.5], 0);
    portfolio.add(Repair::default(), [1.0, 1.0], 0);
    // HiGHS cannot be paused in its presolve or its first LP, so it enters when those are a small part of the run.
    let (early, late) = (5 * Tariff::of(&pool.matrix).start, 20 * highs.tariff.start);
    portfolio.add(lns(Subsolver::Highs), [0.0, 1.0], NATIVE_START + early);
    portfolio.add(highs, [1.0, 0.5], NATIVE_START + late);
    portfolio
}

fn presolved_parts(parts: &parts::Parts, postsolve: &Postsolve) -> Option<Parts> {
    let presolved = |part: &Vec<Column>| -> Vec<usize> {
        part.iter()
            .filter_map(|column| postsolve.origins().binary_search(&column.index()).ok())
            .collect()
    };
    let parts: Parts = parts.iter().map(presolved).filter(|part| !part.is_empty()).collect();
    (!parts.is_empty()).then_some(parts)
}

/// A start lacks the binaries that stand for the model's conditions, so a subproblem finds those.
fn take_start(explorer: &mut Explorer, pool: &mut Pool, postsolve: &Postsolve) {
    let Some(start) = &explorer.best else { return };
    let mut ranges = pool.matrix.ranges();
    for (column, &value) in
        postsolve.origins().iter().filter_map(|&origin| start.values.get(origin)).enumerate()
    {
        ranges[column] = Range::point(pool.matrix.variables[column].rounded(value));
    }
    let subproblem = Subproblem { ranges, cutoff: f64::INFINITY, guide: None };
    let answer = subproblem.solve(
        Subsolver::Native(Bounding::Lp),
        pool,
        1000 * pool.matrix.size(),
        explorer.rng(),
    );
    answer.found.map(|values| pool.add(values));
}
