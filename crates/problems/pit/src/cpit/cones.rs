//! A block's cone is all that must be mined with it. It cannot be mined before its cone fits.

use super::{Period, Timetable, Windows};
use crate::Mine;
use crate::graph::Graph;

/// A mine whose cones hold more blocks in all does without them.
const MAX_CONE_BLOCKS: usize = 20_000_000;

/// For each block of a reserve: itself, and all that it needs, directly or not.
pub(super) fn cones(mine: &Mine) -> Option<Graph> {
    let (mut cones, mut last_met_by) = (Graph::default(), vec![usize::MAX; mine.blocks()]);
    for block in 0..mine.blocks() {
        let all = mine.predecessors(block).flat_map(|it| cones.of(it)).copied();
        let cone = Vec::from_iter(
            all.filter(|&it| std::mem::replace(&mut last_met_by[it as usize], block) != block),
        );
        cones.push(cone.into_iter().chain([block as u32]));
        if cones.arcs() > MAX_CONE_BLOCKS {
            return None;
        }
    }
    Some(cones)
}

/// Closes each period to the blocks whose cones do not fit beside what must be mined by then.
pub(super) fn postpone(mine: &Mine, cones: &Graph, windows: &mut Windows) {
    let latest = Timetable::new(mine, windows.latest.clone());
    let (mut due, mut rooms) = (vec![0.0; mine.periods + 1], vec![0.0; mine.periods]);
    for (index, resource) in mine.resources.iter().enumerate() {
        if resource.amounts.iter().any(|&it| it < 0.0) {
            continue;
        }
        let mut room = 0.0;
        for (period, limit) in resource.limits.iter().enumerate() {
            room += limit.loose_most() - latest.load(index, period);
            rooms[period] = room;
        }
        for block in 0..mine.blocks() {
            due.fill(0.0);
            for &other in cones.of(block) {
                due[usize::from(windows.latest[other as usize])] +=
                    resource.amounts[other as usize];
            }
            let mut open = windows.open(block).rev();
            if let Some(period) = open.find(|&it| due[it + 1..].iter().sum::<f64>() > rooms[it]) {
                windows.earliest[block] = period as Period + 1;
            }
        }
    }
}
