//! Open sites, and what opening or closing each one would change (after Michel and Van Hentenryck 2004).
//! Costs are rounded to 32-bit integers, so that sums never drift and a vector register holds many.

use crate::Instance;

/// All customers' costs together stay below this, and so does each fixed cost.
const LARGEST_SUM: f64 = (1 << 29) as f64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer(u64);

impl Offer {
    fn new(cost: i32, site: usize) -> Self {
        Self((cost as u64) << 32 | site as u64)
    }

    fn cost(self) -> i32 {
        (self.0 >> 32) as i32
    }

    fn site(self) -> usize {
        self.0 as u32 as usize
    }
}

pub(super) struct Flips {
    /// One row for each site, and the same with one for each customer.
    by_site: Vec<i32>,
    by_customer: Vec<i32>,
    /// What it costs each customer to have a site opened for it alone. No cost is taken to be higher.
    ceilings: Vec<i32>,
    pub(super) open: Vec<usize>,
    is_open: Vec<bool>,
    /// Less that of having no site open.
    pub(super) cost: i64,
    /// For each site, what its flip adds to the cost. The last entry stands for the ceilings.
    changes: Vec<i32>,
    nearest: Vec<[Offer; 2]>,
    second_costs: Vec<i32>,
    touched: Vec<usize>,
}

impl Flips {
    /// No site is open.
    #[inline(always)]
    pub(super) fn new(instance: &Instance) -> Self {
        let (sites, customers) = (instance.sites(), instance.customers());
        let (mut floors, mut ceilings) =
            (vec![f64::INFINITY; customers], vec![f64::INFINITY; customers]);
        for (site, fixed_cost) in instance.fixed_costs().iter().enumerate() {
            for ((floor, ceiling), &cost) in
                floors.iter_mut().zip(&mut ceilings).zip(instance.costs(site))
            {
                (*floor, *ceiling) = (least(*floor, cost), least(*ceiling, cost + fixed_cost));
            }
        }
        let total: f64 = ceilings.iter().zip(&floors).map(|(ceiling, floor)| ceiling - floor).sum();
        // A power of two, so that whole numbers stay exact if they fit.
        let scale = f64::from_bits((LARGEST_SUM / total.max(1e-9)).to_bits() >> 52 << 52);
        let mut by_site = Vec::with_capacity(sites * customers);
        for site in 0..sites {
            let costs = instance.costs(site).iter().zip(&floors).zip(&ceilings);
            by_site.extend(
                costs.map(|((&cost, floor), &ceiling)| {
                    whole(scale * (least(cost, ceiling) - floor))
                }),
            );
        }
        let ceilings: Vec<i32> = ceilings
            .iter()
            .zip(&floors)
            .map(|(ceiling, floor)| whole(scale * (ceiling - floor)))
            .collect();
        let change = |site: usize| {
            let savings = ceilings
                .iter()
                .zip(&by_site[site * customers..])
                .map(|(ceiling, cost)| ceiling - cost);
            whole(least(scale * instance.fixed_costs()[site], LARGEST_SUM)) - savings.sum::<i32>()
        };
        Self {
            by_customer: transposed(&by_site, sites, customers),
            changes: (0..sites).map(change).chain([0]).collect(),
            by_site,
            open: Vec::new(),
            is_open: vec![false; sites],
            cost: 0,
            nearest: ceilings.iter().map(|&ceiling| [Offer::new(ceiling, sites); 2]).collect(),
            second_costs: ceilings.clone(),
            ceilings,
            touched: vec![0; customers + 1],
        }
    }

    pub(super) fn changes(&self) -> &[i32] {
        &self.changes[..self.is_open.len()]
    }

