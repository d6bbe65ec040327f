//! Simulated annealing on moves that join near neighbours.
//!
//! The loss that a move may have is drawn first. Most moves then fail on their travel or on a rough
//! price, and only the rest are evaluated exactly.

use matheur_core::{Rng, Run, Stop};
use matheur_search::metaheuristics::annealing::{Metropolis, cooling};

use crate::Instance;
use crate::moves::Move;
use crate::rough::Rough;
use crate::route::Route;

const NEIGHBOURS: usize = 12;
/// Temperatures, in mean distances to a neighbour.
pub(crate) const HOT: f64 = 0.5;
const COLD: f64 = 0.05;
const STEPS: usize = 50;
/// The most moves between two looks at the clock, times the customers.
const EFFORT_PER_STEP: usize = 4_000_000;
/// What a move is taken to gain at most, in stops' worth of handling.
const GREATEST_GAIN: f64 = 3.0;
/// How many exponential variates are kept.
const VARIATES: usize = 4096;

/// A tour with its cost.
pub(crate) type Priced = (f64, Vec<usize>);

pub(crate) struct Annealer<'a> {
    route: Route<'a>,
    rough: Rough,
    best: Priced,
    /// For each stop, the `width` nearest others.
    neighbours: Vec<usize>,
    width: usize,
    /// The mean distance to those.
    spacing: f64,
    acceptance: Metropolis<VARIATES>,
}

/// A good tour from a few annealing runs.
pub(crate) fn quick_tour<S>(
    instance: &Instance,
    runs: usize,
    run: &mut Run<S>,
) -> Result<Vec<usize>, Stop> {
    let (mut annealer, mut best) = (Annealer::new(instance), (f64::INFINITY, instance.safe_tour()));
    for _ in 0..runs {
        let found = annealer.anneal(&best.1, HOT, 2000, run)?;
        if found.0 < best.0 {
            best = found;
        }
    }
    Ok(best.1)
}

