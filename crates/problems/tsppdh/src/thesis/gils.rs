//! Granular iterated local search: Algorithms 8 to 10 of Rey's thesis, with Tables 2.2 and 2.3.

use std::collections::VecDeque;

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};

use super::near::{Near, Ranks};
use super::search::{DRAWS, Evaluation, Heuristic, Improvement, Search};
use super::{Cooling, is_below, is_same};
use crate::{Instance, Solution, Tsppdh};

parameters! {
    pub struct Settings {
        /// The iterations without a new best tour that end it (NIter).
        iterations: usize = 200, Paper, Integer(1, 1_000_000_000);
        /// The weight of travel in the granular cost (δ). The rest is that of the amounts (η).
        travel_weight: f64 = 0.5, Paper, Real(0.0, 1.0);
        /// The customers divided by this are the iterations after which the neighbourhood grows (ratioReset).
        reset_ratio: f64 = 0.5, Paper, Real(1e-3, 1e3);
        /// The share of the customers that are neighbours at first (ρ).
        granularity: f64 = 0.5, Paper, Real(0.0, 1.0);
        /// By how much that grows (γ).
        growth: f64 = 0.05, Paper, Real(0.0, 1.0);
        /// Whether a new best tour shrinks the neighbourhood to its first size.
        reset_granularity: bool = true, Paper, Switch;
        /// The first temperature (t_i).
        hot: f64 = 250.0, Paper, Real(1e-9, 1e12);
        /// The last temperature (t_f).
        cold: f64 = 1.0, Paper, Real(1e-9, 1e12);
        /// How many perturbed tours are tabu.
        tenure: usize = 40, Paper, Integer(0, 1_000_000);
        /// The most rounds of a local search (N_max).
        rounds: usize = 10, Ours, Integer(1, 1_000_000);
        /// The gains that an elementary heuristic takes: the first, the best, or each in one sweep.
        improvement: Improvement = "sweep", Ours, Choice(Improvement::NAMES);
        /// How a move is priced. The first three ways take the same steps.
        evaluation: Evaluation = "linear", Ours, Choice(Evaluation::NAMES);
    }
}

/// The algorithm `gils`.
pub struct Gils;

impl Algorithm<Tsppdh> for Gils {
    const NAME: &'static str = "gils";
    const SUMMARY: &'static str = "Rey's iterated local search on granular neighbourhoods";
    const WORK: &'static str = "iterations";
    const FINITE: bool = true;
    const CHECK_WORK: u64 = 30;
    type Parameters = Settings;

    fn solve(
        instance: &Instance,
        settings: &Settings,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let (mut search, count) = (
            Search::new(instance, settings.evaluation, settings.improvement, run)?,
            instance.customers(),
        );
        search.descend_greedily(run)?;
        let (mut current, mut best) = (search.current(), search.route.cost());
        let (ranks, mut granularity) =
            (Ranks::new(instance, settings.travel_weight), settings.granularity);
        let patience = (count as f64 / settings.reset_ratio).ceil() as usize;
        let mut cooling = Cooling::new(settings.hot, settings.cold, settings.iterations);
        let (mut tabu, mut idle) = (VecDeque::new(), 0);
        while idle < settings.iterations {
            run.spend()?;
            perturb(&mut search, &current.1, &tabu, run.rng());
            tabu.push_front(search.signature());
            tabu.truncate(settings.tenure);
            let width = (granularity * count as f64).round() as usize;
            descend(&mut search, ranks.within(width), settings.rounds, run)?;
            if is_below(search.route.cost(), best) {
                (current, best) = (search.current(), search.route.cost());
                (tabu, idle) = ([search.signature()].into(), 0);
                if settings.reset_granularity {
                    granularity = settings.granularity;
                }
                cooling.reset();
                search.offer(run)?;
                continue;
            }
            if cooling.accepts(search.route.cost(), current.0, run.rng()) {
                current = search.current();
            }
            if idle > 0 && idle % patience == 0 && is_below(granularity + settings.growth, 1.0) {
                granularity += settings.growth;
                tabu.clear();
            }
            idle += 1;
        }
        Ok(Conclusion::Unproved)
    }
}

/// Algorithm 9.
fn perturb(search: &mut Search, tour: &[usize], tabu: &VecDeque<[f64; 2]>, rng: &mut Rng) {
    for _ in 0..DRAWS {
        search.route.set(tour);
        search.shake(1, || {
            let [here, there] = [(); 2].map(|()| 1 + rng.below(tour.len()));
            (here != there).then(|| Heuristic::ALL[rng.below(3)].between(here, there))
        });
        if !tabu.iter().any(|&it| is_same(it, search.signature())) {
            return;
        }
    }
}

/// Algorithm 10.
fn descend(
    search: &mut Search,
    near: Near,
    rounds: usize,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    for _ in 0..rounds {
        let mut has_gained = false;
        for heuristic in Heuristic::ALL {
            has_gained |= search.pass(heuristic, near, run)?;
        }
        if !has_gained {
            break;
        }
    }
    Ok(())
}
