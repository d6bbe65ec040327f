//! Facility location, and its transportation problem.

use matheur_cflp::{Flow, FlowSolver, Instance, SiteSolver, Solution};
use matheur_core::Sense;
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use self_cell::self_cell;

use super::arguments::{instance, mask, typed};
use super::selection::indices;
use crate::errors::refused;
use crate::instance::Shared;
use crate::signals::detached;

self_cell!(
    struct Sites {
        owner: Shared,
        #[not_covariant]
        dependent: SiteSolver,
    }
);
self_cell!(
    struct Flows {
        owner: Shared,
        #[not_covariant]
        dependent: FlowSolver,
    }
);

/// Open sites with their cheapest flows. `Run.offer` and `verify` take it as a solution.
#[pyclass(frozen, module = "matheur")]
pub(crate) struct Allocation {
    /// The fixed costs of the open sites, and the cost of the flows.
    #[pyo3(get)]
    objective: f64,
    solution: Solution,
}

impl From<(f64, Solution)> for Allocation {
    fn from((objective, solution): (f64, Solution)) -> Self {
        Self { objective, solution }
    }
}

#[pymethods]
impl Allocation {
    /// The open sites, in ascending order.
    #[getter]
    fn open<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        indices(py, &self.solution.open)
    }

    /// Each flow as a customer, a site, and the share of that customer's demand.
    #[getter]
    fn flows(&self) -> Vec<(usize, usize, f64)> {
        let flows = self.solution.flows.iter().flatten();
        flows.map(|&Flow(customer, site, share)| (customer, site, share)).collect()
    }

    /// The same as a dictionary, in the form of `solve`'s solutions.
    #[getter]
    fn solution<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let solution = PyDict::new(py);
        solution.set_item("open", &self.solution.open)?;
        solution.set_item("flows", self.flows())?;
        Ok(solution)
    }

    fn __repr__(&self) -> String {
        format!("<Allocation to sites {:?}, objective {}>", self.solution.open, self.objective)
    }
}

/// The native branch and bound for an instance of `cflp` or `uflp`.
///
/// A solve with a cutoff starts from the Lagrangian multipliers of the one before.
#[pyclass(module = "matheur")]
pub(crate) struct FacilitySolver(Sites);

#[pymethods]
impl FacilitySolver {
    #[new]
    fn new(instance: &Bound<PyAny>) -> PyResult<Self> {
        let shared = self::instance(instance, &["cflp", "uflp"])?;
        Ok(Self(Sites::new(shared, |it| SiteSolver::new(typed(it)))))
    }

    /// The optimum with the `forbidden` sites closed and the `forced` ones open and paid for.
    ///
    /// It is None if there is no solution, or none that costs less than `cutoff` by more than rounding.
    #[pyo3(signature = (*, forbidden=None, forced=None, cutoff=None))]
    fn solve(
        &mut self,
        py: Python,
        forbidden: Option<&Bound<PyAny>>,
        forced: Option<&Bound<PyAny>>,
        cutoff: Option<f64>,
    ) -> PyResult<Option<Allocation>> {
        let sites = typed::<Instance>(self.0.borrow_owner()).sites();
        let (forbidden, forced) =
            (mask(forbidden, "forbidden", sites)?, mask(forced, "forced", sites)?);
        if cutoff.is_some_and(f64::is_nan) {
            return Err(refused("`cutoff` is not a number"));
        }
        let found = detached(py, Sense::Minimise, |run| {
            self.0.with_dependent_mut(|_, solver| solver.solve(&forbidden, &forced, cutoff, run))
        })?;
        Ok(found.map(Allocation::from))
    }
}

/// The transportation problem of an instance of `cflp` or `uflp`, by successive shortest paths.
///
/// Each solve starts from the prices that the sites had last.
#[pyclass(module = "matheur")]
pub(crate) struct TransportationSolver(Flows);

#[pymethods]
impl TransportationSolver {
    #[new]
    fn new(instance: &Bound<PyAny>) -> PyResult<Self> {
        let shared = self::instance(instance, &["cflp", "uflp"])?;
        Ok(Self(Flows::new(shared, |it| FlowSolver::new(typed(it)))))
    }

    /// The cheapest flows from the `open` sites, or from all. It is None if their capacity is too small.
    ///
    /// A site that serves nobody is left closed, and is not paid for.
    #[pyo3(signature = (open=None))]
    fn solve(&mut self, py: Python, open: Option<&Bound<PyAny>>) -> PyResult<Option<Allocation>> {
        let sites = typed::<Instance>(self.0.borrow_owner()).sites();
        let is_open = mask(open, "open", sites)?;
        let open = Vec::from_iter((0..sites).filter(|&site| open.is_none() || is_open[site]));
        let found = detached(py, Sense::Minimise, |run| {
            self.0.with_dependent_mut(|_, solver| solver.solve(&open, run))
        })?;
        Ok(found.map(Allocation::from))
    }
}
