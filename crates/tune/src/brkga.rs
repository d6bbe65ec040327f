//! Tuning by a biased random-key genetic algorithm, as in section 3.2 of Caserta's survey; and random
//! search. Both judge each configuration by its mean on the same few blocks.

use matheur_core::Rng;
use matheur_lab::LabError;
use matheur_search::metaheuristics::brkga::{next, random};

use crate::space::Keys;
use crate::{Trials, race};

/// The share of the budget that is kept for a race among the best.
const CONFIRMING: f64 = 0.15;
const FINALISTS: usize = 4;
/// Generations in a row without a new configuration end it.
const PATIENCE: usize = 20;

fn blocks(trials: &Trials) -> usize {
    (trials.left().isqrt() / 4).clamp(2, 20)
}

/// The default, and random ones.
fn first(trials: &Trials, size: usize, rng: &mut Rng) -> Vec<Keys> {
    [trials.space.default_keys()]
        .into_iter()
        .chain((1..size).map(|_| random(trials.space.axes.len(), rng)))
        .collect()
}

pub(crate) fn random_search(trials: &mut Trials, rng: &mut Rng) -> Result<Keys, LabError> {
    let blocks = blocks(trials);
    Ok(trials.ranked(first(trials, trials.left() / blocks, rng), blocks)?.swap_remove(0).1)
}

pub(crate) fn evolve(trials: &mut Trials, rng: &mut Rng) -> Result<Keys, LabError> {
    let (blocks, kept) = (blocks(trials), (CONFIRMING * trials.left() as f64) as usize);
    let size = (2 * (trials.left() / blocks).isqrt()).max(5);
    let (mut population, mut best, mut idle) = (first(trials, size, rng), Vec::new(), 0);
    while idle < PATIENCE && (best.is_empty() || trials.left() >= kept + size * blocks / 2) {
        let (before, ranked) = (trials.runs(), trials.ranked(population, blocks)?);
        if ranked.is_empty() {
            break;
        }
        best = Vec::from_iter(ranked.into_iter().map(|it| it.1));
        (population, idle) = (next(&best, rng), if trials.runs() > before { 0 } else { idle + 1 });
    }
    let finalists = trials.distinct(best).into_iter().take(FINALISTS).collect();
    race::validate(trials, finalists, blocks)
}
