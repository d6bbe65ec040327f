//! The surrogate and Lagrangian bounds of sections 3.3 and 3.4. Each also offers a greedy solution.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::bundle::Bundle;
use matheur_search::knapsack::{self, Item};

use super::effort::Effort;
use super::starts;
use crate::qkp::Knapsack;
use crate::{Instance, Qmkp, Solution};

/// A quadratic knapsack with fractional profits is solved to within this.
const GRAIN: f64 = 1e-4;
/// With `lazy`, the nodes that follow the tabu search in a step.
const LAZY_NODES: u64 = 3;

parameters! {
    pub struct Dual {
        /// Steps of the bundle method, in place of the thesis's time limit BTL.
        steps: u64 = 2000, Ours, Integer(1, 1_000_000_000);
        /// The relative gain below which the bundle method ends.
        tolerance: f64 = 1e-5, Ours, Real(1e-9, 1.0);
    }
}

parameters! {
    pub struct Oracle {
        /// Search each step's knapsack only briefly, and spend `qkp_nodes` at the best prices alone.
        lazy: bool = false, Paper, Switch;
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
    type Parameters = Effort;

    fn solve(
        instance: &Instance,
        effort: &Effort,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        offer_greedy(instance, run)?;
        run.spend()?;
        let capacity = instance
            .capacity
            .saturating_mul(instance.knapsacks as i32)
            .min(instance.weights.iter().sum());
        let maximum = Knapsack::of_items(instance, 0..instance.items(), capacity).maximise(
            &[],
            1.0,
            effort.qkp_nodes,
            run,
        )?;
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
    type Parameters = ((Dual, Oracle), Effort);

    fn solve(
        instance: &Instance,
        (dual, effort): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        relax_assignments(instance, dual, effort, run).map(|_| Conclusion::Unproved)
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
    (dual, Oracle { lazy }): &(Dual, Oracle),
    effort: &Effort,
    run: &mut Run<Solution>,
) -> Result<Vec<Step>, Stop> {
    offer_greedy(instance, run)?;
    let (items, count) = (instance.items(), instance.knapsacks as f64);
    let knapsack = Knapsack::of_items(instance, 0..items, instance.capacity);
    let mut descent = Descent { instance, knapsack, steps: Vec::new() };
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
    knapsack: Knapsack,
    steps: Vec<Step>,
}

impl Descent<'_> {
    /// The best knapsack that a tabu search and so many `nodes` find, from the best of the earlier steps.
    fn solve(&mut self, prices: &[f64], nodes: u64, run: &mut Run<Solution>) -> Result<Step, Stop> {
        let Self { instance, knapsack, steps } = self;
        let reduced = |(&profit, price): (&i32, &f64)| f64::from(profit) - price;
        knapsack.linear = instance.profits.iter().zip(prices).map(reduced).collect();
        let known = steps
            .iter()
            .map(|it| (knapsack.value(&it.items), &it.items[..]))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let maximum = knapsack.maximise(known.map_or(&[], |it| it.1), GRAIN, nodes, run)?;
        let (total, count) = (prices.iter().sum::<f64>(), instance.knapsacks as f64);
        run.prove_bound(total + count * (maximum.bound + GRAIN));
        let bound = total + count * maximum.value;
        Ok(Step { prices: prices.to_vec(), items: maximum.items, bound })
    }
}

/// The algorithm `lagrangian-drlt1`.
pub struct LagrangianDrlt1;

impl Algorithm<Qmkp> for LagrangianDrlt1 {
    const NAME: &'static str = "lagrangian-drlt1";
    const SUMMARY: &'static str = "Bound: bundle method on DRLT1's symmetry (Rey, section 3.4.2)";
    const WORK: &'static str = "steps of the bundle method";
    const CHECK_WORK: u64 = 5;
    type Parameters = Dual;

    fn solve(
        instance: &Instance,
        dual: &Dual,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        crate::qkp::admit(instance.items(), run)?;
        offer_greedy(instance, run)?;
        let pairs = instance.items() * (instance.items() - 1) / 2;
        let mut bundle = Bundle::new(vec![0.0; pairs], false, dual.tolerance);
        for _ in 0..dual.steps {
            run.spend()?;
            let (bound, slope) = relax_symmetry(instance, bundle.point());
            run.prove_bound(bound * (1.0 + 1e-12));
            if !bundle.tell(bound, slope) {
                break;
            }
        }
        Ok(Conclusion::Unproved)
    }
}

/// The bound L^R with a subgradient. The knapsacks are alike, so one multiplier serves a pair in all
/// of them, and the LP of equation 3.57 is one continuous knapsack.
fn relax_symmetry(instance: &Instance, multipliers: &[f64]) -> (f64, Vec<f64>) {
    let (weights, mut solver) = (&instance.weights, knapsack::Knapsack::default());
    let place = |item: usize, other: usize| {
        let (low, high) = (item.min(other), item.max(other));
        (high * (high - 1) / 2 + low, if item < other { 1.0 } else { -1.0 })
    };
    let mut candidates = Vec::new();
    for item in (0..weights.len()).filter(|&item| weights[item] <= instance.capacity) {
        let (room, mut partners) = (instance.capacity - weights[item], Vec::new());
        for other in (0..weights.len()).filter(|&other| other != item && weights[other] <= room) {
            let (pair, sign) = place(item, other);
            let gain = 0.5 * f64::from(instance.pairs(item)[other]) + sign * multipliers[pair];
            solver.items.extend((gain > 0.0).then_some(Item {
                gain,
                weight: weights[other] as usize,
                id: other,
            }));
        }
        let worth =
            f64::from(instance.profits[item]) + solver.solve(room as usize, &mut partners).0;
        candidates.push((worth / f64::from(weights[item]).max(1e-9), worth, item, partners));
    }
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut room = f64::from(instance.capacity) * instance.knapsacks as f64;
    let (mut bound, mut slope) = (0.0, vec![0.0; multipliers.len()]);
    for (_, worth, item, partners) in candidates {
        let weight = f64::from(weights[item]);
        let share = if weight <= room { 1.0 } else { room / weight };
        (bound, room) = (bound + share * worth, (room - weight).max(0.0));
        partners
            .into_iter()
            .map(|other| place(item, other))
            .for_each(|(pair, sign)| slope[pair] += sign * share);
    }
    (bound, slope)
}
