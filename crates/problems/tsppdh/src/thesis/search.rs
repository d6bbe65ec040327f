//! What the three searches share: the first tour, the elementary heuristics of section 2.3.4, and
//! the ways to evaluate their moves.

use matheur_core::{Run, Stop};
use serde::Deserialize;

use super::dead_ends::DeadEnds;
use super::is_below;
use super::near::Near;
use super::screen::Screen;
use crate::handling::{estimate, least_after, without};
use crate::moves::Move;
use crate::route::Route;
use crate::{Instance, Solution, annealing};

/// The annealing runs that stand in for Concorde and LKH.
const TSP_RUNS: usize = 3;
/// A perturbation gives up after so many draws, as on a tiny instance all tours may be tabu.
pub(super) const DRAWS: usize = 100;

/// A share of the cost.
const FILTER_SLACK: f64 = 0.005;

/// The first three take the same steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Evaluation {
    /// Ours, in linear time.
    Linear,
    /// Algorithm 1.
    Quadratic,
    /// Algorithm 2.
    Incremental,
    /// Only a move that lowers the estimate is evaluated.
    Estimate,
    /// Only the move with the least estimate is evaluated.
    Ranked,
    /// Only a move that raises the estimate by less than [`FILTER_SLACK`] is evaluated.
    Filter,
}

impl Evaluation {
    pub(super) const NAMES: &'static [&'static str] =
        &["linear", "quadratic", "incremental", "estimate", "ranked", "filter"];

    /// The thesis's own two are not sped up.
    fn is_ours(self) -> bool {
        !matches!(self, Self::Quadratic | Self::Incremental)
    }
}

/// Which of its gains an elementary heuristic takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Improvement {
    /// The first, and then it ends.
    First,
    /// The largest of all.
    Best,
    /// Each as it is found, in one pass over all moves.
    Sweep,
}

impl Improvement {
    pub(super) const NAMES: &'static [&'static str] = &["first", "best", "sweep"];
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heuristic {
    TwoOpt,
    Relocate,
    Swap,
}

impl Heuristic {
    pub(super) const ALL: [Self; 3] = [Self::TwoOpt, Self::Relocate, Self::Swap];

    /// The move of two different positions.
    pub(super) fn between(self, here: usize, there: usize) -> Move {
        match self {
            Self::TwoOpt => Move::reverse(here.min(there), here.max(there)),
            Self::Relocate => Move::relocate(here, there),
            Self::Swap => Move::swap(here.min(there), here.max(there)),
        }
    }
}

pub(super) struct Search<'a> {
    pub(super) route: Route<'a>,
    evaluation: Evaluation,
    improvement: Improvement,
    /// The current tour's cost by the estimate, and its vector hc; each only if the evaluation needs it.
    estimated: f64,
    after: Vec<f64>,
    trial: (Vec<usize>, Vec<f64>),
    /// The thesis's own evaluations do without these two.
    screen: Option<Screen<'a>>,
    dead_ends: Option<DeadEnds>,
}

impl<'a> Search<'a> {
    /// Starts from a short feasible tour that takes no account of handling.
    pub(super) fn new(
        instance: &'a Instance,
        evaluation: Evaluation,
        improvement: Improvement,
        run: &mut Run<Solution>,
    ) -> Result<Self, Stop> {
        let mut route = Route::new(instance, &instance.safe_tour());
        let (cost, solution) = route.solution();
        run.offer(cost, solution)?;
        let travel_only =
            Instance { delivery_handling: 0.0, pickup_handling: 0.0, ..instance.clone() };
        route.set(&annealing::quick_tour(&travel_only, TSP_RUNS, run)?);
        let after = vec![0.0; instance.customers() + 1];
        let is_ours = evaluation.is_ours();
        let search = Self {
            screen: Screen::new(&route).filter(|_| is_ours),
            dead_ends: is_ours.then(DeadEnds::default),
            route,
            evaluation,
            improvement,
            estimated: 0.0,
            trial: (Vec::new(), after.clone()),
            after,
        };
        search.offer(run).map(|()| search)
    }

