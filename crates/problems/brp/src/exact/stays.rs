//! A Lagrangian bound on the relocations that are left. A block that is lifted in some period must be put
//! down in that period, and that is what has a price. Each stack then chooses on its own which blocks to
//! take and when, by dynamic programming. A period is named after the block that leaves in it.
//!
//! A stack's future depends only on its earliest block and its free tiers. A block that it takes is either
//! its new earliest one, or is lifted again when the earliest leaves.

use fearless_simd::dispatch;
use matheur_core::simd::{self, Block, LANES};
use matheur_search::exact::volume::Relaxation;

use crate::yard::{NONE, Yard};

/// Prices count in this part of a relocation, so that all sums are exact.
const MOVE: i16 = 512;

/// What a stack can earn with each count of free tiers, from 1.
type Values = [i16; LANES];

/// A stack's time under one of its own earliest blocks.
#[derive(Clone, Copy)]
struct Epoch {
    earliest: usize,
    first_period: usize,
    free: usize,
}

#[derive(Default)]
pub(super) struct Stays {
    /// The blocks count from 1, and this stands for the earliest block of an empty stack.
    none: usize,
    /// The entries of a table for one period or one block.
    width: usize,
    now: usize,
    epochs: Vec<Epoch>,
    /// The blocking blocks in the order of their first moves, and where each period's begin.
    piles: Vec<usize>,
    pile_starts: Vec<usize>,
    /// For each blocking block, the period of its first move; otherwise `usize::MAX`.
    lifted: Vec<usize>,
    /// For each earliest block, the first period in which a stack can have it so.
    since: Vec<usize>,
    /// By period and block: the relocations beyond one that the block is thought to need then.
    prices: Vec<i16>,
    /// The same for the blocks that can be lifted again then, and far below zero for the rest.
    returns: Vec<i16>,
    /// By earliest block and period: from the start of the period, and from the start of its pile.
    values: Vec<Values>,
    /// By earliest block and place in the piles.
    pile_values: Vec<Values>,
    /// By period and block: what taking the block as the earliest earns until it leaves.
    nested: Vec<Values>,
    pile_nested: Vec<Values>,
    pub(super) evaluations: usize,
}

/// Whether the tiers fit the lanes, and the cubic time and the tables are bearable.
pub(super) fn suits(yard: &Yard) -> bool {
    yard.limit <= LANES && yard.stack_of.len() <= 300
}

#[inline(always)]
fn better_sum(mut best: Values, a: &Values, b: &Values) -> Values {
    for lane in 0..LANES {
        best[lane] = best[lane].max(a[lane].saturating_add(b[lane]));
    }
    best
}

/// With one tier used for a gain.
#[inline(always)]
fn after_taking(values: &Values, gain: i16) -> Values {
    let mut shifted = [0; LANES];
    shifted[1..].copy_from_slice(&values[..LANES - 1]);
    shifted.map(|it: i16| it.saturating_add(gain))
}

#[inline(always)]
fn better_taking(values: Values, gain: i16) -> Values {
    better_sum(values, &after_taking(&values, gain), &[0; LANES])
}

fn at(values: &Values, free: usize) -> i16 {
    free.checked_sub(1).map_or(0, |it| values[it])
}

impl Stays {
    pub(super) fn new(yard: &Yard) -> Self {
        let none = yard.stack_of.len();
        let width = (none + 1).next_multiple_of(LANES);
        let table = || vec![[0; LANES]; (none + 1) * width];
        Self {
            none,
            width,
            prices: vec![0; (none + 1) * width],
            returns: vec![0; (none + 1) * width],
            values: table(),
            pile_values: table(),
            nested: table(),
            pile_nested: vec![[0; LANES]; width],
            ..Self::default()
        }
    }

    pub(super) fn blocks(&self) -> usize {
        self.prices.len() / LANES
    }

