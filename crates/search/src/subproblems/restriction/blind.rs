//! Algorithm 4: random subproblems, with no memory but the best solution.

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use super::subproblems::Subproblems;
use super::{Restrictable, Sizing, WORK};

/// The blind algorithm, the paper's baseline.
pub struct Blind;

impl<P: Restrictable> Algorithm<P> for Blind {
    const NAME: &'static str = "blind";
    const SUMMARY: &'static str = "Random subproblems (Cabrera-Guerrero et al. 2017, Algorithm 4)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = P::CHECK_WORK;
    type Parameters = Sizing;

    fn solve(
        instance: &P::Instance,
        sizing: &Sizing,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        Subproblems::search::<P>(instance, sizing, run, |subproblems| {
            loop {
                let forbidden = subproblems.random();
                subproblems.solve(forbidden, subproblems.best())?;
            }
        })
    }
}
