//! A feasible tour under work, which prices a move exactly from the unchanged prefix and suffix.
//!
//! A later reshuffle never has an earlier best predecessor, and likewise for successors. So a move
//! costs the length of its window, and one stretch on each side.

use crate::handling::envelope::{Envelope, Least};
use crate::handling::sums::Sums;
use crate::moves::Move;
use crate::{Instance, Solution};

#[derive(Clone)]
pub(crate) struct Route<'a> {
    pub(crate) instance: &'a Instance,
    /// With the depot at both ends. All that follows goes by position, but for `positions`.
    pub(crate) stops: Vec<usize>,
    pub(crate) positions: Vec<usize>,
    pub(crate) sums: Vec<Sums>,
    pub(crate) travel: f64,
    /// How much longer the way up to here is backwards. Empty if distances are symmetric.
    pub(crate) skews: Vec<f64>,
    /// The least handling up to a reshuffle, known before `prefix_end`; and after one, known from
    /// `suffix_start`. They are extended only when asked for.
    pub(crate) up_to: Vec<Least>,
    pub(crate) after: Vec<Least>,
    prefix_end: usize,
    suffix_start: usize,
    pub(crate) handling: f64,
    envelope: Envelope,
    window: Vec<usize>,
}

impl<'a> Route<'a> {
    pub(crate) fn new(instance: &'a Instance, tour: &[usize]) -> Self {
        let (count, stops) = (tour.len(), [&[0], tour, &[0]].concat());
        let is_even =
            |from| (0..from).all(|to| instance.distance(from, to) == instance.distance(to, from));
        let mut route = Self {
            instance,
            positions: vec![0; count + 1],
            sums: vec![Sums::at_depot(instance); count + 1],
            travel: 0.0,
            skews: if (0..=count).all(is_even) { Vec::new() } else { vec![0.0; count + 1] },
            up_to: vec![Least::default(); count + 1],
            after: vec![Least { cost: 0.0, other: count }; count + 1],
            prefix_end: 1,
            suffix_start: count,
            handling: 0.0,
            envelope: Envelope::new(count),
            window: Vec::new(),
            stops,
        };
        route.set(tour);
        route
    }

    pub(crate) fn set(&mut self, tour: &[usize]) {
        self.stops[1..=tour.len()].copy_from_slice(tour);
        self.travel = self.instance.travel(tour);
        self.renew(1, tour.len());
        self.price();
    }

    pub(crate) fn customers(&self) -> usize {
        self.positions.len() - 1
    }

    pub(crate) fn tour(&self) -> &[usize] {
        &self.stops[1..=self.customers()]
    }

    pub(crate) fn cost(&self) -> f64 {
        self.travel + self.handling
    }

    /// The tour, with a cost that has no rounding left from earlier moves.
    pub(crate) fn solution(&self) -> (f64, Solution) {
        (
            self.instance.cost_with(self.tour(), self.handling),
            Solution { tour: self.tour().to_vec() },
        )
    }

    #[inline(always)]
    pub(crate) fn travel_change(&self, change: &Move) -> f64 {
        let distance =
            |from: usize, to: usize| self.instance.distance(self.stops[from], self.stops[to]);
        let (mut at, mut total) = (change.first - 1, -distance(change.last, change.last + 1));
        for piece in change.pieces() {
            let (head, tail) = if piece.is_reversed {
                (piece.last, piece.first)
            } else {
                (piece.first, piece.last)
            };
            (at, total) =
                (tail, total + distance(at, head) - distance(piece.first - 1, piece.first));
            if !self.skews.is_empty() && piece.is_reversed {
                total += self.skews[piece.last] - self.skews[piece.first];
            }
        }
        total + distance(at, change.last + 1)
    }

    /// No more than the handling after the move, in constant time. What comes before the window, and
    /// after it, can gain at most a free reshuffle at its edge.
    #[inline]
    pub(crate) fn handling_bound(&mut self, &Move { first, last, .. }: &Move) -> f64 {
        self.know(first - 1, last);
        let reshuffle = self.instance.delivery_handling * self.sums[first - 1].remaining;
        let is_plain = self.instance.deliveries[self.stops[first - 1]] > 0.0;
        self.after[last].cost + if is_plain { self.up_to[first - 1].cost - reshuffle } else { 0.0 }
    }

