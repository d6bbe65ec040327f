//! A vector with a bit for each entry that may be other than 0. A triangular solve finds its next
//! entry among the bits, so that its effort follows the entries and hardly the dimension.

use crate::milp::lists::dot;
use crate::milp::{Lists, Term};

/// A smaller entry is noise.
pub(super) const TINY: f64 = 1e-13;

pub(super) struct Sparse {
    values: Vec<f64>,
    marks: Vec<u64>,
    /// The mean of its last triangular solves.
    recent_effort: u64,
}

impl Sparse {
    pub(super) fn new(length: usize) -> Self {
        Self { values: vec![0.0; length], marks: vec![0; length.div_ceil(64)], recent_effort: 0 }
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    #[inline]
    pub(super) fn set(&mut self, index: usize, value: f64) {
        self.values[index] = value;
        let word = &mut self.marks[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(value != 0.0) << (index % 64);
    }

    #[inline]
    pub(super) fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub(super) fn add_multiple(&mut self, terms: &[Term], multiple: f64) {
        terms.iter().for_each(|term| self.add(term.index, multiple * term.factor));
    }

    /// The same, but it is quicker, and needs [`Self::mark_all`] after it.
    #[inline]
    pub(super) fn add_unmarked(&mut self, terms: &[Term], multiple: f64) {
        terms.iter().for_each(|term| self.values[term.index] += multiple * term.factor);
    }

    pub(super) fn mark_all(&mut self) {
        for (word, values) in self.marks.iter_mut().zip(self.values.chunks(64)) {
            *word = values.iter().rev().fold(0, |bits, &value| bits << 1 | u64::from(value != 0.0));
        }
    }

    pub(super) fn dot(&self, terms: &[Term]) -> f64 {
        dot(terms, &self.values)
    }

    /// Returns the count of its entries.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, f64)) -> u64 {
        let mut count = 0;
        for (word, &marks) in self.marks.iter().enumerate() {
            each_bit(word, marks, |index| {
                visit(index, self.values[index]);
                count += 1;
            });
        }
        count
    }

    /// The same, and leaves it at 0.
    #[inline]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize, f64)) -> u64 {
        let mut count = 0;
        for (word, marks) in self.marks.iter_mut().enumerate().filter(|(_, marks)| **marks != 0) {
            each_bit(word, std::mem::take(marks), |index| {
                visit(index, std::mem::take(&mut self.values[index]));
                count += 1;
            });
        }
        count
    }

    pub(super) fn clear(&mut self) {
        self.drain(|_, _| ());
    }

    pub(super) fn copy_to(&self, terms: &mut Vec<Term>) {
        terms.clear();
        self.for_each(|index, factor| {
            terms.extend((factor.abs() > TINY).then_some(Term { index, factor }))
        });
    }

    /// Solves a triangular system in place, and returns the effort. Each of the `lists` holds later
    /// indices if it `RISES`, and else earlier ones. `inverse` gives the inverse of the diagonal.
    #[inline]
    pub(super) fn substitute<const RISES: bool>(
        &mut self,
        lists: &Lists,
        inverse: impl Fn(usize) -> f64,
    ) -> u64 {
        let (count, words) = (lists.len(), lists.len().div_ceil(64));
        let mut effort = words as u64;
        // Keeping the bits up costs more than it saves once the solves touch much of the vector.
        if self.recent_effort > 3 * count as u64 {
            for step in 0..count {
                let index = if RISES { step } else { count - 1 - step };
                if self.values[index] != 0.0 {
                    let value = denoised(self.values[index] * inverse(index));
                    self.values[index] = value;
                    if value != 0.0 {
                        let terms = &lists[index];
                        self.add_unmarked(terms, -value);
                        effort += 10 + 2 * terms.len() as u64;
                    }
                }
            }
            self.mark_all();
            self.recent_effort = (3 * self.recent_effort + effort) / 4;
            return count as u64 + 2 * effort / 3;
        }
        for step in 0..words {
            let word = if RISES { step } else { words - 1 - step };
            let mut open = u64::MAX >> (64 * (word + 1)).saturating_sub(count);
            while self.marks[word] & open != 0 {
                let pending = self.marks[word] & open;
                let bit = if RISES { pending.trailing_zeros() } else { pending.ilog2() };
                open &= !(1 << bit);
                let index = 64 * word + bit as usize;
                let value = self.values[index] * inverse(index);
                if value.abs() > TINY {
                    self.values[index] = value;
                    let terms = &lists[index];
                    self.add_multiple(terms, -value);
                    effort += 10 + 2 * terms.len() as u64;
                } else {
                    self.set(index, 0.0);
                }
            }
        }
        self.recent_effort = (3 * self.recent_effort + effort) / 4;
        effort
    }
}

#[inline]
pub(super) fn denoised(value: f64) -> f64 {
    if value.abs() > TINY { value } else { 0.0 }
}

#[inline]
fn each_bit(word: usize, mut marks: u64, mut visit: impl FnMut(usize)) {
    while marks != 0 {
        visit(64 * word + marks.trailing_zeros() as usize);
        marks &= marks - 1;
    }
}
