//! The integer columns by their part in recent conflicts (Moskewicz et al. 2001), in a binary heap.

use crate::milp::NONE;

const DECAY: f64 = 0.95;

pub(super) struct Order {
    activities: Vec<f64>,
    increment: f64,
    heap: Vec<usize>,
    places: Vec<usize>,
}

impl Order {
    /// Until there are conflicts, the `ranked` columns come in their order.
    pub(super) fn new(ranked: Vec<usize>, columns: usize) -> Self {
        let (mut activities, mut places) = (vec![0.0; columns], vec![NONE; columns]);
        for (place, &column) in ranked.iter().enumerate() {
            (activities[column], places[column]) = (1e-3 / (place + 1) as f64, place);
        }
        Self { activities, increment: 1.0, heap: ranked, places }
    }

    pub(super) fn activity(&self, column: usize) -> f64 {
        self.activities[column] / self.increment
    }

    pub(super) fn bump(&mut self, column: usize) {
        self.activities[column] += self.increment;
        if self.places[column] != NONE {
            self.sift_up(self.places[column], column);
        }
    }

    pub(super) fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.activities.iter_mut().for_each(|activity| *activity /= self.increment);
            self.increment = 1.0;
        }
    }

    pub(super) fn insert(&mut self, column: usize) {
        if self.places[column] == NONE {
            self.heap.push(column);
            self.sift_up(self.heap.len() - 1, column);
        }
    }

    pub(super) fn first(&self) -> Option<usize> {
        self.heap.first().copied()
    }

    pub(super) fn remove_first(&mut self) {
        self.places[self.heap.swap_remove(0)] = NONE;
        let Some(column) = self.first() else { return };
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(self.heap.len() - 1));
            let activity = |place: usize| self.activities[self.heap[place]];
            let child = if activity(right) > activity(left) { right } else { left };
            self.put(place, self.heap[child]);
            place = child;
        }
        self.sift_up(place, column);
    }

    fn sift_up(&mut self, mut place: usize, column: usize) {
        while place > 0 && self.activities[self.heap[(place - 1) / 2]] < self.activities[column] {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, column);
    }

    fn put(&mut self, place: usize, column: usize) {
        (self.heap[place], self.places[column]) = (column, place);
    }
}
