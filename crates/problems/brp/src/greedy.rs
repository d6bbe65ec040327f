//! The greedy completion of a bay: each block goes to the stack of the least [`Yard::rank`].

use matheur_core::{Run, Stop};

use crate::Solution;
use crate::yard::{NONE, Yard, fewest};

/// It can be used again for any state of one bay.
pub(crate) struct Greedy {
    yard: Yard,
    /// The earliest blocks of the stacks that have room. Blocks that have left may stay in it.
    open: Blocks,
    /// Against the rank, take an empty stack whenever there is one.
    takes_empty_first: bool,
}

impl Greedy {
    pub(crate) fn new(yard: &Yard, takes_empty_first: bool) -> Self {
        let open = Blocks(vec![0; yard.stack_of.len() / 128 + 1]);
        Self { yard: yard.clone(), open, takes_empty_first }
    }

    /// Offers the completion after a `first` move, if it finds room, and returns the count of all moves.
    pub(crate) fn complete(
        &mut self,
        start: &Yard,
        first: Option<usize>,
        run: &mut Run<Solution>,
    ) -> Result<Option<usize>, Stop> {
        self.yard.copy_from(start);
        first.into_iter().for_each(|to| self.yard.relocate(to));
        let Some(count) = self.empty_the_yard() else { return Ok(None) };
        if count < fewest(run) {
            let moves = self.yard.moves.iter().map(|&it| usize::from(it)).collect();
            run.offer(count as f64, Solution { moves })?;
        }
        run.poll().map(|()| Some(count))
    }

    fn empty_the_yard(&mut self) -> Option<usize> {
        let (Self { yard, open, takes_empty_first }, mut empty) = (self, 0);
        open.0.fill(0);
        for (stack, &height) in yard.heights.iter().enumerate() {
            open.set(yard.top(stack).earliest, height < yard.limit);
            empty += usize::from(height == 0);
        }
        while !yard.is_empty() {
            let block = yard.pop(yard.source());
            let tightest = open.first_after(block);
            let to = if empty > 0 && (*takes_empty_first || tightest.is_none()) {
                empty -= 1;
                yard.heights.iter().position(|&it| it == 0)?
            } else {
                let earliest = tightest.or(open.last()).filter(|&it| it > yard.next)?;
                open.set(earliest as u16, false);
                usize::from(yard.stack_of[earliest])
            };
            yard.push(to, block);
            yard.moves.push(to as u8);
            open.set(yard.top(to).earliest, yard.heights[to] < yard.limit);
            while let Some(stack) = yard.retrieve() {
                open.set(yard.top(stack).earliest, true);
                empty += usize::from(yard.heights[stack] == 0);
            }
        }
        Some(yard.moves.len())
    }
}

/// A set of blocks, as bits.
struct Blocks(Vec<u128>);

impl Blocks {
    #[inline]
    fn set(&mut self, block: u16, is_member: bool) {
        // Blocks count from 1, so an empty stack can have bit 0.
        let bit = if block == NONE { 0 } else { usize::from(block) };
        let word = &mut self.0[bit / 128];
        *word = *word & !(1 << (bit % 128)) | u128::from(is_member) << (bit % 128);
    }

    /// The least member after a block that is none itself.
    #[inline]
    fn first_after(&self, block: u16) -> Option<usize> {
        let (first, mut mask) = (usize::from(block) / 128, u128::MAX << (block % 128));
        (first..self.0.len()).find_map(|word| {
            let bits = self.0[word] & std::mem::replace(&mut mask, u128::MAX);
            (bits != 0).then(|| 128 * word + bits.trailing_zeros() as usize)
        })
    }

    #[inline]
    fn last(&self) -> Option<usize> {
        let word = self.0.iter().rposition(|&it| it != 0)?;
        Some(128 * word + self.0[word].ilog2() as usize)
    }
}

impl Yard {
    /// Offers its greedy completion, if that finds room, and returns the count of all moves.
    pub(crate) fn complete(&self, run: &mut Run<Solution>) -> Result<Option<usize>, Stop> {
        Greedy::new(self, false).complete(self, None, run)
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;

    use super::*;
    use crate::Instance;

    #[test]
    fn it_takes_the_first_stack_of_the_least_rank() {
        for seed in 0..400 {
            let mut rng = Rng::new(seed);
            let (width, height) = (2 + rng.below(25), 1 + rng.below(16));
            let mut blocks = Vec::from_iter(1..=1 + rng.below(width * height) as u16);
            rng.shuffle(&mut blocks);
            let mut stacks = Vec::from_iter(blocks.chunks(height).map(<[u16]>::to_vec));
            stacks.resize(width, Vec::new());
            let mut yard = Yard::new(&Instance { stacks, height: height + rng.below(3) });
            let mut greedy = Greedy::new(&yard, seed % 2 == 0);
            let count = greedy.empty_the_yard();
            while !yard.is_empty() {
                let key = |&it: &usize| (seed % 2 == 1 || yard.heights[it] > 0, yard.rank(it));
                let Some(to) = yard.destinations().min_by_key(key) else { break };
                yard.relocate(to);
            }
            assert_eq!(count, yard.is_empty().then_some(yard.moves.len()), "{seed}");
            assert_eq!(greedy.yard.moves, yard.moves, "{seed}");
        }
    }
}
