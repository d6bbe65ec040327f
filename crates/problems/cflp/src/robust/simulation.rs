//! What a solution does under random demand: each is uniform within its deviation, and independent.

use matheur_core::Rng;

use super::Uncertain;
use crate::{Flow, Solution};

/// How a solution fares on random demand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Risk {
    /// The samples in which a site is overloaded.
    pub failures: u64,
    pub mean_objective: f64,
}

/// None for a solution without flows.
pub fn simulate(
    instance: &Uncertain,
    solution: &Solution,
    samples: u64,
    seed: u64,
) -> Option<Risk> {
    let (data, flows) = (&instance.nominal, solution.flows.as_ref()?);
    let (mut rng, mut failures) = (Rng::new(seed), 0);
    let (mut factors, mut loads) = (vec![0.0; data.customers()], vec![0.0; data.sites()]);
    for _ in 0..samples {
        factors.fill_with(|| 1.0 + rng.between(-instance.deviation, instance.deviation));
        loads.fill(0.0);
        for &Flow(customer, site, share) in flows {
            loads[site] += share * data.demands[customer] * factors[customer];
        }
        let is_over = |&site: &usize| {
            loads[site] > data.capacities[site] * (1.0 + matheur_core::tolerance::SOLVER)
        };
        failures += u64::from(solution.open.iter().any(is_over));
    }
    // The cost is linear in the demands, so its mean needs no samples.
    Some(Risk { failures, mean_objective: Solution::priced(data, flows.clone()).0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_uniform_demands_overflow_as_their_triangle_says() {
        // Their sum is triangular from 10 to 30, and exceeds 25 with chance 1/8.
        let text = "deviation 0.5\n1 2\n25 100\n10\n6\n10\n8\n";
        let instance = Uncertain::read(text, &super::super::tests::orlib()).unwrap();
        let solution =
            Solution { open: vec![0], flows: Some(vec![Flow(0, 0, 1.0), Flow(1, 0, 1.0)]) };
        let risk = simulate(&instance, &solution, 80_000, 1).unwrap();
        assert!((9700..10_300).contains(&risk.failures), "{risk:?}");
        assert_eq!(risk.mean_objective, 114.0);
    }
}
