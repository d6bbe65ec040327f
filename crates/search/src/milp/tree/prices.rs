//! Reduced-cost fixing.

use matheur_core::tolerance::SOLVER;

use super::Tree;
use super::domain::Bound;
use super::node::nearest_whole;
use super::propagator::Conflict;
use crate::milp::Term;

impl Tree {
    pub(super) fn fix_by_root_prices(&mut self) {
        let Some((root, objective)) = self.root.clone() else { return };
        let bounds = self.price_bounds(
            objective,
            |column| root.values[column],
            |column| root.reduced_costs[column],
        );
        self.propagator.tighten_by_prices(&bounds, std::iter::empty());
    }

    pub(super) fn fix_by_node_prices(&mut self) -> Result<(), Conflict> {
        let Some(simplex) = self.simplex.as_ref().filter(|_| self.cutoff.is_finite()) else {
            return Ok(());
        };
        let bounds = self.price_bounds(
            simplex.objective(),
            |column| simplex.value(column),
            |column| simplex.reduced_cost(column),
        );
        self.effort += 4 * self.integers.len() as u64;
        if !bounds.is_empty() {
            let prices = self
                .integers
                .iter()
                .map(|&index| Term { index, factor: simplex.reduced_cost(index) });
            self.propagator.tighten_by_prices(&bounds, prices.filter(|price| price.factor != 0.0));
            self.effort += 4 * self.integers.len() as u64;
        }
        self.propagator.propagate()
    }

    /// The new bounds that keep each column's reduced cost from passing the cutoff.
    fn price_bounds(
        &self,
        objective: f64,
        value: impl Fn(usize) -> f64,
        price: impl Fn(usize) -> f64,
    ) -> Vec<Bound> {
        let (domain, gap) =
            (&self.propagator.domain, 1.01 * (self.cutoff - objective).max(0.0) + SOLVER);
        let bound = |&column: &usize| {
            let price = price(column);
            (price.abs() * domain.width(2 * column) > gap).then(|| {
                let (value, room) = (nearest_whole(value(column)), (gap / price.abs()).floor());
                if price > 0.0 {
                    Bound::at_most(column, value + room)
                } else {
                    Bound::at_least(column, value - room)
                }
            })
        };
        self.integers.iter().filter_map(bound).filter(|&bound| domain.is_open(bound)).collect()
    }
}
