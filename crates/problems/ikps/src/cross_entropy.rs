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
        let total: usize = instance.items.iter().filter(|it| is_useful(it)).map(least_room).sum();
        let chance = (instance.capacity as f64 / 2.0 / total.max(1) as f64).min(0.5);
        loop {
            let probabilities =
                instance.items.iter().map(|it| f64::from(is_useful(it)) * chance).collect();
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
    Instance { items, capacity }: &Instance,
    probabilities: &[f64],
    run: &mut Run<Solution>,
) -> Result<Sample, Stop> {
    run.spend()?;
    let (mut members, mut room) = (draw(probabilities, run.rng()), *capacity);
    run.rng().shuffle(&mut members);
    members
        .retain(|&it| room.checked_sub(least_room(&items[it])).map(|left| room = left).is_some());
    // Equation 8, with the item that each room ends with.
    let mut best = vec![(0.0, None); room + 1];
    for (member, item) in members.iter().map(|&it| (it, &items[it])) {
        for at in item.weight..=room {
            if best[at - item.weight].0 + item.value > best[at].0 {
                best[at] = (best[at - item.weight].0 + item.value, Some(member));
            }
        }
    }
    let value = best[room].0
        + members
            .iter()
            .map(|&it| least_units(&items[it]) as f64 * items[it].value - items[it].setup_cost)
            .sum::<f64>();
    if run.incumbent().is_none_or(|it| value > it.0) {
        let mut counts = vec![0; items.len()];
        members.iter().for_each(|&it| counts[it] = least_units(&items[it]));
        while let Some(member) = best[room].1 {
            (counts[member], room) = (counts[member] + 1, room - items[member].weight);
        }
        run.offer(value, Solution { counts })?;
    }
    Ok(Sample { members, cost: -value })
}
