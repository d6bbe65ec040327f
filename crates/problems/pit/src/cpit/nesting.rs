//! Branch and bound over the best pits of the single periods. Their values add up to a bound that is far
//! below the LP's, and once each pit lies within the next they are a schedule that is near its limits.
//! A branch is on a block that one pit has and the next one lacks.

use std::collections::BinaryHeap;
use std::rc::Rc;

use matheur_core::{Run, Stop};

use super::boundary::{self, Boundary, Bounded, Decision, Frontier};
use super::reserve::Reserve;
use super::{Period, Prices, Timetable};

/// The search ends after so many LPs times blocks, which bounds its memory.
const MAX_EFFORT: usize = 1_000_000_000;

#[derive(Clone)]
struct Node {
    decisions: Vec<Decision>,
    frontiers: Vec<Rc<Frontier>>,
}

pub(super) struct Nesting<'a> {
    reserve: &'a Reserve,
    boundaries: Vec<Boundary<'a>>,
    open: BinaryHeap<Bounded<Node>>,
    /// The next node of the dive.
    diving: Option<Bounded<Node>>,
    /// The highest bound of a node whose pits are nested.
    closed: f64,
    /// The LPs that it has solved, and those that it has been allowed.
    solved: usize,
    credit: usize,
}

impl<'a> Nesting<'a> {
    /// None unless the mine has capacities, and no other limits.
    pub(super) fn new<S>(
        reserve: &'a Reserve,
        prices: &Prices,
        run: &mut Run<S>,
    ) -> Result<Option<Self>, Stop> {
        let periods = reserve.mine.periods;
        if !reserve.is_pit || reserve.mine.resources.is_empty() {
            return Ok(None);
        }
        let mut nesting = Self {
            reserve,
            boundaries: (0..periods).map(|it| Boundary::new(reserve, prices, it)).collect(),
            open: BinaryHeap::new(),
            closed: f64::NEG_INFINITY,
            diving: None,
            solved: 0,
            credit: 0,
        };
        let root = Node {
            decisions: vec![],
            frontiers: (0..periods).map(|_| Rc::new(Frontier::root())).collect(),
        };
        let root = nesting.evaluate(root, run)?;
        nesting.open.extend(root);
        run.prove_bound(nesting.bound());
        Ok(Some(nesting))
    }

    pub(super) fn has_nested(&self) -> bool {
        self.closed > f64::NEG_INFINITY
    }

    fn bound(&self) -> f64 {
        self.open
            .peek()
            .into_iter()
            .chain(&self.diving)
            .fold(self.closed, |most, it| it.0.max(most))
    }

