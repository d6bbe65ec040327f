//! Relaxation induced neighbourhood search (Danna, Rothberg and Le Pape 2005, doi:10.1007/s10107-004-0518-7).

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};
use super::structure::fix;

const WHOLE: f64 = 1e-6;

parameters! {
    pub struct Settings {
        /// Levels of the tree between two subproblems.
        levels: usize = 3, Ours, Integer(1, 1_000_000);
        /// Dives in a row without a gain, after which the solver gets the whole model.
        dives: usize = 20, Ours, Integer(1, 1_000_000);
    }
}

/// The algorithm `rins`.
pub struct Rins;

impl Algorithm<AnyMip> for Rins {
    const NAME: &'static str = "rins";
    const SUMMARY: &'static str = "Relaxation induced neighbourhood search (Danna et al. 2005)";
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
    let (mut best, root, mut idle) = (explorer.incumbent()?, explorer.root()?, 0);
    // The paper runs inside a solver's tree. Random dives stand in for its nodes.
    while idle < settings.dives {
        let (mut node, mut relaxed) = (explorer.model.clone(), Some(root.clone()));
        idle += 1;
        for level in 0.. {
            let Some(vertex) = relaxed.filter(|it| it.objective < best.cost) else { break };
            let mut fractional = explorer.integers.clone();
            fractional.retain(|it| {
                (it.value(&vertex.values) - it.value(&vertex.values).round()).abs() > WHOLE
            });
            if level % settings.levels == 0 && (level > 0 || idle == 1) || fractional.is_empty() {
                let agreed = explorer.integers.iter().filter(|it| {
                    (it.value(&vertex.values) - it.value(&best.values)).abs() <= WHOLE
                });
                let mut model = explorer.model.clone();
                fix(&mut model, agreed.copied(), &best.values);
                if let Some(found) = explorer.improve(&model)?.found {
                    (best, idle) = (found, 0);
                }
            }
            let Some(&column) = fractional.get(explorer.rng().below(fractional.len())) else {
                break;
            };
            let ((low, high), value) = (node.range(column), column.value(&vertex.values));
            let is_up = explorer.rng().between(0.0, 1.0) < value - value.floor();
            node.narrow(column, if is_up { value.ceil()..=high } else { low..=value.floor() });
            relaxed = explorer.relax(&node)?;
        }
    }
    explorer.finish()
}
