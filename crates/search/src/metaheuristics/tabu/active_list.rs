//! The active tabu list, or cancellation sequence method (Glover 1990, doi:10.1287/ijoc.2.1.4).
//!
//! A flip that undoes an earlier one leaves a chain: the flips between the two that still stand. To undo
//! all of a chain would close a cycle, so its last flip is tabu.

use std::collections::VecDeque;

pub(super) struct ActiveList {
    capacity: usize,
    now: usize,
    /// The latest flip of each binary, with its time, the oldest first.
    flips: VecDeque<(usize, usize)>,
    /// The times between which each chain lies.
    chains: Vec<(usize, usize)>,
    tabu: Vec<usize>,
}

impl ActiveList {
    pub(super) fn new(capacity: usize) -> Self {
        Self { capacity, now: 0, flips: VecDeque::new(), chains: Vec::new(), tabu: Vec::new() }
    }

    pub(super) fn forbids(&self, binary: usize) -> bool {
        self.tabu.contains(&binary)
    }

    pub(super) fn record(&mut self, binary: usize) {
        self.now += 1;
        if let Some((undone, _)) =
            self.flips.iter().position(|it| it.1 == binary).and_then(|it| self.flips.remove(it))
        {
            self.chains.push((undone, self.now));
        }
        self.flips.push_back((self.now, binary));
        let oldest = self.now.saturating_sub(self.capacity);
        self.flips.retain(|it| it.0 > oldest);
        self.chains.retain(|it| it.0 > oldest);
        self.tabu.clear();
        self.tabu.push(binary);
        for &(start, end) in &self.chains {
            let first = self.flips.partition_point(|it| it.0 < start);
            if self.flips[first].0 < end && self.flips[first + 1].0 >= end {
                self.tabu.push(self.flips[first].1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_surveys_chain_may_be_undone_but_for_its_last_flip() {
        let mut list = ActiveList::new(100);
        [1, 7, 3, 9, 1, 7].into_iter().for_each(|it| list.record(it));
        assert!(!list.forbids(3) && !list.forbids(9));
        list.record(3);
        assert!(list.forbids(9));
    }

    #[test]
    fn no_point_is_visited_twice() {
        for seed in 0..200 {
            let (mut rng, mut list, mut path) =
                (matheur_core::Rng::new(seed), ActiveList::new(1000), vec![0]);
            for _ in 0..500 {
                let binary = rng.below(8);
                if !list.forbids(binary) {
                    let next = path[path.len() - 1] ^ 1 << binary;
                    assert!(!path.contains(&next));
                    path.push(next);
                    list.record(binary);
                }
            }
            assert!(path.len() > 8);
        }
    }
}
