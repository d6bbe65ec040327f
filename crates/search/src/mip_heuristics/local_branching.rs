//! Local branching with its diversifications (Fischetti and Lodi 2003, doi:10.1007/s10107-003-0395-5).

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};
use super::structure::Distance;

parameters! {
    pub struct Settings {
        /// How many binaries may differ from the centre: the paper's k.
        radius: usize = 20, Paper, Integer(1, 1_000_000);
        /// The strong diversifications after which the solver gets the whole model: dv_max.
        diversifications: usize = 5, Paper, Integer(0, 1_000_000);
    }
}

/// The algorithm `local-branching`.
pub struct LocalBranching;

impl Algorithm<AnyMip> for LocalBranching {
    const NAME: &'static str = "local-branching";
    const SUMMARY: &'static str = "Local branching (Fischetti and Lodi 2003)";
    const WORK: &'static str = "subproblems";
    const CHECK_WORK: u64 = 4;
    type Parameters = ((Settings, SubproblemLimits), Start);

    fn solve(
        program: &Program,
        ((settings, limits), _): &Self::Parameters,
        run: &mut Run<Point>,
    ) -> Result<Conclusion, Stop> {
        Explorer::lend(program, limits, run, |explorer| search(explorer, settings))
    }
}

fn search(explorer: &mut Explorer, settings: &Settings) -> Result<(), Stop> {
    // `rest` is the right branch: what is not searched yet.
    let (mut centre, mut rest) = (explorer.incumbent()?, explorer.model.clone());
    let (mut radius, half) = (settings.radius, settings.radius.div_ceil(2));
    let (mut is_stuck, mut is_jumping, mut jumps) = (false, false, 0);
    while jumps <= settings.diversifications {
        let (distance, mut left) =
            (Distance::new(&explorer.model, &explorer.integers, &centre.values), rest.clone());
        if radius as f64 >= distance.reach {
            break;
        }
        distance.at_most(radius, &mut left);
        let explored = explorer.explore(&left, (!is_jumping).then_some(centre.cost), is_jumping)?;
        if explored.is_complete {
            distance.beyond(radius, &mut rest);
        } else if explored.found.is_some() && !is_jumping || explored.found.is_none() && is_stuck {
            distance.beyond(0, &mut rest);
        }
        match explored.found {
            Some(found) => {
                (centre, radius, is_stuck, is_jumping) = (found, settings.radius, false, false)
            }
            None if is_stuck => (radius, is_jumping, jumps) = (radius + half, true, jumps + 1),
            None if explored.is_complete => (radius, is_stuck) = (radius + half, true),
            None => (radius, is_stuck) = (radius.saturating_sub(half).max(1), true),
        }
    }
    explorer.finish()
}
