//! Sparse mixed-integer models, and the solvers that take them.

mod algorithm;
mod completion;
mod conditions;
mod cones;
mod cplex;
mod dive;
mod files;
mod gurobi;
mod highs;
mod listener;
mod model;
mod modelled;
mod pausable;
mod problem;
mod proof;
mod python;
#[cfg(feature = "scip")]
mod scip;
mod subsolver;
mod via_model;

use matheur_core::{Conclusion, Run, Sense, Stop, Values};
use serde::Deserialize;

pub use algorithm::{Choice, Mip};
pub use model::{Column, Model};
pub use modelled::{Decomposition, Formulated, Modelled, ones_at};
pub use pausable::{Counts, PausableSearch, Progress};
pub use problem::{AnyMip, ListedColumn, ListedRow, ListedSet, Lists, Point, Program};
pub use subsolver::{MipSolver, Restriction};
pub use via_model::{ViaModel, with_model};

/// Turns column values into an objective and a solution, if they make one.
pub type Decode<'a, S> = dyn FnMut(&[f64]) -> Option<(f64, S)> + 'a;

/// The optimum of a linear program.
#[derive(Clone, Debug)]
pub struct Vertex {
    pub objective: f64,
    /// One for each column.
    pub values: Vec<f64>,
    /// For each row, what the objective gains as the row's binding end rises.
    pub prices: Vec<f64>,
    pub reduced_costs: Vec<f64>,
}

impl Model {
    /// Solves a small model without integers in HiGHS. Numbers of very mixed sizes can defeat it.
    pub fn vertex(&self, sense: Sense) -> Option<Vertex> {
        ["off", "on"].iter().find_map(|presolve| highs::tight_vertex(self, sense, presolve))
    }

    /// The optimum without integrality and cones, if there is one and HiGHS finds it.
    pub fn relaxed<S>(&self, run: &mut Run<S>) -> Result<Option<Vertex>, Stop> {
        highs::relaxed(self, run)
    }
}

/// An outside MIP solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Solver {
    Highs,
    #[cfg(feature = "scip")]
    Scip,
    /// The user's own, which is loaded when it is first asked for.
    Gurobi,
    /// Likewise.
    Cplex,
}

impl TryFrom<String> for Solver {
    type Error = String;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        match name.as_str() {
            "highs" => Ok(Self::Highs),
            "gurobi" => gurobi::version().map(|_| Self::Gurobi),
            "cplex" => cplex::version().map(|_| Self::Cplex),
            #[cfg(feature = "scip")]
            "scip" => Ok(Self::Scip),
            _ => {
                Err("this build has no SCIP. In a clone, write `just scip` in place of `matheur`: \
                      it gets SCIP, and builds with `--features scip`. See docs/reference/solvers.md"
                    .to_owned())
            }
        }
    }
}

impl Solver {
    /// The names that `--set solver=` takes.
    pub const NAMES: &[&str] = &["highs", "scip", "gurobi", "cplex"];

    /// The name and version of the solver that these parameters choose, if it is no part of the build.
    pub fn loaded_version(parameters: &Values) -> Option<String> {
        let name: String =
            parameters.get("solver").or_else(|_| parameters.get("subsolver")).ok()?;
        match &*name {
            "gurobi" => gurobi::version().ok(),
            "cplex" => cplex::version().ok(),
            _ => None,
        }
    }

    /// Takes the licence of the solver that a request names, if it has one to take.
    pub fn take_licence(solver: &str) -> Result<(), String> {
        if solver.starts_with("Gurobi") { gurobi::take_licence() } else { Ok(()) }
    }

    pub fn release_licences() {
        gurobi::release();
    }

    /// The name and version of each solver in this build, for records.
    pub fn versions() -> Vec<String> {
        vec![
            highs::version(),
            #[cfg(feature = "scip")]
            scip::version(),
        ]
    }

