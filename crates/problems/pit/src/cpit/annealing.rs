//! Annealing on the surfaces between periods. A move takes one block across a surface.
//!
//! Hard limits would freeze the search, since a full period admits no single block. So a limit is a
//! price and a spring, as in the augmented Lagrangian, and the price follows the load.

use matheur_core::Rng;
use matheur_search::metaheuristics::annealing::Metropolis;

use super::reserve::Reserve;
use super::{Prices, Timetable};
use crate::Mine;

/// How far a price moves towards its spring's force after a sweep.
const PRICE_STEP: f64 = 0.02;
const NO_STIFFNESS: f64 = 1e-6;
/// How many exponential variates are kept.
const VARIATES: usize = 2048;
const EARLIER: usize = 0;
const LATER: usize = 1;

/// Both are in what a typical block gains by crossing the surface.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub(super) temperature: f64,
    /// The force of a spring that is stretched by one typical block.
    pub(super) stiffness: f64,
    /// Whether the period behind the surface has only its price, and no spring.
    pub(super) is_open_behind: bool,
}

/// One resource in one period.
#[derive(Clone, Copy, Default)]
struct QuadraticPenalty {
    /// The loads between which it is slack, moved by the price.
    least: f64,
    most: f64,
    stiffness: f64,
}

impl QuadraticPenalty {
    #[inline]
    fn stretch(self, load: f64) -> f64 {
        let (over, under) = (load - self.most, load - self.least);
        if over > 0.0 {
            over
        } else if under < 0.0 {
            under
        } else {
            0.0
        }
    }

    #[inline]
    fn work(self, load: f64, change: f64) -> f64 {
        let (old, new) = (self.stretch(load), self.stretch(load + change));
        0.5 * self.stiffness * (new * new - old * old)
    }
}

#[derive(Clone)]
pub(super) struct Annealer<'a> {
    reserve: &'a Reserve,
    pub(super) timetable: Timetable<'a>,
    pub(super) prices: Prices,
    /// For each block and direction: its neighbours on that side that share its period.
    holds: Vec<[u32; 2]>,
    /// For each surface, the moves across it that nothing holds: twice the block, plus the direction.
    moves: Vec<Vec<u32>>,
    places: Vec<u32>,
    discounts: Vec<f64>,
    /// What a typical block gains at each surface, and takes of each resource.
    gains: Vec<f64>,
    amounts: Vec<f64>,
    acceptance: Metropolis<VARIATES>,
    springs: Vec<QuadraticPenalty>,
}

/// The mean size of those that are not zero.
fn typical(numbers: &[f64]) -> f64 {
    match numbers.iter().filter(|&&it| it != 0.0).count() {
        0 => 1.0,
        count => numbers.iter().map(|it| it.abs()).sum::<f64>() / count as f64,
    }
}

/// What a typical block gains by crossing each surface.
pub(super) fn typical_gains(timetable: &Timetable, mine: &Mine) -> Vec<f64> {
    let discounts = mine.discounts();
    let gain = |period: usize| {
        let near =
            (0..mine.blocks()).filter(|&it| (period..period + 2).contains(&timetable.period(it)));
        let drop = (discounts[period] - discounts[period + 1]).max(0.01 * discounts[period]);
        drop.max(1e-100) * typical(&Vec::from_iter(near.map(|it| mine.values[it])))
    };
    (0..mine.periods).map(gain).collect()
}

impl<'a> Annealer<'a> {
    pub(super) fn new(reserve: &'a Reserve, timetable: Timetable<'a>, prices: Prices) -> Self {
        let (mine, discounts) = (&reserve.mine, reserve.mine.discounts());
        let gains = typical_gains(&timetable, mine);
        let mut annealer = Self {
            reserve,
            timetable,
            holds: Vec::new(),
            moves: vec![Vec::new(); mine.periods],
            places: vec![0; 2 * mine.blocks()],
            gains,
            amounts: mine.resources.iter().map(|it| typical(&it.amounts)).collect(),
            acceptance: Metropolis::default(),
            springs: vec![QuadraticPenalty::default(); prices.all.len()],
            discounts,
            prices,
        };
        for block in 0..mine.blocks() {
            let periods = &annealer.timetable.periods;
            let count = |others: &[u32]| {
                others.iter().filter(|&&it| periods[it as usize] == periods[block]).count() as u32
            };
            annealer.holds.push([count(mine.needs.of(block)), count(reserve.frees.of(block))]);
            annealer.enter(block, EARLIER);
            annealer.enter(block, LATER);
        }
        annealer
    }

