//! Which columns a search without an LP decides on first, and which values it tries.

use super::Tree;
use super::order::Order;

/// The restarts between two changes of the phases.
pub(super) const REPHASING: u64 = 6;

impl Tree {
    /// Forgets the order of the columns. First come those that are rounded up, the highest first. The others
    /// come from the lowest and dearest on, so that propagation is left to raise the best of them.
    pub(crate) fn start_over(&mut self, guide: &[f64], costs: &[f64]) {
        self.propagator.restart();
        self.steer(guide);
        self.reset_phases();
        let mean_cost =
            costs.iter().map(|cost| cost.abs()).sum::<f64>() / costs.len() as f64 + 1e-9;
        let rank = |&column: &usize| {
            let low = self.matrix.variables[column].range.low;
            let height = (guide[column] - low).min(1.0) * self.rng.between(0.9, 1.0);
            let dearness = 1e-3 * (costs[column] / mean_cost + self.rng.between(0.0, 0.2));
            (
                if self.propagator.phases[column] > low {
                    1e6 + height - dearness
                } else {
                    dearness - height
                },
                column,
            )
        };
        let mut ranked: Vec<(f64, usize)> = self.integers.iter().map(rank).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.propagator.order =
            Order::new(ranked.into_iter().map(|(_, column)| column).collect(), guide.len());
        self.effort += 70 * self.integers.len() as u64;
    }

    pub(crate) fn steer(&mut self, guide: &[f64]) {
        self.guide = guide.to_vec();
    }

    /// A fractional value is rounded up with a chance that grows with its fraction.
    pub(super) fn reset_phases(&mut self) {
        for &column in &self.integers {
            self.propagator.phases[column] =
                (self.guide[column] + self.rng.between(0.1, 0.9)).floor();
        }
        self.effort += 5 * self.integers.len() as u64;
    }

    /// Without a solution, the other ends of the ranges get their turn, and so do random ones.
    pub(super) fn rephase(&mut self) {
        let round = self.restarts / REPHASING;
        if round.is_multiple_of(3) {
            return self.reset_phases();
        }
        for &column in &self.integers {
            let range = self.propagator.domain.range(column);
            if range.width() == 1.0 && (round % 3 == 1 || self.rng.below(2) == 0) {
                self.propagator.phases[column] =
                    range.low + range.high - range.nearest(self.guide[column]).round();
            }
        }
        self.effort += 5 * self.integers.len() as u64;
    }
}
