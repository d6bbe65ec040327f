//! Our strongest heuristic.

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::breeding::{Breeding, breed};
use crate::{Exact, Instance, Knapsacks, Qkp, Solution};

/// With more items in one knapsack, the root of `exact` has a good solution sooner than annealing does.
const MANY_ITEMS: usize = 1000;

/// The algorithm `best`.
pub struct Best;

impl<const MANY: bool> Algorithm<Knapsacks<MANY>> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Memetic annealing guided by LP prices, the suite's own strongest heuristic";
    const WORK: &'static str = "annealing runs";
    const CHECK_WORK: u64 = 60;
    type Parameters = Breeding;

    fn solve(
        instance: &Instance,
        breeding: &Breeding,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let root = |inner: &mut Run<Solution>| {
            <Exact as Algorithm<Qkp>>::solve(instance, &(), inner).map(drop)
        };
        if !MANY && instance.items() > MANY_ITEMS && run.delegate(1, true, root)? {
            return Ok(Conclusion::Proved);
        }
        breed(instance, breeding, run).map(|()| Conclusion::Unproved)
    }
}
