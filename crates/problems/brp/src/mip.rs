//! A model of which block lies below which before each retrieval, in the manner of Galle, Barnhart and
//! Jaillet 2018. Here blocks count from 0.

use matheur_mip::{Column, Formulated, Model, Modelled, ones_at};

use crate::yard::Yard;
use crate::{Brp, Instance, Solution};

/// The model then has about half a million rows.
const MAX_BLOCKS: usize = 50;

/// The bay before block `first` leaves.
struct Stage {
    first: usize,
    /// For each block from the first on, and each stack or other such block.
    is_in: Vec<Vec<Column>>,
    is_below: Vec<Vec<Column>>,
}

impl Stage {
    fn new(first: usize, blocks: usize, bay: &Instance, model: &mut Model) -> Self {
        let (count, width) = (blocks - first, bay.stacks.len());
        let is_in: Vec<Vec<Column>> =
            (0..count).map(|_| (0..width).map(|_| model.binary(0.0)).collect()).collect();
        // A block above the first one moves.
        let is_below: Vec<Vec<Column>> = (0..count)
            .map(|lower| (0..count).map(|_| model.binary(f64::from(lower == 0))).collect())
            .collect();
        (0..width).for_each(|stack| {
            model.row(0.0..=bay.height as f64, is_in.iter().map(|it| (it[stack], 1.0)))
        });
        for one in 0..count {
            model.narrow(is_below[one][one], 0.0..=0.0);
            model.row(1.0..=1.0, is_in[one].iter().map(|&it| (it, 1.0)));
            for (other, stack) in
                (0..one).flat_map(|other| (0..width).map(move |stack| (other, stack)))
            {
                let (together, here) =
                    ([(is_below[one][other], 1.0), (is_below[other][one], 1.0)], is_in[one][stack]);
                model.row(
                    -1.0..=f64::INFINITY,
                    together.into_iter().chain([(here, -1.0), (is_in[other][stack], -1.0)]),
                );
                model.row(
                    f64::NEG_INFINITY..=1.0,
                    together.into_iter().chain([(here, 1.0), (is_in[other][stack], -1.0)]),
                );
            }
        }
        Self { first, is_in, is_below }
    }

    fn lead_to(&self, next: &Self, model: &mut Model) {
        let (moves, mut at_most) = (&self.is_below[0], |most: f64, terms: &[(Column, f64)]| {
            model.row(f64::NEG_INFINITY..=most, terms.iter().copied())
        });
        for one in 1..self.is_in.len() {
            for (stack, &after) in next.is_in[one - 1].iter().enumerate() {
                at_most(0.0, &[(self.is_in[one][stack], 1.0), (after, -1.0), (moves[one], -1.0)]);
                // Only what lay below the first block is in its stack afterwards.
                at_most(
                    1.0,
                    &[(after, 1.0), (self.is_in[0][stack], 1.0), (self.is_below[one][0], -1.0)],
                );
            }
            for other in (1..self.is_in.len()).filter(|&it| it != one) {
                let (before, after) =
                    (self.is_below[one][other], next.is_below[one - 1][other - 1]);
                // What stays keeps its order, what moves lands on top of it, and the upper one moves first.
                at_most(0.0, &[(before, 1.0), (after, -1.0), (moves[other], -1.0)]);
                at_most(1.0, &[(after, 1.0), (moves[one], 1.0), (moves[other], -1.0)]);
                at_most(2.0, &[(after, 1.0), (before, 1.0), (moves[one], 1.0)]);
            }
        }
    }
}

impl Modelled for Brp {
    fn formulate(bay: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let (blocks, mut model) = (bay.stacks.concat().len(), Model::default());
        if blocks > MAX_BLOCKS {
            return Err(format!("the model takes at most {MAX_BLOCKS} blocks; try `best`"));
        }
        let stages =
            Vec::from_iter((0..blocks).map(|first| Stage::new(first, blocks, bay, &mut model)));
        stages.windows(2).for_each(|it| it[0].lead_to(&it[1], &mut model));
        for (stack, pile) in bay.stacks.iter().enumerate() {
            for (tier, block) in pile.iter().map(|&it| usize::from(it) - 1).enumerate() {
                model.narrow(stages[0].is_in[block][stack], 1.0..=1.0);
                pile[tier + 1..].iter().for_each(|&above| {
                    model.narrow(stages[0].is_below[block][usize::from(above) - 1], 1.0..=1.0)
                });
            }
        }
        let places: Vec<_> = stages.iter().map(|stage| stage.is_in.clone()).collect();
        let formulated = Formulated::new(model, move |values| {
            let mut yard = Yard::new(bay);
            while !yard.is_empty() {
                let (after, block) =
                    (&stages[yard.next], usize::from(yard.top(yard.source()).block) - 1);
                let to = yard
                    .destinations()
                    .find(|&it| after.is_in[block - after.first][it].value(values) > 0.5)?;
                yard.relocate(to);
            }
            Some((
                yard.moves.len() as f64,
                Solution { moves: yard.moves.into_iter().map(usize::from).collect() },
            ))
        });
        Ok(formulated.with_encode(move |solution| encode(bay, &places, solution)))
    }
}

/// Each block's stack at each stage, from which its order follows. `places` has each stage's `is_in`.
fn encode(bay: &Instance, places: &[Vec<Vec<Column>>], solution: &Solution) -> Vec<(Column, f64)> {
    let (mut yard, mut moves, mut given) = (Yard::new(bay), solution.moves.iter(), Vec::new());
    for (first, is_in) in places.iter().enumerate() {
        for (own, &stack) in is_in.iter().zip(&yard.stack_of[first + 1..]) {
            given.extend(ones_at(own, &[stack.into()]));
        }
        while yard.next == first + 1
            && let Some(&to) = moves.next()
        {
            yard.relocate(to);
        }
    }
    given
}
