//! A large step for some surfaces between periods: the LP, with a bonus for each block that stays on its
//! side. Without the bonus the LP would take a share of a large shell. With it, it moves whole lobes of
//! the surfaces, which single blocks cannot do, and leaves few blocks split.

use std::ops::Range;

use matheur_core::{Rng, Run, Stop};

use super::expansion::Expansion;
use super::master::Partition;
use super::reserve::Reserve;
use super::{Period, Prices, Timetable, Windows, decomposition, toposort};

/// Each LP is drawn to the last one's solution, by so many times the last bonus.
const TIGHTENING: f64 = 2.0;
const MAX_LPS: usize = 6;
/// They end once rounding moves no more than so many blocks for each surface.
const SPLIT: f64 = 10.0;

/// The result is near the limits, but may pass them. `bonuses` has the first one for each surface.
pub(super) fn reshape<'a, S>(
    reserve: &'a Reserve,
    centre: &Timetable,
    prices: &Prices,
    surfaces: Range<usize>,
    bonuses: &[f64],
    run: &mut Run<S>,
) -> Result<Timetable<'a>, Stop> {
    let (mine, mut windows) = (&reserve.mine, Windows::around(centre));
    for block in 0..mine.blocks() {
        let period = centre.period(block);
        windows.earliest[block] -= Period::from(surfaces.contains(&period.wrapping_sub(1)));
        windows.latest[block] += Period::from(surfaces.contains(&period));
        // A draft that passes a limit may be earlier than any schedule can be.
        windows.earliest[block] = windows.earliest[block].max(reserve.windows.earliest[block]);
        windows.latest[block] = windows.latest[block].max(windows.earliest[block]);
    }
    let mut expansion = Expansion::new(mine, &windows);
    let mut shares = Vec::from_iter(
        expansion.nodes().map(|(block, period)| f64::from(centre.period(block) <= period)),
    );
    let (mut prices, mut factor, mut mined_by) = (prices.clone(), 1.0, Vec::new());
    for _ in 0..MAX_LPS {
        let nodes = || expansion.nodes().zip(&shares);
        let partition =
            Partition::by(nodes().map(|((_, period), share)| (period, share.to_bits())));
        expansion.bonuses = nodes()
            .map(|((_, period), share)| factor * bonuses[period] * (2.0 * share - 1.0))
            .collect();
        let relaxation = decomposition::solve(
            &expansion,
            partition,
            Some(prices),
            f64::NEG_INFINITY,
            run,
            |run, _| run.poll(),
        )?;
        (prices, mined_by) = (relaxation.prices, relaxation.mined_by);
        if mined_by.is_empty() {
            return Ok(Timetable::new(mine, centre.periods.clone()));
        }
        shares = expansion
            .nodes()
            .map(|(block, period)| mined_by[block * mine.periods + period])
            .collect();
        if shares.iter().map(|it| it.min(1.0 - it)).sum::<f64>() <= SPLIT * surfaces.len() as f64 {
            break;
        }
        factor *= TIGHTENING;
    }
    Ok(toposort::nearest(mine, &mined_by))
}

/// Moves a random block across one of the surfaces, with all that it needs or that needs it.
pub(super) fn kick(reserve: &Reserve, timetable: &mut Timetable, surface: usize, rng: &mut Rng) {
    let is_earlier = rng.below(2) == 0;
    let (from, to) = if is_earlier { (surface + 1, surface) } else { (surface, surface + 1) };
    let may_move = |&block: &usize| {
        timetable.period(block) == from && usize::from(reserve.windows.earliest[block]) <= to
    };
    let blocks = Vec::from_iter((0..reserve.mine.blocks()).filter(may_move));
    let mut waiting = Vec::from_iter(blocks.get(rng.below(blocks.len())).copied());
    let arcs = if is_earlier { &reserve.mine.needs } else { &reserve.frees };
    while let Some(block) = waiting.pop() {
        if timetable.period(block) == from {
            timetable.shift(block, to);
            waiting.extend(arcs.of(block).iter().map(|&it| it as usize));
        }
    }
}
