//! Simulated annealing that may overload knapsacks at a price. The price is steered so that the walk
//! is feasible a steady share of the time.

use fearless_simd::dispatch;
use matheur_core::simd::{self, Level};
use matheur_core::{Rng, Run, Stop};
use matheur_search::metaheuristics::annealing::Metropolis;

use crate::packing::{Move, Packing};
use crate::{Instance, Solution};

/// Draws from the exponential distribution are looked up, since a logarithm costs more than a move.
pub(crate) const DRAWS: usize = 8192;
/// The share of the full heat at which the walk is about frozen.
const LAST_HEAT: f32 = 0.29;
const FEASIBLE_SHARE: f32 = 0.2;
/// How fast the price follows that share.
const STEERING: f32 = 0.05;

pub(crate) struct Annealer {
    draws: Vec<f32>,
    /// The price of a unit of overload.
    price: f32,
    heat: f32,
    /// For each item: its gain where it is, that place's excess, and 1 if that is a knapsack.
    homes: [Vec<i32>; 3],
    /// What the item in hand gains by going to each place, and to each item's place.
    shifts: Vec<i32>,
    arrivals: Vec<i32>,
    scores: Vec<i32>,
    level: Level,
}

/// The orders of magnitude of an instance.
#[derive(Clone, Copy)]
pub(crate) struct Scales {
    /// The full heat, in proportion to how widely an item's gain differs between knapsacks.
    pub(crate) heat: f32,
    /// An item's mean weight, and what a unit of that earns.
    pub(crate) weight: f32,
    pub(crate) price: f32,
}

impl Scales {
    pub(crate) fn new(instance: &Instance) -> Self {
        let items = instance.items() as f64;
        let mean = |values: &[i32]| {
            values.iter().map(|&it| f64::from(it)).sum::<f64>() / values.len() as f64
        };
        let squares =
            instance.pairs.iter().map(|&it| f64::from(it).powi(2)).sum::<f64>() / (items * items);
        let weight = mean(&instance.weights).max(1.0);
        let size = (f64::from(instance.capacity) / weight).clamp(1.0, items);
        let spread = (size * (squares - mean(&instance.pairs).powi(2)).max(0.0)).sqrt();
        let gain = mean(&instance.profits) + size * mean(&instance.pairs);
        Self {
            heat: (0.35 * spread.max(0.05 * gain)).max(0.05) as f32,
            weight: weight as f32,
            price: (gain / weight).max(1e-3) as f32,
        }
    }
}

/// Enough that one for each move of an item can be read from any of the first [`DRAWS`] places on.
pub(crate) fn exponential_draws(instance: &Instance, rng: &mut Rng) -> Vec<f32> {
    let draws = Metropolis::<DRAWS>::default().shuffled(rng);
    draws.into_iter().cycle().take(DRAWS + instance.items() + instance.knapsacks + 1).collect()
}

impl Annealer {
    pub(crate) fn new(instance: &Instance, rng: &mut Rng) -> Self {
        let Scales { heat, price, .. } = Scales::new(instance);
        let row = || vec![0; instance.items()];
        Self {
            homes: [row(), row(), row()],
            shifts: vec![0; instance.knapsacks + 1],
            arrivals: row(),
            scores: row(),
            level: simd::current().1,
            draws: exponential_draws(instance, rng),
            price,
            heat,
        }
    }

    /// Cools over so many sweeps of all moves, from the share `start` of the full heat. Offers the best
    /// feasible packing to the run, and returns it.
    pub(crate) fn cool<'a>(
        &mut self,
        mut packing: Packing<'a>,
        start: f32,
        sweeps: u32,
        run: &mut Run<Solution>,
    ) -> Result<Packing<'a>, Stop> {
        let (items, mut best) = (packing.place_of.len(), Packing::empty(packing.instance));
        self.note_homes(&packing);
        for sweep in 0..sweeps {
            if let Err(stop) = run.poll() {
                return run.offer(best.profit as f64, best.solution()).and(Err(stop));
            }
            let temperature =
                self.heat * (start + (LAST_HEAT - start) * sweep as f32 / sweeps as f32);
            let mut feasible = 0;
            for item in 0..items {
                if let Some(step) =
                    self.accepted(&packing, item, temperature, run.rng().below(DRAWS))
                {
                    packing.apply(step);
                    self.note_homes(&packing);
                    if packing.overload == 0 && packing.profit > best.profit {
                        best.clone_from(&packing);
                    }
                }
                feasible += usize::from(packing.overload == 0);
            }
            let lack = FEASIBLE_SHARE - feasible as f32 / items as f32;
            self.price = (self.price * (1.0 + STEERING * lack)).clamp(1e-6, 1e12);
        }
        run.offer(best.profit as f64, best.solution()).map(|()| best)
    }

    /// The item's best move once each has had a random bonus, if that gains.
    fn accepted(
        &mut self,
        packing: &Packing,
        item: usize,
        temperature: f32,
        first_draw: usize,
    ) -> Option<Move> {
        let Packing { instance, place_of, excess, .. } = packing;
        let (from, items) = (place_of[item], place_of.len());
        let (here, weight, price) = (packing.gains(from), instance.weights[item], self.price);
        let (draws, own_excess) = (&self.draws[first_draw..], excess[from]);
        let fine = move |excess: i32, moved: i32| {
            let rise = (own_excess - moved).max(0) - own_excess.max(0) + (excess + moved).max(0)
                - excess.max(0);
            price * rise as f32
        };
        let mut best = (0.0, None);
        for (to, (shift, draw)) in self.shifts.iter_mut().zip(&draws[items..]).enumerate() {
            *shift = if to == from { i32::MIN / 2 } else { packing.gains(to)[item] - here[item] };
            let score = *shift as f32 - fine(excess[to], weight) + temperature * draw;
            best = if score > best.0 { (score, Some(Move::Relocate(item, to))) } else { best };
        }
        self.arrivals
            .iter_mut()
            .zip(place_of)
            .for_each(|(arrival, &place)| *arrival = self.shifts[place]);

        let is_inside = i32::from(from != packing.outside());
        let (pairs, weights, here, draws) = (
            &instance.pairs(item)[..items],
            &instance.weights[..items],
            &here[..items],
            &draws[..items],
        );
        let (arrivals, scores) = (&self.arrivals[..items], &mut self.scores[..items]);
        let [gains, excesses, insides] = self.homes.each_ref().map(|it| &it[..items]);
        // The compiler turns this into vector code. Each lane is on its own, so all levels agree.
        let top = dispatch!(self.level, _simd => {
            let mut top = 0;
            for other in 0..items {
                let gain = arrivals[other] + here[other] - gains[other] - (is_inside + insides[other]) * pairs[other];
                let score = gain as f32 - fine(excesses[other], weight - weights[other]) + temperature * draws[other];
                // Positive numbers are in the order of their bits.
                scores[other] = score.to_bits() as i32;
                top = top.max(scores[other]);
            }
            top
        });
        match f32::from_bits(top as u32) > best.0 {
            true => {
                scores.iter().position(|&it| it == top).map(|other| Move::Exchange(item, other))
            }
            false => best.1,
        }
    }

    fn note_homes(&mut self, packing: &Packing) {
        let [gains, excesses, insides] = &mut self.homes;
        for (item, (((gain, excess), inside), &place)) in
            gains.iter_mut().zip(excesses).zip(insides).zip(&packing.place_of).enumerate()
        {
            (*gain, *excess, *inside) = (
                packing.gains(place)[item],
                packing.excess[place],
                i32::from(place != packing.outside()),
            );
        }
    }
}