    /// The optimum of the model without its integrality, which must have one.
    pub fn relax<S>(self, model: &Model, run: &mut Run<S>) -> Result<f64, Stop> {
        let (mut relaxed, mut inner) = (model.clone(), run.fork().start(None));
        relaxed.variables.iter_mut().for_each(|variable| variable.is_integer = false);
        let result = self.solve(&relaxed, None, &mut inner, &mut |_| Some((0.0, ())));
        result.map_err(|stop| run.adopt(stop, &inner))?;
        inner.bound().ok_or_else(|| run.fail("the relaxation has no optimum"))
    }

    /// Solves `model` with a relative gap of 0, in the sense and within the budget of `run`, where
    /// work is branch-and-bound nodes. Each incumbent is streamed to `run` through `decode`. With a
    /// `cutoff`, only better solutions are sought, and a proof without a solution says that there
    /// is no better one. An unbounded model ends in [`Stop::Unbounded`].
    pub fn solve<S>(
        self,
        model: &Model,
        cutoff: Option<f64>,
        run: &mut Run<S>,
        decode: &mut Decode<'_, S>,
    ) -> Result<Conclusion, Stop> {
        if let Some(row) = model.row_with_lost_coefficient() {
            return Err(run.fail(format!(
                "row {} of the model has a coefficient of at most 1e-9 that matters, and solvers take it for 0; scale the row or its column", row + 1
            )));
        }
        self.solve_as_it_is(model, cutoff, run, decode)
    }

    fn solve_as_it_is<S>(
        self,
        model: &Model,
        cutoff: Option<f64>,
        run: &mut Run<S>,
        decode: &mut Decode<'_, S>,
    ) -> Result<Conclusion, Stop> {
        run.rely_on_solver();
        let result = self.dispatch(model, cutoff, run, decode);
        if result != Err(Stop::Unbounded) {
            return result;
        }
        // A solver says so of its relaxation, which leaves open whether there is any solution.
        let mut inner = run.fork().start(run.work_left());
        let found = self.dispatch(&model.clone().scaled(0.0), None, &mut inner, &mut |values| {
            Some((0.0, values.to_vec()))
        });
        let conclusion = found.map_err(|stop| run.adopt(stop, &inner))?;
        let Some((_, values)) = inner.take_incumbent() else { return Ok(conclusion) };
        decode(&values)
            .map_or(Ok(()), |(objective, solution)| run.offer(objective, solution))
            .and(result)
    }

    fn takes_conditions_of(self, model: &Model) -> bool {
        model.conditions.is_empty()
            || matches!(self, Self::Gurobi | Self::Cplex) && model.has_plain_conditions()
    }

    fn dispatch<S>(
        self,
        model: &Model,
        cutoff: Option<f64>,
        run: &mut Run<S>,
        decode: &mut Decode<'_, S>,
    ) -> Result<Conclusion, Stop> {
        match self {
            _ if !self.takes_conditions_of(model) => {
                let linear = model.linearised().map_err(|cause| run.fail(cause))?;
                self.dispatch(&linear, cutoff, run, &mut |values| decode(&values[..model.variables.len()]))
            }
            _ if !model.cones.is_empty() => cones::solve(self, model, cutoff, run, decode),
            Self::Highs if !model.products.is_empty() => Err(run
                .fail("HiGHS takes no quadratic objective with binaries; set the parameter `solver` to scip, gurobi or cplex")),
            Self::Highs => highs::solve(model, cutoff, run, decode),
            // Neither an MPS file nor CPLEX's ranges can say that a range is empty.
            Self::Gurobi | Self::Cplex if model.has_empty_range() => Ok(Conclusion::Proved),
            Self::Gurobi => gurobi::solve(model, cutoff, run, decode),
            Self::Cplex => cplex::solve(model, cutoff, run, decode),
            #[cfg(feature = "scip")]
            Self::Scip => scip::solve(model, cutoff, run, decode),
        }
    }
}
