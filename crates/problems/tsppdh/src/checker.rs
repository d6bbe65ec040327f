//! Feasibility and cost of a tour, by driving it. It calls no code of an algorithm.
//!
//! A solution does not say where to reshuffle. So every layout that the load can have is carried from
//! stop to stop, each with the cheapest way to it.

use matheur_core::Check;

use crate::{Instance, Solution};

/// The vehicle from its cab to its door.
#[derive(Clone, Copy)]
struct Load {
    front_pickups: f64,
    deliveries: f64,
    rear_pickups: f64,
    /// The handling so far.
    cost: f64,
}

impl Load {
    /// The pickups go to the door.
    fn serve(self, instance: &Instance, customer: usize) -> Self {
        let (delivery, pickup) = (instance.deliveries[customer], instance.pickups[customer]);
        let in_the_way = if delivery > 0.0 { self.rear_pickups } else { 0.0 };
        Self {
            deliveries: self.deliveries - delivery,
            rear_pickups: self.rear_pickups + pickup,
            cost: self.cost + instance.pickup_handling * in_the_way,
            ..self
        }
    }

    /// All comes out, and the pickups go in first.
    fn reshuffle(self, instance: &Instance, customer: usize) -> Self {
        let deliveries = self.deliveries - instance.deliveries[customer];
        Self {
            front_pickups: self.front_pickups + self.rear_pickups + instance.pickups[customer],
            deliveries,
            rear_pickups: 0.0,
            cost: self.cost
                + instance.pickup_handling * self.rear_pickups
                + instance.delivery_handling * deliveries,
        }
    }
}

pub(crate) fn check(instance: &Instance, Solution { tour }: &Solution) -> Check {
    let (customers, mut violations) = (instance.customers(), Vec::new());
    let mut visits = vec![0; customers + 1];
    for &customer in tour {
        if !(1..=customers).contains(&customer) {
            let cause = format!(
                "there is no customer {customer}; they are 1 to {customers}, and the depot is left out"
            );
            return Check { objective: None, violations: vec![cause] };
        }
        visits[customer] += 1;
    }
    for (customer, count) in visits.iter().enumerate().skip(1).filter(|it| *it.1 != 1) {
        violations.push(format!("customer {customer} is visited {count} times"));
    }
    if !violations.is_empty() {
        return Check { objective: None, violations };
    }

    let deliveries = instance.deliveries.iter().sum();
    let mut loads = vec![Load { front_pickups: 0.0, deliveries, rear_pickups: 0.0, cost: 0.0 }];
    let cheaper = |a: Load, b: Load| if b.cost < a.cost { b } else { a };
    let (mut at, mut travel) = (0, 0.0);
    for &customer in tour {
        (at, travel) = (customer, travel + instance.distance(at, customer));
        let reshuffled = loads.iter().map(|it| it.reshuffle(instance, customer)).reduce(cheaper);
        loads.iter_mut().for_each(|it| *it = it.serve(instance, customer));
        loads.extend(reshuffled);
        let (units, capacity) = (
            loads[0].front_pickups + loads[0].deliveries + loads[0].rear_pickups,
            instance.capacity,
        );
        if units > capacity {
            violations.push(format!(
                "after customer {customer} the load is {units}, over the capacity of {capacity}"
            ));
        }
    }
    let handling = loads.into_iter().reduce(cheaper).map(|it| it.cost);
    Check { objective: handling.map(|it| travel + instance.distance(at, 0) + it), violations }
}
