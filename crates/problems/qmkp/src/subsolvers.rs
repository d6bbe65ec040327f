//! An exact solver that a caller keeps for many quadratic knapsacks over one instance's items.

use matheur_core::tolerance::{ROUNDING, TIE, margin};
use matheur_core::{Run, Stop};

use crate::Instance;
use crate::qkp::{self, Knapsack};

/// Each solve starts from the last one's items.
#[derive(Default)]
pub struct PairSolver {
    last: Vec<usize>,
}

impl PairSolver {
    /// Of those that are neither forbidden nor forced.
    pub const MAX_ITEMS: usize = qkp::MAX_ITEMS;

    /// The best items for one knapsack with their profit, or none if the `forced` ones do not fit. The
    /// linear `profits` take the place of the instance's, and may have any sign.
    pub fn solve(
        &mut self,
        instance: &Instance,
        profits: &[f64],
        capacity: i32,
        (forbidden, forced): (&[bool], &[bool]),
        run: &mut Run<()>,
    ) -> Result<Option<(f64, Vec<usize>)>, Stop> {
        let mut items = Vec::from_iter((0..instance.items()).filter(|&it| forced[it]));
        let room = capacity - items.iter().map(|&it| instance.weights[it]).sum::<i32>();
        if room < 0 || items.iter().any(|&it| forbidden[it]) {
            return Ok(None);
        }
        let gain = |item: usize, with: &[usize]| {
            profits[item] + with.iter().map(|&it| f64::from(instance.pairs(item)[it])).sum::<f64>()
        };
        let is_free = |&it: &usize| !forced[it] && !forbidden[it] && instance.weights[it] <= room;
        let free = Vec::from_iter((0..instance.items()).filter(is_free));
        let mut knapsack = Knapsack::of_items(instance, free.iter().copied(), room);
        knapsack.capacity = room.min(knapsack.weights.iter().sum());
        knapsack.linear = Vec::from_iter(free.iter().map(|&it| gain(it, &items)));

        let mut start = Vec::from_iter(self.last.iter().flat_map(|it| free.binary_search(it)));
        let mut left = room;
        start.retain(|&place| {
            left -= knapsack.weights[place];
            left >= 0
        });
        // Each free item fits alone, so this is no more than a tie of the optimum.
        let tie = margin(TIE, knapsack.linear.iter().copied().fold(0.0, f64::max));
        let is_whole = profits.iter().all(|profit| profit.fract() == 0.0);
        let grain = if is_whole { 1.0 } else { tie.max(ROUNDING * knapsack.everything()) };
        let chosen = knapsack.maximise(&start, grain, u64::MAX, run)?.items;
        items.extend(chosen.into_iter().map(|place| free[place]));
        items.sort_unstable();
        self.last.clone_from(&items);
        let profit = (0..items.len()).map(|place| gain(items[place], &items[..place])).sum::<f64>();
        Ok(Some((profit + 0.0, items)))
    }
}