    /// The least handling after the move; none if that overloads the vehicle.
    pub(crate) fn handling_after(&mut self, change: &Move) -> Option<f64> {
        let (instance, &Move { first, last, .. }) = (self.instance, change);
        self.know(first - 1, last);
        self.offer_prefix(first);
        self.window.clear();
        change.write(&self.stops, &mut self.window);
        let (mut sums, mut cost) = (self.sums[first - 1], 0.0);
        for (position, &customer) in (first..).zip(&self.window) {
            let next = sums.after(instance, customer);
            if next.remaining + next.picked > instance.capacity {
                return None;
            }
            cost = self.envelope.least(next.end(instance, &sums)).cost;
            self.envelope.add(next.start(instance), cost, position);
            sums = next;
        }
        let (mut least, shift) = (cost + self.after[last].cost, sums.moved - self.sums[last].moved);
        for position in last + 1..=self.after[last].other {
            let end = self.sums[position].end(instance, &self.sums[position - 1]);
            least = least.min(
                self.envelope.least(end).cost
                    + instance.pickup_handling * shift
                    + self.after[position].cost,
            );
        }
        Some(least)
    }

    /// Whether the load stays within the capacity after the move.
    pub(crate) fn allows(&mut self, change: &Move) -> bool {
        self.window.clear();
        change.write(&self.stops, &mut self.window);
        let mut sums = self.sums[change.first - 1];
        self.window.iter().all(|&customer| {
            sums = sums.after(self.instance, customer);
            sums.remaining + sums.picked <= self.instance.capacity
        })
    }

    pub(crate) fn apply(&mut self, change: &Move) {
        self.apply_unpriced(change);
        self.price();
    }

    /// Leaves the handling as it was, until [`Self::price`] is called.
    pub(crate) fn apply_unpriced(&mut self, change: &Move) {
        self.travel += self.travel_change(change);
        self.window.clear();
        change.write(&self.stops, &mut self.window);
        self.stops[change.first..=change.last].copy_from_slice(&self.window);
        self.renew(change.first, change.last);
    }

    /// The positions of the reshuffles in no set order, with the depot's and the last.
    pub(crate) fn reshuffles(&self) -> impl Iterator<Item = usize> {
        let junction = self.junction().1;
        let earlier =
            std::iter::successors(Some(junction), |&it| (it > 0).then(|| self.up_to[it].other));
        let later = std::iter::successors(Some(junction), |&it| {
            (it < self.customers()).then(|| self.after[it].other)
        });
        earlier.chain(later.skip(1))
    }

    fn renew(&mut self, first: usize, last: usize) {
        let (instance, old) = (self.instance, self.sums[last].moved);
        for position in first..=last {
            self.positions[self.stops[position]] = position;
            self.sums[position] = self.sums[position - 1].after(instance, self.stops[position]);
        }
        let shift = self.sums[last].moved - old;
        self.sums[last + 1..].iter_mut().for_each(|it| it.moved += shift);
        for position in first..self.skews.len() {
            let (from, to) = (self.stops[position - 1], self.stops[position]);
            self.skews[position] = self.skews[position - 1] + instance.distance(to, from)
                - instance.distance(from, to);
        }
        (self.prefix_end, self.suffix_start) =
            (self.prefix_end.min(first), self.suffix_start.max(last));
    }

    pub(crate) fn price(&mut self) {
        self.know(self.after[self.suffix_start].other, self.suffix_start);
        self.handling = self.junction().0;
    }

    /// The least handling, and one of its reshuffles. A stretch after the known suffix starts has one.
    fn junction(&self) -> (f64, usize) {
        let through = |it: usize| (self.up_to[it].cost + self.after[it].cost, it);
        let positions = self.suffix_start..=self.after[self.suffix_start].other;
        positions.map(through).fold((f64::INFINITY, 0), |a, b| if b.0 < a.0 { b } else { a })
    }

