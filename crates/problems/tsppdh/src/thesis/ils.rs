//! The iterated local search of Erdoğan, Battarra, Laporte and Vigo 2012
//! (doi:10.1016/j.cor.2011.07.013), as Algorithm 3 of Rey's thesis gives it.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};

use super::is_below;
use super::near::Near;
use super::search::{Evaluation, Heuristic, Improvement, Search};
use crate::moves::Move;
use crate::{Instance, Solution, Tsppdh};

parameters! {
    pub struct Settings {
        /// The iterations (N_iter).
        iterations: usize = 200, Ours, Integer(1, 1_000_000_000);
        /// The random moves of a perturbation (N_rand), as a share of the customers.
        random_moves: f64 = 0.1, Ours, Real(0.0, 100.0);
        /// How a move is priced. The first three ways take the same steps.
        evaluation: Evaluation = "linear", Ours, Choice(Evaluation::NAMES);
    }
}

/// The algorithm `ils`.
pub struct Ils;

impl Algorithm<Tsppdh> for Ils {
    const NAME: &'static str = "ils";
    const SUMMARY: &'static str = "The iterated local search of Erdoğan et al. 2012";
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
            Search::new(instance, settings.evaluation, Improvement::Sweep, run)?,
            instance.customers(),
        );
        let mut best = search.current();
        for _ in 0..settings.iterations {
            run.spend()?;
            search.route.set(&best.1);
            let moves = (settings.random_moves * count as f64).ceil() as usize;
            search.shake(moves, || match [(); 3].map(|()| 1 + run.rng().below(count)) {
                [here, there, place] if here == there => {
                    (place != here).then(|| Move::relocate(here, place))
                }
                [here, there, _] => Some(Move::reverse(here.min(there) + 1, here.max(there))),
            });
            while search.pass(Heuristic::Relocate, Near::ALL, run)?
                | search.pass(Heuristic::TwoOpt, Near::ALL, run)?
            {}
            if is_below(search.route.cost(), best.0) {
                best = search.current();
                search.offer(run)?;
            }
        }
        Ok(Conclusion::Unproved)
    }
}
