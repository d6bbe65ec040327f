//! The checker's own way to the cheapest flows from given sites: the customers come one by one, each
//! along shortest paths that may move earlier ones.

use crate::{Flow, Instance};

/// The share of a demand or a capacity that only rounding leaves over.
const RESIDUE: f64 = 1e-14;

pub(super) struct Cheapest<'a> {
    instance: &'a Instance,
    open: &'a [usize],
    /// These three go by the places in `open`.
    rooms: Vec<f64>,
    /// Customers, each with its amount.
    served: Vec<Vec<(usize, f64)>>,
    /// What one more unit of capacity would save.
    pub(super) prices: Vec<f64>,
}

/// A site on a path, with the site before it and the place there of the customer that moves.
type Step = Option<(usize, usize)>;

impl<'a> Cheapest<'a> {
    /// The sites must hold the demand.
    pub(super) fn new(instance: &'a Instance, open: &'a [usize]) -> Self {
        let mut cheapest = Self {
            instance,
            open,
            rooms: open.iter().map(|&site| instance.capacities[site]).collect(),
            served: vec![Vec::new(); open.len()],
            prices: vec![0.0; open.len()],
        };
        for (customer, &demand) in instance.demands.iter().enumerate() {
            let mut left = demand;
            while left > RESIDUE * demand {
                left -= cheapest.send(customer, left);
            }
        }
        cheapest
    }

    pub(super) fn flows(&self) -> Vec<Flow> {
        let demands = &self.instance.demands;
        let mut flows = Vec::new();
        for (&site, served) in self.open.iter().zip(&self.served) {
            flows.extend(served.iter().map(|&(it, amount)| Flow(it, site, amount / demands[it])));
        }
        for customer in (0..demands.len()).filter(|&it| demands[it] == 0.0) {
            let cost = |site: usize| self.instance.costs(site)[customer];
            let site = self.open.iter().min_by(|&&a, &&b| cost(a).total_cmp(&cost(b)));
            flows.extend(site.map(|&site| Flow(customer, site, 1.0)));
        }
        flows
    }

    fn unit_cost(&self, customer: usize, place: usize) -> f64 {
        self.instance.costs(self.open[place])[customer] / self.instance.demands[customer]
    }

    fn has_room(&self, place: usize) -> bool {
        self.rooms[place] > RESIDUE * self.instance.capacities[self.open[place]]
    }

    /// Sends at most `wanted` along one path, and returns the amount.
    fn send(&mut self, customer: usize, wanted: f64) -> f64 {
        let Some((end, steps)) = self.shortest_path(customer) else {
            // All are full, so this is what rounding added to the demand.
            let capacity = |place: usize| self.instance.capacities[self.open[place]];
            let largest = (0..self.open.len()).max_by(|&a, &b| capacity(a).total_cmp(&capacity(b)));
            self.add(largest.unwrap_or(0), customer, wanted);
            return wanted;
        };
        let path = || std::iter::successors(steps[end], |step| steps[step.0]);
        let movable = path().map(|(from, index)| self.served[from][index].1);
        let residue = RESIDUE * self.instance.capacities[self.open[end]];
        let room = if wanted <= self.rooms[end] + residue { wanted } else { self.rooms[end] };
        let (amount, mut to) = (movable.fold(room, f64::min), end);
        self.rooms[end] -= amount;
        for (from, index) in path() {
            let (moved, held) = self.served[from][index];
            self.served[from][index].1 = held - amount;
            if held - amount <= RESIDUE * self.instance.demands[moved] {
                self.served[from].swap_remove(index);
            }
            self.add(to, moved, amount);
            to = from;
        }
        self.add(to, customer, amount);
        amount
    }

    /// Moves an amount of a customer here, which may be here already.
    fn add(&mut self, place: usize, customer: usize, amount: f64) {
        let served = &mut self.served[place];
        let is_part = amount < self.instance.demands[customer];
        match served.iter_mut().take_while(|_| is_part).find(|it| it.0 == customer) {
            Some(entry) => entry.1 += amount,
            None => served.push((customer, amount)),
        }
    }

    /// Dijkstra's algorithm to a site with room, and how it reached each site.
    fn shortest_path(&mut self, customer: usize) -> Option<(usize, Vec<Step>)> {
        let places = 0..self.open.len();
        let mut distances =
            Vec::from_iter(places.clone().map(|it| self.unit_cost(customer, it) + self.prices[it]));
        let mut steps: Vec<Step> = vec![None; places.len()];
        let mut is_full = vec![false; places.len()];
        let end = loop {
            let waiting = places.clone().filter(|&it| !is_full[it]);
            let near = waiting.min_by(|&a, &b| distances[a].total_cmp(&distances[b]))?;
            if self.has_room(near) {
                break near;
            }
            is_full[near] = true;
            // To move a customer twice gains only rounding, and may carry next to nothing each time.
            let path = std::iter::successors(steps[near], |&(from, _)| steps[from]);
            let mut moved = Vec::from_iter(path.map(|(from, index)| self.served[from][index].0));
            moved.push(customer);
            for to in places.clone().filter(|&it| !is_full[it]) {
                let toll = self.prices[to] - self.prices[near];
                for (index, &(other, _)) in self.served[near].iter().enumerate() {
                    let extra = self.unit_cost(other, to) - self.unit_cost(other, near) + toll;
                    if distances[near] + extra < distances[to] && !moved.contains(&other) {
                        (distances[to], steps[to]) = (distances[near] + extra, Some((near, index)));
                    }
                }
            }
        };
        places
            .filter(|&it| is_full[it])
            .for_each(|it| self.prices[it] += distances[end] - distances[it]);
        Some((end, steps))
    }
}