    /// Makes the envelope that of the reshuffles before `end`.
    #[inline]
    fn offer_prefix(&mut self, end: usize) {
        self.envelope.clear();
        for position in self.up_to[end - 1].other..end {
            self.envelope.add(
                self.sums[position].start(self.instance),
                self.up_to[position].cost,
                position,
            );
        }
    }

    /// Extends the prefix up to `prefix`, and the suffix down to `suffix`.
    #[inline]
    fn know(&mut self, prefix: usize, suffix: usize) {
        let instance = self.instance;
        if prefix >= self.prefix_end {
            self.offer_prefix(self.prefix_end);
            for position in self.prefix_end..=prefix {
                let least = self
                    .envelope
                    .least(self.sums[position].end(instance, &self.sums[position - 1]));
                self.envelope.add(self.sums[position].start(instance), least.cost, position);
                self.up_to[position] = least;
            }
            self.prefix_end = prefix + 1;
        }
        if suffix < self.suffix_start {
            self.envelope.clear();
            for position in (suffix + 1..=self.after[self.suffix_start].other).rev() {
                let (here, before) = (&self.sums[position], &self.sums[position - 1]);
                self.envelope.add(
                    here.end(instance, before).mirrored(),
                    self.after[position].cost,
                    position,
                );
                if position <= self.suffix_start {
                    self.after[position - 1] =
                        self.envelope.least(before.start(instance).mirrored());
                }
            }
            self.suffix_start = suffix;
        }
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;

    use super::*;
    use crate::generator;
    use crate::handling::{quadratic, without};

    #[test]
    fn every_move_is_priced_as_algorithm_1_prices_its_tour() {
        for seed in 0..600 {
            let mut rng = Rng::new(seed);
            let count = 2 + rng.below(50);
            let mut instance = generator::instance(count, seed + 1);
            for amounts in [&mut instance.deliveries, &mut instance.pickups] {
                let (zeros, top) = (rng.below(5), [2, 5, 30][rng.below(3)]);
                amounts[1..]
                    .fill_with(|| if rng.below(5) < zeros { 0.0 } else { rng.below(top) as f64 });
            }
            instance
                .distances
                .iter_mut()
                .for_each(|it| *it += rng.below(1 + seed as usize % 3) as f64);
            instance.pickup_handling *= [0.0, 0.1, 1.0, 1.0][rng.below(4)];
            instance.delivery_handling *= [0.0, 0.1, 1.0, 1.0][rng.below(4)];
            instance.capacity = instance.least_capacity() + rng.below(20) as f64;
            let mut route = Route::new(&instance, &instance.safe_tour());
            for _ in 0..100 {
                let first = 1 + rng.below(count - 1);
                let reach = [3, count][rng.below(2)];
                let last = first + 1 + rng.below(reach.min(count - first));
                let (middle, turns) =
                    (first + 1 + rng.below(last - first), [(); 2].map(|()| rng.below(2) == 0));
                let change = [
                    Move::reverse(first, last),
                    Move::swap(first, last),
                    Move::exchange(first, middle, last, turns),
                ][rng.below(3)];
                let mut tour = route.stops[1..first].to_vec();
                change.write(&route.stops, &mut tour);
                tour.extend(&route.tour()[last..]);
                let (truth, priced) = (quadratic(&instance, &tour), route.handling_after(&change));
                assert_eq!(
                    [priced.is_some(), route.allows(&change)],
                    [instance.cost(&tour).is_some(); 2]
                );
                assert!(
                    priced.is_none_or(|it| (it - truth).abs() < 1e-7),
                    "{seed}: {priced:?}, {truth}"
                );
                assert!(route.handling_bound(&change) <= truth + 1e-7);
                assert!(without(&instance, &tour, middle) <= truth + 1e-7);
                if priced.is_some() && rng.below(2) == 0 {
                    route.apply(&change);
                    assert!(
                        (route.cost() - truth - instance.travel(&tour)).abs() < 1e-7
                            && route.tour() == tour
                    );
                }
            }
        }
    }
}
