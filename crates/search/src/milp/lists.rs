//! The rows or the columns of a sparse matrix.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Term {
    pub(crate) index: usize,
    pub(crate) factor: f64,
}

pub(crate) fn dot(terms: &[Term], values: &[f64]) -> f64 {
    terms.iter().map(|term| term.factor * values[term.index]).sum()
}

#[derive(Clone, Debug)]
pub(crate) struct Lists {
    starts: Vec<usize>,
    terms: Vec<Term>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], terms: Vec::new() }
    }
}

impl Lists {
    pub(crate) fn push(&mut self, terms: impl IntoIterator<Item = Term>) {
        self.terms.extend(terms);
        self.starts.push(self.terms.len());
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.terms.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Term]> {
        self.starts.windows(2).map(|ends| &self.terms[ends[0]..ends[1]])
    }

    /// Those of all lists.
    pub(crate) fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub(crate) fn renumber(&mut self, numbers: &[usize]) {
        self.terms.iter_mut().for_each(|term| term.index = numbers[term.index]);
    }

    /// Every index must be below `count`.
    pub(crate) fn transposed(&self, count: usize) -> Self {
        // Each count stands two places late. Summing and then filling each bring it one place forward.
        let mut starts = vec![0; count + 2];
        self.terms.iter().for_each(|term| starts[term.index + 2] += 1);
        (2..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
        let mut terms = vec![Term::default(); self.terms.len()];
        for (index, list) in self.iter().enumerate() {
            for term in list {
                let next = &mut starts[term.index + 1];
                terms[*next] = Term { index, factor: term.factor };
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, terms }
    }
}

impl Index<usize> for Lists {
    type Output = [Term];

    #[inline]
    fn index(&self, list: usize) -> &[Term] {
        &self.terms[self.starts[list]..self.starts[list + 1]]
    }
}

impl IndexMut<usize> for Lists {
    fn index_mut(&mut self, list: usize) -> &mut [Term] {
        &mut self.terms[self.starts[list]..self.starts[list + 1]]
    }
}
