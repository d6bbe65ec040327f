//! Heuristics that choose a subset of the binaries, such as the sites to open, and leave the rest of
//! the solution to a solver.

mod bees;
mod cross_entropy;
mod local_search;
mod rules;
mod subsets;

use matheur_core::{Run, Stop, parameters};

pub use bees::{Bees, BeesMip};
pub use cross_entropy::CrossEntropy;
pub use local_search::LocalSearchMip;

use crate::subproblems::restriction::{Restrictable, SubsolverKind};

const WORK: &str = "subsets priced";

/// A minimisation problem in which a subset of the binaries settles the rest. Implementing it makes
/// the searches of this module available.
pub trait Selectable: Restrictable {
    /// A solution, with its cost, that pays for the `chosen` binaries and uses no others: the best
    /// one if there is a `solver`, and else a greedy one.
    fn complete(
        instance: &Self::Instance,
        chosen: &[usize],
        solver: Option<SubsolverKind>,
        run: &mut Run<Self::Solution>,
    ) -> Result<Option<(f64, Self::Solution)>, Stop>;
}

parameters! {
    /// How a solver prices a subset.
    pub struct Pricing {
        /// Solver of the subproblems.
        subsolver: SubsolverKind = "native", Ours, Choice(SubsolverKind::NAMES);
        /// Let the solver also choose among the subset's members, where it would only allocate.
        solver_selects: bool = false, Ours, Switch;
    }
}
