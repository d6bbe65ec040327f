//! Iterated local search using frequency: Algorithms 4, 5 and 7 of Rey's thesis, with Table 2.1.

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};

use super::near::Near;
use super::search::{DRAWS, Evaluation, Heuristic, Improvement, Search};
use super::{Cooling, is_below, is_same};
use crate::moves::Move;
use crate::{Instance, Solution, Tsppdh};

parameters! {
    pub struct Settings {
        /// The iterations (N_iter).
        iterations: usize = 200, Paper, Integer(1, 1_000_000_000);
        /// The most rounds of a local search (N_iterL).
        rounds: usize = 10, Paper, Integer(1, 1_000_000);
        /// The random moves of a perturbation (N_per).
        random_moves: usize = 200, Paper, Integer(1, 100_000);
        /// The first temperature (t_0).
        hot: f64 = 100.0, Paper, Real(1e-9, 1e12);
        /// The last temperature (t_f).
        cold: f64 = 1.0, Ours, Real(1e-9, 1e12);
        /// The gains that an elementary heuristic takes: the first, the best, or each in one sweep.
        improvement: Improvement = "sweep", Ours, Choice(Improvement::NAMES);
        /// Whether Swap is among the heuristics of the local search.
        swap: bool = true, Paper, Switch;
        /// Whether the heuristics that have gained most often go first.
        by_frequency: bool = true, Paper, Switch;
        /// How a move is priced. The first three ways take the same steps.
        evaluation: Evaluation = "linear", Ours, Choice(Evaluation::NAMES);
    }
}

/// Each heuristic with the count of its gains, the most useful first (fls).
type Frequencies = [(Heuristic, usize); 3];

fn gains_of(heuristic: Heuristic, frequencies: &Frequencies) -> usize {
    frequencies.iter().find(|it| it.0 == heuristic).map_or(0, |it| it.1)
}

/// What Figure 2.8 shows of a run. These counts go on past a new best tour.
#[derive(Default)]
struct Usage {
    new_bests: usize,
    /// In the order of [`Heuristic::ALL`].
    gains: [usize; 3],
    accepted_losses: usize,
    /// The iterations that end with Swap among the two heuristics that go first.
    swap_ahead: usize,
}

impl Usage {
    fn note(&self, frequencies: &Frequencies, temperature: f64, run: &mut Run<Solution>) {
        let gains = Heuristic::ALL.map(|it| gains_of(it, frequencies) as f64);
        let total: f64 = gains.iter().sum();
        let names = ["two_opt_frequency", "relocate_frequency", "swap_frequency"];
        for (name, gains) in names.into_iter().zip(gains) {
            run.note(name, if total > 0.0 { gains / total } else { 1.0 / 3.0 });
        }
        run.note("temperature", temperature);
        run.note("new_best_tours", self.new_bests as f64);
        for (name, gains) in
            ["two_opt_gains", "relocate_gains", "swap_gains"].iter().zip(self.gains)
        {
            run.note(name, gains as f64);
        }
        run.note("accepted_losses", self.accepted_losses as f64);
        run.note("swap_ahead", self.swap_ahead as f64 / run.work() as f64);
    }
}

/// The algorithm `ils-f`.
pub struct IlsF;

impl Algorithm<Tsppdh> for IlsF {
    const NAME: &'static str = "ils-f";
    const SUMMARY: &'static str =
        "Rey's iterated local search, which favours the heuristics that gain most often";
    const WORK: &'static str = "iterations";
    const FINITE: bool = true;
    const CHECK_WORK: u64 = 30;
    type Parameters = Settings;

    fn solve(
        instance: &Instance,
        settings: &Settings,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut search = Search::new(instance, settings.evaluation, settings.improvement, run)?;
        search.descend_greedily(run)?;
        let (mut current, mut best) = (search.current(), search.route.cost());
        let mut cooling = Cooling::new(settings.hot, settings.cold, settings.iterations);
        let (equal, mut history) = (Heuristic::ALL.map(|it| (it, 0)), None);
        let (mut frequencies, mut usage) = (equal, Usage::default());
        for _ in 0..settings.iterations {
            run.spend()?;
            perturb(&mut search, &current.1, &mut history, settings.random_moves, run.rng());
            let before = frequencies;
            descend(&mut search, &mut frequencies, settings, run)?;
            for (gains, heuristic) in usage.gains.iter_mut().zip(Heuristic::ALL) {
                *gains += gains_of(heuristic, &frequencies) - gains_of(heuristic, &before);
            }
            usage.swap_ahead += usize::from(frequencies[2].0 != Heuristic::Swap);
            if is_below(search.route.cost(), best) {
                usage.new_bests += 1;
                (current, best) = (search.current(), search.route.cost());
                (history, frequencies) = (Some(search.signature()), equal);
                cooling.reset();
                search.offer(run)?;
            } else if cooling.accepts(search.route.cost(), current.0, run.rng()) {
                usage.accepted_losses += usize::from(is_below(current.0, search.route.cost()));
                current = search.current();
            }
            usage.note(&frequencies, cooling.temperature, run);
        }
        Ok(Conclusion::Unproved)
    }
}

/// Algorithm 5. Its queue never holds more than one entry.
fn perturb(
    search: &mut Search,
    tour: &[usize],
    history: &mut Option<[f64; 2]>,
    moves: usize,
    rng: &mut Rng,
) {
    for _ in 0..DRAWS {
        search.route.set(tour);
        search.shake(moves, || {
            let (kind, [here, there]) = (rng.below(3), [(); 2].map(|()| 1 + rng.below(tour.len())));
            let (first, last) = (here.min(there), here.max(there));
            (first < last).then(|| {
                [
                    Move::reverse(first + 1, last),
                    Move::relocate(first, last),
                    Move::swap(first, last),
                ][kind]
            })
        });
        if history.is_none_or(|it| !is_same(it, search.signature())) {
            break;
        }
    }
    *history = Some(search.signature());
}

/// Algorithm 7.
fn descend(
    search: &mut Search,
    frequencies: &mut Frequencies,
    settings: &Settings,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    for _ in 0..settings.rounds {
        let mut gains = 0;
        for (heuristic, count) in frequencies.iter_mut() {
            let is_used = settings.swap || *heuristic != Heuristic::Swap;
            if is_used && gains < 2 && search.pass(*heuristic, Near::ALL, run)? {
                (*count, gains) = (*count + 1, gains + 1);
            }
        }
        if settings.by_frequency {
            frequencies.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        }
        if gains == 0 {
            break;
        }
    }
    Ok(())
}
