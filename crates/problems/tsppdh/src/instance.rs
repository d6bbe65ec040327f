//! Stops, their amounts and the distances between them.

use serde::{Deserialize, Serialize};

/// Stop 0 is the depot, and the customers count from 1. Some order of them fits the vehicle.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Instance {
    /// Whole numbers (α and β), and 0 at the depot.
    pub(crate) deliveries: Vec<f64>,
    pub(crate) pickups: Vec<f64>,
    pub(crate) capacity: f64,
    /// For unloading one unit and loading it again (h_a and h_b).
    pub(crate) delivery_handling: f64,
    pub(crate) pickup_handling: f64,
    /// Row by row.
    pub(crate) distances: Vec<f64>,
    /// Empty if they are not known.
    pub(crate) places: Vec<(f64, f64)>,
    pub(crate) metric: Metric,
}

/// Where the distances come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Metric {
    #[default]
    Euclidean,
    Rounded,
    Matrix,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// The customers in their order, without the depot.
    pub tour: Vec<usize>,
}

impl Instance {
    pub fn customers(&self) -> usize {
        self.deliveries.len() - 1
    }

    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances[from * self.deliveries.len() + to]
    }

    pub fn delivery(&self, customer: usize) -> f64 {
        self.deliveries[customer]
    }

    pub fn pickup(&self, customer: usize) -> f64 {
        self.pickups[customer]
    }

    pub fn capacity(&self) -> f64 {
        self.capacity
    }

    /// The cost of moving a delivery unit, and a pickup unit, out of the way and back.
    pub fn handling_costs(&self) -> (f64, f64) {
        (self.delivery_handling, self.pickup_handling)
    }

    pub(crate) fn travel(&self, tour: &[usize]) -> f64 {
        let legs = [0].iter().chain(tour).zip(tour.iter().chain(&[0]));
        legs.map(|(&from, &to)| self.distance(from, to)).sum()
    }

    /// A tour that never overloads the vehicle.
    pub(crate) fn safe_tour(&self) -> Vec<usize> {
        self.made_safe(Vec::from_iter(1..=self.customers()))
    }

    /// Those who take more than they give come first.
    pub(crate) fn made_safe(&self, mut tour: Vec<usize>) -> Vec<usize> {
        tour.sort_by_key(|&it| self.pickups[it] > self.deliveries[it]);
        tour
    }

    /// Fills in the distances from the places.
    pub(crate) fn measure(&mut self) {
        let between = |(x, y): (f64, f64), to: &(f64, f64)| {
            let distance = ((x - to.0) * (x - to.0) + (y - to.1) * (y - to.1)).sqrt();
            if self.metric == Metric::Rounded { distance.round() } else { distance }
        };
        let row = |&from| self.places.iter().map(move |to| between(from, to));
        self.distances = self.places.iter().flat_map(row).collect();
    }

    /// The smallest vehicle that can do the job.
    pub(crate) fn least_capacity(&self) -> f64 {
        self.deliveries.iter().sum::<f64>().max(self.pickups.iter().sum())
    }
}
