//! Tabu search on one knapsack, by adding, dropping and swapping items.

use matheur_core::Rng;

use super::Knapsack;

const STEPS_BETWEEN_POLLS: usize = 16;

pub(crate) struct Walk<'a> {
    knapsack: &'a Knapsack,
    inside: Vec<usize>,
    outside: Vec<usize>,
    /// What each item adds or would add.
    gains: Vec<f64>,
    /// The step from which each item may move again.
    free_from: Vec<usize>,
    room: i32,
    value: f64,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(knapsack: &'a Knapsack) -> Self {
        Self {
            knapsack,
            inside: Vec::new(),
            outside: Vec::new(),
            gains: Vec::new(),
            free_from: Vec::new(),
            room: 0,
            value: 0.0,
        }
    }

    /// The best set met in so many steps from the feasible set `start`.
    pub(crate) fn best(&mut self, start: &[usize], steps: usize, rng: &mut Rng) -> Vec<usize> {
        self.best_until(start, steps, rng, || false)
    }

    /// The same, but it ends early once it `must_stop`.
    pub(crate) fn best_until(
        &mut self,
        start: &[usize],
        steps: usize,
        rng: &mut Rng,
        mut must_stop: impl FnMut() -> bool,
    ) -> Vec<usize> {
        let Knapsack { linear, capacity, .. } = self.knapsack;
        self.inside.clear();
        self.outside.clear();
        self.outside.extend(0..linear.len());
        self.gains.clone_from(linear);
        self.free_from.clear();
        self.free_from.resize(linear.len(), 0);
        (self.room, self.value) = (*capacity, 0.0);
        start.iter().for_each(|&item| self.flip(item, true));

        let mut best =
            if self.value > 0.0 { (self.value, start.to_vec()) } else { (0.0, Vec::new()) };
        for step in (0..steps).take_while(|step| step % STEPS_BETWEEN_POLLS != 0 || !must_stop()) {
            let (dropped, added) = self.choose(step, best.0);
            for (item, adds) in [(dropped, false), (added, true)] {
                let Some(item) = item else { continue };
                self.flip(item, adds);
                let among = if adds { self.inside.len() } else { self.outside.len() };
                self.free_from[item] = step + 2 + rng.below(1 + (among / 3).min(8));
            }
            if self.value > best.0 + 1e-7 {
                best.0 = self.value;
                best.1.clone_from(&self.inside);
            }
        }
        best.1
    }

    /// The best move that is not tabu or beats the `record`: an item to drop, and one to add.
    fn choose(&self, step: usize, record: f64) -> (Option<usize>, Option<usize>) {
        let (weights, enough) = (&self.knapsack.weights, record - self.value + 1e-7);
        let is_free = |item: usize| self.free_from[item] <= step;
        let mut best = (super::CONFLICT / 2.0, None, None);
        for &added in self.outside.iter().filter(|&&it| weights[it] <= self.room) {
            if self.gains[added] > best.0 && (is_free(added) || self.gains[added] > enough) {
                best = (self.gains[added], None, Some(added));
            }
        }
        for &dropped in &self.inside {
            let (pairs, loss, room) =
                (self.knapsack.pairs(dropped), self.gains[dropped], self.room + weights[dropped]);
            if -loss > best.0 && (is_free(dropped) || -loss > enough) {
                best = (-loss, Some(dropped), None);
            }
            for &added in &self.outside {
                let gain = self.gains[added] - pairs[added] - loss;
                if (gain > best.0) & (weights[added] <= room)
                    && (is_free(added) && is_free(dropped) || gain > enough)
                {
                    best = (gain, Some(dropped), Some(added));
                }
            }
        }
        (best.1, best.2)
    }

    fn flip(&mut self, item: usize, adds: bool) {
        let (from, to, sign) = match adds {
            true => (&mut self.outside, &mut self.inside, 1.0),
            false => (&mut self.inside, &mut self.outside, -1.0),
        };
        from.iter().position(|&it| it == item).map(|it| from.remove(it));
        to.push(item);
        self.value += sign * self.gains[item];
        self.room -= sign as i32 * self.knapsack.weights[item];
        self.gains
            .iter_mut()
            .zip(self.knapsack.pairs(item))
            .for_each(|(gain, pair)| *gain += sign * pair);
    }
}