    pub(super) fn load(&mut self, yard: &Yard) {
        let mut heights = yard.heights.clone();
        self.now = yard.next;
        self.epochs.clear();
        self.piles.clear();
        self.pile_starts.clear();
        self.pile_starts.resize(self.now, 0);
        self.lifted.clear();
        self.lifted.resize(self.width, usize::MAX);
        self.since.clone_from(&self.lifted);
        let begin = |stays: &mut Self, stack: usize, height: usize, first_period: usize| {
            let earliest = match yard.slot(stack, height).earliest {
                NONE => stays.none,
                block => block.into(),
            };
            stays.epochs.push(Epoch { earliest, first_period, free: yard.limit - height });
            stays.since[earliest] = stays.since[earliest].min(first_period);
        };
        (0..heights.len()).for_each(|stack| begin(self, stack, heights[stack], yard.next));
        for period in self.now..self.none {
            self.pile_starts.push(self.piles.len());
            if self.lifted[period] != usize::MAX {
                continue;
            }
            let stack = usize::from(yard.stack_of[period]);
            while let block = usize::from(yard.slot(stack, heights[stack]).block)
                && block != period
            {
                self.piles.push(block);
                (self.lifted[block], self.since[block]) = (period, period);
                heights[stack] -= 1;
            }
            heights[stack] -= 1;
            begin(self, stack, heights[stack], period + 1);
        }
        self.pile_starts.push(self.piles.len());
        self.epochs.retain(|it| it.free > 0 && it.first_period < it.earliest);
    }

    fn pile(&self, period: usize) -> std::ops::Range<usize> {
        self.pile_starts[period]..self.pile_starts[period + 1]
    }

    fn row<'a, T>(&self, table: &'a [T], row: usize) -> &'a [T] {
        &table[row * self.width..][..self.width]
    }

    /// What a block of this price earns on a stack from which it is lifted again in period `earliest`.
    #[inline(always)]
    fn detour(&self, price: i16, block: usize, earliest: usize) -> i16 {
        price.saturating_sub(MOVE + self.prices[earliest * self.width + block])
    }

    /// From a place in a period's pile on.
    #[inline(always)]
    fn rest(&self, earliest: usize, period: usize, place: usize) -> &Values {
        match place < self.pile_starts[period + 1] {
            true => &self.pile_values[earliest * self.width + place],
            false => &self.values[earliest * self.width + period + 1],
        }
    }

    /// From the start of a period, if no block that returns then is taken for a detour.
    #[inline(always)]
    fn without_detours(&self, earliest: usize, period: usize) -> Values {
        let nested = &self.row(&self.nested, period)[period + 1..earliest];
        let later = &self.row(&self.values, earliest)[period + 2..];
        let none = *self.rest(earliest, period, self.pile_starts[period]);
        nested.iter().zip(later).fold(none, |best, (a, b)| better_sum(best, a, b))
    }

    #[inline(always)]
    fn detours(&self, earliest: usize, period: usize) -> impl Iterator<Item = i16> {
        let pairs = self.row(&self.returns, period)[earliest + 1..]
            .iter()
            .zip(&self.row(&self.prices, earliest)[earliest + 1..]);
        pairs.map(|(now, then)| now - then - MOVE)
    }

    fn fill(&mut self) {
        let width = self.width;
        dispatch!(simd::current().1, _simd => {
            for earliest in self.now + 1..=self.none {
                self.values[earliest * width + earliest] = [0; LANES];
                for period in (self.now..earliest).rev() {
                    if period < self.since[earliest] {
                        self.nested[period * width + earliest] = [i16::MIN; LANES];
                        continue;
                    }
                    for place in self.pile(period).rev() {
                        let (block, rest) = (self.piles[place], *self.rest(earliest, period, place + 1));
                        let price = self.prices[period * width + block];
                        self.pile_values[earliest * width + place] = match block.cmp(&earliest) {
                            std::cmp::Ordering::Less => better_sum(rest, &self.pile_nested[place], &self.values[earliest * width + block + 1]),
                            std::cmp::Ordering::Greater => better_taking(rest, self.detour(price, block, earliest)),
                            std::cmp::Ordering::Equal => {
                                self.pile_nested[place] = after_taking(&rest, price);
                                rest
                            }
                        };
                    }
                    let mut values = self.without_detours(earliest, period);
                    if self.detours(earliest, period).fold(0, i16::max) > 0 {
                        values = self.detours(earliest, period).filter(|&it| it > 0).fold(values, better_taking);
                    }
                    self.values[earliest * width + period] = values;
                    self.nested[period * width + earliest] = match self.lifted[earliest] < period {
                        true => after_taking(&values, self.prices[period * width + earliest]),
                        false => [i16::MIN; LANES],
                    };
                }
            }
        });
    }

    /// Tells `note` of each block that a best choice puts down, with -1, or lifts again, with 1. It begins at
    /// a `place` in the period's pile, or else at the start of the period.
    fn trace(
        &self,
        Epoch { earliest, first_period: mut period, mut free }: Epoch,
        mut place: Option<usize>,
        note: &mut impl FnMut(usize, usize, f32),
    ) {
        let after = |block: usize| &self.values[earliest * self.width + block + 1];
        while period < earliest && free > 0 {
            let (block, inner_place) = match place {
                None => {
                    let wanted = at(&self.values[earliest * self.width + period], free);
                    if wanted == 0 {
                        return;
                    }
                    let plain = self.without_detours(earliest, period);
                    if at(&plain, free) < wanted {
                        let mut gains = Vec::from_iter(
                            self.detours(earliest, period)
                                .zip(earliest + 1..)
                                .filter(|it| it.0 > 0),
                        );
                        gains.sort_unstable_by(|a, b| b.cmp(a));
                        let mut left = wanted;
                        for (gain, block) in gains {
                            note(period, block, -1.0);
                            note(earliest, block, 1.0);
                            (left, free) = (left - gain, free - 1);
                            if free == 0 || at(&plain, free) >= left {
                                break;
                            }
                        }
                    }
                    let (first, wanted) = (self.pile_starts[period], at(&plain, free));
                    let is_best = |&it: &usize| {
                        at(&self.nested[period * self.width + it], free)
                            .saturating_add(at(after(it), free))
                            == wanted
                    };
                    match at(self.rest(earliest, period, first), free) == wanted {
                        true => {
                            place = Some(first);
                            continue;
                        }
                        false => ((period + 1..earliest).find(is_best).unwrap_or(period + 1), None),
                    }
                }
                Some(end) if end == self.pile_starts[period + 1] => {
                    (period, place) = (period + 1, None);
                    continue;
                }
                Some(own) => {
                    place = Some(own + 1);
                    let [with, without] =
                        [own, own + 1].map(|it| at(self.rest(earliest, period, it), free));
                    if with == without {
                        continue;
                    }
                    (self.piles[own], place)
                }
            };
            note(period, block, -1.0);
            if block > earliest {
                note(earliest, block, 1.0);
                free -= 1;
            } else {
                self.trace(
                    Epoch { earliest: block, first_period: period, free: free - 1 },
                    inner_place,
                    note,
                );
                (period, place) = (block + 1, None);
            }
        }
    }
}

