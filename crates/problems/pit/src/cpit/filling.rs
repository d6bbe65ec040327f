//! From an annealed schedule, which is near its limits, to one that is within them and fills them.

use matheur_core::{Rng, Run, Stop};
use matheur_mip::Solver;

use super::annealing::{Annealer, Stage};
use super::formulation::Formulation;
use super::reserve::Reserve;
use super::{Period, Prices, Timetable, Windows};
use crate::Schedule;

/// Of a surface's walk. It goes on, ever stiffer, while it has met no state within the limits.
const SWEEPS: usize = 500;
/// The nodes that the solver may spend on a window.
const NODES: u64 = 100;

/// Walks each surface in turn about its limits, and keeps the best state met that is within them.
pub(super) fn settle<'a>(
    reserve: &'a Reserve,
    mut timetable: Timetable<'a>,
    prices: &Prices,
    run: &mut Run<Schedule>,
) -> Result<Timetable<'a>, Stop> {
    let mine = &reserve.mine;
    let mut walker = Annealer::new(reserve, timetable.clone(), prices.clone());
    for period in 0..mine.periods {
        run.poll()?;
        let worth = prices.since(period + 1).worth(mine);
        let (mut gain, mut best) = (0.0, timetable.is_within_limits(period).then_some(0.0));
        let mut since_best = Vec::new();
        for sweep in 0..4 * SWEEPS {
            if sweep >= SWEEPS && best.is_some() {
                break;
            }
            let share = sweep as f64 / SWEEPS as f64;
            let stage = Stage {
                temperature: 0.4 * libm::pow(0.15, share),
                stiffness: 0.1 * libm::pow(4.0, share),
                is_open_behind: true,
            };
            walker.sweep(period, stage, run.rng(), |block, now| {
                let to = now.period(block);
                gain += worth(block, to) - worth(block, 2 * period + 1 - to);
                since_best.push(block);
                if best.is_none_or(|it| gain > it) && now.is_within_limits(period) {
                    best = Some(gain);
                    since_best.drain(..).for_each(|it| timetable.shift(it, now.period(it)));
                }
            });
        }
        for &block in since_best.iter().rev() {
            walker.undo(block, period);
        }
    }
    if timetable.is_feasible() {
        return Ok(timetable);
    }
    let mut order =
        Vec::from_iter((0..mine.blocks()).filter(|&it| timetable.period(it) < mine.periods));
    order.sort_by_key(|&block| timetable.period(block));
    Ok(Timetable::in_order(mine, order))
}

/// The windows that admit the first `size` crossings of a walk on `surfaces`.
pub(super) fn nearby(
    reserve: &Reserve,
    timetable: &Timetable,
    prices: &Prices,
    surfaces: std::ops::Range<usize>,
    size: usize,
    rng: &mut Rng,
) -> Windows {
    let mut walker = Annealer::new(reserve, timetable.clone(), prices.clone());
    let (mut windows, mut left) = (Windows::around(timetable), size);
    let mut stage = Stage { temperature: 0.1, stiffness: 0.01, is_open_behind: false };
    while left > 0 && stage.temperature < 30.0 {
        for period in surfaces.clone() {
            walker.sweep(period, stage, rng, |block, now| {
                left -= usize::from(left > 0 && windows.admit(block, now.period(block) as Period));
            });
        }
        stage.temperature *= 1.02;
    }
    windows
}

/// Lets the solver choose anew within the windows. The result may pass a limit by the solver's tolerance.
pub(super) fn refill<'a>(
    reserve: &Reserve,
    timetable: &Timetable<'a>,
    windows: &Windows,
    solver: Solver,
    run: &mut Run<Schedule>,
) -> Result<Option<Timetable<'a>>, Stop> {
    let mine = timetable.mine;
    let mut formulation = Formulation::new(mine, windows);
    if timetable.is_feasible() {
        formulation.start_from(timetable);
    }
    let mut inner = run.fork().start(Some(NODES));
    let (result, _) = run.watch(run.inner(None), |watched| {
        solver.solve(&formulation.model, None, &mut inner, &mut |values| {
            let found = formulation.timetable(values);
            reserve.offer(&found, watched).ok()?;
            Some((found.value(), found.periods))
        })
    });
    match result {
        Ok(_) | Err(Stop::WorkLimit) => {
            Ok(inner.take_incumbent().map(|it| Timetable::new(mine, it.1)))
        }
        Err(stop) => Err(run.adopt(stop, &inner)),
    }
}
