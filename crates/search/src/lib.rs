//! Search components that know no problem.

pub mod exact;
pub mod metaheuristics;
mod milp;
pub mod mip_heuristics;
pub mod subproblems;
