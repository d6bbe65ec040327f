//! The tree over the setups, with reliability branching (Achterberg, Koch and Martin 2005).

use matheur_core::tolerance::{TIE, rounding};
use matheur_core::{Conclusion, Run, Stop};
use matheur_search::exact::tree::{self, Brancher};

use super::master::{Basis, Ending, Master};
use super::pricing::Decided;
use crate::{Instance, Solution};

/// A node is pruned within this share of the incumbent.
const GAP: f64 = TIE;
/// A branch's mean gain is trusted after so many trials, and follows about so many of the last.
const RELIABLE: f64 = 8.0;
const MEMORY: f64 = 50.0;
/// A setup whose share is nearly whole can still gain much.
const LEAST_DISTANCE: f64 = 0.1;
/// The trials end after so many in a row that do not beat the best.
const LOOKAHEAD: u32 = 3;
/// The tree gets so many times a dive's pivots before the next dive.
const DIVE_PAUSE: u64 = 20;

pub(super) fn search(instance: &Instance, run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
    let Instance { items, periods, .. } = instance;
    let dearest = items.iter().map(|it| {
        *periods as f64 * (it.setup_cost + it.holding_cost * it.demands.iter().sum::<f64>())
    });
    let mut master = Master::new(instance);
    let root = Node {
        bound: 0.0,
        decided: vec![Decided::default(); items.len()],
        basis: Basis::first(instance, &mut master.pricer),
        origin: None,
    };
    let mut tree = Tree {
        instance,
        master,
        ceiling: 2.0 * dearest.sum::<f64>() + 1.0,
        best: f64::INFINITY,
        doubt: f64::INFINITY,
        next_dive: 0,
        history: vec![[Mean::default(); 2]; items.len() * periods],
    };
    tree::search(&mut tree, root, run.threads(), run)?;
    Ok(if tree.doubt < tree.cutoff() { Conclusion::Unproved } else { run.exhausted() })
}

#[derive(Clone)]
struct Node {
    bound: f64,
    decided: Vec<Decided>,
    basis: Basis,
    /// The branch that made it, unless its gain is known already.
    origin: Option<Branch>,
}

#[derive(Clone, Copy)]
struct Branch {
    /// By item, and within it by period.
    setup: usize,
    is_on: bool,
    /// How far it moves the setup's share.
    distance: f64,
}

impl tree::Node for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.decided[..]) + self.basis.bytes()
    }
}

/// Of a branch's gains for a unit of distance.
#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: f64,
}

#[derive(Clone)]
struct Tree<'a> {
    instance: &'a Instance,
    master: Master<'a>,
    /// Above the cost of any solution.
    ceiling: f64,
    best: f64,
    /// The least bound of the nodes that rounding errors kept from being settled.
    doubt: f64,
    history: Vec<[Mean; 2]>,
    /// In pivots.
    next_dive: u64,
}

