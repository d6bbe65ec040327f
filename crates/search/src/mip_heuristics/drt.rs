//! Diversification, refining and tight refining, for models with two levels of variables (Fischetti, Polo
//! and Scantamburlo 2004, doi:10.1002/net.20017).

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};
use super::structure::{Distance, first_level};

parameters! {
    pub struct Settings {
        /// How many first-level binaries a diversification may change.
        radius: usize = 3, Ours, Integer(1, 1_000_000);
        /// How many second-level ones a tight refining may change.
        tight_radius: usize = 20, Ours, Integer(1, 1_000_000);
        /// Diversifications in a row without a gain, after which the solver gets the whole model.
        patience: usize = 20, Ours, Integer(1, 1_000_000);
    }
}

/// The algorithm `drt`.
pub struct Drt;

impl Algorithm<AnyMip> for Drt {
    const NAME: &'static str = "drt";
    const SUMMARY: &'static str = "Diversify, refine and tight-refine (Fischetti et al. 2004)";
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
    let first = first_level(&explorer.model);
    let mut second = explorer.integers.clone();
    second.retain(|it| first.binary_search_by_key(&it.index(), |it| it.index()).is_err());
    // `rest` lacks the first-level choices that were refined.
    let (mut centre, mut rest, mut idle) = (explorer.incumbent()?, explorer.model.clone(), 0);
    while idle < settings.patience && !first.is_empty() {
        let before = explorer.incumbent()?.cost;
        let (distance, mut refined) =
            (Distance::new(&explorer.model, &first, &centre.values), explorer.model.clone());
        distance.at_most(0, &mut refined);
        let explored = explorer.explore(&refined, Some(centre.cost), false)?;
        let mut is_open = !explored.is_complete;
        centre = explored.found.unwrap_or(centre);
        while is_open {
            let mut tight = refined.clone();
            Distance::new(&explorer.model, &second, &centre.values)
                .at_most(settings.tight_radius, &mut tight);
            let found = explorer.explore(&tight, Some(centre.cost), false)?.found;
            (is_open, centre) = (found.is_some(), found.unwrap_or(centre));
        }
        distance.beyond(0, &mut rest);
        let mut radius = settings.radius;
        centre = loop {
            let mut near = rest.clone();
            distance.at_most(radius, &mut near);
            match explorer.explore(&near, None, false)?.found {
                Some(found) => break found,
                None if radius >= first.len() => return explorer.finish(),
                None => radius *= 2,
            }
        };
        idle = if explorer.incumbent()?.cost < before { 0 } else { idle + 1 };
    }
    explorer.finish()
}
