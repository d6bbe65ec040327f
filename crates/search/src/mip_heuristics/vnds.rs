//! Variable neighbourhood decomposition search (Hansen, Mladenović and Pérez-Brito 2001), in its form for MIPs
//! by Lazić, Hanafi, Mladenović and Urošević 2010 (doi:10.1016/j.cor.2009.09.010).

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};
use super::structure::{Distance, fix};

parameters! {
    pub struct Settings {
        /// The columns that differ from the relaxation are set free in so many steps: the paper's d.
        steps: usize = 10, Paper, Integer(1, 1_000_000);
        /// The largest radius of the descent after a gain: rhs_max. At 0 there is none.
        radius: usize = 5, Paper, Integer(0, 1_000_000);
    }
}

/// The algorithm `vnds`.
pub struct Vnds;

impl Algorithm<AnyMip> for Vnds {
    const NAME: &'static str = "vnds";
    const SUMMARY: &'static str = "Variable neighbourhood decomposition search (Lazić et al. 2010)";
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
    let root = explorer.incumbent().and_then(|_| explorer.root())?;
    'incumbent: loop {
        let (best, mut columns) = (explorer.incumbent()?, explorer.integers.clone());
        let difference =
            |it: &matheur_mip::Column| (it.value(&best.values) - it.value(&root.values)).abs();
        explorer.rng().shuffle(&mut columns);
        columns.sort_by(|a, b| difference(a).total_cmp(&difference(b)));
        let agreed = columns.partition_point(|it| difference(it) < 1e-6);
        let (mut fixed, mut step) =
            (columns.len(), ((columns.len() - agreed) / settings.steps).max(1));
        while fixed > step {
            fixed -= step;
            let mut model = explorer.model.clone();
            fix(&mut model, columns[..fixed].iter().copied(), &best.values);
            if explorer.improve(&model)?.found.is_some() {
                descend(explorer, settings.radius)?;
                continue 'incumbent;
            } else if fixed < agreed + step {
                step = (fixed / 2).max(1);
            }
        }
        return explorer.finish();
    }
}

/// Variable neighbourhood descent by local branching (Hansen, Mladenović and Urošević 2006, doi:10.1016/j.cor.2005.02.033).
fn descend(explorer: &mut Explorer, largest: usize) -> Result<(), Stop> {
    let (mut rest, mut radius) = (explorer.model.clone(), 1);
    while radius <= largest {
        let centre = explorer.incumbent()?.values;
        let (distance, mut model) =
            (Distance::new(&explorer.model, &explorer.integers, &centre), rest.clone());
        distance.at_most(radius, &mut model);
        let explored = explorer.improve(&model)?;
        radius = match (explored.found, explored.is_complete) {
            (Some(_), is_complete) => {
                distance.beyond(if is_complete { radius } else { 0 }, &mut rest);
                1
            }
            (None, true) => radius + 1,
            (None, false) => break,
        };
    }
    Ok(())
}
