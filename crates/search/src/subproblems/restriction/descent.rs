//! Algorithms 1 and 2: descents over subproblems, restarted at each local optimum.

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use super::subproblems::Subproblems;
use super::{Neighbourhood, Restrictable, Sizing, WORK};

/// Moves to the best of the drawn neighbours.
pub type SteepestDescent = Descent<false>;
/// Moves to the first neighbour that improves.
pub type NextDescent = Descent<true>;

/// The two descents differ in one line: whether they stop at the `FIRST` improvement.
pub struct Descent<const FIRST: bool>;

impl<P: Restrictable, const FIRST: bool> Algorithm<P> for Descent<FIRST> {
    const NAME: &'static str = if FIRST { "next-descent" } else { "steepest-descent" };
    const SUMMARY: &'static str = if FIRST {
        "First improving subproblem, with restarts (Cabrera-Guerrero et al. 2017, Algorithm 2)"
    } else {
        "Best neighbouring subproblem, with restarts (Cabrera-Guerrero et al. 2017, Algorithm 1)"
    };
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = P::CHECK_WORK;
    type Parameters = (Sizing, Neighbourhood);

    fn solve(
        instance: &P::Instance,
        (sizing, neighbourhood): &Self::Parameters,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        Subproblems::search::<P>(instance, sizing, run, |subproblems| {
            loop {
                Self::descend(subproblems, neighbourhood)?;
            }
        })
    }
}

impl<const FIRST: bool> Descent<FIRST> {
    fn descend<S: Clone>(
        subproblems: &mut Subproblems<S>,
        neighbourhood: &Neighbourhood,
    ) -> Result<(), Stop> {
        let mut current = subproblems.random_start(neighbourhood)?;
        loop {
            let mut is_local_optimum = true;
            for neighbour in subproblems.neighbours(&current, neighbourhood) {
                if let Some(better) = subproblems.solve(neighbour, Some(current.objective))? {
                    current = better;
                    is_local_optimum = false;
                    if FIRST {
                        break;
                    }
                }
            }
            if is_local_optimum {
                return Ok(());
            }
        }
    }
}
