//! The dynamic program of Erdoğan, Battarra, Laporte and Vigo 2012 (doi:10.1016/j.cor.2011.07.013):
//! Algorithms 1 and 2 of Rey's thesis. Each entry of the matrix p is used as it is made.

use crate::Instance;

/// Algorithm 1.
pub fn quadratic(instance: &Instance, tour: &[usize]) -> f64 {
    let mut after = vec![0.0; tour.len() + 1];
    least_after(instance, tour, tour.len(), f64::INFINITY, &mut after);
    after[0]
}

/// Algorithm 2. `after` (hc) is the least handling after a reshuffle at each position, and is right from
/// `known` on. This fills in the rest, unless an entry reaches `cutoff`, and says whether it did.
pub(crate) fn least_after(
    instance: &Instance,
    tour: &[usize],
    known: usize,
    cutoff: f64,
    after: &mut [f64],
) -> bool {
    let mut on_board: f64 = tour[known..].iter().map(|&it| instance.deliveries[it]).sum();
    for from in (0..known).rev() {
        on_board += instance.deliveries[tour[from]];
        let (mut remaining, mut waiting, mut paid, mut least) = (on_board, 0.0, 0.0, f64::INFINITY);
        for (&customer, rest) in tour[from..].iter().zip(&after[from + 1..]) {
            let (delivery, pickup) = (instance.deliveries[customer], instance.pickups[customer]);
            remaining -= delivery;
            let moved = instance.pickup_handling * waiting;
            let reshuffle = if waiting + pickup > 0.0 {
                instance.delivery_handling * remaining + moved
            } else {
                0.0
            };
            if paid + reshuffle + rest < least {
                least = paid + reshuffle + rest;
            }
            paid += if delivery > 0.0 { moved } else { 0.0 };
            waiting += pickup;
        }
        // As printed it always reshuffles at the last stop, which overcharges if that has no delivery.
        after[from] = least.min(paid);
        if after[from] >= cutoff {
            return false;
        }
    }
    true
}