    /// Tries about every move across the surface after `period` once, and tells `moved` of each
    /// block that has crossed.
    pub(super) fn sweep(
        &mut self,
        period: usize,
        stage: Stage,
        rng: &mut Rng,
        mut moved: impl FnMut(usize, &Timetable),
    ) {
        let (mine, resources) = (&self.reserve.mine, self.amounts.len());
        self.tension(period, stage.stiffness);
        if period + 1 < mine.periods {
            self.tension(
                period + 1,
                if stage.is_open_behind { NO_STIFFNESS } else { stage.stiffness },
            );
        }
        let (temperature, drop) = (
            stage.temperature * self.gains[period],
            self.discounts[period] - self.discounts[period + 1],
        );
        for _ in 0..self.moves[period].len() {
            let draw = rng.below(self.moves[period].len() * VARIATES);
            let chosen = self.moves[period][draw / VARIATES] as usize;
            let (block, direction) = (chosen / 2, chosen % 2);
            let sign = 1.0 - 2.0 * direction as f64;
            let mut gain = sign * drop * mine.values[block];
            for (row, resource) in (period * resources..).zip(&mine.resources) {
                let (change, loads) = (sign * resource.amounts[block], &self.timetable.loads);
                gain -= self.springs[row].work(loads[row], change)
                    + self.springs[row + resources].work(loads[row + resources], -change);
            }
            if gain + self.acceptance.allowed_loss_at(temperature, draw % VARIATES) > 0.0 {
                self.cross(block, direction, period + direction);
                moved(block, &self.timetable);
            }
        }
        for row in period * resources..(period + 1) * resources {
            let force =
                self.springs[row].stiffness * self.springs[row].stretch(self.timetable.loads[row]);
            self.prices.all[row] += PRICE_STEP * (force - self.prices.all[row]);
        }
    }

    /// Takes back the last crossing of the surface after `period`, which `block` made.
    pub(super) fn undo(&mut self, block: usize, period: usize) {
        let direction = if self.timetable.period(block) == period { LATER } else { EARLIER };
        self.cross(block, direction, period + direction);
    }

    fn tension(&mut self, period: usize, stiffness: f64) {
        let resources = self.reserve.mine.resources.iter().zip(&self.amounts);
        // The last surface is the pit's own, and weighs far more than the one before.
        let gain = self.gains[period].min(self.gains[period.saturating_sub(1)]);
        for (row, (resource, typical)) in (period * self.amounts.len()..).zip(resources) {
            let (limit, stiffness) =
                (resource.limits[period], stiffness * gain / (typical * typical));
            let shift = self.prices.all[row] / stiffness;
            self.springs[row] = QuadraticPenalty {
                least: limit.least - shift,
                most: limit.most - shift,
                stiffness,
            };
        }
    }

    fn cross(&mut self, block: usize, direction: usize, to: usize) {
        let (reserve, from, back) = (self.reserve, self.timetable.period(block), 1 - direction);
        let sides = [reserve.mine.needs.of(block), reserve.frees.of(block)];
        self.leave(block, EARLIER);
        self.leave(block, LATER);
        self.timetable.shift(block, to);
        self.holds[block] = [0, 0];
        for other in sides[direction].iter().map(|&it| it as usize) {
            if self.timetable.period(other) == to {
                self.leave(other, back);
                self.holds[other][back] += 1;
                self.holds[block][direction] += 1;
            }
        }
        for other in sides[back].iter().map(|&it| it as usize) {
            if self.timetable.period(other) == from {
                self.holds[other][direction] -= 1;
                self.enter(other, direction);
            }
        }
        self.enter(block, EARLIER);
        self.enter(block, LATER);
    }

    /// The moves that this one is among, if nothing holds it.
    #[inline]
    fn surface(&self, block: usize, direction: usize) -> Option<usize> {
        let surface = (self.timetable.period(block) + direction).wrapping_sub(1);
        (self.holds[block][direction] == 0 && surface < self.moves.len()).then_some(surface)
    }

    #[inline]
    fn enter(&mut self, block: usize, direction: usize) {
        if let Some(surface) = self.surface(block, direction) {
            self.places[2 * block + direction] = self.moves[surface].len() as u32;
            self.moves[surface].push((2 * block + direction) as u32);
        }
    }

    #[inline]
    fn leave(&mut self, block: usize, direction: usize) {
        if let Some(surface) = self.surface(block, direction) {
            let (moves, place) = (&mut self.moves[surface], self.places[2 * block + direction]);
            self.places[moves[moves.len() - 1] as usize] = place;
            moves.swap_remove(place as usize);
        }
    }
}
