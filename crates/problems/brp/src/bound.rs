//! A lower bound on the relocations that are left, after Tanaka and Takii 2016 (doi:10.1109/TASE.2015.2434417).
//!
//! Each blocking block moves once. Take the blocks above each next one away for good: those that even then
//! cannot all be put where they block nothing move twice.

use crate::yard::Yard;

/// Of a longer pile only so many blocks are tried together.
const PILE: usize = 10;

#[derive(Default)]
pub(crate) struct Bound {
    heights: Vec<usize>,
    earliest: Vec<u16>,
    pile: Vec<u16>,
}

impl Bound {
    /// It stops counting once it passes `enough`.
    pub(crate) fn of(&mut self, yard: &Yard, enough: usize) -> usize {
        let (mut total, mut left) = (yard.blocking, yard.blocking);
        self.heights.clone_from(&yard.heights);
        // A full stack takes nothing.
        let open = |stack: usize, height: usize| {
            if height == yard.limit { 0 } else { yard.slot(stack, height).earliest }
        };
        self.earliest.clear();
        self.earliest
            .extend(yard.heights.iter().enumerate().map(|(stack, &height)| open(stack, height)));
        for block in yard.next..yard.stack_of.len() {
            let stack = usize::from(yard.stack_of[block]);
            let mut height = self.heights[stack];
            if left == 0 || total > enough {
                break;
            } else if usize::from(yard.slot(stack, height).earliest) != block {
                continue;
            }
            self.earliest[stack] = 0;
            self.pile.clear();
            let latest = self.earliest.iter().copied().fold(0, u16::max);
            while let above = yard.slot(stack, height).block
                && usize::from(above) != block
            {
                if above > latest {
                    total += 1
                } else {
                    self.pile.push(above)
                }
                (height, left) = (height - 1, left - 1);
            }
            if self.pile.len() > 1 {
                total += misfits(&self.pile[..self.pile.len().min(PILE)], &mut self.earliest);
            }
            (self.heights[stack], self.earliest[stack]) = (height - 1, open(stack, height - 1));
        }
        total
    }
}

/// The fewest blocks of the pile that find no stack with only later blocks.
fn misfits(pile: &[u16], earliest: &mut [u16]) -> usize {
    let Some((&block, rest)) = pile.split_first() else { return 0 };
    let Some(tightest) =
        (0..earliest.len()).filter(|&it| earliest[it] > block).min_by_key(|&it| earliest[it])
    else {
        return 1 + misfits(rest, earliest);
    };
    let old = std::mem::replace(&mut earliest[tightest], block);
    let with = misfits(rest, earliest);
    earliest[tightest] = old;
    if with <= 1 { with } else { with.min(1 + misfits(rest, earliest)) }
}
