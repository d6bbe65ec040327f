//! The suite's own heuristic: the start of the exact search where its tables fit, and then tabu search.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::metaheuristics::tabu::TabuSearch;

use crate::{Exact, Instance, Reliability, Solution, Tabu, exact};

const NODES: u64 = 100_000;

/// The algorithm `best`.
pub struct Best;

impl<const SOFTWARE: bool> Algorithm<Reliability<SOFTWARE>> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str = "The start of the exact search, and then tabu search";
    const WORK: &'static str = "moves";
    type Parameters = TabuSearch;

    fn solve(
        instance: &Instance,
        memories: &TabuSearch,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let search = |inner: &mut Run<Solution>| {
            <Exact as Algorithm<Reliability<SOFTWARE>>>::solve(instance, &(), inner).map(drop)
        };
        match exact::fillings(instance).is_ok() && run.delegate(NODES, true, search)? {
            true => Ok(Conclusion::Proved),
            false => <Tabu as Algorithm<Reliability<SOFTWARE>>>::solve(instance, memories, run),
        }
    }
}
