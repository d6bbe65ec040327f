//! The orienteering graph. The node after the last oligo is the depot.

use matheur_core::{Run, Stop};

use crate::{Instance, Solution};

pub(crate) struct Graph {
    pub(crate) depot: usize,
    pub(crate) length: usize,
    steps: Vec<u8>,
}

impl Graph {
    pub(crate) fn new(Instance { oligos, length }: &Instance) -> Self {
        let step = |from: &[u8], to: &[u8]| (to.len() - overlap(from, to)) as u8;
        let nodes = || oligos.iter().map(Vec::as_slice).chain([&[][..]]);
        Self {
            depot: oligos.len(),
            length: *length,
            steps: nodes().flat_map(|from| nodes().map(move |to| step(from, to))).collect(),
        }
    }

    /// The letters that `to` adds after `from`.
    #[inline]
    pub(crate) fn step(&self, from: usize, to: usize) -> usize {
        self.steps[from * (self.depot + 1) + to].into()
    }

    pub(crate) fn letters(&self, order: &[usize]) -> usize {
        [self.depot].iter().chain(order).zip(order).map(|(&from, &to)| self.step(from, to)).sum()
    }

    /// For each oligo, so many others that follow it most closely.
    pub(crate) fn successors(&self, count: usize) -> Vec<Vec<usize>> {
        let of = |from: usize| {
            let mut others = Vec::from_iter((0..self.depot).filter(|&it| it != from));
            others.sort_by_key(|&to| self.step(from, to));
            others.into_iter().take(count).collect()
        };
        (0..self.depot).map(of).collect()
    }
}

/// The survey's overlapping degree.
pub(crate) fn overlap(from: &[u8], to: &[u8]) -> usize {
    let overlaps =
        |&size: &usize| from[from.len() - size] == to[0] && from[from.len() - size..] == to[..size];
    (1..from.len().min(to.len())).rev().find(overlaps).unwrap_or(0)
}

pub(crate) fn offer(order: &[usize], run: &mut Run<Solution>) -> Result<(), Stop> {
    match run.incumbent().is_none_or(|it| order.len() > it.1.order.len()) {
        true => run.offer(order.len() as f64, Solution { order: order.to_vec() }),
        false => Ok(()),
    }
}
