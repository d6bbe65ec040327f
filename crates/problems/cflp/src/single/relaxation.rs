//! The Lagrangian relaxation of the assignment constraints: a 0-1 knapsack for each site, and one
//! over the sites that covers the demand.
//!
//! Demands and capacities are rounded down to whole units. That is exact for small whole numbers,
//! and still a relaxation for any others.

use std::ops::Range;

use matheur_core::simd::{Block, LANES};
use matheur_search::exact::volume;

use super::node::{Load, Node, Settled};
use crate::Instance;
use crate::exact::{Cover, Fixing};
use matheur_search::exact::knapsack::{Item, Knapsack};

/// Units are made so large that the mean demand, and any capacity, have at most this many.
const MAX_MEAN_WEIGHT: f64 = 256.0;
const MAX_ROOM: f64 = 32_768.0;

/// A site that an unassigned customer may go to.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) site: usize,
    pub(super) customer: usize,
    /// Above the customer's least cost anywhere.
    pub(super) cost: f64,
    weight: usize,
    /// How often it was taken in recent solutions, in units of `Relaxation::use_unit`.
    uses: f64,
}

#[derive(Clone, Default)]
struct Site {
    links: Range<usize>,
    room: usize,
    /// The last LP price of a unit of room, which bounds the knapsack without solving it.
    price: f64,
    /// The links in its knapsack, if that `is_solved` for these multipliers.
    taken: Vec<usize>,
    is_solved: bool,
}

/// Bounds that hold despite rounding. Only these prune nodes, sites and pairs.
pub(super) struct Certificate {
    pub(super) bound: f64,
    pub(super) chosen: Vec<bool>,
    /// For each free site, the bound with that site forced the other way.
    pub(super) flips: Vec<f64>,
    /// For each link, the bound with its customer at its site.
    pub(super) forced: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    /// Units in one of demand.
    scale: f64,
    /// Each customer's least cost, from which its multiplier counts.
    floors: Vec<f64>,
    cover: Cover,
    knapsack: Knapsack,
    sites: Vec<Site>,
    fixings: Vec<Fixing>,
    /// The sites that are not closed.
    active: Vec<usize>,
    pub(super) links: Vec<Link>,
    /// The site of each assigned customer.
    pub(super) assigned: Vec<Option<usize>>,
    /// The assigned customers' costs and the others' floors.
    constant: f64,
    /// 1 for a customer that is not assigned.
    waiting: Vec<Block>,
    prizes: Vec<f64>,
    values: Vec<f64>,
    /// How often each site was open in recent solutions, from 0 to 1.
    pub(super) openness: Vec<f32>,
    use_unit: f64,
    /// The last relaxed solution that served everyone.
    pub(super) complete: Option<Vec<usize>>,
    pub(super) effort: u64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(instance: &'a Instance, floors: Vec<f64>) -> Self {
        let (sites, total) = (instance.sites(), instance.total_demand());
        let capacities: Vec<f64> = instance.capacities.iter().map(|it| it.min(total)).collect();
        let largest = capacities.iter().copied().fold(0.0, f64::max);
        let finest =
            (MAX_MEAN_WEIGHT * instance.customers() as f64 / total).min(MAX_ROOM / largest);
        let is_whole = instance.demands.iter().all(|it| it.fract() == 0.0);
        Self {
            instance,
            scale: if is_whole { finest.min(1.0) } else { finest.min(1e30) },
            floors,
            cover: Cover::new(capacities, instance.capacity_needed()),
            knapsack: Knapsack::default(),
            sites: vec![Site::default(); sites],
            fixings: Vec::new(),
            active: Vec::new(),
            links: Vec::new(),
            assigned: vec![None; instance.customers()],
            constant: 0.0,
            waiting: Vec::new(),
            prizes: vec![0.0; instance.customers()],
            values: vec![0.0; sites],
            openness: vec![0.0; sites],
            use_unit: 1.0,
            complete: None,
            effort: 0,
        }
    }

    /// Moves to a settled node.
    pub(super) fn fix(&mut self, node: &Node, settled: &Settled) {
        let instance = self.instance;
        self.fixings.clone_from(&node.fixings);
        self.active =
            (0..instance.sites()).filter(|&it| node.fixings[it] != Fixing::Closed).collect();
        self.assigned.fill(None);
        self.links.clear();
        self.cover.needed = instance.capacity_needed();
        self.constant = self.floors.iter().sum();
        let (total, mut pairs) = (instance.total_demand(), node.pairs.iter().peekable());
        for (site, state) in self.sites.iter_mut().enumerate() {
            let (first, mut spare) = (self.links.len(), instance.capacities[site].min(total));
            while let Some(pair) = pairs.next_if(|pair| pair.site as usize == site) {
                let customer = pair.customer as usize;
                let cost = instance.costs(site)[customer] - self.floors[customer];
                spare -= instance.demands[customer];
                if settled.options[customer] == 1 {
                    self.assigned[customer] = Some(site);
                    self.constant += cost;
                } else {
                    let weight = (instance.demands[customer] * self.scale) as usize;
                    self.links.push(Link { site, customer, cost, weight, uses: 0.0 });
                }
            }
            // What an open site cannot fill covers no demand.
            if node.fixings[site] == Fixing::Open {
                self.cover.needed += (spare - 1e-9 * total).max(0.0);
            }
            state.links = first..self.links.len();
            state.room = (settled.rooms[site].min(total) * self.scale + 1e-6) as usize;
        }
        self.waiting = Block::pack(self.assigned.iter().map(|it| f32::from(it.is_none())), 0.0);
    }

