//! A set of indices, from which one can be drawn.

use crate::milp::NONE;

pub(super) struct Subset {
    pub(super) members: Vec<usize>,
    places: Vec<usize>,
}

impl Subset {
    pub(super) fn new(universe: usize) -> Self {
        Self { members: Vec::new(), places: vec![NONE; universe] }
    }

    #[inline]
    pub(super) fn set(&mut self, index: usize, is_member: bool) {
        let place = self.places[index];
        if is_member && place == NONE {
            self.places[index] = self.members.len();
            self.members.push(index);
        } else if !is_member && place != NONE {
            self.members.swap_remove(place);
            self.members.get(place).into_iter().for_each(|&moved| self.places[moved] = place);
            self.places[index] = NONE;
        }
    }
}
