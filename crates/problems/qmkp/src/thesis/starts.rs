//! The initial solutions of section 3.5.1.

use matheur_core::{Rng, Run, Stop};

use super::effort::BoundLimits;
use crate::packing::{Move, Packing};
use crate::qkp::Knapsack;
use crate::{Instance, Solution};

/// Quad-GreedyH: each knapsack after those in `contents` takes the best set of what is left.
pub(super) fn quad_greedy<'a>(
    instance: &'a Instance,
    mut contents: Vec<Vec<usize>>,
    effort: &BoundLimits,
    run: &mut Run<Solution>,
) -> Result<Packing<'a>, Stop> {
    while contents.len() < instance.knapsacks {
        let left: Vec<usize> = (0..instance.items())
            .filter(|item| !contents.iter().any(|it| it.contains(item)))
            .collect();
        let knapsack = Knapsack::of_items(instance, left.iter().copied(), instance.capacity);
        let best = knapsack.maximise(&[], 1.0, effort.qkp_nodes, run)?.items;
        contents.push(best.into_iter().map(|place| left[place]).collect());
    }
    Ok(Packing::new(instance, &contents))
}

/// Random-FeasibleH: each item goes to a random knapsack with room.
pub(super) fn random_feasible<'a>(instance: &'a Instance, rng: &mut Rng) -> Packing<'a> {
    in_random_order(instance, rng, |_, moves, rng| moves.get(rng.below(moves.len())).copied())
}

/// Greedy-RandomH: each item goes to the knapsack with room where it earns most.
pub(super) fn greedy_random<'a>(instance: &'a Instance, rng: &mut Rng) -> Packing<'a> {
    in_random_order(instance, rng, |packing, moves, _| {
        moves.iter().copied().max_by_key(|&it| packing.effect(it).0)
    })
}

fn in_random_order<'a>(
    instance: &'a Instance,
    rng: &mut Rng,
    choose: impl Fn(&Packing, &[Move], &mut Rng) -> Option<Move>,
) -> Packing<'a> {
    let (mut packing, mut items) = (Packing::empty(instance), Vec::from_iter(0..instance.items()));
    rng.shuffle(&mut items);
    for item in items {
        let moves = (0..instance.knapsacks).map(|to| Move::Relocate(item, to));
        let moves: Vec<Move> = moves.filter(|&it| packing.effect(it).1 == 0).collect();
        choose(&packing, &moves, rng).into_iter().for_each(|step| packing.apply(step));
    }
    packing
}
