//! Fix-and-optimize: a window moves over the parts, and all others keep the incumbent's values. The decompositions
//! take turns. After a round without a gain, the window widens.

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop};
use matheur_mip::{AnyMip, Point, Program};

use super::explorer::Explorer;
use super::parts::{self, Parts, Wanted, Windows};
use super::structure::fix;

/// The algorithm `fix-and-optimize`.
pub struct FixAndOptimize;

impl Algorithm<AnyMip> for FixAndOptimize {
    const NAME: &'static str = "fix-and-optimize";
    const SUMMARY: &'static str =
        "Solves a window of parts, with all others fixed at the incumbent";
    const WORK: &'static str = "subproblems";
    const CHECK_WORK: u64 = 12;
    type Parameters = ((Wanted, Windows), Start);

    fn solve(
        program: &Program,
        ((wanted, windows), _): &Self::Parameters,
        run: &mut Run<Point>,
    ) -> Result<Conclusion, Stop> {
        Explorer::lend(program, &windows.limits(), run, |explorer| {
            search(explorer, wanted, windows)
        })
    }
}

#[derive(Default)]
struct Round {
    has_gained: bool,
    subproblems: usize,
    unsolved: usize,
}

fn search(explorer: &mut Explorer, wanted: &Wanted, windows: &Windows) -> Result<(), Stop> {
    let given = parts::given(explorer, wanted.parts.as_deref())?;
    let mut window = windows.window;
    loop {
        let mut round = Round::default();
        for parts in &given {
            sweep(explorer, parts, window, windows.step(window), &mut round)?;
        }
        if given.is_empty() {
            let (model, integers) = (explorer.model.clone(), explorer.integers.clone());
            let parts = parts::found(&model, &integers, Some(explorer.rng()));
            sweep(explorer, &parts, window, windows.step(window), &mut round)?;
        }
        if round.subproblems == 0 {
            return explorer.finish();
        } else if round.has_gained {
            continue;
        } else if 2 * round.unsolved > round.subproblems {
            explorer.nodes = explorer.nodes.saturating_mul(2);
        } else {
            window += window.div_ceil(2);
        }
    }
}

/// A column that is in no part is always free.
fn sweep(
    explorer: &mut Explorer,
    parts: &Parts,
    window: usize,
    step: usize,
    round: &mut Round,
) -> Result<(), Stop> {
    let Some(last @ 1..) = parts.len().checked_sub(window) else { return Ok(()) };
    for first in (0..last).step_by(step).chain([last]) {
        let (centre, mut model) = (explorer.incumbent()?.values, explorer.model.clone());
        let fixed = parts::outside(&model, parts, &parts[first..first + window]);
        fix(&mut model, fixed, &centre);
        model.search_lightly();
        let explored = explorer.improve(&model)?;
        round.has_gained |= explored.found.is_some();
        round.subproblems += 1;
        round.unsolved += usize::from(!explored.is_complete);
    }
    Ok(())
}
