//! A guess at what a move does to the handling, in a few steps: the reshuffles stay with their customers.

use crate::moves::Move;
use crate::route::Route;

/// What better reshuffles may gain, in stops' worth of handling: after any move, for each stop that it
/// reverses, and if it carries a reshuffle off in a short piece.
const DOUBT: f64 = 0.1;
const DOUBT_OF_REVERSED: f64 = 0.01;
const DOUBT_OF_CARRIED: f64 = 1.0;

#[derive(Default)]
pub(crate) struct Rough {
    /// The positions of the reshuffles, ascending.
    reshuffles: Vec<usize>,
    /// For each position, the index of the first reshuffle that is not before it.
    next: Vec<usize>,
    /// The handling up to each reshuffle.
    paid: Vec<f64>,
}

/// A vehicle on its way through the pieces of a move.
struct Trip<'a> {
    route: &'a Route<'a>,
    waiting: f64,
    remaining: f64,
    cost: f64,
}

impl Rough {
    pub(crate) fn follow(&mut self, route: &Route) {
        self.reshuffles.clear();
        self.reshuffles.extend(route.reshuffles());
        self.reshuffles.sort_unstable();
        self.next.resize(route.customers() + 1, 0);
        self.paid.clear();
        self.paid.push(0.0);
        let mut trip = Trip::new(route, 0, 0.0);
        for (index, ends) in (1..).zip(self.reshuffles.windows(2)) {
            self.next[ends[0] + 1..=ends[1]].fill(index);
            trip.serve(ends[0] + 1, ends[1], false).reshuffle();
            self.paid.push(trip.cost);
        }
    }

    /// The change of the handling, less what better reshuffles may gain. This is no bound.
    #[inline]
    pub(crate) fn hope(&self, route: &Route, change: &Move) -> f64 {
        let (count, mut doubt) = (route.customers(), DOUBT);
        let (start, end) = (self.next[change.first] - 1, self.next[count.min(change.last + 1)]);
        let mut trip = Trip::new(route, self.reshuffles[start], self.paid[start] - self.paid[end]);
        trip.serve(self.reshuffles[start] + 1, change.first - 1, false);
        for piece in change.pieces() {
            let (mut first, mut last) = (piece.first, piece.last);
            let within = &self.reshuffles[self.next[first]..self.next[count.min(last + 1)]];
            if last - first < 3 && !within.is_empty() {
                doubt += DOUBT_OF_CARRIED;
            }
            if piece.is_reversed {
                doubt += DOUBT_OF_REVERSED * (last - first) as f64;
                for &it in within.iter().rev() {
                    trip.serve(it, last, true).reshuffle();
                    last = it - 1;
                }
            } else {
                for &it in within {
                    trip.serve(first, it, false).reshuffle();
                    first = it + 1;
                }
            }
            trip.serve(first, last, piece.is_reversed);
        }
        trip.serve(change.last + 1, self.reshuffles[end], false).reshuffle();
        trip.cost - doubt * route.handling / count as f64
    }
}

impl<'a> Trip<'a> {
    /// Just after a reshuffle.
    fn new(route: &'a Route<'a>, position: usize, cost: f64) -> Self {
        Self { route, waiting: 0.0, remaining: route.sums[position].remaining, cost }
    }

    /// Serves the stops from `first` to `last`, which may be none.
    #[inline]
    fn serve(&mut self, first: usize, last: usize, is_reversed: bool) -> &mut Self {
        let (from, to) = (&self.route.sums[first - 1], &self.route.sums[last]);
        let (stops, picked) = (to.stops - from.stops, to.picked - from.picked);
        let forwards = to.moved - from.moved - from.picked * stops;
        let own = if is_reversed { picked * (stops - 1.0).max(0.0) - forwards } else { forwards };
        self.cost += self.route.instance.pickup_handling * (self.waiting * stops + own);
        self.remaining -= from.remaining - to.remaining;
        self.waiting += picked;
        self
    }

    #[inline]
    fn reshuffle(&mut self) {
        self.waiting = 0.0;
        self.cost += self.route.instance.delivery_handling * self.remaining;
    }
}
