//! Iterative deepening in which each bay is bounded by [`Stays`], from its parent's prices.

use std::collections::HashMap;

use matheur_core::simd::{self, Block, LANES};
use matheur_core::{Run, Stop};
use matheur_search::exact::volume::{Relaxation, Volume};

use super::BEAMS;
use super::stays::Stays;
use crate::bound::Bound;
use crate::yard::{Yard, fewest};
use crate::{Solution, best};

/// Bays whose bounds are remembered.
const MAX_KNOWN: usize = 1_000_000;
/// An ascent ends after so many spells in a row that each gain less than this part of a relocation.
const ROOT_PATIENCE: u32 = 6;
const PATIENCE: u32 = 3;
const PROGRESS: f64 = 0.03;
const SPELL_STEPS: usize = 10;
/// A beam is due after so many evaluations for each unit of its width. The beams then take about a third
/// of the time.
const EVALUATIONS_PER_WIDTH: usize = 6;

pub(super) fn search(yard: &Yard, run: &mut Run<Solution>) -> Result<(), Stop> {
    let stays = Stays::new(yard);
    let ones = vec![Block([1.0; LANES]); stays.blocks()];
    let mut prices = vec![Block([0.5; LANES]); stays.blocks()];
    let volume = Volume::new(ones.clone(), simd::current().1);
    let mut search = Search {
        stays,
        volume,
        slopes: ones,
        bound: Bound::default(),
        known: HashMap::new(),
        depth: 0,
        root: yard,
        width: 1 << BEAMS,
    };
    let mut depth = search.bound.of(yard, usize::MAX);
    loop {
        let goal = fewest(run) as f64 - 1.0;
        let value = search.climb(yard, &mut prices, goal, ROOT_PATIENCE, run)?;
        depth = depth.max(value.ceil() as usize);
        if depth >= fewest(run) {
            return Ok(());
        }
        run.prove_bound(depth as f64);
        search.depth = depth;
        search.descend(yard, &prices, run)?;
        depth += 1;
    }
}

struct Search<'a> {
    root: &'a Yard,
    stays: Stays,
    volume: Volume,
    slopes: Vec<Block>,
    bound: Bound,
    /// For a layout, the fewest moves that can empty it, as far as is known.
    known: HashMap<Vec<u16>, usize>,
    depth: usize,
    /// Of the next beam.
    width: usize,
}

impl Search<'_> {
    /// Improves the prices until their bound passes `goal`, or so many spells in a row gain little.
    fn climb(
        &mut self,
        yard: &Yard,
        prices: &mut [Block],
        goal: f64,
        patience: u32,
        run: &mut Run<Solution>,
    ) -> Result<f64, Stop> {
        let Self { stays, volume, .. } = self;
        stays.load(yard);
        volume.start(stays, prices);
        let mut slow = 0;
        while slow < patience && volume.value() <= goal {
            run.poll()?;
            let before = volume.value();
            for _ in 0..SPELL_STEPS {
                if volume.value() > goal || !volume.step(stays, goal + 1.0 - volume.value()) {
                    break;
                }
            }
            slow = if volume.value() - before < PROGRESS { slow + 1 } else { 0 };
        }
        prices.copy_from_slice(volume.multipliers());
        Ok(volume.value())
    }

    fn descend(
        &mut self,
        yard: &Yard,
        prices: &[Block],
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        run.spend()?;
        if self.stays.evaluations >= EVALUATIONS_PER_WIDTH * self.width
            && best::fits(self.root, self.width)
        {
            best::beam(self.root, self.width, &mut self.bound, run)?;
            self.width *= 2;
        }
        let left = self.depth - yard.moves.len() - 1;
        let mut children = Vec::new();
        for to in yard.destinations() {
            let mut child = yard.clone();
            child.relocate(to);
            if self.bound.of(&child, left) > left
                || self.known.get(&child.layout()).is_some_and(|&it| it > left)
            {
                continue;
            }
            self.stays.load(&child);
            let value = self.stays.evaluate(prices, &mut self.slopes);
            if value <= left as f64 {
                // The greedy completion breaks ties.
                let greedy = child.complete(run)?.unwrap_or(usize::MAX / 2);
                children.push((value + 0.01 * greedy as f64, child));
            }
        }
        children.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, child) in children {
            let layout = child.layout();
            if fewest(run) <= self.depth {
                break;
            } else if self.known.get(&layout).is_some_and(|&it| it > left) {
                continue;
            }
            let mut prices = prices.to_vec();
            if self.climb(&child, &mut prices, left as f64, PATIENCE, run)? <= left as f64 {
                self.descend(&child, &prices, run)?;
            }
            if self.known.len() < MAX_KNOWN {
                self.known.insert(layout, left + 1);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::{Budget, Rng, Sense};
    use matheur_testing::read;

    use super::*;
    use crate::exact::deepening;

    /// A run that has the bay's greedy completion.
    fn started(yard: &Yard) -> Run<'static, Solution> {
        let mut run = Run::new(Sense::Minimise, Budget::default(), 0);
        yard.complete(&mut run).unwrap();
        run
    }

    #[test]
    fn any_prices_give_a_bound_and_the_search_agrees_with_plain_deepening() {
        let (mut rng, mut searched) = (Rng::new(1), 0);
        for seed in 0..200 {
            let mut bay =
                read::<crate::Brp>(&crate::generate(4 + rng.below(3), 3 + rng.below(2), seed));
            bay.height += rng.below(4);
            let yard = Yard::new(&bay);
            let (mut plain, mut priced) = (started(&yard), started(&yard));
            if plain.incumbent().is_none() {
                continue;
            }
            for depth in 1..fewest(&plain) {
                deepening::search(&yard, depth, &mut plain).unwrap();
            }
            search(&yard, &mut priced).unwrap();
            assert_eq!(fewest(&priced), fewest(&plain), "seed {seed}");
            searched += usize::from(priced.work() > 0);

            let mut stays = Stays::new(&yard);
            stays.load(&yard);
            let prices =
                Block::pack((0..LANES * stays.blocks()).map(|_| rng.between(0.0, 1.2) as f32), 0.0);
            assert!(
                stays.evaluate(&prices, &mut prices.clone()) <= fewest(&plain) as f64,
                "seed {seed}"
            );
        }
        assert!(searched > 50, "{searched}");
    }
}
