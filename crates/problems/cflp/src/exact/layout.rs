//! The instance as the pricing loops want it: single precision, in blocks of nearby customers.

use matheur_core::simd::{Block, LANES};

use crate::Instance;

pub(super) struct Layout {
    /// The customer at each position.
    pub(super) order: Vec<usize>,
    /// Each customer's least cost. It is taken off the costs here, which saves their digits for
    /// the differences and lets every multiplier start from 0.
    pub(super) floors: Vec<f64>,
    pub(super) demands: Vec<Block>,
    /// How widely each customer's costs spread: the natural size of its multiplier.
    pub(super) spreads: Vec<Block>,
    /// Capped at the total demand, which no site can exceed.
    pub(super) capacities: Vec<f64>,
    costs: Vec<Block>,
}

impl Layout {
    pub(super) fn new(instance: &Instance) -> Self {
        let (floors, spreads) = spreads(instance);
        let mut order: Vec<usize> = (0..instance.customers()).collect();
        cluster(instance, &mut order);
        let pack = |value: &dyn Fn(usize) -> f64, padding| {
            Block::pack(order.iter().map(|&customer| value(customer) as f32), padding)
        };
        let row = |site| pack(&|it| instance.costs(site)[it] - floors[it], f32::INFINITY);
        let total_demand = instance.total_demand();
        Self {
            demands: pack(&|customer| instance.demands[customer], 0.0),
            spreads: pack(&|customer| spreads[customer], 0.0),
            capacities: instance.capacities.iter().map(|it| it.min(total_demand)).collect(),
            costs: (0..instance.sites()).flat_map(row).collect(),
            order,
            floors,
        }
    }

    #[inline]
    pub(super) fn costs(&self, site: usize) -> &[Block] {
        &self.costs[site * self.demands.len()..][..self.demands.len()]
    }
}

/// Each customer's least cost, and how widely its costs spread.
pub(crate) fn spreads(instance: &Instance) -> (Vec<f64>, Vec<f64>) {
    let (mut floors, mut spreads) = (Vec::new(), Vec::new());
    let mut column = Vec::new();
    for customer in 0..instance.customers() {
        column.clear();
        column.extend((0..instance.sites()).map(|site| instance.costs(site)[customer]));
        let floor = column.iter().copied().fold(f64::INFINITY, f64::min);
        // A quantile, because a huge cost often marks a pair as forbidden.
        let typical = *column.select_nth_unstable_by(instance.sites() / 3, f64::total_cmp).1;
        floors.push(floor);
        spreads.push(typical - floor);
    }
    // A multiplier must also be able to pay a share of the fixed costs.
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let fixed_share = mean(&instance.fixed_costs) / instance.customers() as f64;
    let least = (0.01 * mean(&spreads)).max(0.01 * fixed_share).max(1e-9);

    (floors, spreads.into_iter().map(|it| it.max(least)).collect())
}

/// Orders customers so that those in a block have the same cheap sites. Files give no coordinates,
/// so each group is halved by which of two far-apart sites its customers prefer.
fn cluster(instance: &Instance, group: &mut [usize]) {
    if group.len() <= LANES {
        return;
    }
    let cost = |site: usize, customer: usize| instance.costs(site)[customer];
    let home = |customer| {
        let by_cost = |a: &usize, b: &usize| cost(*a, customer).total_cmp(&cost(*b, customer));
        (0..instance.sites()).min_by(by_cost).unwrap_or(0)
    };
    let farthest_home = |site| {
        let distance = |it: usize| cost(site, it) / instance.demands[it].max(1e-9);
        let farthest = group.iter().max_by(|a, b| distance(**a).total_cmp(&distance(**b)));
        farthest.map_or(site, |&customer| home(customer))
    };
    let near = farthest_home(home(group[0]));
    let far = farthest_home(near);
    let leaning = |it: usize| (cost(near, it) - cost(far, it)) / instance.demands[it].max(1e-9);
    let mut keyed: Vec<(f64, usize)> = group.iter().map(|&it| (leaning(it), it)).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (slot, (_, customer)) in group.iter_mut().zip(keyed) {
        *slot = customer;
    }
    let (first, second) = group.split_at_mut(group.len().div_ceil(LANES) / 2 * LANES);
    cluster(instance, first);
    cluster(instance, second);
}
