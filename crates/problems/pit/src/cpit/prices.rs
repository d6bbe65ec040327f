//! Lagrange multipliers of the resource limits.

use crate::Mine;

/// By period, and within it by resource. A price is negative where a lower limit binds.
#[derive(Clone, Debug)]
pub(super) struct Prices {
    pub(super) all: Vec<f64>,
    resources: usize,
}

impl Prices {
    pub(super) fn zero(mine: &Mine) -> Self {
        let resources = mine.resources.len();
        Self { all: vec![0.0; (mine.periods + 1) * resources], resources }
    }

    #[inline]
    pub(super) fn of(&self, period: usize) -> &[f64] {
        &self.all[period * self.resources..][..self.resources]
    }

    /// The same, with nothing to pay before `period`.
    pub(super) fn since(&self, period: usize) -> Self {
        let mut prices = self.clone();
        prices.all[..period * self.resources].fill(0.0);
        prices
    }

    /// What a block earns in a period, less what it pays.
    pub(super) fn worth(self, mine: &Mine) -> impl Fn(usize, usize) -> f64 {
        let discounts = mine.discounts();
        move |block, period| {
            let paid = self
                .of(period)
                .iter()
                .zip(&mine.resources)
                .map(|(price, it)| price * it.amounts[block]);
            discounts[period] * mine.values[block] - paid.sum::<f64>()
        }
    }

    /// What the limits themselves are worth.
    pub(super) fn rent(&self, mine: &Mine) -> f64 {
        let rents = (0..mine.periods).flat_map(|period| {
            self.of(period).iter().zip(&mine.resources).map(move |(&price, it)| match price {
                0.0 => 0.0,
                0.0.. => price * it.limits[period].most,
                _ => price * it.limits[period].least,
            })
        });
        rents.sum()
    }
}
