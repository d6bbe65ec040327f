//! What is left of a knapsack once some items are taken and others ruled out.

use matheur_core::simd::{Block, LANES};

use super::Knapsack;

/// A square matrix whose rows are padded to whole blocks.
#[derive(Clone, Default)]
pub(super) struct Matrix {
    pub(super) blocks: Vec<Block>,
    /// Blocks in a row.
    pub(super) width: usize,
}

impl Matrix {
    pub(super) fn new(size: usize, entry: impl Fn(usize, usize) -> f32) -> Self {
        let width = size.div_ceil(LANES);
        let mut matrix = Self { blocks: vec![Block::default(); size * width], width };
        for row in 0..size {
            (0..size).for_each(|column| *matrix.at_mut(row, column) = entry(row, column));
        }
        matrix
    }

    pub(super) fn row(&self, row: usize) -> &[Block] {
        &self.blocks[row * self.width..][..self.width]
    }

    pub(super) fn at(&self, row: usize, column: usize) -> f32 {
        lane(self.row(row), column)
    }

    pub(super) fn at_mut(&mut self, row: usize, column: usize) -> &mut f32 {
        &mut self.blocks[row * self.width + column / LANES].0[column % LANES]
    }
}

pub(super) fn lane(blocks: &[Block], place: usize) -> f32 {
    blocks[place / LANES].0[place % LANES]
}

#[derive(Clone, Default)]
pub(super) struct Part {
    pub(super) taken: Vec<usize>,
    pub(super) value: f64,
    pub(super) room: i32,
    /// The items that are free. The other fields count by their places here.
    pub(super) items: Vec<usize>,
    /// What each would add to the taken ones.
    pub(super) gains: Vec<f64>,
    /// The part of each pair's profit that is credited to the column's item.
    pub(super) shares: Matrix,
}

impl Part {
    pub(super) fn whole(knapsack: &Knapsack) -> Self {
        let all: Vec<usize> = (0..knapsack.items()).collect();
        let shares =
            Matrix::new(all.len(), |row, column| 0.5 * knapsack.pairs(row)[column].max(0.0) as f32);
        let gains = knapsack.linear.clone();
        let whole = Self {
            taken: Vec::new(),
            value: 0.0,
            room: knapsack.capacity,
            items: all.clone(),
            gains,
            shares,
        };
        whole.narrowed(knapsack, None, &all)
    }

    /// With the item at one place taken, and only those at the `kept` places still free.
    pub(super) fn narrowed(
        &self,
        knapsack: &Knapsack,
        take: Option<usize>,
        kept: &[usize],
    ) -> Self {
        let item = take.map(|place| self.items[place]);
        let room = self.room - item.map_or(0, |it| knapsack.weights[it]);
        let gain = |place: usize| {
            self.gains[place] + item.map_or(0.0, |it| knapsack.pairs(it)[self.items[place]])
        };
        let fits = |&place: &usize| {
            Some(place) != take
                && knapsack.weights[self.items[place]] <= room
                && gain(place) > super::CONFLICT / 2.0
        };
        let kept: Vec<usize> = kept.iter().copied().filter(fits).collect();
        Self {
            taken: self.taken.iter().copied().chain(item).collect(),
            value: self.value + take.map_or(0.0, |place| self.gains[place]),
            room,
            items: kept.iter().map(|&place| self.items[place]).collect(),
            gains: kept.iter().map(|&place| gain(place)).collect(),
            shares: Matrix::new(kept.len(), |row, column| self.shares.at(kept[row], kept[column])),
        }
    }

    pub(super) fn weights(&self, knapsack: &Knapsack) -> Vec<f32> {
        self.items.iter().map(|&item| knapsack.weights[item] as f32).collect()
    }

    /// What each pair can earn here.
    pub(super) fn pairs(&self, knapsack: &Knapsack) -> Matrix {
        Matrix::new(self.items.len(), |row, column| {
            let (item, other) = (self.items[row], self.items[column]);
            let fits = knapsack.weights[item] + knapsack.weights[other] <= self.room;
            if fits { knapsack.pairs(item)[other].max(0.0) as f32 } else { 0.0 }
        })
    }
}
