//! The least handling of a given tour. Positions count from 1, and the depot is at 0.

pub(crate) mod envelope;
mod quadratic;
pub(crate) mod sums;
pub(crate) mod waits;

pub(crate) use quadratic::least_after;
pub use quadratic::quadratic;

use crate::Instance;
use envelope::{Envelope, Least};
use matheur_core::tolerance::{TIE, margin};
use sums::Sums;

/// Exactly, in linear time.
pub fn linear(instance: &Instance, tour: &[usize]) -> f64 {
    walk(instance, tour, Sums::at_depot(instance), |_| ())
}

/// That of the tour without the customer at `position`. One more customer never lowers the handling,
/// so this is a lower bound wherever that customer is put back.
pub(crate) fn without(instance: &Instance, tour: &[usize], position: usize) -> f64 {
    let mut start = Sums::at_depot(instance);
    start.remaining -= instance.deliveries[tour[position - 1]];
    walk(instance, &[&tour[..position - 1], &tour[position..]].concat(), start, |_| ())
}

/// The positions of the reshuffles, ascending. The last position is among them, and is free.
pub fn reshuffles(instance: &Instance, tour: &[usize]) -> Vec<usize> {
    let mut before = vec![0];
    walk(instance, tour, Sums::at_depot(instance), |least| before.push(least.other));
    let backwards =
        std::iter::successors(Some(tour.len()), |&it| Some(before[it]).filter(|&it| it > 0));
    Vec::from_iter(backwards).into_iter().rev().collect()
}

/// Tells `visit` the least handling that ends with a reshuffle at each position, and returns the last.
fn walk(instance: &Instance, tour: &[usize], mut sums: Sums, mut visit: impl FnMut(Least)) -> f64 {
    let (mut envelope, mut cost) = (Envelope::new(tour.len()), 0.0);
    for (position, &customer) in tour.iter().enumerate() {
        envelope.add(sums.start(instance), cost, position);
        let next = sums.after(instance, customer);
        let least = envelope.least(next.end(instance, &sums));
        visit(least);
        (sums, cost) = (next, least.cost);
    }
    cost
}

/// The handling under a rule that looks one stop ahead, and so never less than the least: reshuffle
/// once the pickups at the door would otherwise have cost more than that, since the last time.
pub fn estimate(instance: &Instance, tour: &[usize]) -> f64 {
    let (mut remaining, mut waiting) = (instance.deliveries.iter().sum::<f64>(), 0.0);
    let (mut total, mut since) = (0.0, 0.0);
    for &customer in tour {
        remaining -= instance.deliveries[customer];
        let has_delivery = instance.deliveries[customer] > 0.0;
        since += if has_delivery { instance.pickup_handling * waiting } else { 0.0 };
        waiting += instance.pickups[customer];
        let reshuffle = instance.delivery_handling * remaining;
        if has_delivery && since + instance.pickup_handling * waiting > reshuffle {
            (total, since, waiting) = (total + since + reshuffle, 0.0, 0.0);
        }
    }
    total + since
}

impl Instance {
    /// The travel and least handling of visiting all customers in this order, in linear time; none if
    /// that overloads the vehicle.
    pub fn cost(&self, tour: &[usize]) -> Option<f64> {
        let mut loads = tour.iter().scan(self.deliveries.iter().sum::<f64>(), |load, &it| {
            *load += self.pickups[it] - self.deliveries[it];
            Some(*load)
        });
        loads.all(|it| it <= self.capacity).then(|| self.cost_with(tour, linear(self, tour)))
    }

    /// The cost of a tour whose `handling` comes from running sums. Those cancel, so where their rounding
    /// could show, it takes the quadratic program, which only adds.
    pub(crate) fn cost_with(&self, tour: &[usize], handling: f64) -> f64 {
        self.with_handling(self.travel(tour), tour, handling)
    }

    /// The least handling of a tour, whatever its load.
    pub fn handling(&self, tour: &[usize]) -> f64 {
        self.with_handling(0.0, tour, linear(self, tour))
    }

    fn with_handling(&self, travel: f64, tour: &[usize], handling: f64) -> f64 {
        let stops = tour.len() as f64;
        let largest_sum = self.pickup_handling * self.pickups.iter().sum::<f64>() * stops;
        match 4.0 * f64::EPSILON * largest_sum * stops <= margin(TIE, travel + handling) {
            true => travel + handling,
            false => travel + quadratic(self, tour),
        }
    }
}
