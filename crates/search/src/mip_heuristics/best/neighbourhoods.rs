//! Which integer columns a subproblem leaves free. Each rule ranks them, so that any share can be freed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use matheur_core::Rng;
use matheur_mip::{Column, Model, Vertex};

use crate::mip_heuristics::parts::{Parts, outside};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    /// Random columns (Rothberg 2007).
    Mutation,
    /// Those on which the incumbent and the relaxation differ, as in RINS, and then those of low reduced
    /// cost, as in kernel search.
    Relaxation,
    /// Those on which it differs from earlier incumbents (Rothberg 2007), and their neighbours.
    Crossover,
    /// Those that rows lead to from a random column, as in POPMUSIC.
    Related,
    /// Some that are in use, and all that could take their places.
    Removal,
}

pub(super) struct Neighbourhoods {
    integers: Vec<Column>,
    rows_of: Vec<Vec<usize>>,
    members: Vec<Vec<usize>>,
    columns: Vec<Column>,
}

/// What the rules know of the search.
pub(super) struct Guides<'a> {
    pub(super) centre: &'a [f64],
    pub(super) earlier: &'a [Vec<f64>],
    pub(super) root: Option<&'a Vertex>,
}

/// Moves the first columns that are in use to the front, up to a third of the `count` that will be free.
/// Where a solution uses few columns, one that stays fixed holds many free ones at zero.
pub(super) fn favour_used(order: &mut [Column], count: usize, values: &[f64]) {
    let mut left = count / 3;
    order.sort_by_cached_key(|it| {
        let is_favoured = left > 0 && it.value(values).abs() > 1e-6;
        left -= usize::from(is_favoured);
        !is_favoured
    });
}

/// The columns that stay fixed when a `share` of the parts is free. Those are neighbours, or else drawn at random.
pub(super) fn outside_some(parts: &Parts, share: f64, model: &Model, rng: &mut Rng) -> Vec<Column> {
    let mut order: Vec<&Vec<Column>> = parts.iter().collect();
    order.rotate_left(rng.below(parts.len()));
    if rng.below(2) == 0 {
        rng.shuffle(&mut order);
    }
    let count = (share * parts.len() as f64 + rng.between(0.0, 1.0)) as usize;
    outside(model, parts, order.into_iter().take(count.max(1)))
}

impl Neighbourhoods {
    pub(super) fn new(model: &Model, integers: &[Column]) -> Self {
        let columns = Vec::from_iter(model.columns());
        let mut rows_of = vec![Vec::new(); columns.len()];
        let members = Vec::from_iter(
            model.rows().map(|it| Vec::from_iter(it.1.iter().map(|it| it.0.index()))),
        );
        for (row, members) in members.iter().enumerate() {
            members.iter().for_each(|&it| rows_of[it].push(row));
        }
        Self { integers: integers.to_vec(), rows_of, members, columns }
    }

    /// All integer columns, those to be freed first.
    pub(super) fn ranked(
        &self,
        rule: Rule,
        count: usize,
        guides: &Guides,
        rng: &mut Rng,
    ) -> Vec<Column> {
        let mut order = self.integers.clone();
        rng.shuffle(&mut order);
        let differs = |column: Column, other: &[f64]| {
            (column.value(guides.centre) - column.value(other)).abs() > 1e-6
        };
        let is_used = |column: &Column| column.value(guides.centre).abs() > 1e-6;
        let mut keys = vec![0.0; self.columns.len()];
        match (rule, guides.root) {
            (Rule::Relaxation, Some(root)) => {
                let price = |it: &Column| it.value(&root.reduced_costs).abs();
                order.sort_by(|a, b| price(a).total_cmp(&price(b)));
                for (place, &column) in order.iter().enumerate() {
                    keys[column.index()] = match differs(column, &root.values) {
                        true => rng.between(0.0, 0.3) * count as f64,
                        false => 0.2 * count as f64 + rng.between(0.0, 2.0) * place as f64,
                    };
                }
            }
            (Rule::Crossover, _) if !guides.earlier.is_empty() => {
                let others = [(); 2].map(|()| &guides.earlier[rng.below(guides.earlier.len())]);
                let seeds =
                    order.iter().filter(|&&it| others.iter().any(|other| differs(it, other)));
                return self
                    .around(&Vec::from_iter(seeds.map(|it| it.index()).take(count / 2 + 1)), rng);
            }
            (Rule::Related, _) => {
                let seed = order.iter().copied().find(is_used).unwrap_or(order[0]);
                return self.around(&[seed.index()], rng);
            }
            (Rule::Removal, _) => {
                let mut is_open = vec![false; self.members.len()];
                let used = Vec::from_iter(order.iter().copied().filter(is_used));
                for column in used.iter().take((used.len() * count * 2).div_ceil(order.len())) {
                    self.rows_of[column.index()].iter().for_each(|&it| is_open[it] = true);
                }
                for column in &order {
                    let rows = &self.rows_of[column.index()];
                    let shut = rows.iter().filter(|&&it| !is_open[it]).count();
                    keys[column.index()] = shut as f64 / rows.len().max(1) as f64;
                }
            }
            _ => {}
        }
        order.sort_by(|a, b| a.value(&keys).total_cmp(&b.value(&keys)));
        order
    }

    /// All integer columns, those first that are near the `seeds`.
    pub(super) fn around(&self, seeds: &[usize], rng: &mut Rng) -> Vec<Column> {
        let (mut order, distances) =
            (self.integers.clone(), self.distances(seeds.iter().copied(), rng));
        rng.shuffle(&mut order);
        order.sort_by(|a, b| a.value(&distances).total_cmp(&b.value(&distances)));
        order
    }

    /// From the seeds, where a row is about as long as it has terms.
    fn distances(&self, seeds: impl Iterator<Item = usize>, rng: &mut Rng) -> Vec<f64> {
        let (mut distances, mut is_met) =
            (vec![f64::INFINITY; self.columns.len()], vec![false; self.members.len()]);
        let mut queue = BinaryHeap::new();
        let (mut reached, mut distance) = (Vec::from_iter(seeds), 0);
        loop {
            for column in reached.drain(..) {
                if distances[column].is_finite() {
                    continue;
                }
                distances[column] = distance as f64;
                for &row in self.rows_of[column]
                    .iter()
                    .filter(|&&it| !std::mem::replace(&mut is_met[it], true))
                {
                    let length = 8 * self.members[row].len();
                    queue.push(Reverse((distance + length + rng.below(2 * length), row)));
                }
            }
            let Some(Reverse((next, row))) = queue.pop() else { return distances };
            distance = next;
            reached.extend(&self.members[row]);
        }
    }
}
