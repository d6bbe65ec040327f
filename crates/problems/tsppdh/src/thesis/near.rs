//! The granular neighbourhoods of GILS: the pairs of customers that a move may join.

use super::search::Heuristic;
use crate::Instance;

/// For each customer, the place of each other among its neighbours, by equation 2.4.
pub(super) struct Ranks {
    own: Vec<Vec<u32>>,
    /// The better of the places that two customers give each other.
    mutual: Vec<Vec<u32>>,
}

impl Ranks {
    pub(super) fn new(instance: &Instance, travel_weight: f64) -> Self {
        let (count, customers) = (instance.customers(), || 1..=instance.customers());
        let imbalance = |it: usize| (instance.deliveries[it] - instance.pickups[it]).abs();
        let spread = customers().map(imbalance).fold(0.0, f64::max)
            - customers().map(imbalance).fold(f64::INFINITY, f64::min);
        let longest = instance.distances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let of = |one: usize| {
            let cost = |&other: &usize| {
                let unlikeness =
                    (imbalance(one) - imbalance(other)).abs() / (2.0 * spread.max(1.0));
                travel_weight * instance.distance(one, other) / longest
                    + (1.0 - travel_weight) * unlikeness
            };
            let mut others = Vec::from_iter(customers().filter(|&it| it != one));
            others.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            let mut ranks = vec![0; count + 1];
            (0..).zip(others).for_each(|(rank, other)| ranks[other] = rank);
            ranks
        };
        let own: Vec<Vec<u32>> = (0..=count).map(of).collect();
        let mutual = |one: usize| (0..=count).map(|it| own[one][it].min(own[it][one])).collect();
        Self { mutual: (0..=count).map(mutual).collect(), own }
    }

    pub(super) fn within(&self, width: usize) -> Near<'_> {
        Near { ranks: Some(self), width }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Near<'a> {
    ranks: Option<&'a Ranks>,
    /// How many places are near.
    pub(super) width: usize,
}

impl Near<'_> {
    pub(super) const ALL: Self = Self { ranks: None, width: usize::MAX };

    /// Says of a customer whether the heuristic may pair it with `one`.
    #[inline(always)]
    pub(super) fn to(&self, one: usize, heuristic: Heuristic) -> impl Fn(usize) -> bool {
        let ranks = match self.ranks {
            Some(ranks) if heuristic == Heuristic::Relocate => &ranks.own[one][..],
            Some(ranks) => &ranks.mutual[one],
            None => &[],
        };
        move |other| ranks.get(other).is_none_or(|&it| (it as usize) < self.width)
    }
}