    pub(super) fn offer(&self, run: &mut Run<Solution>) -> Result<(), Stop> {
        let (cost, solution) = self.route.solution();
        if run.incumbent().is_none_or(|it| is_below(cost, it.0)) {
            run.offer(cost, solution)
        } else {
            Ok(())
        }
    }

    pub(super) fn current(&self) -> (f64, Vec<usize>) {
        (self.route.cost(), self.route.tour().to_vec())
    }

    /// The travel and the handling, by which the thesis knows a tour again.
    pub(super) fn signature(&self) -> [f64; 2] {
        [self.route.travel, self.route.handling]
    }

    /// So many times, makes the move that `draw` gives, or the first after it that keeps the capacity.
    pub(super) fn shake(&mut self, times: usize, mut draw: impl FnMut() -> Option<Move>) {
        for _ in 0..times {
            if let Some(change) = (0..DRAWS).filter_map(|_| draw()).find(|it| self.route.allows(it))
            {
                self.route.apply_unpriced(&change);
            }
        }
        self.route.price();
    }

    /// One pass over the pairs of customers that are `near`, which says whether it gained.
    pub(super) fn pass(
        &mut self,
        heuristic: Heuristic,
        near: Near,
        run: &mut Run<Solution>,
    ) -> Result<bool, Stop> {
        let (count, mut has_gained) = (self.route.customers(), false);
        let (mut least, mut best) = (self.route.cost(), None);
        if self.is_dead_end(heuristic, near) {
            return run.poll().map(|()| false);
        }
        self.prepare();
        if self.evaluation == Evaluation::Ranked {
            return self.take_least_estimate(heuristic, near, run);
        }
        'pass: for here in 1..=count {
            let mut floor = self.handling_floor(heuristic, here);
            let mut there = if heuristic == Heuristic::Relocate { 0 } else { here };
            run.poll()?;
            while let Some(next) = self.next_position((heuristic, near), here, there + 1, least) {
                if there / 64 < next / 64 {
                    run.poll()?;
                }
                there = next;
                let change = heuristic.between(here, there);
                if let Some(cost) = self.cost_below(least, &change, floor) {
                    has_gained = true;
                    if self.improvement == Improvement::Sweep {
                        self.route.apply(&change);
                        self.prepare();
                        (least, floor) = (self.route.cost(), self.handling_floor(heuristic, here));
                    } else {
                        (least, best) = (cost, Some(change));
                    }
                    if self.improvement == Improvement::First
                        || best.is_none() && self.is_dead_end(heuristic, near)
                    {
                        break 'pass;
                    }
                }
            }
        }
        if let Some(change) = best {
            self.route.apply(&change);
        }
        if let Some(dead_ends) = self.dead_ends.as_mut().filter(|_| !has_gained) {
            dead_ends.add(self.route.tour(), heuristic, near.width);
        }
        run.poll().map(|()| has_gained)
    }

    /// Makes the feasible move with the least estimate, if that gains.
    fn take_least_estimate(
        &mut self,
        heuristic: Heuristic,
        near: Near,
        run: &mut Run<Solution>,
    ) -> Result<bool, Stop> {
        let (route, tour) = (&mut self.route, &mut self.trial.0);
        let (mut least, mut best) = (f64::INFINITY, None);
        for here in 1..=route.customers() {
            run.poll()?;
            let first = if heuristic == Heuristic::Relocate { 1 } else { here + 1 };
            let is_near = near.to(route.stops[here], heuristic);
            for there in first..=route.customers() {
                if there == here || !is_near(route.stops[there]) {
                    continue;
                }
                let change = heuristic.between(here, there);
                let travel = route.travel + route.travel_change(&change);
                if travel < least && route.allows(&change) {
                    write_tour(route, &change, tour);
                    let estimated = travel + estimate(route.instance, tour);
                    if estimated < least {
                        (least, best) = (estimated, Some(change));
                    }
                }
            }
        }
        let cost = self.route.cost();
        let gain = best.filter(|change| self.cost_below(cost, change, 0.0).is_some());
        Ok(gain.map(|change| self.route.apply(&change)).is_some())
    }

    fn is_dead_end(&self, heuristic: Heuristic, near: Near) -> bool {
        self.dead_ends.as_ref().is_some_and(|it| it.has(self.route.tour(), heuristic, near.width))
    }

    /// The first other position from `there` on that is near, and whose move with `here` is not known
    /// to cost `cost` or more.
    fn next_position(
        &mut self,
        (heuristic, near): (Heuristic, Near),
        here: usize,
        there: usize,
        cost: f64,
    ) -> Option<usize> {
        let route = &self.route;
        if let Some(screen) = &mut self.screen {
            return screen.next_hope(route, (heuristic, near), (here, there), cost);
        }
        let is_near = near.to(route.stops[here], heuristic);
        (there..=route.customers()).find(|&it| it != here && is_near(route.stops[it]))
    }

    /// Algorithm 6.
    pub(super) fn descend_greedily(&mut self, run: &mut Run<Solution>) -> Result<(), Stop> {
        loop {
            let (start, mut best) = (self.current(), self.current());
            for heuristic in Heuristic::ALL {
                self.route.set(&start.1);
                if self.pass(heuristic, Near::ALL, run)? && is_below(self.route.cost(), best.0) {
                    best = self.current();
                }
            }
            self.route.set(&best.1);
            self.offer(run)?;
            if best.1 == start.1 {
                return Ok(());
            }
        }
    }

    fn prepare(&mut self) {
        self.screen.iter_mut().for_each(Screen::forget);
        let (instance, tour) = (self.route.instance, self.route.tour());
        match self.evaluation {
            Evaluation::Estimate => self.estimated = self.route.travel + estimate(instance, tour),
            Evaluation::Filter => {
                self.estimated =
                    (1.0 + FILTER_SLACK) * (self.route.travel + estimate(instance, tour))
            }
            Evaluation::Incremental => {
                _ = least_after(instance, tour, tour.len(), f64::INFINITY, &mut self.after)
            }
            Evaluation::Linear | Evaluation::Quadratic | Evaluation::Ranked => {}
        }
    }

    /// No more than the handling after any of the heuristic's moves from `position`.
    fn handling_floor(&self, heuristic: Heuristic, position: usize) -> f64 {
        let is_useful =
            heuristic == Heuristic::Relocate && self.evaluation.is_ours() && self.screen.is_none();
        if is_useful { without(self.route.instance, self.route.tour(), position) } else { 0.0 }
    }

    /// The cost after the move, if it is feasible and below `cost`. Its handling is at least `floor`.
    fn cost_below(&mut self, cost: f64, change: &Move, floor: f64) -> Option<f64> {
        let (route, (tour, after)) = (&mut self.route, &mut self.trial);
        let (instance, travel) = (route.instance, route.travel + route.travel_change(change));
        let is_gain = |handling: f64| is_below(travel + handling, cost);
        if self.evaluation.is_ours() {
            if !is_gain(floor.max(route.handling_bound(change))) {
                return None;
            }
            let cost = travel + route.handling_after(change).filter(|&it| is_gain(it))?;
            if matches!(self.evaluation, Evaluation::Linear | Evaluation::Ranked) {
                return Some(cost);
            }
            // The move must pass both tests, and few pass the exact one.
            write_tour(route, change, tour);
            return is_below(travel + estimate(instance, tour), self.estimated).then_some(cost);
        }
        write_tour(route, change, tour);
        let (known, cutoff) = match self.evaluation {
            Evaluation::Incremental => (change.last, cost - travel),
            _ => (tour.len(), f64::INFINITY),
        };
        after[known..].copy_from_slice(&self.after[known..]);
        let is_priced = route.allows(change) && least_after(instance, tour, known, cutoff, after);
        (is_priced && is_gain(after[0])).then(|| travel + after[0])
    }
}

fn write_tour(route: &Route, change: &Move, tour: &mut Vec<usize>) {
    tour.clear();
    tour.extend(&route.stops[1..change.first]);
    change.write(&route.stops, tour);
    tour.extend(&route.tour()[change.last..]);
}
