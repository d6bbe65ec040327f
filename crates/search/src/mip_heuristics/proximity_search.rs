//! Proximity search (Fischetti and Monaci 2014): a row asks for a gain, and the objective is the distance from the incumbent.

use matheur_core::tolerance::SOLVER;
use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};
use super::structure::{Distance, fix};

parameters! {
    pub struct Settings {
        /// The gain that a subproblem asks for at first, as a share of the objective: the paper's θ.
        gain: f64 = 0.01, Ours, Logarithmic(1e-6, 0.5);
    }
}

/// The algorithm `proximity-search`.
pub struct ProximitySearch;

impl Algorithm<AnyMip> for ProximitySearch {
    const NAME: &'static str = "proximity-search";
    const SUMMARY: &'static str = "Proximity search (Fischetti and Monaci 2014)";
    const WORK: &'static str = "subproblems";
    const CHECK_WORK: u64 = 12;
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
    // On an unbounded model, the gains would never end.
    explorer.root()?;
    let mut share = settings.gain;
    while share >= SOLVER {
        let centre = explorer.incumbent()?;
        let whole = &explorer.model;
        let mut near = whole.clone().scaled(0.0);
        Distance::new(whole, &explorer.integers, &centre.values).minimise(&mut near);
        let cutoff = centre.cost - share * centre.cost.abs().max(1.0);
        near.row(
            f64::NEG_INFINITY..=cutoff,
            whole.columns().map(|column| (column, whole.cost(column))),
        );
        let found = explorer.solve_aside(&near, None, true)?.found;
        if !found.map_or(Ok(false), |found| refine(explorer, found.values))? {
            share /= 4.0;
        }
    }
    explorer.finish()
}

/// Adopts the values, with their continuous columns at their best for the true objective.
fn refine(explorer: &mut Explorer, values: Vec<f64>) -> Result<bool, Stop> {
    let mut fixed = explorer.model.clone();
    fix(&mut fixed, explorer.integers.iter().copied(), &values);
    let has_gained = explorer.adopt(values)?;
    let refined = explorer.relax(&fixed)?;
    Ok(refined.map_or(Ok(false), |vertex| explorer.adopt(vertex.values))? || has_gained)
}
