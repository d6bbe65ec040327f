//! What a report tells of a schedule in phases: its mine, its size, and its worth under MineLib's rules.

use matheur_core::Facts;

use super::from_the_top;
use crate::cpit::Timetable;
use crate::{Mine, Phases, Schedule, checker};

pub(crate) fn facts(mine: &Mine, Phases { phases, period_of, .. }: &Phases) -> Facts {
    let mined = || period_of.iter().enumerate().filter_map(|(block, it)| Some((block, (*it)?)));
    let is_early = |&(block, period): &(usize, usize)| {
        mine.predecessors(block).any(|it| period_of[it].is_none_or(|it| it > period))
    };
    let capacity =
        |is_mining| mine.capacities().find(|it| mine.is_mining(it.0) == is_mining).map(|it| it.2);
    let count = |count: usize| Some(count as f64);
    let horizon = Some(mine.periods).filter(|&it| it > 0);
    let facts = [
        ("blocks", count(mine.blocks())),
        ("precedences", count(mine.needs.arcs())),
        ("mining_capacity", capacity(true)),
        ("plant_capacity", capacity(false)),
        ("discount_rate", Some(mine.discount_rate)),
        ("slope", mine.cone.map(|it| it.slope)),
        ("phases", count(phases.len())),
        ("cones", count(phases.iter().map(Vec::len).sum())),
        ("periods", count(mined().map(|it| it.1 + 1).max().unwrap_or(0))),
        ("early_blocks", count(mined().filter(is_early).count())),
        ("minelib_periods", horizon.and_then(count)),
        ("late_blocks", horizon.and_then(|end| count(mined().filter(|it| it.1 >= end).count()))),
        (
            "minelib_value",
            horizon.and_then(|_| {
                checker::schedule(mine, &under_minelib(mine, period_of)).validate(None).ok()
            }),
        ),
    ];
    facts.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
}

/// The blocks in their order, each after those of MineLib's predecessors that it lacks. One waits if
/// its period is full by then, and stays if no period is left. A schedule that keeps the rules is unchanged.
fn under_minelib(mine: &Mine, period_of: &[Option<usize>]) -> Schedule {
    let mut order =
        Vec::from_iter(from_the_top(mine).into_iter().filter_map(|it| Some((period_of[it]?, it))));
    order.sort_by_key(|it| it.0);
    let (mut timetable, mut is_placed) = (Timetable::empty(mine), vec![false; mine.blocks()]);
    for (period, block) in order {
        let mut path = vec![block];
        while let Some(&block) = path.last() {
            if let Some(above) = mine.predecessors(block).find(|&it| !is_placed[it]) {
                path.push(above);
                continue;
            }
            if !std::mem::replace(&mut is_placed[block], true) {
                timetable.place(block, period);
            }
            path.pop();
        }
    }
    Schedule { period_of: timetable.periods().collect() }
}