impl Relaxation for Stays {
    fn evaluate(&mut self, multipliers: &[Block], subgradient: &mut [Block]) -> f64 {
        self.evaluations += 1;
        let width = self.width;
        dispatch!(simd::current().1, _simd => {
            for (prices, block) in self.prices.as_chunks_mut::<LANES>().0.iter_mut().zip(multipliers) {
                *prices = block.0.map(|it| (it.min(15.0) * f32::from(MOVE) + 8_388_608.0).to_bits() as i16);
            }
            for period in self.now..self.none {
                let prices = self.prices[period * width..].iter().zip(&self.lifted);
                for (entry, (&price, &lifted)) in self.returns[period * width..].iter_mut().zip(prices) {
                    *entry = if lifted < period { price } else { 0 };
                }
            }
        });
        self.fill();
        subgradient.fill(Block::default());
        let mut note = |period: usize, block: usize, change: f32| {
            subgradient[(period * width + block) / LANES].0[block % LANES] += change;
        };
        let mut total = 0;
        for &block in &self.piles {
            note(self.lifted[block], block, 1.0);
            total += i32::from(MOVE + self.prices[self.lifted[block] * width + block]);
        }
        for &epoch in &self.epochs {
            match at(&self.values[epoch.earliest * width + epoch.first_period], epoch.free) {
                i16::MAX => return 0.0,
                earned => total -= i32::from(earned),
            }
            self.trace(epoch, None, &mut note);
        }
        for (slope, price) in subgradient.iter_mut().zip(multipliers) {
            slope.0 = std::array::from_fn(|it| {
                if price.0[it] == 0.0 && slope.0[it] < 0.0 { 0.0 } else { slope.0[it] }
            });
        }
        f64::from(total) / f64::from(MOVE)
    }

    fn blend(&mut self, _: f32) {}
}
