//! Learned clauses over the bounds of integer columns, with two watched bounds each.

use super::domain::{Bound, Domain, Reason};

/// So many are kept at first, and after each purge a few more.
const FIRST_CAPACITY: usize = 2000;
const GROWTH: usize = 200;

struct Clause {
    /// At least one holds. The first two are watched.
    bounds: Vec<Bound>,
    /// The count of their levels when it was learned (Audemard and Simon 2009).
    glue: usize,
    was_used: bool,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: usize,
    /// While this bound of the clause holds, the clause need not be read.
    blocker: Bound,
}

pub(super) struct Clauses {
    clauses: Vec<Clause>,
    /// For each side, the clauses with a watched bound that its rise may rule out.
    watches: Vec<Vec<Watch>>,
    capacity: usize,
    pub(super) effort: u64,
}

impl Clauses {
    pub(super) fn new(sides: usize) -> Self {
        Self {
            clauses: Vec::new(),
            watches: vec![Vec::new(); sides],
            capacity: FIRST_CAPACITY,
            effort: 0,
        }
    }

    /// For a conflict's analysis, which also saves the clause from the next purge.
    pub(super) fn consult(&mut self, clause: usize) -> &[Bound] {
        let clause = &mut self.clauses[clause];
        clause.was_used = true;
        self.effort += 8 * clause.bounds.len() as u64;
        &clause.bounds
    }

    pub(super) fn length(&self, clause: usize) -> usize {
        self.clauses[clause].bounds.len()
    }

    pub(super) fn add(&mut self, bounds: Vec<Bound>, glue: usize) -> Reason {
        let clause = self.clauses.len();
        if let [first, second, ..] = bounds[..] {
            self.watches[first.side ^ 1].push(Watch { clause, blocker: second });
            self.watches[second.side ^ 1].push(Watch { clause, blocker: first });
        }
        self.clauses.push(Clause { bounds, glue, was_used: false });
        Reason::Clause(clause)
    }

    /// After the rise of a side. It fails with a clause that cannot hold.
    pub(super) fn propagate(&mut self, side: usize, domain: &mut Domain) -> Result<(), Reason> {
        if self.watches[side].is_empty() {
            return Ok(());
        }
        let (mut watches, mut result) = (std::mem::take(&mut self.watches[side]), Ok(()));
        self.effort += 4 * watches.len() as u64;
        watches.retain_mut(|watch| {
            if result.is_err() || domain.holds(watch.blocker) {
                return true;
            }
            let bounds = &mut self.clauses[watch.clause].bounds;
            if bounds[0].side == side ^ 1 {
                bounds.swap(0, 1);
            }
            self.effort += 25;
            watch.blocker = bounds[0];
            if !domain.rules_out(bounds[1]) || domain.holds(bounds[0]) {
                return true;
            }
            let open = (2..bounds.len()).find(|&place| !domain.rules_out(bounds[place]));
            self.effort += 2 * open.unwrap_or(bounds.len()) as u64;
            if let Some(place) = open {
                bounds.swap(1, place);
                self.watches[bounds[1].side ^ 1].push(*watch);
            } else if domain.rules_out(bounds[0]) {
                result = Err(Reason::Clause(watch.clause));
            } else {
                domain.tighten(bounds[0], Reason::Clause(watch.clause));
            }
            open.is_none()
        });
        self.watches[side] = watches;
        result
    }

    pub(super) fn is_full(&self) -> bool {
        self.clauses.len() > self.capacity
    }

    /// Keeps the better half. The domain must be the root's, where no reason is asked for.
    pub(super) fn purge(&mut self) {
        let mut clauses = std::mem::take(&mut self.clauses);
        clauses.reverse();
        clauses.sort_by_key(|clause| clause.glue * if clause.was_used { 1 } else { 3 });
        self.watches.iter_mut().for_each(Vec::clear);
        self.effort += (2 * self.watches.len() + 100 * clauses.len()) as u64;
        for Clause { bounds, glue, .. } in clauses.into_iter().take(self.capacity / 2) {
            self.add(bounds, glue);
        }
        self.capacity += GROWTH;
    }
}
