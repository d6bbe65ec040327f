//! Lower bounds on the handling after a move. `docs/problems/tsppdh.md` derives them.
//!
//! The handling is a shortest path whose states say how many stops a pickup waits for the next
//! reshuffle. A piece of the tour costs at least the difference of the distances at its two ends.

use std::ops::Range;

use fearless_simd::Simd;

use crate::handling::waits::{Costs, Row, WAITS};
use crate::moves::{Move, Piece};
use crate::route::Route;

/// The tables of reversed pieces, for each sign of their offset.
const GRID: usize = 16;

/// How a move treats the stops between its two ends.
#[derive(Clone, Copy)]
pub(crate) enum Shift {
    /// The first stop goes behind them.
    Later,
    /// The last stop goes before them.
    Earlier,
    Both,
}

/// For a [`Shift`], the two parts of a coarser bound, for each table along the tour and by position.
/// It leaves out the pickups of the stops that move, and so each part depends on one end alone.
#[derive(Default)]
struct Ends {
    is_known: bool,
    first: [Vec<f32>; 3],
    last: [Vec<f32>; 3],
}

/// The distances along the tour or against it, with some more or fewer deliveries on board.
#[derive(Clone, Default)]
struct Table {
    /// How many stops it has passed, from its end of the tour.
    known: usize,
    /// By the position before the edge that they belong to.
    rows: Vec<Row>,
}

/// Each bound may be too high by `rounding`.
pub(crate) struct Potentials {
    /// Forwards and reversed. The one in the middle has no offset.
    tables: [Vec<Table>; 2],
    /// The offset from each of these tables to the next.
    spacings: [f64; 2],
    /// From each edge to the end.
    rest: Vec<Row>,
    /// By position: what its pickup costs for each wait, and its delivery in forward spacings.
    pickups: Vec<f32>,
    shares: Vec<f32>,
    ends: [Ends; 3],
    pub(crate) rounding: f64,
}

impl Potentials {
    /// There are none if a customer has no delivery, as waits are then not counted in positions.
    pub(crate) fn new(route: &Route) -> Option<Self> {
        let (instance, count) = (route.instance, route.customers());
        let (deliveries, total) = (&instance.deliveries[1..], route.sums[0].remaining);
        let spacings = [deliveries.iter().copied().fold(0.0, f64::max), total / GRID as f64];
        let largest = instance.pickup_handling * route.sums[count].picked * WAITS as f64
            + instance.delivery_handling
                * (count as f64 * spacings[0].max(spacings[1]) + 2.0 * total);
        (deliveries.iter().all(|&it| it > 0.0) && largest < 1e30).then(|| Self {
            tables: [3, 2 * GRID + 1].map(|it| vec![Table::default(); it]),
            spacings,
            rest: vec![Row::default(); count + 1],
            pickups: vec![0.0; count + 1],
            shares: vec![0.0; count + 1],
            ends: Default::default(),
            rounding: 4.0 * (count + 8) as f64 * f64::from(f32::EPSILON) * largest,
        })
    }

    /// Must come before any bound, whenever the tour has changed.
    #[inline(always)]
    pub(crate) fn follow<S: Simd>(&mut self, simd: S, route: &Route) {
        self.tables.iter_mut().flatten().for_each(|it| it.known = 0);
        self.ends.iter_mut().for_each(|it| it.is_known = false);
        let (instance, mut costs) = (route.instance, Costs::load(simd, &Row::default()));
        for position in (1..=route.customers()).rev() {
            let customer = route.stops[position];
            self.pickups[position] = (instance.pickup_handling * instance.pickups[customer]) as f32;
            self.shares[position] = (instance.deliveries[customer] / self.spacings[0]) as f32;
            let own = reshuffle(route, route.sums[position].remaining);
            costs = costs.step_back(self.pickups[position], own);
            costs.store(&mut self.rest[position - 1]);
        }
        self.know(simd, route, (0, 1..2), route.customers());
    }

    /// The closest bound, which takes a step for each stop that the move changes.
    #[inline(always)]
    pub(crate) fn walk<S: Simd>(&self, simd: S, route: &Route, change: &Move) -> f32 {
        let mut costs = Costs::load(simd, &self.tables[0][1].rows[change.first - 1]);
        let mut remaining = route.sums[change.first - 1].remaining;
        for &Piece { first, last, is_reversed } in change.pieces() {
            for done in 0..=last - first {
                let position = if is_reversed { last - done } else { first + done };
                remaining -= route.sums[position - 1].remaining - route.sums[position].remaining;
                costs = costs.step(self.pickups[position], reshuffle(route, remaining));
            }
        }
        (costs + Costs::load(simd, &self.rest[change.last])).least()
    }

    /// The bound for a reversal, a swap or the relocation of one stop, in constant time.
    #[inline(always)]
    pub(crate) fn jump<S: Simd>(&mut self, simd: S, route: &Route, change: &Move) -> f32 {
        let mut costs = Costs::load(simd, &self.tables[0][1].rows[change.first - 1]);
        let mut remaining = route.sums[change.first - 1].remaining;
        for piece in change.pieces() {
            remaining -= route.sums[piece.first - 1].remaining - route.sums[piece.last].remaining;
            costs = match piece.first == piece.last {
                true => costs.step(self.pickups[piece.first], reshuffle(route, remaining)),
                false => self.cross(simd, route, costs, piece, remaining),
            };
        }
        (costs + Costs::load(simd, &self.rest[change.last])).least()
    }

