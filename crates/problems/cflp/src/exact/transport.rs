//! The cheapest flows for a set of open sites, by successive shortest paths.
//!
//! Sites are few and customers many, so paths run between sites: an arc moves the customer for
//! whom that move is cheapest. Every customer starts at its cheapest site under given prices of
//! capacity, and with the relaxation's prices little is left to move.

use crate::{Flow, Instance, Solution};

/// A solve crawls once it has taken so many paths for each customer and site.
const USUAL_PATHS: usize = 20;
/// A smaller share of a demand is what rounding left over.
const DUST: f64 = 1e-12;

/// An open site.
#[derive(Clone, Default)]
struct Depot {
    /// Customers, each with the amount served here.
    members: Vec<(usize, f64)>,
    /// Load less capacity.
    excess: f64,
    price: f64,
    /// To each other depot: the least extra unit cost of moving a member there, and that member.
    /// Emptied when it is out of date.
    moves: Vec<(f64, usize)>,
    distance: f64,
    parent: usize,
    is_settled: bool,
}

#[derive(Clone)]
pub(crate) struct Transport<'a> {
    instance: &'a Instance,
    total_demand: f64,
    capacity_needed: f64,
    depots: Vec<Depot>,
    /// A row for each customer, and a last one of zeros for a dummy that takes up spare capacity.
    unit_costs: Vec<f64>,
}

