//! The native parts of `best` for any MIP: presolve, local search, LP and branch and bound.
//!
//! They look for solutions, and nothing that they conclude is reported as a bound or a proof. Each counts
//! its operations as an *effort*, of which a unit takes about a nanosecond. So a search can share out its
//! time, and still take the same steps on every machine.

mod lists;
mod lp;
mod matrix;
mod presolve;
#[cfg(test)]
mod samples;
mod tree;
mod walk;

pub(crate) use lists::{Lists, Term};
pub(crate) use lp::{FirstOrder, Relaxation};
pub(crate) use matrix::{Matrix, Range, Variable};
pub(crate) use presolve::{Postsolve, presolve};
pub(crate) use tree::{Bounding, Outcome, Tree};
pub(crate) use walk::{Scoring, Walk};

/// An index that points nowhere.
const NONE: usize = usize::MAX;
