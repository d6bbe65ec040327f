//! The 0-1 knapsack, by dynamic programming over whole weights.

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub gain: f64,
    pub weight: usize,
    /// The caller's name for it.
    pub id: usize,
}

/// Where a row's cells start, and the least and the most room that they are for.
#[derive(Clone, Copy)]
struct Row {
    start: usize,
    low: usize,
    high: usize,
}

/// The best gain of the first so many items in so much room. A row holds only the band that can
/// matter: with more room all its items fit, and with less the later items cannot fill the rest.
#[derive(Clone, Default)]
struct Table {
    rows: Vec<Row>,
    cells: Vec<f64>,
}

impl Table {
    /// For final rooms from `least` to `room`. Says whether it is complete, which it is unless it `must_stop`.
    fn fill<'a>(
        &mut self,
        items: impl Iterator<Item = &'a Item> + Clone,
        least: usize,
        room: usize,
        mut must_stop: impl FnMut() -> bool,
    ) -> bool {
        let mut later: usize = items.clone().map(|item| item.weight).sum();
        let mut last = Row { start: 0, low: 0, high: 0 };
        self.rows.clear();
        self.rows.push(last);
        self.cells.clear();
        self.cells.push(0.0);
        for &Item { gain, weight, .. } in items {
            if must_stop() {
                return false;
            }
            later -= weight;
            let high = room.min(last.high + weight);
            let row =
                Row { start: self.cells.len(), low: least.saturating_sub(later).min(high), high };
            let full = self.cells[row.start - 1];
            self.cells.extend_from_within((last.start + row.low - last.low).min(row.start)..);
            self.cells.resize(row.start + row.high - row.low + 1, full);
            let first = row.low.max(weight);
            if first <= row.high {
                let (old, new) = self.cells.split_at_mut(row.start);
                let without = &old[last.start + first - weight - last.low..];
                for (cell, before) in new[first - row.low..].iter_mut().zip(without) {
                    *cell = if before + gain > *cell { before + gain } else { *cell };
                }
            }
            self.rows.push(row);
            last = row;
        }
        true
    }

    fn gain(&self, items: usize, room: usize) -> f64 {
        let Row { start, low, high } = self.rows[items];
        self.cells[start + room.min(high) - low]
    }
}

/// Items that all gain and each fit. It keeps its buffers from one solve to the next.
#[derive(Clone, Default)]
pub struct Knapsack {
    pub items: Vec<Item>,
    forward: Table,
    backward: Table,
    rated: Vec<(f64, Item)>,
}

impl Knapsack {
    /// Lists a best choice in `taken`, and returns its gain with the LP's price of a unit of room.
    /// The items are used up.
    pub fn solve(&mut self, room: usize, taken: &mut Vec<usize>) -> (f64, f64) {
        self.solve_within(usize::MAX, room, taken, || false).unwrap_or_default()
    }

    /// The same, unless the table could take more than so many `cells`, or it `must_stop`.
    pub fn solve_within(
        &mut self,
        cells: usize,
        room: usize,
        taken: &mut Vec<usize>,
        must_stop: impl FnMut() -> bool,
    ) -> Option<(f64, f64)> {
        taken.clear();
        self.rated.clear();
        self.rated.extend(self.items.drain(..).map(|it| (it.gain / it.weight as f64, it)));
        self.rated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.id.cmp(&b.1.id)));
        let (mut left, mut greedy, mut critical) = (room, 0.0, None);
        for &(rate, item) in &self.rated {
            if item.weight <= left {
                (left, greedy) = (left - item.weight, greedy + item.gain);
            } else if critical.is_none() {
                critical = Some((rate, greedy + rate * left as f64));
            }
        }
        let Some((price, relaxed)) = critical else {
            taken.extend(self.rated.iter().map(|it| it.1.id));
            return Some((greedy, 0.0));
        };

        // An item far from the price stays as the LP has it (Dembo and Hammer).
        let (margin, mut left, mut gain) = (relaxed - greedy + 1e-9 * relaxed, room, 0.0);
        for &(_, item) in &self.rated {
            let reduced = item.gain - price * item.weight as f64;
            if reduced > margin {
                (left, gain) = (left - item.weight, gain + item.gain);
                taken.push(item.id);
            } else if reduced >= -margin {
                self.items.push(item);
            }
        }
        let is_too_large = self.items.len().saturating_mul(left) > cells;
        if is_too_large || !self.forward.fill(self.items.iter(), left, left, must_stop) {
            self.items.clear();
            return None;
        }
        gain += self.forward.gain(self.items.len(), left);
        for (place, item) in self.items.iter().enumerate().rev() {
            if self.forward.gain(place + 1, left) > self.forward.gain(place, left) {
                left -= item.weight;
                taken.push(item.id);
            }
        }
        self.items.clear();
        Some((gain, price))
    }

    /// Prepares [`Self::best`] for rooms from `least` to `room`, and [`Self::without`].
    pub fn tabulate(&mut self, least: usize, room: usize) {
        self.forward.fill(self.items.iter(), least, room, || false);
        self.backward.fill(self.items.iter().rev(), room, room, || false);
    }

    pub fn best(&self, room: usize) -> f64 {
        self.forward.gain(self.items.len(), room)
    }

    /// The best gain of all items but one, in the whole room or in what that item leaves of it.
    pub fn without(&self, place: usize, room: usize) -> f64 {
        let later = self.items.len() - place - 1;
        let most = room.min(self.forward.rows[place].high);
        let least = room.saturating_sub(self.backward.rows[later].high).min(most);
        let split = |used| self.forward.gain(place, used) + self.backward.gain(later, room - used);
        (least..=most).map(split).fold(0.0, |best, it| if it > best { it } else { best })
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;

    use super::*;

    fn brute_force(items: &[Item], room: usize) -> f64 {
        let gain = |set: usize| {
            let chosen = || (0..items.len()).filter(|it| set >> it & 1 == 1).map(|it| items[it]);
            let fits = chosen().map(|it| it.weight).sum::<usize>() <= room;
            if fits { chosen().map(|it| it.gain).sum() } else { 0.0 }
        };
        (0..1 << items.len()).map(gain).fold(0.0, f64::max)
    }

    #[test]
    fn choices_and_tables_equal_brute_force() {
        let (mut rng, mut knapsack, mut taken) = (Rng::new(1), Knapsack::default(), Vec::new());
        for _ in 0..2000 {
            let room = rng.below(40);
            let item = |id| {
                let weight = rng.below(room.min(15) + 1);
                Item { gain: (1 + weight * rng.below(2) + rng.below(6)) as f64, weight, id }
            };
            let items: Vec<Item> = (0..room % 9).map(item).collect();
            knapsack.items.clone_from(&items);
            let (gain, _) = knapsack.solve(room, &mut taken);
            let chosen: Vec<Item> = taken.iter().map(|&id| items[id]).collect();
            assert_eq!([brute_force(&items, room), brute_force(&chosen, room)], [gain; 2]);
            assert!(chosen.iter().map(|it| it.weight).sum::<usize>() <= room);

            knapsack.items.clone_from(&items);
            knapsack.tabulate(room / 2, room);
            assert!((room / 2..=room).all(|it| knapsack.best(it) == brute_force(&items, it)));
            for place in 0..items.len() {
                let mut others = items.clone();
                for room in [room, room - others.remove(place).weight] {
                    assert_eq!(knapsack.without(place, room), brute_force(&others, room));
                }
            }
        }
    }
}
