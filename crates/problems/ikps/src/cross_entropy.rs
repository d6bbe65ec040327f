//! Cross entropy guesses the items, and a dynamic program their units: section 2.2.2 of Caserta's survey,
//! after Caserta, Quiñonez Rico and Márquez Uribe 2008.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::metaheuristics::cross_entropy::{Learning, Sample, draw};

use crate::{Ikps, Instance, Item, Solution};

/// Generations without a gain, before it starts afresh.
const PATIENCE: usize = 5;

/// The algorithm `cross-entropy`.
pub struct CrossEntropy;

impl Algorithm<Ikps> for CrossEntropy {
    const NAME: &'static str = "cross-entropy";
    const SUMMARY: &'static str = "Cross entropy with a dynamic program (Caserta's survey, 2.2.2)";
    const WORK: &'static str = "samples";
    const CHECK_WORK: u64 = 1000;
    type Parameters = Learning;

    fn solve(
        instance: &Instance,
        learning: &Learning,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        run.offer(0.0, Solution { counts: vec![0; instance.items.len()] })?;
        let is_useful = |item: &Item| item.value > 0.0 && least_room(item) <= instance.capacity;
        // At first a sample's least units fill half the knapsack on average.
        let total: usize =
            instance.items.iter().filter(|item| is_useful(item)).map(least_room).sum();
        let first = (instance.capacity as f64 / 2.0 / total.max(1) as f64).min(0.5);
        loop {
            let probabilities =
                instance.items.iter().map(|item| f64::from(is_useful(item)) * first).collect();
            learning.learn(probabilities, PATIENCE, &mut |probabilities: &[f64]| {
                sample(instance, probabilities, run)
            })?;
        }
    }
}

/// The units that pay for the setup: the survey's lb.
fn least_units(item: &Item) -> usize {
    (item.setup_cost / item.value).min(1e9) as usize + 1
}

fn least_room(item: &Item) -> usize {
    least_units(item) * item.weight + item.setup_weight
}

fn sample(
    instance: &Instance,
    probabilities: &[f64],
    run: &mut Run<Solution>,
) -> Result<Sample, Stop> {
    run.spend()?;
    let items = &instance.items;
    let mut members = draw(probabilities, run.rng());
    run.rng().shuffle(&mut members);
    let mut room = instance.capacity;
    members.retain(|&member| {
        let Some(left) = room.checked_sub(least_room(&items[member])) else { return false };
        room = left;
        true
    });
    let fillings = fill(items, &members, room);
    let least_value = |item: &Item| least_units(item) as f64 * item.value - item.setup_cost;
    let value = fillings[room].value
        + members.iter().map(|&member| least_value(&items[member])).sum::<f64>();
    if run.incumbent().is_none_or(|(best, _)| value > *best) {
        let mut counts = vec![0; items.len()];
        for &member in &members {
            counts[member] = least_units(&items[member]);
        }
        while let Some(member) = fillings[room].last {
            counts[member] += 1;
            room -= items[member].weight;
        }
        run.offer(value, Solution { counts })?;
    }
    Ok(Sample { members, cost: -value })
}

/// The best further units for a room.
#[derive(Clone, Copy, Default)]
struct Filling {
    value: f64,
    last: Option<usize>,
}

/// Equation 8, for each room up to `room`.
fn fill(items: &[Item], members: &[usize], room: usize) -> Vec<Filling> {
    let mut fillings = vec![Filling::default(); room + 1];
    for &member in members {
        let item = &items[member];
        for size in item.weight..=room {
            let value = fillings[size - item.weight].value + item.value;
            if value > fillings[size].value {
                fillings[size] = Filling { value, last: Some(member) };
            }
        }
    }
    fillings
}
