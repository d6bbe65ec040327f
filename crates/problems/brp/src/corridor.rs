//! The corridor method: section 2.3.4 of Caserta's survey, after Caserta, Voß and Sniedovich 2011
//! (doi:10.1007/s00291-009-0176-5). `docs/problems/survey.md` lists our choices.

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};
use serde::Deserialize;

use crate::greedy::Greedy;
use crate::look_ahead::LookAhead;
use crate::yard::{NONE, Yard, fewest};
use crate::{Brp, Instance, Solution};

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rules {
    Ours,
    /// Of github.com/marcocaserta/BRP at 2f4c880.
    Author,
}

parameters! {
    pub struct Settings {
        /// The survey's δ: a corridor has at most twice as many stacks.
        width: usize = 2, Ours, Integer(1, 100);
        /// The survey's λ: a stack in the corridor holds fewer blocks. At 0 it is the bay's limit.
        height: usize = 0, Ours, Integer(0, 2000);
        /// Take the stacks on either side, as the survey does, and not stacks drawn by merit, as its source does.
        adjacent: bool = false, Paper, Switch;
        /// How stacks are drawn, judged and chosen: by our rules, or by those of the author's program of 2017.
        rules: Rules = "ours", Ours, Choice(&["ours", "author"]);
        /// In place of `width`, draw the number of stacks by merit once for the run, as the author's runs span all widths.
        any_width: bool = false, Ours, Switch;
        /// It takes the best of so many runs, as the author's table does.
        runs: usize = 1, Ours, Integer(1, 1_000_000);
        /// The passes that end each of these runs. At 0 only the budget does.
        passes: usize = 0, Ours, Integer(0, 1_000_000_000);
    }
}

/// The algorithm `corridor`.
pub struct Corridor;

impl Algorithm<Brp> for Corridor {
    const NAME: &'static str = "corridor";
    const SUMMARY: &'static str =
        "Corridor method with a greedy look-ahead (Caserta's survey, 2.3.4)";
    const WORK: &'static str = "passes through the bay";
    type Parameters = Settings;

    fn solve(
        bay: &Instance,
        settings: &Settings,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let start = Yard::new(bay);
        let mut greedy = Greedy::new(&start, settings.rules == Rules::Author);
        greedy.complete(&start, None, run)?;
        let mut ahead = LookAhead::new(greedy, bay.stacks.len());
        // A pass ends once it cannot beat the best of all runs, which leaves that best as it is.
        for _ in 0..settings.runs {
            settings.search(&start, &mut ahead, run)?;
        }
        Ok(Conclusion::Unproved)
    }
}

impl Settings {
    fn search(
        &self,
        start: &Yard,
        ahead: &mut LookAhead,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        let stacks = start.heights.len();
        let size = if self.any_width { 1 + run.rng().below(stacks) } else { 2 * self.width };
        for _ in 0..if self.passes == 0 { usize::MAX } else { self.passes } {
            run.spend()?;
            let mut yard = start.clone();
            ahead.restart();
            while !yard.is_empty() && yard.moves.len() + yard.blocking < fewest(run) {
                let mut children = Vec::new();
                for to in self.corridor(&yard, size, run.rng()) {
                    children.push((ahead.moves(&yard, to, run)?, to));
                }
                let Some(to) = self.rules.choose(children, run.rng()) else { break };
                yard.relocate(to);
                ahead.follow(to);
            }
            // Nothing was left to chance, so another pass would be the same.
            if self.rules == Rules::Author && (self.adjacent || size + 1 >= stacks) {
                break;
            }
        }
        Ok(())
    }

    /// The survey's interval, or `size` stacks drawn by merit; if there are none, any stack with room.
    fn corridor(&self, yard: &Yard, size: usize, rng: &mut Rng) -> Vec<usize> {
        if self.adjacent {
            return yard.corridor(self.width, self.height);
        }
        let stacks =
            self.rules.draw(yard, yard.destinations_below(self.height).collect(), size, rng);
        if stacks.is_empty() { yard.destinations().collect() } else { stacks }
    }
}

impl Rules {
    fn draw(self, yard: &Yard, mut stacks: Vec<usize>, size: usize, rng: &mut Rng) -> Vec<usize> {
        let size = size.min(stacks.len());
        if self == Self::Ours {
            stacks.sort_by_key(|&it| yard.rank(it));
            let weights = Vec::from_iter((1..=stacks.len()).map(|place| 1.0 / place as f64));
            return (0..size)
                .map(|_| stacks.remove(rng.roulette(&weights[..stacks.len()])))
                .collect();
        }
        let mut weights = weights_by_kind(yard, &stacks);
        let mut drawn = Vec::from_iter((0..size).map(|_| {
            let place = rng.roulette(&weights);
            weights.swap_remove(place);
            stacks.swap_remove(place)
        }));
        drawn.sort_unstable();
        drawn
    }

    /// Of stacks, each after its count of moves. Ours is a roulette among the better half, and the
    /// author takes the best.
    fn choose(self, mut children: Vec<(u32, usize)>, rng: &mut Rng) -> Option<usize> {
        children.sort_by_key(|it| it.0);
        let least = children.first()?.0;
        if self == Self::Author {
            return Some(children.swap_remove(0).1);
        }
        children.truncate(children.len().div_ceil(2));
        let weights =
            Vec::from_iter(children.iter().map(|it| 1.0 / (1.0 + f64::from(it.0 - least))));
        Some(children.swap_remove(rng.roulette(&weights)).1)
    }
}

/// The empty stacks share a quarter. Those where the block is in nobody's way share a half, the tighter
/// the more. The others share a quarter, the later they are needed the more.
fn weights_by_kind(yard: &Yard, stacks: &[usize]) -> Vec<f64> {
    const SHARES: [f64; 3] = [0.25, 0.5, 0.25];
    let block = yard.top(yard.source()).block;
    let scored = stacks.iter().map(|&it| match yard.top(it).earliest {
        NONE => (0, 1.0),
        earliest if earliest > block => (1, 1.0 / f64::from(earliest)),
        earliest => (2, f64::from(earliest)),
    });
    let mut totals = [0.0; 3];
    scored.clone().for_each(|(kind, score)| totals[kind] += score);
    scored.map(|(kind, score)| SHARES[kind] * score / totals[kind]).collect()
}

#[cfg(test)]
mod tests {
    use matheur_testing::read;

    use super::*;

    #[test]
    fn the_bay_of_figure_2_has_the_corridors_of_figure_3() {
        let yard = Yard::new(&read::<Brp>(&crate::generator::of_id("survey/figure-2").unwrap()));
        assert_eq!(
            [(9, 0), (1, 0), (9, 3), (1, 3)].map(|(width, height)| yard.corridor(width, height)),
            [&[0, 1, 3, 4][..], &[1, 3], &[1, 3, 4], &[1, 3]]
        );
    }

    #[test]
    fn each_kind_of_stack_has_its_share_of_the_draw() {
        // Block 4 must move: to an empty stack, onto 5 or 6, or onto 2 or 3.
        let yard = Yard::new(&read::<Brp>("6 6\n2 1 4\n0\n1 5\n1 6\n1 2\n1 3\n"));
        let weights = weights_by_kind(&yard, &[1, 2, 3, 4, 5]);
        let expected = [0.25, 3.0 / 11.0, 2.5 / 11.0, 0.1, 0.15];
        assert!(weights.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{weights:?}");
    }
}
