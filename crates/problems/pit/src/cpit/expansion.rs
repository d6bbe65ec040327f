//! The graph with a node for each block and open period, which says "mined by then". A closure of
//! it is a schedule that keeps the precedences.

use matheur_core::tolerance::Sum;

use super::prices::at_most;
use super::{Prices, Windows};
use crate::Mine;
use crate::graph::Graph;

pub(super) struct Expansion<'a> {
    pub(super) mine: &'a Mine,
    pub(super) windows: &'a Windows,
    pub(super) graph: Graph,
    /// Each node's block and period.
    pub(super) nodes: Vec<(u32, u16)>,
    /// What each node earns besides. With any, the LP is no relaxation.
    pub(super) bonuses: Vec<f64>,
}

impl<'a> Expansion<'a> {
    pub(super) fn new(mine: &'a Mine, windows: &'a Windows) -> Self {
        // Period by period, so that neighbours lie near each other in memory.
        let (mut graph, mut nodes) = (Graph::default(), Vec::new());
        let mut count = 0..;
        let mut number = |period: usize| -> Vec<Option<u32>> {
            let is_open = |block| windows.open(block).contains(&period);
            (0..mine.blocks())
                .map(|block| if is_open(block) { count.next() } else { None })
                .collect()
        };
        let mut now = number(0);
        for period in 0..mine.periods {
            let next = number(period + 1);
            for block in (0..mine.blocks()).filter(|&it| now[it].is_some()) {
                graph.push(mine.predecessors(block).filter_map(|it| now[it]).chain(next[block]));
                nodes.push((block as u32, period as u16));
            }
            now = next;
        }
        Self { mine, windows, graph, nodes, bonuses: Vec::new() }
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.nodes.iter().map(|&(block, period)| (block as usize, period.into()))
    }

    /// The Lagrangian value of the empty closure, and what each node adds to it. None is too low.
    pub(super) fn weights(&self, prices: &Prices) -> (f64, Vec<f64>) {
        let (mine, discounts, gain) = (self.mine, self.mine.discounts(), prices.gain(self.mine));
        let latest = (0..mine.blocks()).map(|block| (block, self.windows.open(block).end));
        let decided = latest.filter(|it| it.1 < mine.periods).flat_map(|(block, period)| {
            let paid = prices
                .of(period)
                .iter()
                .zip(&mine.resources)
                .map(move |(price, it)| -price * it.amounts[block]);
            paid.chain([discounts[period] * mine.values[block]])
        });
        let base = at_most(Sum::of(prices.rents(mine).chain(decided).map(at_most)));
        let mut weights = Vec::from_iter(self.nodes().map(|(block, period)| gain(block, period)));
        weights.iter_mut().zip(&self.bonuses).for_each(|(weight, bonus)| *weight += bonus);
        (base, weights)
    }

    /// The shares of all blocks and periods, from those of the nodes.
    pub(super) fn mined_by(&self, shares: impl Iterator<Item = f64>) -> Vec<f64> {
        let periods = self.mine.periods;
        let decided = |&latest: &u16| (0..periods).map(move |it| f64::from(it >= latest.into()));
        let mut all: Vec<f64> = self.windows.latest.iter().flat_map(decided).collect();
        self.nodes()
            .zip(shares)
            .for_each(|((block, period), it)| all[block * periods + period] = it);
        all
    }
}
