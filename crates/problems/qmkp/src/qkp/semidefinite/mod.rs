//! Branch and bound on a semidefinite relaxation (Helmberg, Rendl and Weismantel 2000), until a node is
//! small enough for the upper planes. `docs/problems/qmkp.md` explains the method.

mod certificate;
mod cholesky;
mod node;
mod planes;
mod rounding;
mod vectors;

use matheur_core::{Run, Stop};

use super::branch::Found;
use super::{Goal, Knapsack};
use certificate::Certificate;
use node::Node;
use planes::{Planes, Rival};

/// With at most so many free items, a node is left to the upper planes.
const SMALL: usize = 20;
/// A node is bounded again, and not split, if no more than this share of its free items stays free.
const SHRUNK: f64 = 0.85;

/// Which of the sets that meet a goal are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    All,
    /// Those to which no item can be added are enough, since no profit is negative.
    Full,
}

/// As [`super::branch::search`], but far sooner where a set has many items and many pairs earn.
pub(crate) fn search<S>(
    knapsack: &Knapsack,
    wanted: Wanted,
    goal: &mut Goal,
    run: &mut Run<S>,
    found: &mut Found<S>,
) -> Result<(), Stop> {
    let mut root = Node::root(knapsack, wanted == Wanted::Full);
    rounding::guess_shares(&mut root, knapsack);
    let mut search = Search { knapsack, least: &mut goal.least, run, found, effort: 0 };
    let (mut result, mut waiting, mut rival) = (search.round(&root), vec![root], None);
    while result.is_ok()
        && let Some(mut node) = waiting.pop()
    {
        match search.expand(&mut node, &mut rival) {
            Ok(children) => waiting.extend(children.into_iter().flatten()),
            Err(stop) => {
                waiting.push(node);
                result = Err(stop);
            }
        }
    }
    let own = waiting.iter().map(|it| it.ceiling).fold(f64::NEG_INFINITY, f64::max);
    goal.open_bound = rival.map_or(own, |it| it.ceiling().min(own));
    result
}

struct Search<'a, 'run, S> {
    knapsack: &'a Knapsack,
    least: &'a mut f64,
    run: &'a mut Run<'run, S>,
    found: &'a mut Found<'a, S>,
    /// In entries of a matrix that were swept.
    effort: u64,
}

impl<S> Search<'_, '_, S> {
    fn offer(&mut self, items: &[usize], value: f64) -> Result<(), Stop> {
        if value >= *self.least && !items.is_empty() {
            *self.least = (self.found)(items, value, self.run)?;
        }
        Ok(())
    }

    fn round(&mut self, node: &Node) -> Result<(), Stop> {
        let (value, items) = rounding::round(node, self.knapsack, self.run.rng());
        self.offer(&items, value)
    }

    /// The last child is the more promising.
    fn expand(
        &mut self,
        node: &mut Node,
        rival: &mut Option<Rival>,
    ) -> Result<Option<[Node; 2]>, Stop> {
        if let Some(rival) = rival {
            rival.catch_up(self)?;
            node.ceiling = node.ceiling.min(rival.ceiling());
        }
        if node.ceiling < *self.least {
            return Ok(None);
        }
        self.run.spend()?;
        let is_root = self.effort == 0;
        let Some(losses) = self.tighten(node)? else { return Ok(None) };
        if is_root {
            *rival = Rival::new(node, self.knapsack);
        }
        Ok(Some(self.split(node, &losses)))
    }

    /// Bounds the node and decides items. Returns the losses of those that stay free, unless the node
    /// is settled.
    fn tighten(&mut self, node: &mut Node) -> Result<Option<Vec<[f64; 2]>>, Stop> {
        let knapsack = self.knapsack;
        if !node.narrow(knapsack) {
            return Ok(None);
        }
        loop {
            let size = node.free.len();
            if size <= SMALL {
                let mut planes = Planes::new(node, knapsack);
                while let Some(effort) = planes.next_effort() {
                    self.effort += effort;
                    planes.step(self)?;
                }
                return Ok(None);
            }
            let estimate = vectors::ascend(node, knapsack, *self.least, self.run)?;
            self.effort += (size * size * (estimate.sweeps + size / 16)) as u64;
            if estimate.value >= *self.least {
                self.round(node)?;
            }
            let certificate = Certificate::new(node, knapsack, &estimate, *self.least, self.run)?;
            node.ceiling = node.ceiling.min(certificate.bound);
            if node.ceiling < *self.least {
                return Ok(None);
            }
            let mut losses = certificate.losses(node, self.run)?;
            let gap = certificate.bound - *self.least;
            if losses.iter().any(|it| it[0].min(it[1]) > gap) {
                return Ok(None);
            }
            let choice = |[out, taken]: [f64; 2]| (out.max(taken) > gap).then_some(out > gap);
            node.decide(knapsack, |place| choice(losses[place]));
            losses.retain(|&it| choice(it).is_none());
            if !node.narrow(knapsack) {
                return Ok(None);
            } else if node.free.len() == losses.len() && losses.len() as f64 > SHRUNK * size as f64
            {
                return Ok(Some(losses));
            }
        }
    }

    /// By the number of items until that is settled, and then by an item.
    fn split(&self, node: &Node, losses: &[[f64; 2]]) -> [Node; 2] {
        let (mut low, mut high) = (node.clone(), node.clone());
        let count: f64 = node.free.iter().map(|it| it.share()).sum();
        let [fewest, most] = node.counts;
        let lean = if fewest < most {
            let cut = (count.floor() as i32).clamp(fewest, most - 1);
            (low.counts[1], high.counts[0]) = (cut, cut + 1);
            count - f64::from(cut)
        } else {
            let score = |&place: &usize| losses[place][0] * losses[place][1];
            let place = (0..losses.len()).max_by(|a, b| score(a).total_cmp(&score(b))).unwrap_or(0);
            low.decide(self.knapsack, |it| (it == place).then_some(false));
            high.decide(self.knapsack, |it| (it == place).then_some(true));
            node.free[place].share()
        };
        if lean < 0.5 { [high, low] } else { [low, high] }
    }
}
