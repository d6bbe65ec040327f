//! The exact solvers as objects that Python keeps between calls. They run in its own process.

mod arguments;
mod closure;
mod facilities;
mod knapsacks;
mod mip;
mod selection;
mod tours;

pub(crate) use closure::ClosureSolver;
pub(crate) use facilities::{Allocation, FacilitySolver, TransportationSolver};
pub(crate) use knapsacks::{KnapsackSolver, QuadraticKnapsackSolver};
pub(crate) use mip::ModelSolver;
pub(crate) use selection::Selection;
pub(crate) use tours::TourEvaluator;
