//! An exact solver for one quadratic knapsack, after Caprara, Pisinger and Toth 1999.
//! `docs/problems/qmkp.md` explains the method.

mod branch;
mod kernels;
mod part;
mod planes;
#[allow(dead_code)]
mod semidefinite;
mod splitting;
mod tabu;

pub(crate) use branch::{Goal, search};
pub(crate) use tabu::Walk;

use matheur_core::{Run, Stop};

use crate::Instance;

/// The profit of a pair that may not share the knapsack. No solution can make up for it.
pub(crate) const CONFLICT: f64 = -1e11;

/// The upper planes take about 100 bytes for each pair of items.
const MAX_ITEMS: usize = 2000;

/// One knapsack whose items may be groups of the instance's, and whose linear profits may be any
/// numbers. Pairs earn nothing negative, unless they are in conflict.
#[derive(Clone)]
pub(crate) struct Knapsack {
    pub(crate) weights: Vec<i32>,
    pub(crate) linear: Vec<f64>,
    pub(crate) pairs: Vec<f64>,
    pub(crate) capacity: i32,
}

impl Knapsack {
    pub(crate) fn new(instance: &Instance, groups: &[Vec<usize>], capacity: i32) -> Self {
        let between = |a: &Vec<usize>, b: &Vec<usize>| match std::ptr::eq(a, b) {
            true => 0.0,
            false => a
                .iter()
                .flat_map(|&item| b.iter().map(move |&it| f64::from(instance.pairs(item)[it])))
                .sum(),
        };
        Self {
            weights: groups
                .iter()
                .map(|it| it.iter().map(|&item| instance.weights[item]).sum())
                .collect(),
            linear: groups.iter().map(|it| instance.profit(it) as f64).collect(),
            pairs: groups.iter().flat_map(|a| groups.iter().map(move |b| between(a, b))).collect(),
            capacity,
        }
    }

    /// With each of these items on its own.
    pub(crate) fn of_items(
        instance: &Instance,
        items: impl Iterator<Item = usize>,
        capacity: i32,
    ) -> Self {
        Self::new(instance, &Vec::from_iter(items.map(|item| vec![item])), capacity)
    }

    pub(crate) fn items(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn pairs(&self, item: usize) -> &[f64] {
        &self.pairs[item * self.items()..][..self.items()]
    }

    pub(crate) fn value(&self, items: &[usize]) -> f64 {
        let with_earlier = |(place, &item): (usize, &usize)| {
            self.linear[item] + items[..place].iter().map(|&it| self.pairs(item)[it]).sum::<f64>()
        };
        items.iter().enumerate().map(with_earlier).sum()
    }

    /// No set is worth more.
    fn everything(&self) -> f64 {
        self.linear.iter().chain(&self.pairs).map(|it| it.max(0.0)).sum()
    }

    /// The best set that a search of at most so many `nodes` finds from `start`, and a bound that no
    /// set beats by `grain` or more. The two agree if the search was complete.
    pub(crate) fn maximise<S>(
        &self,
        start: &[usize],
        grain: f64,
        nodes: u64,
        run: &mut Run<S>,
    ) -> Result<Maximum, Stop> {
        let mut inner = run.fork().start::<()>(Some(nodes));
        let mut items = Walk::new(self).best(start, 20 * self.items(), inner.rng());
        let mut goal = Goal { least: self.value(&items) + grain, open_bound: f64::NEG_INFINITY };
        let result = search(self, &mut goal, &mut inner, &mut |better, value, _| {
            items = better.to_vec();
            Ok(value + grain)
        });
        match result {
            Ok(()) | Err(Stop::WorkLimit) => {
                items.sort_unstable();
                let value = self.value(&items);
                Ok(Maximum { items, value, bound: goal.open_bound.max(value) })
            }
            Err(stop) => Err(run.adopt(stop, &inner)),
        }
    }
}

pub(crate) struct Maximum {
    pub(crate) items: Vec<usize>,
    pub(crate) value: f64,
    pub(crate) bound: f64,
}
