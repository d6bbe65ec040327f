//! The order in which phases and their cones are mined, which Algorithm 17 leaves to k-means.

use matheur_core::Rng;
use serde::Deserialize;

/// Stands for the time of a cone that takes no capacity, so that its value alone ranks it.
const INSTANT: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Order {
    Richest,
    Highest,
    Drawn,
}

/// What a cone earns if it is mined alone, and the periods that this takes.
#[derive(Clone, Copy)]
pub(super) struct Worth {
    pub(super) value: f64,
    pub(super) periods: f64,
}

impl Order {
    /// Reorders `phases`, which come with the highest first. The result depends on them alone.
    pub(super) fn arrange(self, phases: &mut [Vec<usize>], worth: impl Fn(usize) -> Worth) {
        let rate = |cones: &[usize]| {
            let sum = |(value, periods), it: Worth| (value + it.value, periods + it.periods);
            let (value, periods) = cones.iter().map(|&it| worth(it)).fold((0.0, INSTANT), sum);
            value / periods
        };
        match self {
            Self::Highest => {}
            Self::Richest => {
                for cones in phases.iter_mut() {
                    cones.sort_by(|&a, &b| rate(&[b]).total_cmp(&rate(&[a])));
                }
                let mut rated =
                    Vec::from_iter(phases.iter_mut().map(|it| (rate(it), std::mem::take(it))));
                rated.sort_by(|a, b| b.0.total_cmp(&a.0));
                phases.iter_mut().zip(rated).for_each(|(phase, (_, cones))| *phase = cones);
            }
            Self::Drawn => {
                let seed = phases.iter().flatten().map(|&it| it as u64).sum();
                Rng::new(seed).shuffle(phases);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_richest_earns_most_in_a_period_and_waste_comes_last() {
        let cones = [(-1.0, 0.0), (10.0, 5.0), (6.0, 1.0), (4.0, 1.0)];
        let worth = |it: usize| Worth { value: cones[it].0, periods: cones[it].1 };
        let mut phases = [vec![0], vec![1, 2], vec![3]];
        Order::Richest.arrange(&mut phases, worth);
        assert_eq!(phases, [vec![3], vec![2, 1], vec![0]]);
    }
}
