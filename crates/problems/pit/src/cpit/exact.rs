//! Branch and bound on the LP relaxation. A branch says whether a block is mined by a period.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::exact::tree::{self, Brancher};

use super::cones::{cones, postpone};
use super::expansion::Expansion;
use super::master::Partition;
use super::reserve::Reserve;
use super::toposort::NO_SHARE;
use super::{Period, Prices, Relaxation, Timetable, Windows, best, bound, decomposition, toposort};
use crate::graph::Graph;
use crate::{Cpit, Exact, Mine, Schedule};

/// A node is pruned once its bound is within this share of the incumbent.
const GAP: f64 = matheur_core::tolerance::TIE;

impl Algorithm<Cpit> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Branch and bound on the LP relaxation, for small mines";
    const WORK: &'static str = "branch-and-bound nodes, and the root's Bienstock-Zuckerberg steps";
    const EXACT: bool = true;
    type Parameters = ();

    fn solve(mine: &Mine, _: &(), run: &mut Run<Schedule>) -> Result<Conclusion, Stop> {
        let reserve = Reserve::new(mine, run)?;
        reserve.offer(&Timetable::empty(&reserve.mine), run)?;
        let Some(relaxation) = bound::relax(&reserve, run)? else { return Ok(Conclusion::Proved) };
        best::warm_up(&reserve, &relaxation, run)?;
        search(&reserve, &relaxation, run.incumbent().map(|it| it.0), run)
            .map(|()| Conclusion::Proved)
    }
}

/// Searches all schedules that earn more than `value`.
pub(super) fn search(
    reserve: &Reserve,
    relaxation: &Relaxation,
    value: Option<f64>,
    run: &mut Run<Schedule>,
) -> Result<(), Stop> {
    let cones = cones(&reserve.mine);
    let mut brancher = Tree { reserve, cones: cones.as_ref(), value, nodes: 0 };
    let root = Node {
        windows: reserve.windows.clone(),
        prices: relaxation.prices.clone(),
        bound: relaxation.bound,
    };
    tree::search(&mut brancher, root, 1, run)
}

struct Node {
    windows: Windows,
    prices: Prices,
    bound: f64,
}

impl tree::Node for Node {
    fn bound(&self) -> f64 {
        -self.bound
    }

    fn bytes(&self) -> usize {
        4 * self.windows.latest.len() + 8 * self.prices.all.len()
    }
}

#[derive(Clone)]
struct Tree<'a> {
    reserve: &'a Reserve,
    cones: Option<&'a Graph>,
    /// The incumbent's.
    value: Option<f64>,
    nodes: u64,
}

impl Brancher for Tree<'_> {
    type Node = Node;
    type Solution = Schedule;

    fn upper(&self) -> f64 {
        self.value.map_or(f64::INFINITY, |it| -it)
    }

    fn note_solution(&mut self, objective: f64, _: &Schedule) {
        self.value = Some(self.value.map_or(objective, |it| it.max(objective)));
    }

    fn cutoff(&self) -> f64 {
        self.value.map_or(f64::INFINITY, |it| -it - GAP * it.abs().max(1.0))
    }

    fn effort(&self) -> u64 {
        self.nodes
    }

    fn expand(
        &mut self,
        node: &mut Node,
        run: &mut Run<Schedule>,
    ) -> Result<Option<[Node; 2]>, Stop> {
        let (mine, windows) = (&self.reserve.mine, &mut node.windows);
        self.nodes += 1;
        windows.propagate(mine);
        self.cones.iter().for_each(|cones| postpone(mine, cones, windows));
        if !windows.propagate(mine) {
            return Ok(None);
        }
        let expansion = Expansion::new(mine, windows);
        if expansion.nodes.is_empty() {
            return self.offer(&Timetable::new(mine, windows.latest.clone()), run).map(|()| None);
        }
        let (partition, prices) =
            (Partition::by(expansion.nodes().map(|it| it.1)), Some(node.prices.clone()));
        let relaxation =
            decomposition::solve(&expansion, partition, prices, -self.cutoff(), run, |run, _| {
                run.poll()
            })?;
        node.bound = node.bound.min(relaxation.bound);
        if -node.bound < self.cutoff() {
            self.offer(&toposort::round(mine, &relaxation.mined_by), run)?;
            self.offer(&toposort::nearest(mine, &relaxation.mined_by), run)?;
        }
        if -node.bound >= self.cutoff() {
            return Ok(None);
        }
        let (block, period) = self.choose(&expansion, &relaxation.mined_by);
        let child = || Node {
            windows: node.windows.clone(),
            prices: relaxation.prices.clone(),
            bound: node.bound,
        };
        let (mut early, mut late) = (child(), child());
        (early.windows.latest[block], late.windows.earliest[block]) =
            (period as Period, period as Period + 1);
        let is_likely = relaxation.mined_by[block * mine.periods + period] >= 0.5;
        Ok(Some(if is_likely { [early, late] } else { [late, early] }))
    }
}

impl Tree<'_> {
    fn offer(&mut self, timetable: &Timetable, run: &mut Run<Schedule>) -> Result<(), Stop> {
        self.reserve.offer(timetable, run)?;
        self.value = run.incumbent().map(|it| it.0);
        Ok(())
    }

    /// The block and period whose two branches both move the most value to a whole share.
    fn choose(&self, expansion: &Expansion, mined_by: &[f64]) -> (usize, usize) {
        let (mine, discounts) = (expansion.mine, expansion.mine.discounts());
        let node = |block: usize, period: usize| block * mine.periods + period;
        let is_split = |node: usize| (NO_SHARE..1.0 - NO_SHARE).contains(&mined_by[node]);
        let (mut above, mut below) = (vec![0.0; mined_by.len()], vec![0.0; mined_by.len()]);
        for (block, period) in
            expansion.nodes().filter(|&(block, period)| is_split(node(block, period)))
        {
            let (own, itself) = (node(block, period), [block as u32]);
            for other in
                self.cones.map_or(&itself[..], |it| it.of(block)).iter().map(|&it| it as usize)
            {
                above[own] +=
                    (1.0 - mined_by[node(other, period)]) * mine.values[other].abs().max(1e-9);
                below[node(other, period)] += mined_by[own] * mine.values[block].abs().max(1e-9);
            }
        }
        let score = |&(block, period): &(usize, usize)| {
            let weight = discounts[period] - 0.99 * discounts[period + 1];
            weight * weight * above[node(block, period)] * below[node(block, period)]
        };
        expansion.nodes().max_by(|a, b| score(a).total_cmp(&score(b))).unwrap_or_default()
    }
}
