//! Tours on which a heuristic has gained nothing, so that it need not try them again.

use std::collections::HashMap;

use super::search::Heuristic;

/// The stops of all the tours that are remembered.
const MEMORY: usize = 2_000_000;

/// For each tour and heuristic, the most neighbours that were tried.
#[derive(Default)]
pub(super) struct DeadEnds(HashMap<Vec<usize>, [Option<usize>; 3]>);

impl DeadEnds {
    pub(super) fn has(&self, tour: &[usize], heuristic: Heuristic, width: usize) -> bool {
        self.0.get(tour).is_some_and(|it| it[heuristic as usize] >= Some(width))
    }

    pub(super) fn add(&mut self, tour: &[usize], heuristic: Heuristic, width: usize) {
        if self.0.len() * tour.len() > MEMORY {
            self.0.clear();
        }
        self.0.entry(tour.to_vec()).or_default()[heuristic as usize] = Some(width);
    }
}
