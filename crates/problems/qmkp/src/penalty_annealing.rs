//! Annealing for many items in several knapsacks. Good knapsacks then differ widely: one holds most of the
//! light items, and a unit of its capacity is worth several times that of another. So each has its own
//! price and a quadratic penalty, as in the augmented Lagrangian. A fine for overload rises at the end.

use fearless_simd::dispatch;
use matheur_core::simd::{self, Level};
use matheur_core::{Rng, Run, Stop};

use crate::annealing::{DRAWS, Scales, exponential_draws};
use crate::packing::{Move, Packing};
use crate::{Instance, Solution};

/// The share of the full heat at the end.
const LAST_HEAT: f32 = 0.4;
/// The quadratic penalty of a mean weight at the start and at the end, in full heats.
const STIFFNESS: [f32; 2] = [8.0, 12.0];
/// The fine for an overload of a mean weight at the end, in full heats.
const LAST_FINE: f32 = 125.0;
/// How far a price moves towards its quadratic penalty's slope after a sweep.
const PRICE_STEP: f32 = 0.2;
/// An item changes places only with this share of the items: those nearest to it in weight.
const PARTNERS: f32 = 0.4;

pub(crate) struct PenaltyAnnealer {
    /// The instance with its items in the order of their weights, and their numbers in the original.
    sorted: Instance,
    originals: Vec<usize>,
    scales: Scales,
    draws: Vec<f32>,
    /// Those that the last run ended with, for the knapsack with the most items first.
    prices: Vec<f32>,
    level: Level,
}

/// What a knapsack pays for its excess.
#[derive(Clone, Copy)]
struct Penalty {
    stiffness: f32,
    fine: f32,
}

impl Penalty {
    /// The quadratic penalty is 0 below an excess of minus `shift`.
    #[inline(always)]
    fn of(self, excess: f32, shift: f32) -> f32 {
        let positive = |number: f32| if number > 0.0 { number } else { 0.0 };
        let stretch = positive(excess + shift);
        self.stiffness * stretch * stretch + self.fine * positive(excess)
    }
}

/// One run's packing, with what each item needs to know of its place, in rows for vector code.
struct Walk<'a> {
    packing: Packing<'a>,
    penalty: Penalty,
    /// For each place.
    shifts: Vec<f32>,
    /// For each item: its place, its gain there, and that place's excess and shift.
    places: Vec<u32>,
    gains: Vec<i32>,
    homes: [Vec<f32>; 2],
    /// What the item in hand gains by going to each place, and to each partner's place.
    moves: Vec<i32>,
    arrivals: Vec<i32>,
    scores: Vec<i32>,
}

impl PenaltyAnnealer {
    pub(crate) fn new(instance: &Instance, rng: &mut Rng) -> Self {
        let originals = Packing::empty(instance).by_weight.to_vec();
        let pick = |numbers: &[i32]| Vec::from_iter(originals.iter().map(|&it| numbers[it]));
        let sorted = Instance {
            weights: pick(&instance.weights),
            profits: pick(&instance.profits),
            pairs: originals.iter().flat_map(|&it| pick(instance.pairs(it))).collect(),
            ..*instance
        };
        let (scales, draws) = (Scales::new(instance), exponential_draws(instance, rng));
        let prices = vec![scales.price; instance.knapsacks];
        Self { sorted, originals, scales, draws, prices, level: simd::current().1 }
    }

