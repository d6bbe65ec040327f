//! The expected-time heuristic of Chicoisne et al. 2012, doi:10.1287/opre.1120.1050.

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use super::reserve::Reserve;
use super::{Period, Timetable, bound};
use crate::{Cpit, Mine, Schedule};

/// A smaller share of a block is the solver's noise.
pub(super) const NO_SHARE: f64 = 1e-7;

/// The algorithm `toposort`.
pub struct Toposort;

impl Algorithm<Cpit> for Toposort {
    const NAME: &'static str = "toposort";
    const SUMMARY: &'static str =
        "Mines the blocks in the order of their expected periods in the LP relaxation";
    const WORK: &'static str = "Bienstock-Zuckerberg steps";
    const FINITE: bool = true;
    type Parameters = ();

    fn solve(mine: &Mine, _: &(), run: &mut Run<Schedule>) -> Result<Conclusion, Stop> {
        let reserve = Reserve::new(mine, run)?;
        reserve.offer(&Timetable::empty(&reserve.mine), run)?;
        let Some(relaxation) = bound::relax(&reserve, run)? else { return Ok(Conclusion::Proved) };
        reserve.offer(&round(&reserve.mine, &relaxation.mined_by), run)?;
        Ok(Conclusion::Unproved)
    }
}

/// Each block that the LP touches goes into the first period with room. Of equal blocks, the higher
/// goes first. Lower limits may be missed.
pub(super) fn round<'a>(mine: &'a Mine, mined_by: &[f64]) -> Timetable<'a> {
    let mut expected: Vec<u64> = Vec::new();
    for (block, shares) in mined_by.chunks(mine.periods).enumerate() {
        let own = (shares.iter().map(|it| 1.0 - it).sum::<f64>() / NO_SHARE).round() as u64;
        expected.push(mine.predecessors(block).map(|it| expected[it]).fold(own, u64::max));
    }
    let mut order = Vec::from_iter(
        (0..mine.blocks()).filter(|&it| mined_by[(it + 1) * mine.periods - 1] > NO_SHARE),
    );
    order.sort_by_key(|&block| expected[block]);
    Timetable::in_order(mine, order)
}

/// Each block goes into the period by which the LP has mined half of it. Any limit may be missed.
pub(super) fn nearest<'a>(mine: &'a Mine, mined_by: &[f64]) -> Timetable<'a> {
    let mut periods: Vec<Period> = Vec::new();
    for (block, shares) in mined_by.chunks(mine.periods).enumerate() {
        let own = shares.iter().filter(|&&it| it < 0.5).count() as Period;
        periods.push(mine.predecessors(block).map(|it| periods[it]).fold(own, Period::max));
    }
    Timetable::new(mine, periods)
}
