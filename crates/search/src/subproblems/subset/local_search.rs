//! The simple local search with which Cabrera et al. 2012 compare their bees (section 4).

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use super::rules::Hybrid;
use super::subsets::{Move, Subsets};
use super::{Selectable, WORK};

/// The algorithm `local-search-mip`.
pub struct LocalSearchMip;

impl<P: Selectable> Algorithm<P> for LocalSearchMip {
    const NAME: &'static str = "local-search-mip";
    const SUMMARY: &'static str =
        "One descent over subsets that a solver prices (Cabrera et al. 2012)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = 1000;
    type Parameters = Hybrid;

    fn solve(
        instance: &P::Instance,
        hybrid: &Hybrid,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        Subsets::<P>::search(instance, hybrid, run, |subsets| {
            let start = subsets.random()?;
            subsets.descend(start, &[Move::Small, Move::Medium], u64::MAX).map(drop)
        })
    }
}
