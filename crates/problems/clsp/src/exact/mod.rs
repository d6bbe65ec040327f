//! Branch and price over the items' plans, branching on setups (Degraeve and Jans 2007).
//! `docs/problems/survey.md` explains the method.

mod branch;
mod master;
mod pricing;
mod system;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::{Clsp, Instance, Solution};

/// A set of periods is one word.
const MAX_PERIODS: usize = 64;

/// The algorithm `exact`.
pub struct Exact;

impl Algorithm<Clsp> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Native branch and price";
    const WORK: &'static str = "branch-and-price nodes";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, (): &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        if instance.periods > MAX_PERIODS {
            return Err(run.fail(format!(
                "`exact` takes at most {MAX_PERIODS} periods; try `mip` or `best`"
            )));
        }
        branch::search(instance, run)
    }
}
