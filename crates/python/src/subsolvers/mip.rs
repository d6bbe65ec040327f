//! The native half of `matheur.MipSolver`, which gives the columns by their places.

use matheur_core::{Conclusion, Run, Stop};
use matheur_mip::{Column, MipSolver, Point, Restriction, Solver};
use pyo3::prelude::*;

use crate::errors::{broken, refused};
use crate::hosted::Limits;
use crate::model::Model;
use crate::signals::{interruptible, is_interrupted};

#[derive(FromPyObject)]
pub(crate) struct Restricted {
    fixed: Vec<usize>,
    values: Vec<f64>,
    /// Each with its two ends.
    bounds: Vec<(usize, f64, f64)>,
    /// Each with its two ends, its columns and its factors.
    rows: Vec<(f64, f64, Vec<usize>, Vec<f64>)>,
    relaxed: Vec<usize>,
    start: Option<Vec<f64>>,
    cutoff: Option<f64>,
}

/// Whether the search is complete, its bound, and its best objective and values.
type Solved = (bool, Option<f64>, Option<(f64, Vec<f64>)>);
/// The objective, the values, the duals and the reduced costs.
type Relaxed = (f64, Vec<f64>, Vec<f64>, Vec<f64>);

#[pyclass(module = "matheur._native")]
pub(crate) struct ModelSolver {
    solver: MipSolver,
    columns: Vec<Column>,
}

#[pymethods]
impl ModelSolver {
    #[new]
    fn new(model: &Model, solver: String) -> PyResult<Self> {
        matheur_core::UnknownName::unless_among("solver", &solver, Solver::NAMES.iter().copied())
            .map_err(|unknown| refused(unknown.to_string()))?;
        let solver = MipSolver::new(model.0.clone(), Solver::try_from(solver).map_err(refused)?);
        Ok(Self { solver, columns: model.0.model.columns().collect() })
    }

    fn solve(&self, py: Python, restricted: Restricted, limits: Limits) -> PyResult<Solved> {
        let restriction = self.restriction(restricted)?;
        interruptible(py, || {
            let mut run = self.run(&limits);
            let result = self.solver.solve(&restriction, &mut run);
            let is_complete = ending(result, &run)? == Some(Conclusion::Proved);
            Ok((
                is_complete,
                run.bound(),
                run.take_incumbent().map(|(objective, point)| (objective, point.values)),
            ))
        })?
    }

    /// Whether it ended in time, and the optimum.
    fn relax(
        &mut self,
        py: Python,
        restricted: Restricted,
        limits: Limits,
    ) -> PyResult<(bool, Option<Relaxed>)> {
        let restriction = self.restriction(restricted)?;
        interruptible(py, || {
            let mut run = self.run(&limits);
            let vertex = ending(self.solver.relax(&restriction, &mut run), &run)?;
            Ok((
                vertex.is_some(),
                vertex.flatten().map(|it| (it.objective, it.values, it.prices, it.reduced_costs)),
            ))
        })?
    }
}

impl ModelSolver {
    fn run(&self, limits: &Limits) -> Run<'static, Point> {
        Run::new(self.solver.program().sense, limits.budget(), limits.seed)
            .on_threads(limits.threads)
            .interruptible(is_interrupted)
    }

    fn restriction(&self, given: Restricted) -> PyResult<Restriction> {
        let column = |place: usize| self.columns[place];
        let fixed =
            given.fixed.into_iter().zip(given.values).map(|(place, value)| (place, value, value));
        let ranges: Vec<_> = fixed
            .chain(given.bounds)
            .map(|(place, low, high)| (column(place), low..=high))
            .collect();
        let is_unmet = |low: f64, high: f64| {
            low.is_nan() || high.is_nan() || low == f64::INFINITY || high == f64::NEG_INFINITY
        };
        if let Some((column, range)) =
            ranges.iter().find(|(_, range)| is_unmet(*range.start(), *range.end()))
        {
            let name = &self.solver.program().columns()[column.index()];
            return Err(refused(format!(
                "`{name}` cannot be from {} to {}",
                range.start(),
                range.end()
            )));
        } else if given.rows.iter().any(|(low, high, _, factors)| {
            is_unmet(*low, *high) || factors.iter().any(|factor| !factor.is_finite())
        }) {
            return Err(refused("a row has a side or a factor that is no finite number"));
        } else if given.cutoff.is_some_and(f64::is_nan) {
            return Err(refused("`cutoff` is not a number"));
        }
        let row = |(low, high, places, factors): (f64, f64, Vec<usize>, Vec<f64>)| {
            (low..=high, places.into_iter().map(column).zip(factors).collect())
        };
        Ok(Restriction {
            ranges,
            rows: given.rows.into_iter().map(row).collect(),
            relaxed: given.relaxed.into_iter().map(column).collect(),
            start: given.start.map(|values| Point { values }),
            cutoff: given.cutoff,
        })
    }
}

/// None at a limit.
fn ending<T>(result: Result<T, Stop>, run: &Run<Point>) -> PyResult<Option<T>> {
    match result {
        Ok(found) => Ok(Some(found)),
        Err(Stop::TimeLimit | Stop::WorkLimit | Stop::Interrupted) => Ok(None),
        Err(Stop::Unbounded) => Err(broken("the subproblem is unbounded")),
        Err(stop) => Err(broken(run.error().map_or(stop.to_string(), str::to_owned))),
    }
}
