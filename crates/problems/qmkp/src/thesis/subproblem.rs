//! The ways in which Table 3.3 solves the quadratic knapsack of a bound.

use matheur_core::{Run, Stop, parameters};
use matheur_mip::Solver;
use serde::Deserialize;

use crate::Instance;
use crate::formulation::{Formulation, chosen, separate_knapsacks, solve_subproblem};
use crate::qkp::Maximum;

/// The thesis gives quadknap its profits in hundredths.
const HUNDREDTHS: f64 = 100.0;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    Native,
    Rounded,
    Linearised,
    Quadratic,
    Unseparated,
}

parameters! {
    pub struct Subproblem {
        /// What solves a knapsack: our branch and bound, perhaps with profits rounded up to hundredths as
        /// for quadknap; or the MIP solver, on MDRLT1, on the quadratic model, or on that of all knapsacks at once.
        subproblem: Method = "native", Ours, Choice(&["native", "rounded", "linearised", "quadratic", "unseparated"]);
        /// The MIP solver, if it is used; the quadratic models need SCIP.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
    }
}

impl Subproblem {
    pub(super) const NATIVE: Self = Self { subproblem: Method::Native, solver: Solver::Highs };

    /// An item's profit at a price, as this method sees it.
    pub(super) fn reduced(&self, profit: i32, price: f64) -> f64 {
        let reduced = f64::from(profit) - price;
        match self.subproblem {
            Method::Rounded => (reduced * HUNDREDTHS).ceil() / HUNDREDTHS,
            _ => reduced,
        }
    }

    /// The best contents of one of the knapsacks at these prices, if the MIP solver is to find them.
    pub(super) fn by_solver<S>(
        &self,
        instance: &Instance,
        prices: &[f64],
        run: &mut Run<S>,
    ) -> Result<Option<Maximum>, Stop> {
        let (formulation, count) = match self.subproblem {
            Method::Native | Method::Rounded => return Ok(None),
            Method::Linearised => (Formulation::Mdrlt1, 1),
            Method::Quadratic => (Formulation::Quadratic, 1),
            Method::Unseparated => (Formulation::Quadratic, instance.knapsacks),
        };
        let (model, packed) = separate_knapsacks(instance, formulation, count, prices)
            .map_err(|cause| run.fail(cause))?;
        let worth = |items: &[usize]| {
            instance.profit(items) as f64 - items.iter().map(|&item| prices[item]).sum::<f64>()
        };
        let decode = |values: &[f64]| {
            let sets = Vec::from_iter(packed.iter().map(|columns| chosen(columns, values)));
            Some((sets.iter().map(|items| worth(items)).sum(), sets))
        };
        let mut inner = solve_subproblem(self.solver, &model, run, decode)?;
        // The knapsacks are alike and independent, so each holds a best set.
        let items = inner.take_incumbent().map_or(Vec::new(), |(_, mut sets)| sets.swap_remove(0));
        let value = worth(&items);
        let bound = inner.bound().map_or(value, |bound| value.max(bound / count as f64));
        Ok(Some(Maximum { items, value, bound, nodes: inner.work() }))
    }
}
