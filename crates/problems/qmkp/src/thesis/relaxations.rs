//! The surrogate and Lagrangian bounds of sections 3.3 and 3.4.1. Each also offers a greedy solution.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::exact::bundle::Bundle;

use super::effort::BoundLimits;
use super::starts;
use super::subproblem::Subproblem;
use crate::qkp::Knapsack;
use crate::{Instance, Qmkp, Solution};

/// A quadratic knapsack with fractional profits is solved to within this.
const GRAIN: f64 = 1e-4;
/// With `lazy`, the nodes that follow the tabu search in a step.
const LAZY_NODES: u64 = 3;

parameters! {
    pub struct Dual {
        /// The most steps of the bundle method.
        steps: u64 = 2000, Ours, Integer(1, 1_000_000_000);
        /// The relative gain below which the bundle method ends.
        tolerance: f64 = 1e-5, Ours, Real(1e-9, 1.0);
    }
}

parameters! {
    pub struct Oracle {
        /// Search each step's knapsack only briefly, and spend `qkp_nodes` at the best prices alone.
        lazy: bool = false, Paper, Switch;
        /// Nodes for all knapsacks of the bundle method, in place of the thesis's time limit BTL; 0 is no limit.
        bundle_nodes: u64 = 0, Ours, Integer(0, 1_000_000_000);
    }
}

pub(crate) fn offer_greedy(instance: &Instance, run: &mut Run<Solution>) -> Result<(), Stop> {
    let packing = starts::greedy_random(instance, run.rng());
    run.offer(packing.profit as f64, packing.solution())
}

/// The algorithm `surrogate`.
pub struct Surrogate;

impl Algorithm<Qmkp> for Surrogate {
    const NAME: &'static str = "surrogate";
    const SUMMARY: &'static str = "Bound: all knapsacks as one (Rey, section 3.3)";
    const WORK: &'static str = "quadratic knapsacks";
    type Parameters = (BoundLimits, Subproblem);

    fn solve(
        instance: &Instance,
        (effort, subproblem): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        offer_greedy(instance, run)?;
        run.spend()?;
        let capacity = instance
            .capacity
            .saturating_mul(instance.knapsacks as i32)
            .min(instance.weights.iter().sum());
        let joined = Instance { capacity, knapsacks: 1, ..instance.clone() };
        let maximum = match subproblem.by_solver(&joined, &vec![0.0; joined.items()], run)? {
            Some(maximum) => maximum,
            None => Knapsack::of_items(&joined, 0..joined.items(), capacity).maximise(
                &[],
                1.0,
                effort.qkp_nodes,
                run,
            )?,
        };
        run.prove_bound(maximum.bound);
        Ok(Conclusion::Unproved)
    }
}

/// The algorithm `lagrangian`.
pub struct Lagrangian;

impl Algorithm<Qmkp> for Lagrangian {
    const NAME: &'static str = "lagrangian";
    const SUMMARY: &'static str =
        "Bound: bundle method over quadratic knapsacks (Rey, section 3.4.1)";
    const WORK: &'static str = "steps of the bundle method";
    const CHECK_WORK: u64 = 5;
    type Parameters = ((Dual, Oracle), (BoundLimits, Subproblem));

    fn solve(
        instance: &Instance,
        (dual, (effort, subproblem)): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        relax_assignments(instance, dual, effort, subproblem, run).map(|_| Conclusion::Unproved)
    }
}

/// One step of the bundle method.
pub(super) struct Step {
    pub(super) prices: Vec<f64>,
    /// The best knapsack at those prices.
    pub(super) items: Vec<usize>,
    pub(super) bound: f64,
}

/// Minimises the bound L^Q.
pub(super) fn relax_assignments(
    instance: &Instance,
    (dual, Oracle { lazy, bundle_nodes }): &(Dual, Oracle),
    effort: &BoundLimits,
    subproblem: &Subproblem,
    run: &mut Run<Solution>,
) -> Result<Vec<Step>, Stop> {
    offer_greedy(instance, run)?;
    let (items, count) = (instance.items(), instance.knapsacks as f64);
    let knapsack = Knapsack::of_items(instance, 0..items, instance.capacity);
    let mut descent = Descent { instance, subproblem, knapsack, steps: Vec::new(), nodes: 0 };
    let step_nodes = if *lazy { LAZY_NODES } else { effort.qkp_nodes };
    let mut start = vec![0.0; items];
    loop {
        let (mut bundle, first) =
            (Bundle::new(start, true, dual.tolerance).inexact(), descent.steps.len());
        while (descent.steps.len() as u64) < dual.steps {
            run.spend()?;
            let step = descent.solve(bundle.point(), step_nodes, run)?;
            let mut slope = vec![1.0; items];
            step.items.iter().for_each(|&item| slope[item] -= count);
            let goes_on = bundle.tell(step.bound, slope);
            descent.steps.push(step);
            if *bundle_nodes > 0 {
                run.note("bundle_nodes", descent.nodes as f64);
                run.note("bundle_steps", descent.steps.len() as f64);
                if descent.nodes >= *bundle_nodes {
                    return Ok(descent.steps);
                }
            }
            if !goes_on {
                break;
            }
        }
        if !lazy || descent.steps.len() == first {
            return Ok(descent.steps);
        }
        let (prices, estimate) = (bundle.centre().0.to_vec(), bundle.centre().1);
        let proved = descent.solve(&prices, effort.qkp_nodes, run)?;
        if proved.bound - estimate <= dual.tolerance * estimate.abs() {
            return Ok(descent.steps);
        }
        // The brief searches had missed a knapsack, and so had misled the bundle method.
        descent.steps.push(proved);
        start = prices;
    }
}

struct Descent<'a> {
    instance: &'a Instance,
    subproblem: &'a Subproblem,
    knapsack: Knapsack,
    steps: Vec<Step>,
    nodes: u64,
}

impl Descent<'_> {
    /// The best knapsack that a tabu search and so many `nodes` find, from the best of the earlier steps.
    fn solve(&mut self, prices: &[f64], nodes: u64, run: &mut Run<Solution>) -> Result<Step, Stop> {
        let Self { instance, subproblem, knapsack, steps, .. } = self;
        let reduced = |(&profit, &price): (&i32, &f64)| subproblem.reduced(profit, price);
        knapsack.linear = instance.profits.iter().zip(prices).map(reduced).collect();
        let known = steps
            .iter()
            .map(|it| (knapsack.value(&it.items), &it.items[..]))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let maximum = match subproblem.by_solver(instance, prices, run)? {
            Some(maximum) => maximum,
            None => knapsack.maximise(known.map_or(&[], |it| it.1), GRAIN, nodes, run)?,
        };
        self.nodes += maximum.nodes;
        let (total, count) = (prices.iter().sum::<f64>(), instance.knapsacks as f64);
        run.prove_bound(total + count * (maximum.bound + GRAIN));
        let bound = total + count * maximum.value;
        Ok(Step { prices: prices.to_vec(), items: maximum.items, bound })
    }
}
