//! Searches whose every step is a subproblem for an exact solver.

pub mod corridor;
pub mod restriction;
pub mod subset;
