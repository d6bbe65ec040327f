//! A node of the search on one knapsack: some items are taken, some are left out, and the number of
//! further items has a range.

use matheur_core::simd::Block;

use crate::qkp::{CONFLICT, Knapsack};

/// An item that is neither taken nor left out.
#[derive(Clone, Copy)]
pub(super) struct Free {
    pub(super) item: usize,
    pub(super) weight: i32,
    /// What it would add to the taken items.
    pub(super) gain: f64,
    /// Its place in the relaxation. The first lane is the share of it that is taken.
    pub(super) vector: Block,
}

impl Free {
    pub(super) fn share(&self) -> f64 {
        self.vector.0[0].into()
    }
}

#[derive(Clone)]
pub(super) struct Node {
    /// No solution in it earns more.
    pub(super) ceiling: f64,
    pub(super) taken: Vec<usize>,
    pub(super) value: f64,
    pub(super) room: i32,
    /// Whether only those sets count to which no item can be added.
    is_full: bool,
    /// The most room that may stay unused.
    pub(super) spare: i32,
    /// The fewest and the most free items that may be taken.
    pub(super) counts: [i32; 2],
    pub(super) free: Vec<Free>,
    /// The multipliers of the [`Node::ranges`].
    pub(super) forces: [Block; 2],
}

/// A sum over the free items that must lie within `radius` of `middle`.
pub(super) struct Range {
    pub(super) factors: Vec<f64>,
    pub(super) middle: f64,
    pub(super) radius: f64,
}

impl Node {
    pub(super) fn root(knapsack: &Knapsack, is_full: bool) -> Self {
        let free = |(item, &weight): (usize, &i32)| Free {
            item,
            weight,
            gain: knapsack.linear[item],
            vector: Block::default(),
        };
        Self {
            ceiling: knapsack.everything(),
            is_full,
            taken: Vec::new(),
            value: 0.0,
            room: knapsack.capacity,
            spare: knapsack.capacity,
            counts: [0, knapsack.items() as i32],
            free: knapsack.weights.iter().enumerate().map(free).collect(),
            forces: Default::default(),
        }
    }

    /// Takes or leaves out the free items for whose places `choice` says so.
    pub(super) fn decide(&mut self, knapsack: &Knapsack, choice: impl Fn(usize) -> Option<bool>) {
        for (place, free) in self.free.clone().into_iter().enumerate() {
            match choice(place) {
                Some(true) => {
                    self.value += self.free[place].gain;
                    self.room -= free.weight;
                    self.counts = self.counts.map(|it| it - 1);
                    self.taken.push(free.item);
                    let pairs = knapsack.pairs(free.item);
                    self.free.iter_mut().for_each(|it| it.gain += pairs[it.item]);
                }
                Some(false) if self.is_full => self.spare = self.spare.min(free.weight - 1),
                _ => {}
            }
        }
        let mut places = 0..;
        self.free.retain(|_| places.next().and_then(&choice).is_none());
    }

    /// Narrows the ranges by the weights alone, and says whether any set is left.
    pub(super) fn narrow(&mut self, knapsack: &Knapsack) -> bool {
        let is_barred = |it: &Free| it.weight > self.room || it.gain < CONFLICT / 2.0;
        let is_barred = Vec::from_iter(self.free.iter().map(is_barred));
        self.decide(knapsack, |place| is_barred[place].then_some(false));
        let mut weights = Vec::from_iter(self.free.iter().map(|it| it.weight));
        weights.sort_unstable();
        let (mut load, mut most, mut fewest) = (0, 0, 0);
        while most < weights.len() && load + weights[most] <= self.room {
            (load, most) = (load + weights[most], most + 1);
        }
        // One of the lightest items that do not fit together is left out.
        let left_out = weights.get(most).filter(|_| self.is_full);
        self.spare = left_out.map_or(self.room, |it| it - 1).min(self.spare);
        let mut lack = self.room - self.spare;
        while lack > 0 && fewest < weights.len() {
            (lack, fewest) = (lack - weights[weights.len() - 1 - fewest], fewest + 1);
        }
        self.counts = [self.counts[0].max(fewest as i32), self.counts[1].min(most as i32)];
        self.value > CONFLICT / 2.0
            && self.room >= 0
            && self.spare >= 0
            && lack <= 0
            && self.counts[0] <= self.counts[1]
    }

    /// The ranges of the weight and of the count.
    pub(super) fn ranges(&self) -> [Range; 2] {
        let range = |factor: fn(&Free) -> i32, [least, most]: [i32; 2]| Range {
            factors: self.free.iter().map(|it| factor(it).into()).collect(),
            middle: 0.5 * f64::from(least + most),
            radius: 0.5 * f64::from(most - least),
        };
        [range(|it| it.weight, [self.room - self.spare, self.room]), range(|_| 1, self.counts)]
    }

    /// The free items as a knapsack of their own.
    pub(super) fn knapsack(&self, knapsack: &Knapsack) -> Knapsack {
        let row = |of: &Free| {
            let pairs = knapsack.pairs(of.item);
            self.free.iter().map(|it| pairs[it.item])
        };
        Knapsack {
            weights: self.free.iter().map(|it| it.weight).collect(),
            linear: self.free.iter().map(|it| it.gain).collect(),
            pairs: self.free.iter().flat_map(row).collect(),
            capacity: self.room,
        }
    }
}