    #[inline(always)]
    pub(super) fn flip(&mut self, site: usize) {
        let (change, opens, customers) =
            (self.changes[site], !self.is_open[site], self.nearest.len());
        self.is_open[site] = opens;
        self.open.retain(|&other| other != site);
        self.open.extend(opens.then_some(site));
        self.cost += i64::from(change);
        let mut count = 0;
        let blocks = self.by_site[site * customers..][..customers]
            .chunks(64)
            .zip(self.second_costs.chunks(64));
        for (block, (costs, second_costs)) in blocks.enumerate() {
            let are_near = costs.iter().zip(second_costs).enumerate();
            let mut bits = are_near
                .fold(0, |bits, (place, (cost, second))| bits | u64::from(cost <= second) << place);
            while bits != 0 {
                self.touched[count] = 64 * block + bits.trailing_zeros() as usize;
                (count, bits) = (count + 1, bits & (bits - 1));
            }
        }
        for place in 0..count {
            self.reassign(self.touched[place], site);
        }
        self.changes[site] = -change;
    }

    #[inline(always)]
    fn reassign(&mut self, customer: usize, flipped: usize) {
        let (sites, old) = (self.is_open.len(), self.nearest[customer]);
        let costs = &self.by_customer[customer * sites..][..sites];
        let with = |[first, second]: [Offer; 2], &site: &usize| {
            let offer = Offer::new(costs[site], site);
            [first.min(offer), second.min(first.max(offer))]
        };
        let new = if self.is_open[flipped] {
            with(old, &flipped)
        } else {
            self.open.iter().fold([Offer::new(self.ceilings[customer], sites); 2], with)
        };
        (self.nearest[customer], self.second_costs[customer]) = (new, new[1].cost());
        self.changes[old[0].site()] -= old[1].cost() - old[0].cost();
        self.changes[new[0].site()] += new[1].cost() - new[0].cost();
        let (before, after) = (old[0].cost(), new[0].cost());
        if before != after {
            for (change, &cost) in self.changes.iter_mut().zip(costs) {
                *change += before.max(cost) - after.max(cost);
            }
        }
    }
}

/// As `f64::min` without its care for NaN, which keeps a loop from using vectors.
#[inline(always)]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Rounds by an addition, for the same reason.
#[inline(always)]
fn whole(value: f64) -> i32 {
    (value + (1_u64 << 52) as f64).to_bits() as i32
}

/// In tiles, which stay in the cache.
#[inline(always)]
fn transposed(matrix: &[i32], rows: usize, columns: usize) -> Vec<i32> {
    let mut result = vec![0; matrix.len()];
    for first in (0..rows).step_by(16) {
        for column in 0..columns {
            for row in first..rows.min(first + 16) {
                result[column * rows + row] = matrix[row * columns + column];
            }
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;

    use super::*;

    #[test]
    fn each_change_is_what_a_fresh_sum_says() {
        let (mut flips, mut rng) = (Flips::new(&crate::generate(70, 130, 3.0, 1)), Rng::new(1));
        let fixed_costs: Vec<i64> = (0..70)
            .map(|site| {
                i64::from(flips.changes[site]) - service(&flips, &[site]) + service(&flips, &[])
            })
            .collect();
        let total = |flips: &Flips, open: &[usize]| {
            service(flips, open) + open.iter().map(|&site| fixed_costs[site]).sum::<i64>()
        };
        for _ in 0..200 {
            // Most flips are among a few sites, so that at times one is open, or none.
            let among = if flips.open.len() < 3 && rng.below(9) > 0 { 3 } else { 70 };
            flips.flip(rng.below(among));
            assert_eq!(flips.cost, total(&flips, &flips.open) - total(&flips, &[]));
            for (site, &change) in flips.changes().iter().enumerate() {
                let open = Vec::from_iter(
                    (0..70).filter(|&other| flips.is_open[other] != (other == site)),
                );
                assert_eq!(i64::from(change), total(&flips, &open) - total(&flips, &flips.open));
            }
        }
    }

    fn service(flips: &Flips, open: &[usize]) -> i64 {
        let cheapest = |(customer, &ceiling): (usize, &i32)| {
            open.iter().map(|site| flips.by_site[130 * site + customer]).fold(ceiling, i32::min)
        };
        flips.ceilings.iter().enumerate().map(cheapest).map(i64::from).sum()
    }
}
