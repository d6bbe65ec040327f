//! The corridor method (Sniedovich and Voß 2006; section 2.3.1 of Caserta's survey) with a MIP solver as
//! its method. The first centre is the rounded relaxation, and each later one the incumbent.

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};
use super::structure::{Distance, first_level};

const WIDENING: f64 = 1.5;

parameters! {
    pub struct Settings {
        /// Share of the first-level binaries that may differ from the centre: the survey's γ.
        width: f64 = 0.1, Ours, Real(1e-6, 1.0);
    }
}

/// The algorithm `corridor`.
pub struct Corridor;

impl Algorithm<AnyMip> for Corridor {
    const NAME: &'static str = "corridor";
    const SUMMARY: &'static str =
        "Corridor method from the rounded relaxation (Caserta's survey, 2.3)";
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
    let (mut centre, mut columns) = (explorer.root()?.values, first_level(&explorer.model));
    if let Some(start) = &explorer.best {
        centre.clone_from(&start.values);
    }
    if columns.is_empty() {
        columns.clone_from(&explorer.integers);
    }
    let narrowest = (settings.width * columns.len() as f64).ceil();
    let mut radius = narrowest;
    while radius < columns.len() as f64 {
        let mut model = explorer.model.clone();
        Distance::new(&explorer.model, &columns, &centre).at_most(radius as usize, &mut model);
        let explored = explorer.improve(&model)?;
        match explored.found {
            Some(found) => (centre, radius) = (found.values, narrowest),
            None if explored.is_complete => radius = (WIDENING * radius).ceil(),
            None => explorer.nodes = explorer.nodes.saturating_mul(2),
        }
    }
    explorer.finish()
}