    /// How often a link was taken in recent solutions, from 0 to 1.
    pub(super) fn share(&self, link: &Link) -> f64 {
        link.uses * self.use_unit
    }

    /// Replaces the primal estimate by a mix of loads, each given as its links and its share.
    pub(super) fn set_shares<'l>(&mut self, loads: impl Iterator<Item = (&'l [usize], f64)>) {
        self.use_unit = 1.0;
        self.links.iter_mut().for_each(|link| link.uses = 0.0);
        for (links, share) in loads {
            links.iter().for_each(|&it| self.links[it].uses += share);
        }
    }

    /// The customers that are not assigned, and the sites that they may go to.
    pub(super) fn undecided(&self) -> (Vec<usize>, Vec<usize>) {
        let customers = (0..self.assigned.len()).filter(|&it| self.assigned[it].is_none());
        let sites = (0..self.sites.len()).filter(|&it| !self.sites[it].links.is_empty());
        (customers.collect(), sites.collect())
    }

    /// The cost of a solution without its links, if the sites are all decided.
    pub(super) fn settled_cost(&self) -> f64 {
        self.constant + self.active.iter().map(|&it| self.instance.fixed_costs[it]).sum::<f64>()
    }

    /// The links in a chosen site's last knapsack.
    pub(super) fn taken(&self, site: usize) -> &[usize] {
        if self.sites[site].is_solved && self.cover.chosen[site] {
            &self.sites[site].taken
        } else {
            &[]
        }
    }

    /// The links to those customers of a load that may still choose its site, if there are any and they fit.
    pub(super) fn links_of(&self, load: &Load) -> Option<Vec<usize>> {
        let Site { ref links, room, .. } = self.sites[load.site];
        let own = &self.links[links.clone()];
        let find = |&it: &u32| own.binary_search_by_key(&(it as usize), |it| it.customer).ok();
        let found: Vec<usize> =
            load.customers.iter().filter_map(find).map(|it| links.start + it).collect();
        let weight: usize = found.iter().map(|&it| self.links[it].weight).sum();
        (weight <= room && !found.is_empty()).then_some(found)
    }

    /// The site's price of a unit of demand.
    pub(super) fn price(&self, site: usize) -> f64 {
        self.sites[site].price * self.scale
    }

    pub(super) fn certify(&mut self, multipliers: &[Block], cutoff: f64) -> Certificate {
        let mut constant = self.set_prizes(multipliers);
        let mut forced = vec![0.0; self.links.len()];
        // What the sites that must be open lose without a customer: in all, and at each link.
        let (mut losses, mut own) = (vec![0.0; self.prizes.len()], forced.clone());
        for index in 0..self.active.len() {
            let site = self.active[index];
            self.weigh_links(site, &mut forced, &mut own);
            for link in self.sites[site].links.clone() {
                losses[self.links[link].customer] += own[link];
            }
        }
        // A sum of k terms is off by at most k·ε/2 times the sum of their sizes.
        let size = |&site: &usize| 2.0 * self.instance.fixed_costs[site] - self.values[site];
        let sizes = constant + self.active.iter().map(size).sum::<f64>();
        constant -= 4.0 * (self.prizes.len() + self.sites.len() + 8) as f64 * f64::EPSILON * sizes;

        let bound = constant + self.cover.solve(&self.values, &self.fixings);
        let (chosen, mut flips) = (self.cover.chosen.clone(), Vec::new());
        if bound < cutoff {
            flips = self.cover.flips(&self.values, &self.fixings, cutoff - constant);
            flips.iter_mut().for_each(|flip| *flip = bound.max(*flip + constant));
            for ((forced, own), link) in forced.iter_mut().zip(own).zip(&self.links) {
                let with_site = if chosen[link.site] { bound } else { flips[link.site] };
                *forced += with_site + (losses[link.customer] - own);
            }
        }
        Certificate { bound, chosen, flips, forced }
    }

    /// Sets the site's value, and what it loses by taking each link and, if open, by leaving it.
    fn weigh_links(&mut self, site: usize, taking: &mut [f64], leaving: &mut [f64]) {
        self.list_items(site);
        let Site { ref links, room, .. } = self.sites[site];
        let heaviest = self.links[links.clone()].iter().map(|it| it.weight).max().unwrap_or(0);
        self.knapsack.tabulate(room.saturating_sub(heaviest), room);
        let best = self.knapsack.best(room);
        self.values[site] = self.instance.fixed_costs[site] - best;
        for id in links.clone() {
            let Link { customer, cost, weight, .. } = self.links[id];
            taking[id] = best - self.knapsack.best(room - weight) + cost - self.prizes[customer];
        }
        for (place, &Item { gain, weight, id }) in self.knapsack.items.iter().enumerate() {
            taking[id] = best - gain - self.knapsack.without(place, room - weight);
            if self.fixings[site] == Fixing::Open && taking[id] <= 1e-9 * best {
                leaving[id] = best - self.knapsack.without(place, room);
            }
        }
    }

    /// Returns the part of the value that no site adds.
    fn set_prizes(&mut self, multipliers: &[Block]) -> f64 {
        let blocks = multipliers.iter().zip(&self.waiting);
        for (prizes, (block, waiting)) in self.prizes.chunks_mut(LANES).zip(blocks) {
            for (prize, (multiplier, waits)) in prizes.iter_mut().zip(block.0.iter().zip(waiting.0))
            {
                *prize = f64::from(multiplier * waits);
            }
        }
        self.constant + self.prizes.iter().sum::<f64>()
    }

    fn list_items(&mut self, site: usize) {
        let links = self.sites[site].links.clone();
        let items = &mut self.knapsack.items;
        items.resize(links.len(), Item { gain: 0.0, weight: 0, id: 0 });
        let mut count = 0;
        for (id, link) in links.clone().zip(&self.links[links]) {
            let gain = self.prizes[link.customer] - link.cost;
            items[count] = Item { gain, weight: link.weight, id };
            count += usize::from(gain > 0.0);
        }
        items.truncate(count);
    }

    /// Bounds the site's value at its last price.
    fn estimate(&mut self, site: usize) {
        let Site { ref links, room, price, .. } = self.sites[site];
        let gain = |it: &Link| self.prizes[it.customer] - it.cost - price * it.weight as f64;
        let gains: f64 = self.links[links.clone()].iter().map(|it| gain(it).max(0.0)).sum();
        self.values[site] = self.instance.fixed_costs[site] - gains - price * room as f64;
        self.sites[site].is_solved = false;
    }

    fn solve(&mut self, site: usize) {
        self.list_items(site);
        self.effort += 20 * self.knapsack.items.len() as u64;
        let state = &mut self.sites[site];
        let (gain, price) = self.knapsack.solve(state.room, &mut state.taken);
        (state.price, state.is_solved) = (price, true);
        self.values[site] = self.instance.fixed_costs[site] - gain;
    }

    fn note_if_complete(&mut self, subgradient: &[Block]) {
        if subgradient.iter().any(|block| block.0.iter().any(|&unserved| unserved > 0.0)) {
            return;
        }
        let mut site_of: Vec<usize> = self.assigned.iter().map(|it| it.unwrap_or(0)).collect();
        for &site in self.active.iter().filter(|&&site| self.cover.chosen[site]) {
            self.sites[site].taken.iter().for_each(|&id| site_of[self.links[id].customer] = site);
        }
        self.complete = Some(site_of);
    }
}