impl<'a> Transport<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            total_demand: instance.total_demand(),
            capacity_needed: instance.capacity_needed(),
            depots: Vec::new(),
            unit_costs: Vec::new(),
        }
    }

    /// The best solution that uses only the sites in `open`, starting from any `prices`. There is
    /// none if their capacity is too small, or if, all being paid for, they cost over `cutoff`.
    pub(crate) fn solve(
        &mut self,
        open: &[usize],
        prices: impl Fn(usize) -> f64,
        cutoff: f64,
    ) -> Option<(f64, Solution)> {
        self.solve_until(open, prices, cutoff, || false)
    }

    /// The same, but it gives up once it `must_stop`.
    pub(crate) fn solve_until(
        &mut self,
        open: &[usize],
        prices: impl Fn(usize) -> f64,
        cutoff: f64,
        mut must_stop: impl FnMut() -> bool,
    ) -> Option<(f64, Solution)> {
        let instance = self.instance;
        let capacity = |site: usize| instance.capacities[site].min(self.total_demand);
        let total_capacity: f64 = open.iter().map(|&site| capacity(site)).sum();
        if open.is_empty() || total_capacity < self.capacity_needed {
            return None;
        }
        self.depots.resize_with(open.len(), Depot::default);
        for (depot, &site) in self.depots.iter_mut().zip(open) {
            depot.members.clear();
            depot.moves.clear();
            (depot.excess, depot.price) = (-capacity(site), prices(site));
        }
        let mut cost = self.assign(open, (total_capacity - self.total_demand).max(0.0));
        cost += open.iter().map(|&site| instance.fixed_costs[site]).sum::<f64>();

        let negligible = 1e-14 * self.total_demand;
        let (mut paths, usual_paths) = (0, USUAL_PATHS * (instance.customers() + open.len()));
        while let Some(source) = self.depots.iter().position(|it| it.excess > negligible) {
            // The dual value only rises; the margin is far above its rounding error.
            let rents = self.depots.iter().map(|it| it.price * it.excess);
            let margin = 1e-9 * (cost + rents.clone().map(f64::abs).sum::<f64>());
            if cost + rents.sum::<f64>() - margin > cutoff || must_stop() {
                return None;
            }
            paths += 1;
            let Some(sink) = self.shortest_path(source, paths > usual_paths) else { break };
            cost += self.augment(source, sink);
        }
        Some(Solution::priced(instance, self.flows(open)))
    }

    /// The last solve's price of a unit of capacity, for each of its open sites in order.
    pub(crate) fn prices(&self) -> impl Iterator<Item = f64> {
        let lowest = self.depots.iter().map(|it| it.price).fold(f64::INFINITY, f64::min);
        self.depots.iter().map(move |it| it.price - lowest)
    }

    /// Puts each customer at its cheapest depot, capacity aside, and returns the cost.
    fn assign(&mut self, open: &[usize], spare: f64) -> f64 {
        let demands = &self.instance.demands;
        self.unit_costs.clear();
        self.unit_costs.resize((demands.len() + 1) * open.len(), 0.0);
        for (slot, &site) in open.iter().enumerate() {
            let rows = self.unit_costs.chunks_exact_mut(open.len());
            for (row, (cost, demand)) in rows.zip(self.instance.costs(site).iter().zip(demands)) {
                row[slot] = cost / demand;
            }
        }
        let mut cost = 0.0;
        let rows = self.unit_costs.chunks_exact(open.len());
        for (customer, (row, &amount)) in rows.zip(demands.iter().chain([&spare])).enumerate() {
            if amount > 0.0 {
                let slot = least(row.iter().zip(&self.depots).map(|(unit, it)| unit + it.price));
                self.depots[slot].members.push((customer, amount));
                self.depots[slot].excess += amount;
                cost += amount * row[slot];
            }
        }
        cost
    }

    /// Dijkstra's algorithm to the nearest depot with room. The prices then make the path free.
    ///
    /// Rounding can make a path look cheaper that moves one customer twice. It carries only what the depot
    /// on the way holds of that customer, and comes again and again. A solve that `crawls` shuns those.
    fn shortest_path(&mut self, source: usize, crawls: bool) -> Option<usize> {
        for depot in &mut self.depots {
            (depot.distance, depot.is_settled) = (f64::INFINITY, false);
        }
        self.depots[source].distance = 0.0;
        let mut nearest = source;
        while self.depots[nearest].excess >= 0.0 {
            self.depots[nearest].is_settled = true;
            let moves = self.take_moves(nearest);
            let base = self.depots[nearest].distance - self.depots[nearest].price;
            let moved = if crawls { self.moved_between(source, nearest) } else { Vec::new() };
            let mut next = (f64::INFINITY, None);
            for (slot, (depot, (extra, customer))) in self.depots.iter_mut().zip(&moves).enumerate()
            {
                if !depot.is_settled {
                    let distance = base + extra + depot.price;
                    if distance < depot.distance && !moved.contains(customer) {
                        (depot.distance, depot.parent) = (distance, nearest);
                    }
                    if depot.distance < next.0 {
                        next = (depot.distance, Some(slot));
                    }
                }
            }
            self.depots[nearest].moves = moves;
            nearest = next.1?;
        }
        let length = self.depots[nearest].distance;
        for depot in self.depots.iter_mut().filter(|it| it.is_settled) {
            depot.price += length - depot.distance;
        }
        Some(nearest)
    }

    /// The customers that the path from `source` to a settled depot moves.
    fn moved_between(&self, source: usize, mut slot: usize) -> Vec<usize> {
        let mut customers = Vec::new();
        while slot != source {
            let parent = self.depots[slot].parent;
            customers.push(self.depots[parent].moves[slot].1);
            slot = parent;
        }
        customers
    }

    fn take_moves(&mut self, slot: usize) -> Vec<(f64, usize)> {
        let count = self.depots.len();
        let mut moves = std::mem::take(&mut self.depots[slot].moves);
        if moves.is_empty() {
            moves.resize(count, (f64::INFINITY, 0));
            for &(customer, _) in &self.depots[slot].members {
                note_moves(
                    &mut moves,
                    &self.unit_costs[customer * count..][..count],
                    slot,
                    customer,
                );
            }
        }
        moves
    }

    /// Moves as much as the path carries, and returns the change in cost.
    fn augment(&mut self, source: usize, sink: usize) -> f64 {
        let count = self.depots.len();
        let mut amount = self.depots[source].excess.min(-self.depots[sink].excess);
        let mut path = Vec::new();
        let mut to = sink;
        while to != source {
            let from = self.depots[to].parent;
            let (extra, customer) = self.depots[from].moves[to];
            let members = &self.depots[from].members;
            let place = members.iter().position(|it| it.0 == customer).unwrap_or_default();
            amount = amount.min(members[place].1);
            path.push((from, to, place, extra));
            to = from;
        }
        // From the sink back, so that a depot gives before it takes and `place` stays right.
        for &(from, to, place, _) in &path {
            let giver = &mut self.depots[from];
            let customer = giver.members[place].0;
            giver.members[place].1 -= amount;
            if giver.members[place].1 <= 0.0 {
                giver.members.swap_remove(place);
                giver.moves.clear();
            }
            let taker = &mut self.depots[to];
            match taker.members.iter_mut().find(|it| it.0 == customer) {
                Some(member) => member.1 += amount,
                None => taker.members.push((customer, amount)),
            }
            note_moves(
                &mut taker.moves,
                &self.unit_costs[customer * count..][..count],
                to,
                customer,
            );
        }
        self.depots[source].excess -= amount;
        self.depots[sink].excess += amount;
        amount * path.iter().map(|step| step.3).sum::<f64>()
    }

    fn flows(&self, open: &[usize]) -> Vec<Flow> {
        let demands = &self.instance.demands;
        let mut flows = Vec::with_capacity(demands.len() + open.len());
        for (depot, &site) in self.depots.iter().zip(open) {
            let real = depot.members.iter().filter(|it| it.0 < demands.len());
            let shares = real.map(|&(it, amount)| Flow(it, site, amount / demands[it]));
            flows.extend(shares.filter(|flow| flow.2 > DUST));
        }
        for customer in (0..demands.len()).filter(|&it| demands[it] == 0.0) {
            let slot = least(open.iter().map(|&site| self.instance.costs(site)[customer]));
            flows.push(Flow(customer, open[slot], 1.0));
        }
        flows.sort_by_key(|flow| flow.0);
        flows
    }
}

fn note_moves(moves: &mut [(f64, usize)], unit_costs: &[f64], from: usize, customer: usize) {
    for (best, unit_cost) in moves.iter_mut().zip(unit_costs) {
        let extra = unit_cost - unit_costs[from];
        if extra < best.0 {
            *best = (extra, customer);
        }
    }
}

/// The place of the first least value.
fn least(values: impl Iterator<Item = f64>) -> usize {
    let keep_least =
        |best: (usize, f64), next: (usize, f64)| if next.1 < best.1 { next } else { best };
    values.enumerate().fold((0, f64::INFINITY), keep_least).0
}
