//! The LP relaxation: exactly by the dual simplex method, or roughly by a first-order method.

mod elimination;
mod factors;
mod first_order;
mod ratio_test;
mod scaling;
mod simplex;
mod sparse;

pub(crate) use first_order::FirstOrder;
pub(super) use simplex::{Refutation, Simplex, Status};

pub(crate) struct Relaxation {
    pub(crate) values: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    /// Whether it is an optimal vertex.
    pub(crate) is_exact: bool,
}
