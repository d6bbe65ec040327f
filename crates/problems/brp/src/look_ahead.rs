//! Greedy completions with a memory, since the passes of a search often begin with the same moves.

use matheur_core::{Run, Stop};

use crate::Solution;
use crate::greedy::Greedy;
use crate::yard::Yard;

/// Past so many moves, the memory is emptied.
const MEMORY: usize = 1 << 22;

/// A move from a known state.
#[derive(Clone, Copy, Default)]
struct Branch {
    /// All moves of its completion; 0 until it is tried, and the greatest number if there is none.
    moves: u32,
    /// Where the branches of the state after it start; 0 until it is taken.
    next: u32,
}

pub(crate) struct LookAhead {
    greedy: Greedy,
    /// A tree of the states that passes have reached, with a branch for each stack.
    branches: Vec<Branch>,
    stacks: usize,
    current: usize,
}

impl LookAhead {
    pub(crate) fn new(greedy: Greedy, stacks: usize) -> Self {
        Self { greedy, branches: vec![Branch::default(); stacks], stacks, current: 0 }
    }

    /// Goes back to the state before any move.
    pub(crate) fn restart(&mut self) {
        self.current = 0;
        if self.branches.len() > MEMORY {
            self.branches = vec![Branch::default(); self.stacks];
        }
    }

    /// All moves of the completion after a move from the current state, which is that of `yard`.
    pub(crate) fn moves(
        &mut self,
        yard: &Yard,
        to: usize,
        run: &mut Run<Solution>,
    ) -> Result<u32, Stop> {
        let moves = &mut self.branches[self.current + to].moves;
        if *moves == 0 {
            *moves = self.greedy.complete(yard, Some(to), run)?.map_or(u32::MAX, |it| it as u32);
        }
        Ok(*moves)
    }

    /// Hears that the search has made this move.
    pub(crate) fn follow(&mut self, to: usize) {
        let (taken, end) = (self.current + to, self.branches.len());
        if self.branches[taken].next == 0 {
            self.branches[taken].next = end as u32;
            self.branches.resize(end + self.stacks, Branch::default());
        }
        self.current = self.branches[taken].next as usize;
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::{Budget, Rng, Sense};
    use matheur_testing::read;

    use super::*;
    use crate::Brp;

    #[test]
    fn a_remembered_completion_is_that_of_its_own_state() {
        let start = Yard::new(&read::<Brp>("4 9 5\n3 1 5 9\n3 2 8 6\n2 3 7\n1 4\n"));
        let (mut rng, mut run) = (Rng::new(1), Run::new(Sense::Minimise, Budget::default(), 0));
        let mut ahead = LookAhead::new(Greedy::new(&start, false), 4);
        for _ in 0..200 {
            let mut yard = start.clone();
            ahead.restart();
            while !yard.is_empty() {
                let stacks = Vec::from_iter(yard.destinations());
                let to = stacks[rng.below(stacks.len())];
                let moves = ahead.moves(&yard, to, &mut run).unwrap();
                yard.relocate(to);
                ahead.follow(to);
                assert_eq!(Some(moves as usize), yard.complete(&mut run).unwrap());
            }
        }
    }
}
