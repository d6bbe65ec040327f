//! A bay under search.

use matheur_core::Run;

use crate::{Instance, Solution};

/// The earliest block of an empty stack.
pub(crate) const NONE: u16 = u16::MAX;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    pub(crate) block: u16,
    /// Of it and those below.
    pub(crate) earliest: u16,
}

#[derive(Clone)]
pub(crate) struct Yard {
    /// Each stack has a floor, and then its tiers.
    slots: Vec<Slot>,
    pub(crate) heights: Vec<usize>,
    pub(crate) stack_of: Vec<u8>,
    pub(crate) limit: usize,
    /// The next block to leave.
    pub(crate) next: usize,
    /// The blocks that lie above an earlier one.
    pub(crate) blocking: usize,
    pub(crate) moves: Vec<u8>,
}

impl Yard {
    pub(crate) fn new(Instance { stacks, height }: &Instance) -> Self {
        let mut yard = Self {
            slots: vec![Slot { block: NONE, earliest: NONE }; stacks.len() * (height + 1)],
            heights: vec![0; stacks.len()],
            stack_of: vec![0; stacks.concat().len() + 1],
            limit: *height,
            next: 1,
            blocking: 0,
            moves: Vec::new(),
        };
        stacks
            .iter()
            .enumerate()
            .for_each(|(stack, blocks)| blocks.iter().for_each(|&it| yard.push(stack, it)));
        while yard.retrieve().is_some() {}
        yard
    }

    #[inline]
    pub(crate) fn slot(&self, stack: usize, tier: usize) -> Slot {
        self.slots[stack * (self.limit + 1) + tier]
    }

    #[inline]
    pub(crate) fn top(&self, stack: usize) -> Slot {
        self.slot(stack, self.heights[stack])
    }

    #[inline]
    pub(crate) fn push(&mut self, stack: usize, block: u16) {
        let earliest = self.top(stack).earliest.min(block);
        self.heights[stack] += 1;
        self.slots[stack * (self.limit + 1) + self.heights[stack]] = Slot { block, earliest };
        self.stack_of[usize::from(block)] = stack as u8;
        self.blocking += usize::from(earliest < block);
    }

    #[inline]
    pub(crate) fn pop(&mut self, stack: usize) -> u16 {
        let Slot { block, earliest } = self.top(stack);
        self.heights[stack] -= 1;
        self.blocking -= usize::from(earliest < block);
        block
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.next == self.stack_of.len()
    }

    /// The stack of the next block.
    #[inline]
    pub(crate) fn source(&self) -> usize {
        self.stack_of[self.next].into()
    }

    /// Takes the next block out if it is free, and says from which stack.
    #[inline]
    pub(crate) fn retrieve(&mut self) -> Option<usize> {
        let stack = (!self.is_empty())
            .then(|| self.source())
            .filter(|&it| usize::from(self.top(it).block) == self.next)?;
        (self.heights[stack], self.next) = (self.heights[stack] - 1, self.next + 1);
        Some(stack)
    }

    /// The stacks that can take the block that is in the way.
    pub(crate) fn destinations(&self) -> impl Iterator<Item = usize> {
        let source = self.source();
        (0..self.heights.len()).filter(move |&it| it != source && self.heights[it] < self.limit)
    }

    /// Those with fewer than `height` blocks; at 0, all.
    pub(crate) fn destinations_below(&self, height: usize) -> impl Iterator<Item = usize> {
        self.destinations().filter(move |&it| height == 0 || self.heights[it] < height)
    }

    /// The survey's D(s, δ, λ); if that is empty, any stack with room.
    pub(crate) fn corridor(&self, width: usize, height: usize) -> Vec<usize> {
        let is_near = |it: &usize| it.abs_diff(self.source()) <= width;
        let stacks = Vec::from_iter(self.destinations_below(height).filter(is_near));
        if stacks.is_empty() { self.destinations().collect() } else { stacks }
    }

    /// Lower is better: the tightest stack where the block is in nobody's way, or else the one that is
    /// needed last (Caserta, Schwarze and Voß 2012, doi:10.1016/j.ejor.2011.12.039).
    #[inline]
    pub(crate) fn rank(&self, stack: usize) -> u32 {
        let (earliest, block) = (self.top(stack).earliest, self.top(self.source()).block);
        if earliest > block { earliest.into() } else { 2 * u32::from(NONE) - u32::from(earliest) }
    }

    /// Relocates the block that is in the way, and takes out all that is then free.
    #[inline]
    pub(crate) fn relocate(&mut self, to: usize) {
        let block = self.pop(self.source());
        self.push(to, block);
        self.moves.push(to as u8);
        while self.retrieve().is_some() {}
    }

    /// Takes back the last relocation, which left the stack `from` when `target` was the next block.
    pub(crate) fn undo(&mut self, from: usize, target: usize) {
        for block in (target..self.next).rev() {
            self.push(self.stack_of[block].into(), block as u16);
        }
        self.next = target;
        if let Some(to) = self.moves.pop() {
            let block = self.pop(to.into());
            self.push(from, block);
        }
    }

    /// Becomes another state of the same bay, without allocating.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.slots.copy_from_slice(&other.slots);
        self.heights.copy_from_slice(&other.heights);
        self.stack_of.copy_from_slice(&other.stack_of);
        self.moves.clone_from(&other.moves);
        (self.next, self.blocking) = (other.next, other.blocking);
    }

    /// The same for bays that differ only in the order of their stacks.
    pub(crate) fn layout(&self) -> Vec<u16> {
        let mut stacks = Vec::from_iter(0..self.heights.len());
        stacks.sort_unstable_by_key(|&it| self.top(it).block);
        self.blocks_of(stacks)
    }

    /// Each stack's floor and blocks.
    pub(crate) fn blocks_of(&self, stacks: impl IntoIterator<Item = usize>) -> Vec<u16> {
        stacks
            .into_iter()
            .flat_map(|stack| {
                (0..=self.heights[stack]).map(move |tier| self.slot(stack, tier).block)
            })
            .collect()
    }
}

/// The incumbent's moves.
pub(crate) fn fewest(run: &Run<Solution>) -> usize {
    run.incumbent().map_or(usize::MAX, |it| it.1.moves.len())
}