    /// Adds to the entry of each of `lasts`, which ascend, the bound for the reversal from `first` to it.
    #[inline(always)]
    pub(crate) fn add_reversals<S: Simd>(
        &mut self,
        simd: S,
        route: &Route,
        (first, lasts): (usize, &[usize]),
        floors: &mut [f32],
    ) {
        let (Some(&nearest), Some(&farthest)) = (lasts.first(), lasts.last()) else { return };
        let scale = 1.0 / self.spacings[1];
        let origin = GRID as f64 - on_board(route, 1, first - 1) * scale;
        let locate = |last: usize| {
            let place = origin + route.sums[last].remaining * scale;
            let low = (place as i32).clamp(0, 2 * GRID as i32 - 1);
            (low as usize, (place - f64::from(low)) as f32)
        };
        self.know(simd, route, (1, locate(farthest).0..locate(nearest).0 + 2), first - 1);
        let before = Costs::load(simd, &self.tables[0][1].rows[first - 1]);
        for &last in lasts {
            let (low, share) = locate(last);
            let (lower, upper) = (&self.tables[1][low].rows, &self.tables[1][low + 1].rows);
            let entry = between(simd, &lower[last], &upper[last], share);
            let exit = between(simd, &lower[first - 1], &upper[first - 1], share);
            floors[last] +=
                (before - entry).least() + (exit + Costs::load(simd, &self.rest[last])).least();
        }
    }

    /// Adds to the entry of each of the `others` the bound for the shift whose other end is `here`.
    /// There must be a stop between the two.
    #[inline(always)]
    pub(crate) fn add_shifts<S: Simd>(
        &mut self,
        simd: S,
        route: &Route,
        shift: Shift,
        (here, others): (usize, Range<usize>),
        floors: &mut [f32],
    ) {
        if others.is_empty() {
            return;
        } else if !self.ends[shift as usize].is_known {
            self.find_ends(simd, route, shift);
        }
        let Ends { first, last, .. } = &self.ends[shift as usize];
        // The stops between carry the first stop's delivery more, and the last one's less.
        let (own, other, own_share, weight) = match shift {
            Shift::Later => (first, last, self.shares[here], 0.0),
            Shift::Earlier => (last, first, -self.shares[here], 0.0),
            Shift::Both => (first, last, self.shares[here], 1.0),
        };
        let (a, b, c) = (own[0][here], own[1][here], own[2][here]);
        let [x, y, z, shares] =
            [&other[0], &other[1], &other[2], &self.shares].map(|it| &it[others.clone()]);
        let parts = x.iter().zip(y).zip(z).zip(shares);
        for (floor, (((x, y), z), share)) in floors[others].iter_mut().zip(parts) {
            let (share, less, middle, more) = (own_share - weight * share, a + x, b + y, c + z);
            *floor += middle + share.abs() * (if share < 0.0 { less } else { more } - middle);
        }
    }

    #[inline(always)]
    fn find_ends<S: Simd>(&mut self, simd: S, route: &Route, shift: Shift) {
        self.know(simd, route, (0, 0..3), route.customers());
        let (count, spacing, tables) = (route.customers(), self.spacings[0], &self.tables[0]);
        let Ends { is_known, first, last } = &mut self.ends[shift as usize];
        first.iter_mut().chain(&mut *last).for_each(|it| it.resize(count + 1, 0.0));
        for position in 1..=count {
            let before = Costs::load(simd, &tables[1].rows[position - 1]);
            let guest =
                before.step(0.0, reshuffle(route, route.sums[position - 1].remaining - spacing));
            let own = reshuffle(route, route.sums[position].remaining);
            let rest = Costs::load(simd, &self.rest[position]);
            for (index, Table { rows, .. }) in tables[..3].iter().enumerate() {
                let here = Costs::load(simd, &rows[position]);
                let earlier = Costs::load(simd, &rows[position - 1]);
                let (entry, leaving) = match shift {
                    Shift::Later => (before - here, here.step(0.0, own)),
                    Shift::Earlier => (guest - earlier, earlier),
                    Shift::Both => (guest - here, earlier.step(0.0, own)),
                };
                first[index][position] = entry.least();
                last[index][position] = (leaving + rest).least();
            }
        }
        *is_known = true;
    }