    /// Cools over so many sweeps, from the share `start` of the full heat. Offers the best feasible packing
    /// to the run, and returns its profit and knapsacks.
    pub(crate) fn cool(
        &mut self,
        contents: &[Vec<usize>],
        start: f32,
        sweeps: u32,
        run: &mut Run<Solution>,
    ) -> Result<(i64, Vec<Vec<usize>>), Stop> {
        let (items, Scales { heat, weight, price }) = (self.sorted.items(), self.scales);
        let mut walk = Walk::new(Packing::new(&self.sorted, &self.ranked(contents)));
        if contents.is_empty() {
            self.prices.fill(price);
        }
        let (mut best, mut result) = ((0, vec![self.sorted.knapsacks; items]), Ok(()));
        let [soft, stiff] = STIFFNESS.map(|it| it * heat / (weight * weight));
        for sweep in 0..sweeps {
            result = run.poll();
            if result.is_err() {
                break;
            }
            let progress = sweep as f32 / sweeps as f32;
            let (temperature, stiffness) =
                (heat * (start + (LAST_HEAT - start) * progress), soft + (stiff - soft) * progress);
            let fine = LAST_FINE * heat / weight * progress * progress * progress;
            walk.tension(Penalty { stiffness, fine }, &self.prices);
            let rng = run.rng();
            dispatch!(self.level, _simd => {
                for item in 0..items {
                    if walk.step(item, temperature, &self.draws, rng)
                        && walk.packing.overload == 0
                        && walk.packing.profit > best.0
                    {
                        best.0 = walk.packing.profit;
                        best.1.clone_from(&walk.packing.place_of);
                    }
                }
            });
            for (price, &excess) in self.prices.iter_mut().zip(&walk.packing.excess) {
                *price = (*price + PRICE_STEP * 2.0 * soft * excess as f32).max(0.0);
            }
        }
        let mut contents = vec![Vec::new(); self.sorted.knapsacks + 1];
        best.1.iter().zip(&self.originals).for_each(|(&it, &item)| contents[it].push(item));
        contents.pop();
        let mut ranks = Vec::from_iter(0..contents.len());
        ranks.sort_by_key(|&it| std::cmp::Reverse(contents[it].len()));
        self.prices = ranks.iter().map(|&it| self.prices[it]).collect();
        let solution = Solution::new(items, contents.iter().map(Vec::as_slice));
        let contents = solution.contents();
        run.offer(best.0 as f64, solution).and(result).map(|()| (best.0, contents))
    }

    /// The knapsacks in the sorted numbers, with the lightest items first, as the prices are.
    fn ranked(&self, contents: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let mut numbers = vec![0; self.originals.len()];
        self.originals.iter().enumerate().for_each(|(number, &item)| numbers[item] = number);
        let renumbered = |items: &Vec<usize>| Vec::from_iter(items.iter().map(|&it| numbers[it]));
        let mut ranked = Vec::from_iter(contents.iter().map(renumbered));
        ranked.sort_by_key(|items| items.iter().sum::<usize>() / items.len().max(1));
        ranked
    }
}

impl<'a> Walk<'a> {
    fn new(packing: Packing<'a>) -> Self {
        let (items, places) = (packing.place_of.len(), packing.excess.len());
        let partners = ((PARTNERS * items as f32) as usize).next_multiple_of(16).min(items);
        Self {
            penalty: Penalty { stiffness: 0.0, fine: 0.0 },
            shifts: vec![0.0; places],
            places: packing.place_of.iter().map(|&it| it as u32).collect(),
            gains: (0..items).map(|it| packing.gains(packing.place_of[it])[it]).collect(),
            homes: [vec![0.0; items], vec![0.0; items]],
            moves: vec![0; places],
            arrivals: vec![0; partners],
            scores: vec![0; partners],
            packing,
        }
    }

    fn tension(&mut self, penalty: Penalty, prices: &[f32]) {
        self.penalty = penalty;
        for (shift, price) in self.shifts.iter_mut().zip(prices) {
            *shift = price / (2.0 * penalty.stiffness);
        }
        let [excesses, shifts] = &mut self.homes;
        for ((excess, shift), &place) in excesses.iter_mut().zip(shifts).zip(&self.packing.place_of)
        {
            (*excess, *shift) = (self.packing.excess[place] as f32, self.shifts[place]);
        }
    }