impl volume::Relaxation for Relaxation<'_> {
    fn evaluate(&mut self, multipliers: &[Block], subgradient: &mut [Block]) -> f64 {
        let constant = self.set_prizes(multipliers);
        self.effort += (self.links.len() + self.prizes.len() + self.sites.len()) as u64;
        for index in 0..self.active.len() {
            // The last choice is the best guess at the next.
            match self.active[index] {
                site if self.cover.chosen[site] => self.solve(site),
                site => self.estimate(site),
            }
        }
        let value = loop {
            let value = self.cover.solve(&self.values, &self.fixings);
            let mut is_exact = true;
            for index in 0..self.active.len() {
                let site = self.active[index];
                if self.cover.chosen[site] && !self.sites[site].is_solved {
                    self.solve(site);
                    is_exact = false;
                }
            }
            if is_exact {
                break value;
            }
        };
        subgradient.copy_from_slice(&self.waiting);
        for &site in self.active.iter().filter(|&&site| self.cover.chosen[site]) {
            for &id in &self.sites[site].taken {
                let customer = self.links[id].customer;
                subgradient[customer / LANES].0[customer % LANES] -= 1.0;
            }
        }
        self.note_if_complete(subgradient);
        constant + value
    }

    fn blend(&mut self, weight: f32) {
        // Shrinking the unit fades all links at once.
        self.use_unit *= f64::from(1.0 - weight);
        if self.use_unit < 1e-100 {
            self.links.iter_mut().for_each(|link| link.uses *= self.use_unit);
            self.use_unit = 1.0;
        }
        let uses = f64::from(weight) / self.use_unit;
        for &site in &self.active {
            let is_chosen = self.cover.chosen[site];
            self.openness[site] += weight * (f32::from(is_chosen) - self.openness[site]);
            if is_chosen {
                self.sites[site].taken.iter().for_each(|&id| self.links[id].uses += uses);
            }
        }
    }
}
