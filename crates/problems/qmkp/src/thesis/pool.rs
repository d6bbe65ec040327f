//! Which of the bundle method's knapsacks the matheuristics combine: selectThreshold, in the first
//! line of Algorithms 15 and 16.

use std::collections::BTreeSet;

use matheur_core::parameters;
use serde::Deserialize;

use super::relaxations::Step;
use crate::Instance;

/// Section 3.7.3's thresholds, as a factor on a bound and a term.
const THRESHOLDS: [(f64, f64); 5] =
    [(1.001, 0.0), (1.01, 0.0), (1.02, 0.0), (1.0, 1.0), (1.0, 2.0)];

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Pool {
    EveryStep,
    StepBound,
    FinalPrices,
}

parameters! {
    pub struct Pooling {
        /// The knapsacks that pass a threshold: all, since it is set on their own bound; those whose
        /// step had nearly the least bound; or those that are nearly best at that bound's prices.
        pool: Pool = "every-step", Ours, Choice(&["every-step", "step-bound", "final-prices"]);
    }
}

impl Pooling {
    /// The distinct knapsacks that pass each threshold.
    pub(super) fn pools(&self, instance: &Instance, steps: &[Step]) -> Vec<Vec<Vec<usize>>> {
        let Some(least) = steps.iter().min_by(|a, b| a.bound.total_cmp(&b.bound)) else {
            return Vec::new();
        };
        let worth = |items: &[usize]| {
            instance.profit(items) as f64 - items.iter().map(|&it| least.prices[it]).sum::<f64>()
        };
        let score = |step: &Step| match self.pool {
            Pool::EveryStep => f64::NEG_INFINITY,
            Pool::StepBound => step.bound,
            Pool::FinalPrices => {
                least.bound + instance.knapsacks as f64 * (worth(&least.items) - worth(&step.items))
            }
        };
        let pool = |&(factor, term): &(f64, f64)| {
            let passing = steps.iter().filter(|it| score(it) <= factor * least.bound + term);
            Vec::from_iter(BTreeSet::from_iter(passing.map(|it| it.items.clone())))
        };
        let count = if matches!(self.pool, Pool::EveryStep) { 1 } else { THRESHOLDS.len() };
        THRESHOLDS[..count].iter().map(pool).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reading_keeps_its_own_knapsacks() {
        let instance = Instance {
            weights: vec![1; 3],
            profits: vec![100, 90, 10],
            pairs: vec![0; 9],
            knapsacks: 2,
            capacity: 1,
            unused_capacity: None,
        };
        let step = |prices: [f64; 3], item, bound| Step {
            prices: prices.to_vec(),
            items: vec![item],
            bound,
        };
        // At the last prices, item 0 is as good as item 1, and item 2 is 80 behind.
        let steps = [
            step([0.0; 3], 0, 200.0),
            step([100.0, 90.0, 0.0], 2, 210.0),
            step([10.0, 0.0, 0.0], 1, 190.0),
        ];
        let widest = |pool| {
            Pooling { pool }.pools(&instance, &steps).into_iter().max_by_key(Vec::len).unwrap()
        };
        assert_eq!(widest(Pool::StepBound), [[1]]);
        assert_eq!(widest(Pool::FinalPrices), [[0], [1]]);
        assert_eq!(widest(Pool::EveryStep), [[0], [1], [2]]);
    }
}
