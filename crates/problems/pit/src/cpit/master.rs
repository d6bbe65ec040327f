//! The small LP of the decomposition, in which all nodes of a part have one share.

use std::collections::HashMap;
use std::hash::Hash;

use matheur_core::Sense;
use matheur_mip::{Column, Model};

use super::expansion::Expansion;
use super::{Prices, Timetable};

/// A loss of more than so many times all gains marks a block as one to avoid.
const HUGE_LOSS: f64 = 1e3;

pub(super) struct Partition {
    pub(super) part_of: Vec<u32>,
    pub(super) parts: usize,
}

pub(super) struct Master {
    /// Less the fines.
    pub(super) value: f64,
    /// One for each part.
    pub(super) shares: Vec<f64>,
    pub(super) prices: Prices,
    pub(super) is_feasible: bool,
    /// The unit in which the solver saw values.
    pub(super) money: f64,
}

impl Partition {
    /// Nodes of equal keys share a part.
    pub(super) fn by<K: Hash + Eq + Copy>(keys: impl Iterator<Item = K>) -> Self {
        let (mut numbers, mut last) = (HashMap::new(), None);
        let part = |key: K| {
            if last.is_none_or(|(known, _)| known != key) {
                let next = numbers.len() as u32;
                last = Some((key, *numbers.entry(key).or_insert(next)));
            }
            last.map_or(0, |it| it.1)
        };
        Self { part_of: keys.map(part).collect(), parts: numbers.len() }
    }

    /// Splits each part into the nodes that are `inside` and the rest.
    pub(super) fn refine(&mut self, inside: impl Fn(usize) -> bool) {
        let mut numbers = vec![None; 2 * self.parts];
        self.parts = 0;
        for (node, part) in self.part_of.iter_mut().enumerate() {
            *part =
                *numbers[2 * *part as usize + usize::from(inside(node))].get_or_insert_with(|| {
                    self.parts += 1;
                    self.parts as u32 - 1
                });
        }
    }

    /// For each part, the others that it needs directly.
    fn needs(&self, expansion: &Expansion) -> Vec<Vec<usize>> {
        let mut needs = vec![Vec::new(); self.parts];
        let mut is_known = vec![false; self.parts * self.parts];
        for (node, &part) in self.part_of.iter().enumerate() {
            let row = &mut is_known[part as usize * self.parts..][..self.parts];
            row[part as usize] = true;
            for other in
                expansion.graph.of(node).iter().map(|&it| self.part_of[it as usize] as usize)
            {
                if !row[other] {
                    row[other] = true;
                    needs[part as usize].push(other);
                }
            }
        }
        needs
    }
}

impl Master {
    /// Limits may be broken at a `fine`: that many times all values, for all of a resource.
    /// Nothing if the solver fails.
    pub(super) fn solve(expansion: &Expansion, partition: &Partition, fine: f64) -> Option<Self> {
        // Beside a huge loss the solver would see no other value. While the LP avoids such blocks,
        // a smaller loss gives the same.
        let all = &expansion.mine.values;
        let floor = -HUGE_LOSS * all.iter().map(|it| it.max(0.0)).sum::<f64>();
        if floor < 0.0 && all.iter().any(|&it| it < floor) {
            let worths = Vec::from_iter(all.iter().map(|it| it.max(floor)));
            let avoids = |master: &Self| {
                let mut nodes = expansion.nodes().zip(&partition.part_of);
                nodes.all(|((block, _), &part)| {
                    all[block] >= floor || master.shares[part as usize] == 0.0
                })
            };
            let master = Self::at(&worths, expansion, partition, fine);
            if master.as_ref().is_some_and(|it| avoids(it) && it.is_feasible) {
                return master;
            }
        }
        Self::at(all, expansion, partition, fine)
    }

    /// The same with these `worths` of the blocks.
    fn at(worths: &[f64], expansion: &Expansion, partition: &Partition, fine: f64) -> Option<Self> {
        let (mine, parts) = (expansion.mine, partition.parts);
        let (resources, discounts) = (mine.resources.len(), mine.discounts());
        let (mut values, mut amounts) =
            (vec![0.0; parts], vec![0.0; (mine.periods + 1) * resources * parts]);
        for ((block, period), &part) in expansion.nodes().zip(&partition.part_of) {
            values[part as usize] += (discounts[period] - discounts[period + 1]) * worths[block];
            for (index, resource) in mine.resources.iter().enumerate() {
                let place = (period * resources + index) * parts + part as usize;
                amounts[place] += resource.amounts[block];
                amounts[place + resources * parts] -= resource.amounts[block];
            }
        }
        for (bonus, &part) in expansion.bonuses.iter().zip(&partition.part_of) {
            values[part as usize] += bonus;
        }
        // Units in which the solver's absolute tolerances are far below ours.
        let unit = |numbers: &[f64]| numbers.iter().map(|it| it.abs()).sum::<f64>().max(1e-9) / 1e3;
        let (money, units) =
            (unit(worths), Vec::from_iter(mine.resources.iter().map(|it| unit(&it.amounts))));

        let mut model = Model::default();
        let columns: Vec<Column> =
            values.iter().map(|it| model.continuous(it / money, 0.0..=1.0)).collect();
        let (latest, mut breaches) =
            (Timetable::new(mine, expansion.windows.latest.clone()), Vec::new());
        let limit = |row: usize| mine.resources[row % resources].limits[row / resources];
        for row in 0..mine.periods * resources {
            let (unit, fixed) = (units[row % resources], latest.loads[row]);
            let breach =
                [-1.0, 1.0].map(|sign| (model.continuous(-fine, 0.0..=f64::INFINITY), sign));
            let terms = columns
                .iter()
                .zip(&amounts[row * parts..])
                .map(|(&column, it)| (column, it / unit));
            model.row(
                (limit(row).least - fixed) / unit..=(limit(row).most - fixed) / unit,
                terms.chain(breach),
            );
            breaches.extend(breach.map(|it| it.0));
        }
        for (&column, needs) in columns.iter().zip(partition.needs(expansion)) {
            needs.iter().for_each(|&it| {
                model.row(f64::NEG_INFINITY..=0.0, [(column, 1.0), (columns[it], -1.0)])
            });
        }
        // A solver takes no model without a column.
        if parts == 0 {
            model.continuous(0.0, 0.0..=0.0);
        }
        let vertex = model.vertex(Sense::Maximise)?;
        let mut prices = Prices::zero(mine);
        for (row, &price) in vertex.prices.iter().enumerate().take(mine.periods * resources) {
            if (if price > 0.0 { limit(row).most } else { limit(row).least }).is_finite() {
                prices.all[row] = price * money / units[row % resources];
            }
        }
        Some(Self {
            money,
            value: latest.value() + money * vertex.objective,
            shares: columns.iter().map(|it| it.value(&vertex.values).clamp(0.0, 1.0)).collect(),
            prices,
            is_feasible: breaches.iter().all(|it| it.value(&vertex.values) <= 1e-9),
        })
    }
}
