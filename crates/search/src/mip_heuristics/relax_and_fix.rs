//! Relax-and-fix: a window moves over the parts. Those before it are fixed, and those after it are relaxed.
//! At a dead end, the window reaches back ever further.

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop};
use matheur_mip::{AnyMip, Model, Point, Program};

use super::explorer::{Explored, Explorer};
use super::parts::{self, Wanted, Windows, marks};
use super::structure::fix;

/// A window that is neither solved nor ruled out is tried so often, each time with four times the effort.
const ATTEMPTS: usize = 3;
const DIVE_ROUNDS: usize = 300;

/// The algorithm `relax-and-fix`.
pub struct RelaxAndFix;

impl Algorithm<AnyMip> for RelaxAndFix {
    const NAME: &'static str = "relax-and-fix";
    const SUMMARY: &'static str =
        "Solves a window of parts, with the earlier ones fixed and the later ones relaxed";
    const WORK: &'static str = "subproblems";
    const FINITE: bool = true;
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

fn search(explorer: &mut Explorer, wanted: &Wanted, windows: &Windows) -> Result<(), Stop> {
    let given = parts::given(explorer, wanted.parts.as_deref())?.into_iter().next();
    let parts = given.unwrap_or_else(|| parts::found(&explorer.model, &explorer.integers, None));
    let step = windows.step(windows.window);
    let (mut first, mut end, mut retreat) = (0, windows.window, step);
    let (mut values, mut dead_ends) = (Vec::new(), 0.0);
    loop {
        explorer.note("dead_ends", dead_ends);
        let is_last = end >= parts.len();
        let mut model = explorer.model.clone();
        if !is_last {
            let is_whole = marks(&model, parts[..end].iter().flatten());
            explorer
                .integers
                .iter()
                .filter(|column| !is_whole[column.index()])
                .for_each(|&column| model.relax(column));
        }
        fix(&mut model, parts[..first].iter().flatten().copied(), &values);
        model.search_lightly();
        // With little effort, the solver's own solutions can be very poor.
        if let Some(start) = explorer.dive_in(&model, DIVE_ROUNDS)? {
            model.start_from(start);
        }
        match solve_window(explorer, &model, is_last, windows.effort)?.found {
            Some(_) if is_last => return Ok(()),
            Some(found) => {
                end += step;
                (first, retreat, values) = (end - windows.window, step, found.values);
            }
            None if first == 0 => return explorer.finish(),
            None => {
                first = first.saturating_sub(retreat);
                retreat *= 2;
                dead_ends += 1.0;
            }
        }
    }
}

/// Only the last window's solutions are the problem's.
fn solve_window(
    explorer: &mut Explorer,
    model: &Model,
    is_last: bool,
    effort: u64,
) -> Result<Explored, Stop> {
    explorer.nodes = effort;
    let mut attempts = 0;
    loop {
        let explored = if is_last {
            explorer.explore(model, None, false)?
        } else {
            explorer.solve_aside(model, None, false)?
        };
        attempts += 1;
        if explored.found.is_some() || explored.is_complete || attempts == ATTEMPTS {
            return Ok(explored);
        }
        explorer.nodes *= 4;
    }
}