impl Tree<'_> {
    /// Solves the node's LP, and learns from its gain.
    fn solve(&mut self, node: &mut Node) -> Ending {
        self.master.pricer.decide(&node.decided);
        let (cutoff, before) = (self.cutoff(), node.bound);
        let fine = (cutoff - before).min(0.02 * before).max(1e-4 * before);
        let ending = self.master.solve(
            &mut node.basis,
            if before > 0.0 { fine } else { self.ceiling },
            cutoff,
        );
        node.bound = before.max(ending.bound);
        if let Some(Branch { setup, is_on, distance }) = node.origin.take() {
            let mean = &mut self.history[setup][usize::from(is_on)];
            let gain =
                (node.bound.min(cutoff).min(1.05 * before) - before) / distance.max(LEAST_DISTANCE);
            mean.count += 1.0;
            mean.value += (gain - mean.value) / mean.count.min(MEMORY);
        }
        ending
    }

    /// The setups that only some plans of a mix have, each with its share.
    fn fractional(&self, node: &Node) -> Vec<(usize, f64)> {
        let mut setups = Vec::new();
        for item in 0..node.decided.len() {
            let mix = node.basis.mix(item);
            let (some, all) = mix
                .clone()
                .fold((0, u64::MAX), |(some, all), it| (some | it.0.setups, all & it.0.setups));
            for period in (0..self.instance.periods).filter(|it| (some & !all) >> it & 1 == 1) {
                let share = mix.clone().filter(|it| it.0.setups >> period & 1 == 1).map(|it| it.1);
                setups.push((item * self.instance.periods + period, share.sum()));
            }
        }
        setups
    }

    fn offer(&mut self, basis: &Basis, run: &mut Run<Solution>) -> Result<(), Stop> {
        let Instance { items, periods, capacity } = self.instance;
        let (mut production, mut cost, mut loads) = (Vec::new(), 0.0, vec![0.0; *periods]);
        for (index, item) in items.iter().enumerate() {
            let (mut amounts, total) =
                (vec![0.0; *periods], basis.mix(index).map(|it| it.1).sum::<f64>());
            for (plan, share) in basis.mix(index) {
                let mut made = 0;
                for (due, demand) in item.demands.iter().enumerate() {
                    made = if plan.lots >> due & 1 == 1 { due } else { made };
                    amounts[made] += share / total * demand;
                    cost += share / total * demand * item.holding_cost * (due - made) as f64;
                }
            }
            for (load, amount) in loads.iter_mut().zip(&amounts).filter(|it| *it.1 > 0.0) {
                *load += item.setup_time + item.unit_time * amount;
                cost += item.setup_cost;
            }
            production.push(amounts);
        }
        if cost >= self.best || loads.iter().any(|&it| it > capacity + 0.5 * rounding(it)) {
            return Ok(());
        }
        self.best = cost;
        run.offer(cost, Solution { production })
    }

    fn children(&self, node: &Node, (setup, share): (usize, f64)) -> [Node; 2] {
        [false, true].map(|is_on| {
            let distance = if is_on { 1.0 - share } else { share };
            let mut child =
                Node { origin: Some(Branch { setup, is_on, distance }), ..node.clone() };
            let decided = &mut child.decided[setup / self.instance.periods];
            *(if is_on { &mut decided.on } else { &mut decided.off }) |=
                1 << (setup % self.instance.periods);
            child
        })
    }

    /// Seeks a solution: decides the setup that is nearest to being on, and goes on with the better child.
    fn dive(&mut self, node: &Node, run: &mut Run<Solution>) -> Result<(), Stop> {
        let (mut node, before) = (node.clone(), self.master.pivots);
        while node.bound < self.cutoff() {
            run.poll()?;
            let Some(setup) = self.fractional(&node).into_iter().max_by(|a, b| a.1.total_cmp(&b.1))
            else {
                self.offer(&node.basis, run)?;
                break;
            };
            let mut children = Vec::from(self.children(&node, setup));
            children.retain_mut(|it| self.solve(it).is_solved);
            let Some(child) = children.into_iter().min_by(|a, b| a.bound.total_cmp(&b.bound))
            else {
                break;
            };
            node = child;
        }
        self.next_dive = self.master.pivots + DIVE_PAUSE * (self.master.pivots - before);
        Ok(())
    }

    /// Tries the most promising setups, and takes the one whose children gain most.
    fn split(&mut self, node: &Node, mut setups: Vec<(usize, f64)>) -> Option<[Node; 2]> {
        let (cutoff, floor) =
            (self.cutoff(), 0.01 * (self.cutoff() - node.bound).min(0.01 * node.bound));
        let score = |gains: [f64; 2]| {
            gains.map(|it| it.min(cutoff - node.bound) + floor).iter().product::<f64>()
        };
        let guess = |history: &[[Mean; 2]], &(setup, share): &(usize, f64)| {
            let [off, on] = history[setup];
            match off.count.min(on.count) < 1.0 {
                true => [f64::INFINITY; 2],
                false => [
                    off.value * share.max(LEAST_DISTANCE),
                    on.value * (1.0 - share).max(LEAST_DISTANCE),
                ],
            }
        };
        setups.sort_by(|a, b| {
            score(guess(&self.history, b)).total_cmp(&score(guess(&self.history, a)))
        });
        let (mut best, mut idle): (Option<(f64, [Node; 2])>, _) = (None, 0);
        for setup in setups {
            let (mut gains, [off, on]) = (guess(&self.history, &setup), self.history[setup.0]);
            let is_known = off.count.min(on.count) >= RELIABLE;
            if is_known && best.as_ref().is_some_and(|it| it.0 >= score(gains)) {
                continue;
            }
            let mut children = self.children(node, setup);
            if !is_known {
                gains = children.each_mut().map(|child| {
                    self.solve(child);
                    child.bound - node.bound
                });
            }
            if gains[1] < gains[0] {
                children.reverse();
            }
            if children[1].bound >= cutoff {
                return Some(children);
            } else if best.as_ref().is_none_or(|it| score(gains) > it.0) {
                (best, idle) = (Some((score(gains), children)), 0);
            } else if idle >= LOOKAHEAD {
                break;
            } else {
                idle += 1;
            }
        }
        best.map(|it| it.1)
    }
}

impl Brancher for Tree<'_> {
    type Node = Node;
    type Solution = Solution;

    fn upper(&self) -> f64 {
        self.best.min(self.doubt)
    }

    fn note_solution(&mut self, cost: f64, _: &Solution) {
        self.best = self.best.min(cost);
    }

    fn cutoff(&self) -> f64 {
        ((1.0 - GAP) * self.best).min(self.ceiling)
    }

    fn effort(&self) -> u64 {
        1000 * self.master.pivots
    }

    fn merge(&mut self, clones: Vec<&mut Self>) {
        self.doubt = clones.iter().map(|it| it.doubt).fold(self.doubt, f64::min);
        clones.into_iter().for_each(|it| it.doubt = self.doubt);
    }

    fn expand(
        &mut self,
        node: &mut Node,
        run: &mut Run<Solution>,
    ) -> Result<Option<[Node; 2]>, Stop> {
        let Ending { last_bound, is_solved, .. } = self.solve(node);
        let mut setups = Vec::new();
        if is_solved && node.bound < self.cutoff() {
            setups = self.fractional(node);
            if setups.is_empty() {
                self.offer(&node.basis, run)?;
            }
        }
        if node.bound >= self.cutoff() {
            return Ok(None);
        }
        let periods = self.instance.periods;
        if is_solved {
            // The bound has an allowance for rounding, which also covers these sums.
            let gap = self.cutoff() - last_bound;
            (0..node.decided.len())
                .for_each(|it| node.decided[it] = self.master.pricer.forced(it, gap));
        }
        if is_solved && self.master.pivots >= self.next_dive {
            self.dive(node, run)?;
        }
        let is_open = |setup: &usize| {
            let Decided { on, off } = node.decided[setup / periods];
            (on | off) >> (setup % periods) & 1 == 0
        };
        setups.retain(|it| is_open(&it.0));
        if setups.is_empty() {
            // Rounding errors hide the way on, so any setup will do.
            setups.extend((0..self.history.len()).find(is_open).map(|it| (it, 0.5)));
        }
        let children = self.split(node, setups);
        self.doubt = if children.is_none() { self.doubt.min(node.bound) } else { self.doubt };
        Ok(children)
    }
}
