//! A node of the search: the sites that are decided, and the pairs of site and customer still allowed.

use std::sync::Arc;

use matheur_core::simd::Block;
use matheur_search::exact::tree;

use crate::Instance;
use crate::exact::Fixing;
use matheur_search::exact::pseudocosts::Decision;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pair {
    pub(super) site: u32,
    pub(super) customer: u32,
}

/// Customers that fit into a site together.
pub(super) struct Load {
    pub(super) site: usize,
    pub(super) customers: Vec<u32>,
}

/// Which solutions of a node are sought.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// All, and the sites are being decided.
    Sites,
    /// Those that cost less than this. The sites are decided.
    Below(f64),
    /// Those at or above its sibling's ceiling. The number is how far that ceiling lay above the bound.
    Beyond(f64),
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) bound: f64,
    pub(super) stage: Stage,
    /// The branching that made it: on a site while those are being decided, and later on a customer.
    pub(super) decision: Option<Decision>,
    pub(super) fixings: Vec<Fixing>,
    /// Ordered by site, and then by customer. A customer with one pair is assigned.
    pub(super) pairs: Vec<Pair>,
    /// Where its ascent starts.
    pub(super) multipliers: Vec<Block>,
    /// Where its column generation starts.
    pub(super) loads: Arc<[Load]>,
}

/// What follows from a node's pairs.
#[derive(Clone, Default)]
pub(super) struct Settled {
    /// How many sites each customer may still go to.
    pub(super) options: Vec<u32>,
    /// What the assigned customers leave of each site's capacity.
    pub(super) rooms: Vec<f64>,
}

impl Node {
    /// The node of the pairs that `allows` accepts.
    pub(super) fn new(
        instance: &Instance,
        multipliers: Vec<Block>,
        allows: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let mut pairs = Vec::new();
        for site in 0..instance.sites() {
            let customers = (0..instance.customers()).filter(|&customer| allows(site, customer));
            pairs.extend(customers.map(|it| Pair { site: site as u32, customer: it as u32 }));
        }
        // A site that costs nothing never hurts, and leaving it free would only breed ties.
        let fixing = |&cost: &f64| if cost == 0.0 { Fixing::Open } else { Fixing::Free };
        Self {
            bound: 0.0,
            stage: Stage::Sites,
            decision: None,
            fixings: instance.fixed_costs.iter().map(fixing).collect(),
            pairs,
            multipliers,
            loads: Arc::default(),
        }
    }

    /// Drops the pairs that closed or full sites rule out, opens the sites of assigned customers and
    /// closes those that nobody may use. Returns nothing if the node has no solution.
    pub(super) fn settle(&mut self, instance: &Instance) -> Option<Settled> {
        self.pairs.retain(|pair| self.fixings[pair.site as usize] != Fixing::Closed);
        loop {
            let mut options = vec![0; instance.customers()];
            self.pairs.iter().for_each(|pair| options[pair.customer as usize] += 1);
            let mut rooms: Vec<f64> =
                (0..instance.sites()).map(|site| super::room(instance, site)).collect();
            for pair in self.pairs.iter().filter(|pair| options[pair.customer as usize] == 1) {
                rooms[pair.site as usize] -= instance.demands[pair.customer as usize];
                self.fixings[pair.site as usize] = Fixing::Open;
            }
            if options.contains(&0) || rooms.iter().any(|&room| room < 0.0) {
                return None;
            }
            let before = self.pairs.len();
            self.pairs.retain(|&Pair { site, customer }| {
                options[customer as usize] == 1
                    || instance.demands[customer as usize] <= rooms[site as usize]
            });
            if self.pairs.len() == before {
                self.close_unused();
                return Some(Settled { options, rooms });
            }
        }
    }

    fn close_unused(&mut self) {
        let mut is_used = vec![false; self.fixings.len()];
        self.pairs.iter().for_each(|pair| is_used[pair.site as usize] = true);
        for (fixing, is_used) in self.fixings.iter_mut().zip(is_used) {
            if *fixing == Fixing::Free && !is_used {
                *fixing = Fixing::Closed;
            }
        }
    }
}

impl tree::Node for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        let loads: usize =
            self.loads.iter().map(|it| size_of_val(it) + size_of_val(&it.customers[..])).sum();
        size_of_val(&self.pairs[..])
            + size_of_val(&self.multipliers[..])
            + self.fixings.len()
            + loads
    }
}
