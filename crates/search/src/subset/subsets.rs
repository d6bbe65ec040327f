//! Drawing, moving and pricing subsets: what the searches share.

use matheur_core::{Conclusion, Rng, Run, Stop};

use super::{Pricing, Selectable};
use crate::restriction::{Subsolver, SubsolverKind};

/// A relative gain below this is rounding noise.
const NOISE: f64 = 1e-9;

/// The binaries that a solution uses, ascending, with its cost.
pub(super) type Priced = crate::cross_entropy::Sample;

impl Priced {
    pub(super) fn beats(&self, other: &Self) -> bool {
        self.cost * (1.0 + NOISE) < other.cost
    }
}

/// How many members a move changes.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// One is added or dropped.
    Small,
    /// One is swapped for another.
    Medium,
    /// So many are swapped.
    Large(usize),
}

pub(super) struct Subsets<'a, 'run, P: Selectable> {
    instance: &'a P::Instance,
    /// Without it, allocation is greedy.
    pricing: Option<&'a Pricing>,
    subsolver: Box<dyn Subsolver<P::Solution> + 'a>,
    run: &'a mut Run<'run, P::Solution>,
}

impl<'a, 'run, P: Selectable> Subsets<'a, 'run, P> {
    /// Runs `search` on the subsets of `instance`, unless even the whole set is too small.
    pub(super) fn search(
        instance: &'a P::Instance,
        pricing: Option<&'a Pricing>,
        run: &'a mut Run<'run, P::Solution>,
        search: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<Conclusion, Stop> {
        let kind = pricing.map_or(SubsolverKind::Native, |it| it.subsolver);
        let subsolver = P::subsolver(instance, kind);
        if subsolver.is_too_tight(&vec![false; subsolver.binaries()]) {
            return Ok(Conclusion::Proved);
        }
        search(&mut Self { instance, pricing, subsolver, run }).map(|()| Conclusion::Unproved)
    }

    pub(super) fn binaries(&self) -> usize {
        self.subsolver.binaries()
    }

    pub(super) fn rng(&mut self) -> &mut Rng {
        self.run.rng()
    }

    /// Random binaries, just enough for a solution.
    pub(super) fn random(&mut self) -> Result<Priced, Stop> {
        self.price(Vec::new())
    }

    pub(super) fn neighbour(&mut self, of: &Priced, size: Move) -> Result<Priced, Stop> {
        let mut members = of.members.clone();
        let mut others = self.others(&members);
        let (drops, adds) = match size {
            Move::Small => [(1, 0), (0, 1)][self.rng().below(2)],
            Move::Medium => (1, 1),
            Move::Large(swaps) => (swaps, swaps),
        };
        self.draw(&mut members, drops);
        members.extend(self.draw(&mut others, adds));
        self.price(members)
    }

    /// Takes random moves of these sizes that gain, until `patience` in a row have not.
    pub(super) fn descend(
        &mut self,
        mut current: Priced,
        sizes: &[Move],
        patience: u64,
    ) -> Result<Priced, Stop> {
        let mut failures = 0;
        while failures < patience {
            let size = sizes[self.rng().below(sizes.len())];
            match self.neighbour(&current, size)? {
                next if next.beats(&current) => (current, failures) = (next, 0),
                _ => failures += 1,
            }
        }
        Ok(current)
    }

    /// Adds random binaries while the subset is too small, and offers its solution to the run.
    pub(super) fn price(&mut self, mut members: Vec<usize>) -> Result<Priced, Stop> {
        self.run.spend()?;
        let mut forbidden = vec![true; self.binaries()];
        members.iter().for_each(|&member| forbidden[member] = false);
        let mut others = self.others(&members);
        while members.is_empty() || self.subsolver.is_too_tight(&forbidden) {
            let Some(added) = self.draw(&mut others, 1).pop() else { break };
            forbidden[added] = false;
            members.push(added);
        }
        members.sort_unstable();
        let Some((cost, solution)) = self.solve(&members, &forbidden)? else {
            return Ok(Priced { members, cost: f64::INFINITY });
        };
        let members = self.subsolver.used(&solution);
        self.run.offer(cost, solution)?;
        Ok(Priced { members, cost })
    }

    fn solve(
        &mut self,
        members: &[usize],
        forbidden: &[bool],
    ) -> Result<Option<(f64, P::Solution)>, Stop> {
        let mut inner = self.run.inner(None);
        let result = match self.pricing {
            Some(Pricing { solver_selects: true, .. }) => {
                self.subsolver.solve(forbidden, None, &mut inner).map(|()| inner.take_incumbent())
            }
            pricing => {
                P::complete(self.instance, members, pricing.map(|it| it.subsolver), &mut inner)
            }
        };
        // A subproblem that the time limit cuts short still hands in what it has.
        if let Some((cost, solution)) = inner.take_incumbent() {
            self.run.offer(cost, solution)?;
        }
        result.map_err(|stop| self.run.adopt(stop, &inner))
    }

    fn others(&self, members: &[usize]) -> Vec<usize> {
        let mut is_member = vec![false; self.binaries()];
        members.iter().for_each(|&member| is_member[member] = true);
        (0..self.binaries()).filter(|&binary| !is_member[binary]).collect()
    }

    /// Takes up to `count` random items out of `from`.
    fn draw(&mut self, from: &mut Vec<usize>, count: usize) -> Vec<usize> {
        (0..count.min(from.len())).map(|_| from.swap_remove(self.rng().below(from.len()))).collect()
    }
}
