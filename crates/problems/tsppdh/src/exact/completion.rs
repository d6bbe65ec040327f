//! What it costs at least to serve the customers that are left: their shortest path (Held and Karp
//! 1962, doi:10.1137/0110015), and their least handling, each in an order of its own.

use matheur_core::{Run, Stop};

use crate::Instance;

/// The tables have single precision, and their sums fewer than a hundred terms.
const ROUNDING: f64 = 2e-5;

pub(super) struct Completion {
    count: usize,
    pickup_handling: f64,
    /// By the set that is served, and within it by the customer at which the path starts.
    travel: Vec<f32>,
    /// By that set, and within it by how often the pickups that are now at the door get moved.
    handling: Vec<f32>,
}

impl Completion {
    pub(super) fn new<S>(instance: &Instance, run: &mut Run<S>) -> Result<Self, Stop> {
        let count = instance.customers();
        let (all, width) = ((1_usize << count) - 1, count + 1);
        let (mut travel, mut handling) = (vec![0.0; count << count], vec![0.0_f32; width << count]);
        let column =
            |to: usize| Vec::from_iter((1..=count).map(|from| instance.distance(from, to) as f32));
        let columns = Vec::from_iter((0..=count).map(column));
        travel[all * count..].copy_from_slice(&columns[0]);
        handling[all * width + 1..].fill(f32::INFINITY);
        for served in (0..all).rev() {
            if served % 4096 == 0 {
                run.poll()?;
            }
            let left = || (0..count).filter(|it| served >> it & 1 == 0);
            let on_board: f64 = left().map(|it| instance.deliveries[it + 1]).sum();
            let (paths, later_paths) = travel[served * count..].split_at_mut(count);
            let (costs, later_costs) = handling[served * width..].split_at_mut(width);
            paths.fill(f32::INFINITY);
            costs.fill(f32::INFINITY);
            for bit in left() {
                let (skipped, delivery) = ((1 << bit) - 1, instance.deliveries[bit + 1]);
                let onwards = later_paths[skipped * count + bit];
                paths
                    .iter_mut()
                    .zip(&columns[bit + 1])
                    .for_each(|(path, leg)| *path = lesser(*path, leg + onwards));
                let (later, each) = (
                    &later_costs[skipped * width..][..width],
                    (instance.pickup_handling * instance.pickups[bit + 1]) as f32,
                );
                let mut tidy = f32::INFINITY;
                for (times, (cost, later)) in
                    costs[usize::from(delivery > 0.0)..].iter_mut().zip(later).enumerate()
                {
                    *cost = lesser(*cost, later + each * times as f32);
                    tidy = lesser(tidy, *later);
                }
                costs[1] = lesser(
                    costs[1],
                    tidy + (instance.delivery_handling * (on_board - delivery)) as f32,
                );
            }
        }
        Ok(Self { count, pickup_handling: instance.pickup_handling, travel, handling })
    }

    /// From `last`, with so many pickups at the door.
    pub(super) fn bound(&self, served: u32, last: usize, waiting: u32) -> f64 {
        let (served, each) = (served as usize, self.pickup_handling * f64::from(waiting));
        let costs = self.handling[served * (self.count + 1)..][..=self.count].iter().zip(0..);
        let handling = costs
            .map(|(&cost, times)| f64::from(cost) + each * f64::from(times))
            .fold(f64::INFINITY, f64::min);
        (f64::from(self.travel[served * self.count + last - 1]) + handling) * (1.0 - ROUNDING)
    }
}

/// Unlike `min`, one vector instruction.
#[inline]
fn lesser(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}
