//! The Lagrangian bound of section 3.4.2, which relaxes the symmetry of DRLT1.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_mip::{Model, Solver};
use matheur_search::exact::bundle::Bundle;
use matheur_search::exact::knapsack::{self, Item};

use super::relaxations::{Dual, offer_greedy};
use crate::formulation::{chosen, solve_subproblem};
use crate::{Instance, Qmkp, Solution};

parameters! {
    pub struct Partners {
        /// The MIP solver chooses each item's partners, in place of our knapsack solver.
        by_solver: bool = false, Ours, Switch;
        /// The MIP solver, if it is used.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
    }
}

impl Partners {
    /// The most that the knapsack's items gain within the `room`, and the ids of those that do.
    fn choose(
        &self,
        knapsack: &mut knapsack::Knapsack,
        room: usize,
        run: &mut Run<Solution>,
    ) -> Result<(f64, Vec<usize>), Stop> {
        if !self.by_solver || knapsack.items.is_empty() {
            let mut ids = Vec::new();
            return Ok((knapsack.solve(room, &mut ids).0, ids));
        }
        let (items, mut model) = (std::mem::take(&mut knapsack.items), Model::default());
        let columns = Vec::from_iter(items.iter().map(|item| model.binary(item.gain)));
        let load = columns.iter().zip(&items).map(|(&column, item)| (column, item.weight as f64));
        model.row(f64::NEG_INFINITY..=room as f64, load);
        let decode = |values: &[f64]| {
            let taken = chosen(&columns, values).into_iter().map(|place| &items[place]);
            Some((taken.clone().map(|item| item.gain).sum(), taken.map(|item| item.id).collect()))
        };
        let mut inner = solve_subproblem(self.solver, &model, run, decode)?;
        let (gain, ids) = inner.take_incumbent().unwrap_or_default();
        Ok((inner.bound().map_or(gain, |bound| bound.max(gain)), ids))
    }
}

/// The algorithm `lagrangian-drlt1`.
pub struct LagrangianDrlt1;

impl Algorithm<Qmkp> for LagrangianDrlt1 {
    const NAME: &'static str = "lagrangian-drlt1";
    const SUMMARY: &'static str = "Bound: bundle method on DRLT1's symmetry (Rey, section 3.4.2)";
    const WORK: &'static str = "steps of the bundle method";
    const CHECK_WORK: u64 = 5;
    type Parameters = (Dual, Partners);

    fn solve(
        instance: &Instance,
        (dual, partners): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        crate::qkp::admit(instance.items(), run)?;
        offer_greedy(instance, run)?;
        let pairs = instance.items() * (instance.items() - 1) / 2;
        let mut bundle = Bundle::new(vec![0.0; pairs], false, dual.tolerance);
        for _ in 0..dual.steps {
            run.spend()?;
            let (bound, slope) = relax_symmetry(instance, bundle.point(), partners, run)?;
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
fn relax_symmetry(
    instance: &Instance,
    multipliers: &[f64],
    partners: &Partners,
    run: &mut Run<Solution>,
) -> Result<(f64, Vec<f64>), Stop> {
    let (weights, mut solver) = (&instance.weights, knapsack::Knapsack::default());
    let place = |item: usize, other: usize| {
        let (low, high) = (item.min(other), item.max(other));
        (high * (high - 1) / 2 + low, if item < other { 1.0 } else { -1.0 })
    };
    let mut candidates = Vec::new();
    for item in (0..weights.len()).filter(|&item| weights[item] <= instance.capacity) {
        let room = instance.capacity - weights[item];
        for other in (0..weights.len()).filter(|&other| other != item && weights[other] <= room) {
            let (pair, sign) = place(item, other);
            let gain = 0.5 * f64::from(instance.pairs(item)[other]) + sign * multipliers[pair];
            solver.items.extend((gain > 0.0).then_some(Item {
                gain,
                weight: weights[other] as usize,
                id: other,
            }));
        }
        let (gain, partners) = partners.choose(&mut solver, room as usize, run)?;
        let worth = f64::from(instance.profits[item]) + gain;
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
    Ok((bound, slope))
}