    /// Past a piece that leaves `remaining` on board. Its cost is concave in the offset, and so at
    /// least what lies between that of two tables.
    #[inline(always)]
    fn cross<S: Simd>(
        &mut self,
        simd: S,
        route: &Route,
        costs: Costs<S>,
        piece: &Piece,
        remaining: f64,
    ) -> Costs<S> {
        let (way, edges) = (usize::from(piece.is_reversed), [piece.first - 1, piece.last]);
        let (entry, exit, middle) = (edges[way], edges[1 - way], self.tables[way].len() / 2);
        let place = (remaining - on_board(route, way, exit)) / self.spacings[way] + middle as f64;
        let low = (place as usize).min(2 * middle - 1);
        self.know(simd, route, (way, low..low + 2), exit);
        let (lower, upper) = (&self.tables[way][low].rows, &self.tables[way][low + 1].rows);
        let below = (costs - Costs::load(simd, &lower[entry])).least();
        let above = (costs - Costs::load(simd, &upper[entry])).least();
        let share = (place - low as f64) as f32;
        between(simd, &lower[exit], &upper[exit], share).raised(below + share * (above - below))
    }

    /// Extends these tables of one way as far as `edge`.
    #[inline(always)]
    fn know<S: Simd>(
        &mut self,
        simd: S,
        route: &Route,
        (way, indices): (usize, Range<usize>),
        edge: usize,
    ) {
        let (count, spacing, middle) =
            (route.customers(), self.spacings[way], self.tables[way].len() / 2);
        // From a number of stops passed to its edge, and back.
        let along = |it: usize| if way == 0 { it } else { count - it };
        let (pickups, wanted) = (&self.pickups[..], along(edge));
        for index in indices {
            let Table { known, rows } = &mut self.tables[way][index];
            if *known >= wanted {
                continue;
            }
            rows.resize(count + 1, Row::default());
            let (offset, rows) = ((index as f64 - middle as f64) * spacing, &mut rows[..]);
            let mut costs = Costs::load(simd, &rows[along(*known)]);
            for edge in (*known + 1..wanted + 1).map(along) {
                // No piece that uses this table has less on board.
                let remaining = (on_board(route, way, edge) + offset).max(-spacing);
                costs = costs.step(pickups[edge + way], reshuffle(route, remaining));
                costs.store(&mut rows[edge]);
            }
            *known = wanted;
        }
    }
}

#[inline(always)]
fn between<S: Simd>(simd: S, lower: &Row, upper: &Row, share: f32) -> Costs<S> {
    Costs::load(simd, lower).towards(Costs::load(simd, upper), share)
}

/// The deliveries on an edge, if the whole tour is driven that way.
#[inline(always)]
fn on_board(route: &Route, way: usize, edge: usize) -> f64 {
    let forwards = route.sums[edge].remaining;
    if way == 0 { forwards } else { route.sums[0].remaining - forwards }
}

#[inline(always)]
fn reshuffle(route: &Route, remaining: f64) -> f32 {
    (route.instance.delivery_handling * remaining) as f32
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use matheur_core::{Rng, simd};

    use super::*;
    use crate::generator;
    use crate::handling::quadratic;

    #[test]
    fn each_bound_is_valid_and_close() {
        let (mut totals, mut truths, levels) = ([0.0; 3], 0.0, simd::levels());
        for seed in 0..300 {
            let mut rng = Rng::new(seed);
            let count = 3 + rng.below(90);
            let mut instance = generator::instance(count, seed + 1);
            let top = [2, 20, 1_000_000][rng.below(3)];
            instance.deliveries[1..].fill_with(|| 1.0 + rng.below(top) as f64);
            instance.pickups[1..].fill_with(|| rng.below(top) as f64);
            instance.pickup_handling *= [0.0, 0.01, 1.0, 10.0][rng.below(4)];
            let route = Route::new(&instance, &instance.safe_tour());
            let (mut potentials, level) =
                (Potentials::new(&route).unwrap(), levels[rng.below(levels.len())].1);
            dispatch!(level, simd => potentials.follow(simd, &route));
            for _ in 0..200 {
                let first = 1 + rng.below(count - 2);
                let last = first + 2 + rng.below(count - first - 1);
                let (change, shift, here, there) = [
                    (Move::reverse(first, last), None, first, last),
                    (Move::swap(first, last), Some(Shift::Both), first, last),
                    (Move::relocate(first, last), Some(Shift::Later), first, last),
                    (Move::relocate(last, first), Some(Shift::Earlier), last, first),
                ][rng.below(4)];
                let mut tour = route.stops[1..first].to_vec();
                change.write(&route.stops, &mut tour);
                tour.extend(&route.tour()[last..]);
                let (truth, mut floors) = (quadratic(&instance, &tour), vec![0.0; count + 1]);
                let bounds = dispatch!(level, simd => {
                    let others = (here, there..there + 1);
                    match shift {
                        Some(it) => potentials.add_shifts(simd, &route, it, others, &mut floors),
                        None => potentials.add_reversals(simd, &route, (first, &[last]), &mut floors),
                    }
                    let jump = potentials.jump(simd, &route, &change);
                    [floors[there], jump, potentials.walk(simd, &route, &change)]
                });
                for (total, bound) in totals.iter_mut().zip(bounds) {
                    let bound = f64::from(bound) - potentials.rounding;
                    assert!(bound <= truth, "{seed}: {bounds:?} > {truth} after {change:?}");
                    *total += bound.max(0.0);
                }
                truths += truth;
            }
        }
        assert!(totals.iter().all(|&it| it > 0.8 * truths), "{:?}", totals.map(|it| it / truths));
    }
}