    /// Solves about so many more LPs, in dives from the best node along the better branches. A dive ends at
    /// nested pits, which are returned, or at a bound of `least`.
    pub(super) fn advance<S>(
        &mut self,
        lps: usize,
        least: f64,
        run: &mut Run<S>,
    ) -> Result<Option<Timetable<'a>>, Stop> {
        self.credit += lps;
        while self.solved < self.credit && self.solved < self.max_solved() {
            self.open.extend(self.diving.take_if(|it| it.0 <= least));
            let is_promising = self.open.peek().is_some_and(|it| it.0 > least);
            let next = self.diving.take().or_else(|| is_promising.then(|| self.open.pop())?);
            let Some(Bounded(bound, node)) = next else { break };
            let Some((period, strays)) = self.conflict(&node) else {
                self.closed = self.closed.max(bound);
                return Ok(Some(self.timetable(&node)));
            };
            let (block, mut children) =
                (boundary::middle(self.reserve, &strays, run.rng()), vec![]);
            for is_mined in [true, false] {
                let mut child = node.clone();
                child.decisions.push((block, period, is_mined));
                children.extend(self.evaluate(child, run)?);
            }
            children.sort();
            self.diving = children.pop();
            self.open.extend(children);
            run.prove_bound(self.bound());
        }
        Ok(None)
    }

    fn max_solved(&self) -> usize {
        MAX_EFFORT / self.reserve.mine.blocks().max(10_000)
    }

    fn evaluate<S>(
        &mut self,
        mut node: Node,
        run: &mut Run<S>,
    ) -> Result<Option<Bounded<Node>>, Stop> {
        run.spend()?;
        let reserve = self.reserve;
        let Some(windows) = boundary::narrow(reserve, &reserve.windows, &node.decisions) else {
            return Ok(None);
        };
        for (boundary, frontier) in self.boundaries.iter().zip(&mut node.frontiers) {
            let mut searched = Frontier::clone(frontier);
            let nodes = boundary.search(&mut searched, &windows, run)?;
            if searched.bound() == f64::NEG_INFINITY {
                return Ok(None);
            }
            if nodes > 0 || !Rc::ptr_eq(&searched.pit, &frontier.pit) {
                self.solved += nodes;
                *frontier = Rc::new(searched);
            }
        }
        Ok(Some(Bounded(node.frontiers.iter().map(|it| it.bound()).sum(), node)))
    }

    /// The period whose pit has the most value outside the next one, and those blocks.
    fn conflict(&self, node: &Node) -> Option<(usize, Vec<u32>)> {
        let (mine, discounts) = (&self.reserve.mine, self.reserve.mine.discounts());
        let conflicts = node.frontiers.windows(2).enumerate().map(|(period, pair)| {
            let is_stray =
                |&block: &u32| pair[0].pit[block as usize] && !pair[1].pit[block as usize];
            (period, Vec::from_iter((0..mine.blocks() as u32).filter(is_stray)))
        });
        let size = |(period, strays): &(usize, Vec<u32>)| {
            discounts[*period]
                * strays.iter().map(|&it| mine.values[it as usize].abs()).sum::<f64>()
        };
        conflicts.filter(|it| !it.1.is_empty()).max_by(|a, b| size(a).total_cmp(&size(b)))
    }

    fn timetable(&self, node: &Node) -> Timetable<'a> {
        let period = |block: usize| node.frontiers.iter().filter(|it| !it.pit[block]).count();
        let periods = (0..self.reserve.mine.blocks()).map(|it| period(it) as Period);
        Timetable::new(&self.reserve.mine, periods.collect())
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::{Algorithm, Budget, Problem, ReadOptions, Sense};
    use matheur_testing::cases;

    use super::*;
    use crate::cpit::bound;
    use crate::{Cpit, Exact, Schedule};

    /// Sixty blocks in three rows, of few different weights, for three periods.
    fn mine(seed: u64) -> crate::Mine {
        let (mut rng, resources) = (matheur_core::Rng::new(seed), 1 + seed as usize % 2);
        let rows = |count: usize, row: &mut dyn FnMut(usize) -> String| -> String {
            (0..count).map(|it| row(it) + "\n").collect()
        };
        let text = format!(
            "TYPE: CPIT\nNBLOCKS: 60\nNPERIODS: 3\nNRESOURCE_SIDE_CONSTRAINTS: {resources}\n\
             DISCOUNT_RATE: 0.2\nOBJECTIVE_FUNCTION:\n{}RESOURCE_CONSTRAINT_LIMITS:\n{}\
             RESOURCE_CONSTRAINT_COEFFICIENTS:\n{}PRECEDENCES:\n{}",
            rows(60, &mut |it| format!("{it} {}", rng.below(10 + it) as i64 - 10)),
            rows(3 * resources, &mut |it| format!("{} {} L 20", it / 3, it % 3)),
            rows(60 * resources, &mut |it| format!("{} {} {}", it % 60, it / 60, 1 + rng.below(2))),
            rows(60, &mut |it| match it.checked_sub(20) {
                Some(above) => format!("{it} 2 {above} {}", above / 20 * 20 + (above + 1) % 20),
                None => format!("{it} 0"),
            }),
        );
        Cpit::read(&text, &ReadOptions::default()).unwrap()
    }

    #[test]
    fn the_bound_lies_between_the_optimum_and_the_lp_and_the_pits_are_schedules() {
        let mut tighter = 0;
        for seed in cases(12) {
            let start = || Run::<Schedule>::new(Sense::Maximise, Budget::default(), seed);
            let (mine, mut exact, mut run) = (mine(seed), start(), start());
            <Exact as Algorithm<Cpit>>::solve(&mine, &(), &mut exact).unwrap();
            let (optimum, run) = (exact.incumbent().unwrap().0, &mut run);
            let reserve = Reserve::new(&mine, run).unwrap();
            let relaxation = bound::relax(&reserve, run).unwrap().unwrap();
            let mut nesting = Nesting::new(&reserve, &relaxation.prices, run).unwrap().unwrap();
            while let Some(found) = nesting.advance(1000, f64::NEG_INFINITY, run).unwrap() {
                let follows = |block: usize| {
                    let mut above = reserve.mine.predecessors(block);
                    above.all(|it| found.period(it) <= found.period(block))
                };
                assert!((0..reserve.mine.blocks()).all(follows), "seed {seed}");
            }
            assert!(nesting.has_nested() && nesting.bound() >= optimum, "seed {seed}");
            tighter += usize::from(nesting.bound() < 0.999 * relaxation.bound);
        }
        assert!(tighter >= 6, "{tighter}");
    }
}