    /// Makes the item's best move once each has had a random bonus, if that gains. One relocation is tried.
    #[inline(always)]
    fn step(&mut self, item: usize, temperature: f32, draws: &[f32], rng: &mut Rng) -> bool {
        let Self { packing, penalty, moves, arrivals, scores, .. } = self;
        let (instance, from, count) = (packing.instance, packing.place_of[item], scores.len());
        let draw = rng.below(DRAWS * moves.len());
        let (to, draws) = (draw / DRAWS, &draws[draw % DRAWS..][..=count]);
        for (place, gain) in moves.iter_mut().enumerate() {
            *gain = packing.gains(place)[item] - self.gains[item];
        }
        moves[from] = i32::MIN / 2;
        let (penalty, weight) = (*penalty, instance.weights[item]);
        let [own_excess, own_shift] = self.homes.each_ref().map(|it| it[item]);
        let paid = penalty.of(own_excess, own_shift);
        let rise = move |excess: f32, shift: f32, moved: i32| {
            penalty.of(own_excess - moved as f32, own_shift) - paid
                + (penalty.of(excess + moved as f32, shift) - penalty.of(excess, shift))
        };
        let relocation = moves[to] as f32 + temperature * draws[count]
            - rise(packing.excess[to] as f32, self.shifts[to], weight);

        let first = item.saturating_sub(count / 2).min(instance.items() - count);
        let [pairs, weights, here, gains] =
            [instance.pairs(item), &instance.weights, packing.gains(from), &self.gains]
                .map(|it| &it[first..][..count]);
        let [excesses, shifts] = self.homes.each_ref().map(|it| &it[first..][..count]);
        let (places, outside) = (&self.places[first..][..count], packing.outside() as u32);
        let (arrivals, scores) = (&mut arrivals[..count], &mut scores[..count]);
        let (is_inside, draws) = (from != packing.outside(), &draws[..count]);
        arrivals.iter_mut().zip(places).for_each(|(it, &place)| *it = moves[place as usize]);
        // The compiler turns this into vector code. Each lane is on its own, so all levels agree.
        let mut top = 0;
        for other in 0..count {
            let shared = if is_inside { pairs[other] } else { 0 }
                + if places[other] != outside { pairs[other] } else { 0 };
            let gain = arrivals[other] + here[other] - gains[other] - shared;
            let score = gain as f32 + temperature * draws[other]
                - rise(excesses[other], shifts[other], weight - weights[other]);
            // Positive numbers are in the order of their bits.
            scores[other] = score.to_bits() as i32;
            top = top.max(scores[other]);
        }
        let (step, to) = if f32::from_bits(top as u32) > relocation.max(0.0) {
            let other = first + scores.iter().position(|&it| it == top).unwrap_or(0);
            (Move::Exchange(item, other), packing.place_of[other])
        } else if relocation > 0.0 {
            (Move::Relocate(item, to), to)
        } else {
            return false;
        };
        if to == from {
            return false;
        }
        self.apply(step, from, to);
        true
    }

    #[inline(always)]
    fn apply(&mut self, step: Move, from: usize, to: usize) {
        let (count, [excesses, shifts]) = (self.places.len(), &mut self.homes);
        let (excesses, gains) = (&mut excesses[..count], &mut self.gains[..count]);
        let (item, other) = match step {
            Move::Relocate(item, _) => (item, None),
            Move::Exchange(item, other) => (item, Some(other)),
        };
        let weights = &self.packing.instance.weights;
        let moved = (weights[item] - other.map_or(0, |it| weights[it])) as f32;
        self.packing.apply(step);
        let [left, joined] = [from, to].map(|it| &self.packing.gains(it)[..count]);
        for (index, &home) in self.places.iter().enumerate() {
            let [is_left, is_joined] = [from, to].map(|it| i32::from(home == it as u32));
            gains[index] = (left[index] & -is_left)
                | (joined[index] & -is_joined)
                | (gains[index] & (is_left + is_joined - 1));
            excesses[index] += (is_joined - is_left) as f32 * moved;
        }
        for (item, place) in [(item, to)].into_iter().chain(other.map(|it| (it, from))) {
            (self.places[item], gains[item]) = (place as u32, self.packing.gains(place)[item]);
            (excesses[item], shifts[item]) =
                (self.packing.excess[place] as f32, self.shifts[place]);
        }
    }
}
