//! The search by upper planes on a node's free items. It knows nothing of the node's ranges, but its
//! bounds are the tighter ones where few pairs earn, or few items fit.

use matheur_core::Stop;

use super::Search;
use super::node::Node;
use crate::qkp::{Knapsack, MAX_ITEMS, branch};

/// What one of its nodes costs, in sweeps of the semidefinite relaxation.
const NODE_SWEEPS: u64 = 1000;
/// The search whose bound is the tighter gets so many times the other's effort.
const LEADER_SHARE: u64 = 4;

pub(super) struct Planes {
    node: Node,
    knapsack: Knapsack,
    search: branch::Search,
}

impl Planes {
    pub(super) fn new(node: &Node, whole: &Knapsack) -> Self {
        let knapsack = node.knapsack(whole);
        Self { node: node.clone(), search: branch::Search::new(&knapsack), knapsack }
    }

    /// None once the search is complete.
    pub(super) fn next_effort(&self) -> Option<u64> {
        self.search.next_size().map(|size| NODE_SWEEPS * size.pow(2) as u64)
    }

    pub(super) fn step<S>(&mut self, outer: &mut Search<S>) -> Result<(), Stop> {
        let Self { node, knapsack, search } = self;
        let mut inner = outer.run.fork().start::<()>(None);
        let mut offer = |places: &[usize], value: f64| {
            let chosen = places.iter().map(|&place| node.free[place].item);
            let items = Vec::from_iter(node.taken.iter().copied().chain(chosen));
            outer.offer(&items, node.value + value).map(|()| *outer.least - node.value)
        };
        let mut least = offer(&[], 0.0)?;
        let result = search
            .step(knapsack, &mut least, &mut inner, &mut |places, value, _| offer(places, value));
        // Any other stop is the caller's own.
        result.or_else(|stop| outer.run.poll().and(Err(stop)))
    }
}

/// The upper planes search all of the root too, and whichever search ends first has the proof.
pub(super) struct Rival {
    planes: Planes,
    effort: u64,
}

impl Rival {
    pub(super) fn new(root: &Node, whole: &Knapsack) -> Option<Self> {
        (root.free.len() <= MAX_ITEMS).then(|| Self { planes: Planes::new(root, whole), effort: 0 })
    }

    /// No set that it has yet to find is worth more.
    pub(super) fn ceiling(&self) -> f64 {
        self.planes.node.value + self.planes.search.bound()
    }

    /// Works until it has had its share of the effort.
    pub(super) fn catch_up<S>(&mut self, outer: &mut Search<S>) -> Result<(), Stop> {
        while let Some(next) = self.planes.next_effort() {
            let is_leading = self.effort == 0 || self.ceiling() < self.planes.node.ceiling;
            let due =
                if is_leading { outer.effort * LEADER_SHARE } else { outer.effort / LEADER_SHARE };
            if self.effort + next > due {
                break;
            }
            self.effort += next;
            self.planes.step(outer)?;
        }
        Ok(())
    }
}
