//! The capacities in Lagrangian form, which leaves each item to Wagner and Whitin 1958 (doi:10.1287/mnsc.5.1.89).

use matheur_search::exact::subgradient::Subgradient;

use crate::{Instance, Item};

/// Solves the relaxation, takes a step toward `goal`, and returns the relaxed setups.
pub(crate) fn step(instance: &Instance, ascent: &mut Subgradient, goal: Option<f64>) -> Vec<bool> {
    let (mut slope, mut setups) = (
        vec![-instance.capacity; instance.periods],
        vec![false; instance.periods * instance.items.len()],
    );
    let mut value = -instance.capacity * ascent.multipliers.iter().sum::<f64>();
    for (index, item) in instance.items.iter().enumerate() {
        let (least, mut end) = (lots(item, &ascent.multipliers), instance.periods);
        value += least[end].0;
        while end > 0 {
            let start = least[end].1;
            let amount: f64 = item.demands[start..end].iter().sum();
            if amount > 0.0 {
                slope[start] += item.setup_time + item.unit_time * amount;
                setups[start * instance.items.len() + index] = true;
            }
            end = start;
        }
    }
    let above = 1.1 * ascent.value.max(value);
    ascent.step(value, &slope, goal.map_or(above, |it| it.min(above)));
    setups
}

/// The best value of the ascent, less what rounding may have added to it.
pub(crate) fn bound(instance: &Instance, ascent: &Subgradient) -> f64 {
    let size = ascent.value.abs() + 2.0 * instance.capacity * ascent.best.iter().sum::<f64>();
    ascent.value - (instance.items.len() + 4 * instance.periods) as f64 * f64::EPSILON * size
}

/// For each count of periods: their least cost, and the start of its last lot.
fn lots(item: &Item, prices: &[f64]) -> Vec<(f64, usize)> {
    let mut least = vec![(f64::INFINITY, 0); prices.len() + 1];
    least[0].0 = 0.0;
    for (start, price) in prices.iter().enumerate() {
        let (mut cost, mut setup) = (least[start].0, item.setup_cost + price * item.setup_time);
        for (due, &demand) in item.demands.iter().enumerate().skip(start) {
            if demand > 0.0 {
                cost += std::mem::take(&mut setup)
                    + demand * (price * item.unit_time + item.holding_cost * (due - start) as f64);
            }
            if cost < least[due + 1].0 {
                least[due + 1] = (cost, start);
            }
        }
    }
    least
}
