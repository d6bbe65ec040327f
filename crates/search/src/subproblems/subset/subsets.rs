//! Drawing, moving and pricing subsets: what the searches share.

use matheur_core::{Conclusion, Rng, Run, Stop};

use super::Selectable;
use super::rules::Rules;
use crate::subproblems::restriction::screening::may_beat;
use crate::subproblems::restriction::{Subsolver, SubsolverKind};

/// A relative gain below this is rounding noise.
const NOISE: f64 = matheur_core::tolerance::TIE;

/// A subset's members, ascending, with the cost of its solution.
pub(super) type Priced = crate::metaheuristics::cross_entropy::Sample;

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
    rules: Rules,
    subsolver: Box<dyn Subsolver<P::Solution> + 'a>,
    run: &'a mut Run<'run, P::Solution>,
}

impl<'a, 'run, P: Selectable> Subsets<'a, 'run, P> {
    /// Runs `search` on the subsets of `instance`, unless even the whole set is too small.
    pub(super) fn search(
        instance: &'a P::Instance,
        rules: impl Into<Rules>,
        run: &'a mut Run<'run, P::Solution>,
        search: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<Conclusion, Stop> {
        let rules = rules.into();
        let subsolver = P::subsolver(instance, rules.solver.unwrap_or(SubsolverKind::Native));
        if subsolver.is_too_tight(&vec![false; subsolver.binaries()]) {
            return Ok(Conclusion::Proved);
        }
        search(&mut Self { instance, rules, subsolver, run }).map(|()| Conclusion::Unproved)
    }

    pub(super) fn binaries(&self) -> usize {
        self.subsolver.binaries()
    }

    pub(super) fn note(&mut self, name: &str, count: usize) {
        self.run.note(name, count as f64);
    }

    pub(super) fn rng(&mut self) -> &mut Rng {
        self.run.rng()
    }

    /// Random binaries: enough for a solution, times the oversize.
    pub(super) fn random(&mut self) -> Result<Priced, Stop> {
        self.run.spend()?;
        let mut members = self.repaired(Vec::new());
        let spare = ((self.rules.oversize - 1.0) * members.len() as f64).round() as usize;
        members.extend(self.draw(&mut self.others(&members), spare));
        self.evaluate(members, None)
    }

    pub(super) fn neighbour(&mut self, of: &Priced, size: Move) -> Result<Priced, Stop> {
        let members = self.moved(of, size);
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
            match self.better_neighbour(&current, size)? {
                Some(next) => (current, failures) = (next, 0),
                None => failures += 1,
            }
        }
        Ok(current)
    }

    /// Adds random binaries while the subset is too small, and offers its solution to the run.
    pub(super) fn price(&mut self, members: Vec<usize>) -> Result<Priced, Stop> {
        self.run.spend()?;
        let members = self.repaired(members);
        self.evaluate(members, None)
    }

    /// One random neighbour, if it beats `of`.
    fn better_neighbour(&mut self, of: &Priced, size: Move) -> Result<Option<Priced>, Stop> {
        let members = self.moved(of, size);
        self.run.spend()?;
        let members = self.repaired(members);
        if self.rules.screens && of.cost.is_finite() && !self.may_beat(&members, of)? {
            return Ok(None);
        }
        // Screening hides gains within the noise, so the run must not see them without it either.
        let to_beat = self.rules.selects.then_some(of);
        Ok(Some(self.evaluate(members, to_beat)?).filter(|it| it.beats(of)))
    }

    /// `other` has the optimum of its own members, so only a newcomer can bring a gain.
    fn may_beat(&mut self, members: &[usize], other: &Priced) -> Result<bool, Stop> {
        let is_new = |it: &usize| other.members.binary_search(it).is_err();
        let needed = match Vec::from_iter(members.iter().copied().filter(is_new))[..] {
            [] => return Ok(false),
            [newcomer] => Some(newcomer),
            _ => None,
        };
        let forbidden = self.forbidden(members);
        may_beat(&mut *self.subsolver, &forbidden, needed, other.cost, self.run)
    }

    fn moved(&mut self, from: &Priced, size: Move) -> Vec<usize> {
        let mut members = from.members.clone();
        let mut others = self.others(&members);
        let (drops, adds) = match size {
            Move::Small => [(1, 0), (0, 1)][self.rng().below(2)],
            Move::Medium => (1, 1),
            Move::Large(swaps) => (swaps, swaps),
        };
        self.draw(&mut members, drops);
        members.extend(self.draw(&mut others, adds));
        members
    }

    fn repaired(&mut self, mut members: Vec<usize>) -> Vec<usize> {
        let mut forbidden = self.forbidden(&members);
        let mut others = self.others(&members);
        while members.is_empty() || self.subsolver.is_too_tight(&forbidden) {
            let Some(added) = self.draw(&mut others, 1).pop() else { break };
            forbidden[added] = false;
            members.push(added);
        }
        members
    }

    /// Solves a subset, and offers its solution unless that fails `to_beat` another.
    fn evaluate(
        &mut self,
        mut members: Vec<usize>,
        to_beat: Option<&Priced>,
    ) -> Result<Priced, Stop> {
        members.sort_unstable();
        let Some((cost, solution)) = self.solve(&members)? else {
            return Ok(Priced { members, cost: f64::INFINITY });
        };
        if !self.rules.keeps_unused {
            members = self.subsolver.used(&solution);
        }
        let priced = Priced { members, cost };
        if to_beat.is_none_or(|it| priced.beats(it)) {
            self.run.offer(cost, solution)?;
        }
        Ok(priced)
    }

    fn solve(&mut self, members: &[usize]) -> Result<Option<(f64, P::Solution)>, Stop> {
        let forbidden = self.forbidden(members);
        let (result, mut inner) = self.run.watch(self.run.inner(None), |inner| {
            if self.rules.selects {
                self.subsolver.solve(&forbidden, None, inner).map(|()| inner.take_incumbent())
            } else {
                P::complete(self.instance, members, self.rules.solver, inner)
            }
        });
        // A subproblem that the time limit cuts short still hands in what it has.
        if let Some((cost, solution)) = inner.take_incumbent() {
            self.run.offer(cost, solution)?;
        }
        result.map_err(|stop| self.run.adopt(stop, &inner))
    }

    fn forbidden(&self, members: &[usize]) -> Vec<bool> {
        let mut forbidden = vec![true; self.binaries()];
        members.iter().for_each(|&member| forbidden[member] = false);
        forbidden
    }

    fn others(&self, members: &[usize]) -> Vec<usize> {
        let forbidden = self.forbidden(members);
        (0..self.binaries()).filter(|&binary| forbidden[binary]).collect()
    }

    /// Takes up to `count` random items out of `from`.
    fn draw(&mut self, from: &mut Vec<usize>, count: usize) -> Vec<usize> {
        (0..count.min(from.len())).map(|_| from.swap_remove(self.rng().below(from.len()))).collect()
    }
}
