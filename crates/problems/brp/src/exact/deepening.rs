//! One round of iterative deepening (Zhu, Qin, Lim and Zhang 2012, doi:10.1109/TASE.2012.2198642), with two dominance
//! rules after Tanaka and Mizuno 2018 (doi:10.1016/j.cor.2018.02.019).

use matheur_core::{Run, Stop};

use crate::Solution;
use crate::bound::Bound;
use crate::yard::{Yard, fewest};

/// Offers a solution of at most `depth` moves that goes on from the bay, if there is one. Says whether a
/// greater depth could find more.
pub(super) fn search(yard: &Yard, depth: usize, run: &mut Run<Solution>) -> Result<bool, Stop> {
    let (touched, moved) = (vec![0; yard.heights.len()], vec![0; yard.stack_of.len()]);
    let mut search =
        Search { yard: yard.clone(), bound: Bound::default(), touched, moved, is_cut: false };
    search.descend(depth, run).map(|()| search.is_cut)
}

struct Search {
    yard: Yard,
    bound: Bound,
    /// The count of moves when each stack last changed, and when each block last moved.
    touched: Vec<usize>,
    moved: Vec<usize>,
    /// Whether the depth has cut a branch off.
    is_cut: bool,
}

impl Search {
    /// Looks for a solution of `depth` moves.
    fn descend(&mut self, depth: usize, run: &mut Run<Solution>) -> Result<(), Stop> {
        run.spend()?;
        if self.yard.blocking == 0 {
            return self.yard.complete(run).map(drop);
        }
        let (from, now) = (self.yard.source(), self.yard.moves.len() + 1);
        let (block, mut has_tried_empty) = (self.yard.top(from).block, false);
        for to in 0..self.touched.len() {
            let height = self.yard.heights[to];
            if to == from
                || height == self.yard.limit
                || height == 0 && std::mem::replace(&mut has_tried_empty, true)
            {
                continue;
            } else if self.touched[to] < self.moved[usize::from(block)] || fewest(run) <= depth {
                // It could have gone there at its last move.
                continue;
            }
            let before = (self.touched[from], self.touched[to], self.moved[usize::from(block)]);
            (self.touched[from], self.touched[to], self.moved[usize::from(block)]) =
                (now, now, now);
            self.yard.pop(from);
            self.yard.push(to, block);
            self.yard.moves.push(to as u8);
            match now + self.yard.blocking <= depth {
                true => self.retrieve(depth, run)?,
                false => self.is_cut = true,
            }
            self.yard.moves.pop();
            self.yard.pop(to);
            self.yard.push(from, block);
            (self.touched[from], self.touched[to], self.moved[usize::from(block)]) = before;
        }
        Ok(())
    }

    /// Takes the free blocks out, goes on from there, and puts them back.
    fn retrieve(&mut self, depth: usize, run: &mut Run<Solution>) -> Result<(), Stop> {
        let (block, now) = (self.yard.next, self.yard.moves.len());
        let Some(stack) = self.yard.retrieve() else {
            let is_hopeful = self.bound.of(&self.yard, depth - now) <= depth - now;
            self.is_cut |= !is_hopeful;
            return if is_hopeful { self.descend(depth, run) } else { Ok(()) };
        };
        // A stack further left would have served its last move as well.
        if (0..stack).all(|it| {
            self.touched[it] >= self.moved[block] || self.yard.heights[it] == self.yard.limit
        }) {
            let before = std::mem::replace(&mut self.touched[stack], now);
            self.retrieve(depth, run)?;
            self.touched[stack] = before;
        }
        self.yard.next = block;
        self.yard.push(stack, block as u16);
        Ok(())
    }
}
