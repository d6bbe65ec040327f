//! The 0-1 knapsack and the quadratic one.

use matheur_core::Sense;
use matheur_qmkp::{Instance, PairSolver};
use matheur_search::exact::knapsack::{Item, Knapsack};
use pyo3::prelude::*;

use super::Selection;
use super::arguments::{instance, magnified, mask, numbers, typed, whole};
use crate::errors::refused;
use crate::instance::Shared;
use crate::signals::detached;

const MAX_WEIGHT: f64 = 1e12;
const MAX_PROFIT: f64 = 1e15;
/// The quadratic solver bounds in single precision, and slows where profits dwarf those of the pairs.
const MAX_LINEAR_PROFIT: f64 = 1e8;
/// A table of this size takes up to 2 GB and a second.
const MAX_CELLS: usize = 250_000_000;

/// The 0-1 knapsack with whole `weights`, by reduction and dynamic programming.
///
/// It keeps its buffers between solves.
#[pyclass(module = "matheur")]
pub(crate) struct KnapsackSolver {
    weights: Vec<usize>,
    capacity: usize,
    knapsack: Knapsack,
}

#[pymethods]
impl KnapsackSolver {
    #[new]
    fn new(weights: &Bound<PyAny>, capacity: f64) -> PyResult<Self> {
        let weights = numbers(weights, "weights", None, MAX_WEIGHT)?;
        let weights = weights.into_iter().map(|it| whole(it, "weights", MAX_WEIGHT));
        Ok(Self {
            weights: weights.collect::<PyResult<_>>()?,
            capacity: whole(capacity, "capacity", MAX_WEIGHT)?,
            knapsack: Knapsack::default(),
        })
    }

    /// The best items at these `profits`, which may have any sign. It is None if the `forced` ones do not fit.
    #[pyo3(signature = (profits, *, capacity=None, forbidden=None, forced=None))]
    fn solve(
        &mut self,
        py: Python,
        profits: &Bound<PyAny>,
        capacity: Option<f64>,
        forbidden: Option<&Bound<PyAny>>,
        forced: Option<&Bound<PyAny>>,
    ) -> PyResult<Option<Selection>> {
        let Self { weights, knapsack, capacity: usual } = self;
        let count = weights.len();
        let profits = numbers(profits, "profits", Some(count), MAX_PROFIT)?;
        let capacity = capacity.map_or(Ok(*usual), |it| whole(it, "capacity", MAX_WEIGHT))?;
        let (forbidden, forced) =
            (mask(forbidden, "forbidden", count)?, mask(forced, "forced", count)?);

        let gains = |item: usize| !forbidden[item] && profits[item] > 0.0;
        let is_taken = |item: usize| forced[item] || gains(item) && weights[item] == 0;
        let mut chosen = Vec::from_iter((0..count).filter(|&it| is_taken(it)));
        let room = chosen.iter().try_fold(capacity, |room, &it| room.checked_sub(weights[it]));
        let Some(room) = room.filter(|_| chosen.iter().all(|&it| !forbidden[it])) else {
            return Ok(None);
        };
        let free = (0..count).filter(|&it| gains(it) && !is_taken(it) && weights[it] <= room);
        let free = Vec::from_iter(free);
        let gains = magnified(&Vec::from_iter(free.iter().map(|&id| profits[id])));
        let items =
            free.into_iter().zip(gains).map(|(id, gain)| Item { gain, weight: weights[id], id });
        knapsack.items.extend(items);
        let mut taken = Vec::new();
        let solved = detached::<(), _>(py, Sense::Maximise, |run| {
            Ok(knapsack.solve_within(MAX_CELLS, room, &mut taken, || run.poll().is_err()))
        })?;
        solved.ok_or_else(|| {
            refused(format!(
                "this knapsack needs a table of over {MAX_CELLS} cells; scale its weights down"
            ))
        })?;
        chosen.extend(taken);
        chosen.sort_unstable();
        Ok(Some((chosen.iter().map(|&it| profits[it]).sum::<f64>() + 0.0, chosen).into()))
    }
}

/// The native branch and bound for one knapsack of an instance of `qkp` or `qmkp`.
///
/// Each solve starts from the items of the one before.
#[pyclass(module = "matheur")]
pub(crate) struct QuadraticKnapsackSolver {
    shared: Shared,
    solver: PairSolver,
}

#[pymethods]
impl QuadraticKnapsackSolver {
    #[new]
    fn new(instance: &Bound<PyAny>) -> PyResult<Self> {
        Ok(Self {
            shared: self::instance(instance, &["qkp", "qmkp"])?,
            solver: PairSolver::default(),
        })
    }

    /// The best items for one knapsack. It is None if the `forced` ones do not fit.
    ///
    /// `profits` replace the items' own, and may have any sign.
    #[pyo3(signature = (profits=None, *, capacity=None, forbidden=None, forced=None))]
    fn solve(
        &mut self,
        py: Python,
        profits: Option<&Bound<PyAny>>,
        capacity: Option<f64>,
        forbidden: Option<&Bound<PyAny>>,
        forced: Option<&Bound<PyAny>>,
    ) -> PyResult<Option<Selection>> {
        let Self { shared, solver } = self;
        let instance: &Instance = typed(shared);
        let count = instance.items();
        let profits = match profits {
            Some(given) => numbers(given, "profits", Some(count), MAX_LINEAR_PROFIT)?,
            None => instance.profits().iter().copied().map(f64::from).collect(),
        };
        let capacity = match capacity {
            Some(given) => whole(given, "capacity", MAX_WEIGHT)?.try_into().unwrap_or(i32::MAX),
            None => instance.capacity(),
        };
        let (forbidden, forced) =
            (mask(forbidden, "forbidden", count)?, mask(forced, "forced", count)?);
        if forbidden.iter().zip(&forced).filter(|&(&out, &taken)| !out && !taken).count()
            > PairSolver::MAX_ITEMS
        {
            let limit = PairSolver::MAX_ITEMS;
            return Err(refused(format!(
                "the solver takes at most {limit} items that are neither forbidden nor forced"
            )));
        }
        let found = detached(py, Sense::Maximise, |run| {
            solver.solve(instance, &profits, capacity, (&forbidden, &forced), run)
        })?;
        Ok(found.map(Selection::from))
    }
}