impl<'a> Annealer<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let (count, mut neighbours, mut total) = (instance.customers(), Vec::new(), 0.0);
        let width = count.min(NEIGHBOURS);
        for stop in 0..=count {
            let distance =
                |&other: &usize| instance.distance(stop, other).min(instance.distance(other, stop));
            let mut others =
                Vec::from_iter((0..=count).filter(|&it| it != stop).map(|it| (distance(&it), it)));
            let order =
                |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            others.select_nth_unstable_by(width - 1, order);
            others[..width].sort_by(order);
            total += others[..width].iter().map(|it| it.0).sum::<f64>();
            neighbours.extend(others[..width].iter().map(|it| it.1));
        }
        let route = Route::new(instance, &instance.safe_tour());
        Self {
            best: (route.cost(), route.tour().to_vec()),
            route,
            rough: Rough::default(),
            spacing: total / neighbours.len() as f64,
            neighbours,
            width,
            acceptance: Metropolis::default(),
        }
    }

    /// Cools a feasible tour down from `heat`, with `sweeps` moves for each customer.
    pub(crate) fn anneal<S>(
        &mut self,
        tour: &[usize],
        heat: f64,
        sweeps: usize,
        run: &mut Run<S>,
    ) -> Result<Priced, Stop> {
        let moves = sweeps * tour.len();
        let steps = STEPS.max(moves * tour.len() / EFFORT_PER_STEP);
        self.route.set(tour);
        for step in 0..steps {
            run.poll()?;
            // A start that the heat has not yet left must not come back as the result.
            if step == steps / 5 {
                self.best = (self.route.cost(), self.route.tour().to_vec());
            }
            let temperature = self.spacing * heat * cooling(heat, COLD, step as f64 / steps as f64);
            self.walk(moves / steps, temperature, run.rng());
        }
        self.route.set(&self.best.1);
        let (cost, solution) = self.route.solution();
        Ok((cost, solution.tour))
    }

    /// Tries so many moves, along the tour, so that prefix and suffix seldom need extending.
    fn walk(&mut self, moves: usize, temperature: f64, rng: &mut Rng) {
        let count = self.route.customers();
        let mut position = rng.below(count + 1);
        let instance = self.route.instance;
        let is_travel_only = instance.delivery_handling == 0.0 && instance.pickup_handling == 0.0;
        if !is_travel_only {
            self.rough.follow(&self.route);
        }
        for _ in 0..moves {
            position = if position == count { 0 } else { position + 1 };
            let Some(change) = self.propose(position, rng) else { continue };
            let allowed =
                self.acceptance.allowed_loss(temperature, rng) - self.route.travel_change(&change);
            let handling = self.route.handling;
            if allowed + GREATEST_GAIN * handling / (count as f64) < 0.0 {
                continue;
            } else if is_travel_only && self.route.allows(&change) {
                self.route.apply_unpriced(&change);
            } else if !is_travel_only
                && self.rough.hope(&self.route, &change) <= allowed
                && self.route.handling_after(&change).is_some_and(|it| it - handling <= allowed)
            {
                self.route.apply(&change);
                self.rough.follow(&self.route);
            } else {
                continue;
            }
            if self.route.cost() < self.best.0 {
                self.best.0 = self.route.cost();
                self.best.1.copy_from_slice(self.route.tour());
            }
        }
    }

    /// The position of a stop near the one at `position`.
    #[inline]
    fn near(&self, position: usize, rng: &mut Rng) -> usize {
        let draw = rng.below(self.width * self.width);
        let rank = if draw & 1 == 0 {
            draw / self.width
        } else {
            (draw / self.width).min(draw % self.width)
        };
        self.route.positions[self.neighbours[self.route.stops[position] * self.width + rank]]
    }

    /// A move that gives the stop at `here` a near neighbour. A cut is the position after it.
    #[inline]
    fn propose(&self, here: usize, rng: &mut Rng) -> Option<Move> {
        let (count, there, draw) =
            (self.route.customers(), self.near(here, rng), rng.below(16 * 8 * 3));
        let (kind, sides, length) =
            (draw % 16, [16, 32, 64].map(|it| usize::from(draw & it != 0)), 1 + draw / 128);
        // Before the depot is the tour's end.
        let cut = |position: usize, side: usize| {
            if position + side == 0 { count + 1 } else { position + side }
        };
        let (own, other) = (cut(here, sides[0]), cut(there, sides[1]));
        let third = match kind {
            0..3 => {
                let other = cut(there, sides[0]);
                return (own.abs_diff(other) > 1)
                    .then(|| Move::reverse(own.min(other), own.max(other) - 1));
            }
            15 => {
                let other = other - (1 - sides[1]);
                let (first, last) = (here.min(other), here.max(other));
                return (0 < first && first < last && last <= count)
                    .then(|| Move::swap(first, last));
            }
            // Two joins to near neighbours, or else a short piece that moves.
            6.. => cut(self.near(other - sides[1].abs_diff(1), rng), sides[2]),
            _ if sides[0] == 0 => own + length,
            _ => own.saturating_sub(length),
        };
        let (first, end) = (own.min(other).min(third), own.max(other).max(third));
        let middle = own + other + third - first - end;
        if first == 0 || end > count + 1 || first == middle || middle == end {
            return None;
        }
        // Of the four ways to join the pieces anew, the shortest.
        let distance = |from: usize, to: usize| {
            self.route.instance.distance(self.route.stops[from], self.route.stops[to])
        };
        let (before, early, late) = (first - 1, middle - 1, end - 1);
        let lengths = [
            distance(before, middle) + distance(late, first) + distance(early, end),
            distance(before, middle) + distance(late, early) + distance(first, end),
            distance(before, late) + distance(middle, first) + distance(early, end),
            distance(before, early) + distance(first, late) + distance(middle, end),
        ];
        let way = (1..4).fold(0, |best, it| if lengths[it] < lengths[best] { it } else { best });
        Some(match way {
            3 => Move::turn_both(first, middle, late),
            _ => Move::exchange(first, middle, late, [way == 1, way == 2]),
        })
    }
}
