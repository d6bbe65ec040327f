//! Passing over the moves that cannot gain, which changes no step of the search.
//!
//! All moves of one position get a coarse bound together. The few that pass it get closer ones.

use std::borrow::Cow;

use fearless_simd::{Simd, dispatch};
use matheur_core::simd::{self, Level};

use super::near::Near;
use super::potentials::{Potentials, Shift};
use super::search::Heuristic;
use crate::route::Route;

const SHORT_WALK: usize = 8;

pub(super) struct Screen<'a> {
    potentials: Potentials,
    level: Level,
    /// The distances to each stop, row by row.
    arrivals: Cow<'a, [f64]>,
    /// From each position to the next. Empty until the current tour is asked about.
    legs: Vec<f64>,
    /// The position whose moves `floors` is about.
    here: usize,
    /// For each other position, no more than the handling after the move and its change in travel.
    floors: Vec<f32>,
    /// What single precision may add to one of them.
    rounding: f64,
    lasts: Vec<usize>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(route: &Route<'a>) -> Option<Self> {
        let (instance, size) = (route.instance, route.customers() + 1);
        let longest = instance.distances.iter().fold(0.0, |most, it| it.abs().max(most));
        let travel = (size + 8) as f64 * longest;
        let potentials = Potentials::new(route).filter(|_| travel < 1e30)?;
        let arrivals = match route.skews.is_empty() {
            true => Cow::from(&instance.distances),
            false => (0..size * size).map(|it| instance.distance(it % size, it / size)).collect(),
        };
        Some(Self {
            rounding: potentials.rounding + 4.0 * f64::from(f32::EPSILON) * travel,
            potentials,
            level: simd::current().1,
            arrivals,
            legs: Vec::new(),
            here: 0,
            floors: vec![0.0; size],
            lasts: vec![0; size],
        })
    }

    /// To be called before each pass, and whenever the tour has changed.
    pub(super) fn forget(&mut self) {
        self.legs.clear();
        self.here = 0;
    }

    /// The first other position from `there` on that is near, and whose move with `here` may cost less
    /// than `cost`. For one `here`, `there` must not go back.
    pub(super) fn next_hope(
        &mut self,
        route: &Route,
        (heuristic, near): (Heuristic, Near),
        (here, there): (usize, usize),
        cost: f64,
    ) -> Option<usize> {
        if self.legs.is_empty() {
            self.legs
                .extend(route.stops.windows(2).map(|it| route.instance.distance(it[0], it[1])));
            dispatch!(self.level, simd => self.potentials.follow(simd, route));
        }
        if self.here != here {
            self.here = here;
            dispatch!(self.level, simd => self.find_floors(simd, route, (heuristic, near), there));
        }
        let (room, is_near) = (cost - route.travel, near.to(route.stops[here], heuristic));
        let (coarse_room, mut next) = ((room + self.rounding) as f32, there);
        dispatch!(self.level, simd => loop {
            let there = next + self.floors[next..].iter().position(|&it| it <= coarse_room)?;
            next = there + 1;
            if there == here || !is_near(route.stops[there]) {
                continue;
            }
            let change = heuristic.between(here, there);
            let room = room - route.travel_change(&change) + self.potentials.rounding;
            // A reversal's floor is that bound already, and a short walk is quicker.
            if (heuristic == Heuristic::TwoOpt
                || here.abs_diff(there) < SHORT_WALK
                || f64::from(self.potentials.jump(simd, route, &change)) < room)
                && f64::from(self.potentials.walk(simd, route, &change)) < room
            {
                return Some(there);
            }
        })
    }

    /// Fills in the floors from `there` on. A move with the next stop on either side gets none.
    #[inline(always)]
    fn find_floors<S: Simd>(
        &mut self,
        simd: S,
        route: &Route,
        (heuristic, near): (Heuristic, Near),
        there: usize,
    ) {
        let Self { potentials, arrivals, legs, floors, lasts, .. } = self;
        let (here, stops, size) = (self.here, &route.stops[..], floors.len());
        let from = |position: usize| &route.instance.distances[stops[position] * size..][..size];
        let to = |position: usize| &arrivals[stops[position] * size..][..size];
        let (from_before, from_own, to_own, to_after) =
            (from(here - 1), from(here), to(here), to(here + 1));
        let (cut, later) = (legs[here - 1] + legs[here], there.max(here + 2).min(size)..size);
        floors[here - 1..size.min(here + 2)].fill(f32::NEG_INFINITY);
        match heuristic {
            Heuristic::TwoOpt => {
                let (is_near, mut count) = (near.to(stops[here], heuristic), 0);
                floors[later.clone()].fill(f32::INFINITY);
                for last in later {
                    lasts[count] = last;
                    count += usize::from(is_near(stops[last]));
                }
                for &last in &lasts[..count] {
                    let skew = route.skews.get(last).map_or(0.0, |it| it - route.skews[here]);
                    let joined = from_before[stops[last]] + from_own[stops[last + 1]];
                    floors[last] = (joined + skew - legs[here - 1] - legs[last]) as f32;
                }
                potentials.add_reversals(simd, route, (here, &lasts[..count]), floors);
            }
            Heuristic::Relocate => {
                let (closed, earlier) = (from_before[stops[here + 1]] - cut, there..here - 1);
                // The stop goes before an earlier position, and behind a later one.
                for (others, edge) in [(earlier.clone(), there - 1), (later.clone(), later.start)] {
                    let edges = stops[edge..].windows(2).zip(&legs[edge..]);
                    for (floor, (ends, leg)) in
                        floors.get_mut(others).into_iter().flatten().zip(edges)
                    {
                        *floor = (closed + to_own[ends[0]] + from_own[ends[1]] - leg) as f32;
                    }
                }
                potentials.add_shifts(simd, route, Shift::Earlier, (here, earlier), floors);
                potentials.add_shifts(simd, route, Shift::Later, (here, later), floors);
            }
            Heuristic::Swap => {
                let before = later.start - 1;
                let places = stops[before..].windows(3).zip(legs[before..].windows(2));
                for (floor, (stops, legs)) in floors[later.clone()].iter_mut().zip(places) {
                    let other = from_before[stops[1]] + to_after[stops[1]];
                    let own = to_own[stops[0]] + from_own[stops[2]];
                    *floor = (other + own - cut - legs[0] - legs[1]) as f32;
                }
                potentials.add_shifts(simd, route, Shift::Both, (here, later), floors);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;

    use super::*;
    use crate::generator;
    use crate::thesis::near::Ranks;

    #[test]
    fn it_keeps_every_near_move_that_gains_and_few_others() {
        let (mut kept, mut gains, mut moves) = (0, 0, 0);
        for seed in 0..60 {
            let mut rng = Rng::new(seed);
            let count = 1 + rng.below(45);
            let mut instance = generator::instance(count, seed + 1);
            instance.capacity *= 2.0;
            let skew = [1, 30][rng.below(2)];
            instance.distances.iter_mut().for_each(|it| *it += rng.below(skew) as f64);
            let (route, ranks) =
                (Route::new(&instance, &instance.safe_tour()), Ranks::new(&instance, 0.5));
            let near = [Near::ALL, ranks.within(count / 2)][rng.below(2)];
            let (mut screen, cost) = (Screen::new(&route).unwrap(), route.cost() - 20.001);
            for heuristic in Heuristic::ALL {
                screen.forget();
                for here in 1..=count {
                    let start = if heuristic == Heuristic::Relocate { 1 } else { here + 1 };
                    let mut next =
                        |from| screen.next_hope(&route, (heuristic, near), (here, from), cost);
                    let hopes =
                        Vec::from_iter(std::iter::successors(next(start), |it| next(it + 1)));
                    for there in (start..=count).filter(|&it| it != here) {
                        let (change, mut tour) =
                            (heuristic.between(here, there), route.stops.clone());
                        let mut window = Vec::new();
                        change.write(&route.stops, &mut window);
                        tour[change.first..=change.last].copy_from_slice(&window);
                        let is_gain = near.to(route.stops[here], heuristic)(route.stops[there])
                            && instance.cost(&tour[1..=count]).unwrap() < cost;
                        assert!(!is_gain || hopes.contains(&there), "{seed}: {change:?}");
                        (gains, moves) = (gains + usize::from(is_gain), moves + 1);
                    }
                    kept += hopes.len();
                }
            }
        }
        assert!(gains > 1000 && kept - gains < moves / 100, "{kept} for {gains} of {moves}");
    }
}
