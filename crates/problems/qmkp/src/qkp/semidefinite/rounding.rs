//! From a node's shares to a set: the items are taken in the order of their shares, and tabu search
//! then chooses anew among those near the first that did not fit.

use matheur_core::Rng;

use super::node::{Free, Node};
use crate::qkp::{Knapsack, Walk};

/// The items that the tabu search may move.
const CORE: usize = 60;
const STEPS: usize = 30;

/// Gives the whole of the items with the most profit for their weight, as far as they fit.
pub(super) fn guess_shares(node: &mut Node, knapsack: &Knapsack) {
    let rate = |item: usize| {
        let pairs: f64 = knapsack.pairs(item).iter().map(|it| it.max(0.0)).sum();
        (knapsack.linear[item] + 0.5 * pairs) / f64::from(knapsack.weights[item]).max(0.1)
    };
    let rates = Vec::from_iter((0..knapsack.items()).map(rate));
    node.free.sort_by(|a, b| rates[b.item].total_cmp(&rates[a.item]));
    let mut room = node.room;
    for free in &mut node.free {
        room -= free.weight;
        free.vector.0[0] = f32::from(room >= 0);
    }
}

/// A set that holds the node's taken items, with its profit.
pub(super) fn round(node: &Node, knapsack: &Knapsack, rng: &mut Rng) -> (f64, Vec<usize>) {
    let (mut core, mut room) = (node.clone(), node.room);
    core.free.sort_by(|a, b| b.share().total_cmp(&a.share()));
    let fits = |it: &&Free| {
        room -= it.weight;
        room >= 0
    };
    let fitting = core.free.iter().take_while(fits).count();
    let first = fitting.saturating_sub(CORE / 2);
    core.decide(knapsack, |place| {
        (!(first..first + CORE).contains(&place)).then_some(place < first)
    });
    let (part, start) = (core.knapsack(knapsack), Vec::from_iter(0..fitting - first));
    let chosen = Walk::new(&part).best(&start, STEPS, rng);
    core.taken.extend(chosen.iter().map(|&place| core.free[place].item));
    (knapsack.value(&core.taken), core.taken)
}
