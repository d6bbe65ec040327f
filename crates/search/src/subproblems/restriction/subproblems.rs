//! Drawing and solving subproblems: the bookkeeping that the four searches share.
//!
//! Two shortcuts save time. Answers are remembered. And a subproblem that matters only if it beats
//! some value is first screened with that value as a cutoff; if it passes, it is solved again
//! without one. A cutoff thus never picks among equal optima, and cannot change a search's steps.

use std::collections::HashMap;

use matheur_core::{Conclusion, Run, Sense, Stop};

use super::screening::{may_beat, noise};
use super::space::{Forbidden, Space};
use super::{Neighbourhood, Restrictable, Sizing, Subsolver, WhenFull};

/// The memory of answers is emptied when its keys reach this size.
const MEMORY_BYTES: usize = 16 << 20;

/// A subproblem with its optimum.
#[derive(Clone, Debug)]
pub(super) struct Solved {
    pub(super) forbidden: Forbidden,
    pub(super) objective: f64,
    /// The binaries that are 1, ascending.
    pub(super) used: Vec<usize>,
}

enum Answer {
    Optimum(Solved),
    Infeasible,
    CannotBeat(f64),
}

pub(super) struct Subproblems<'a, 'run, S> {
    subsolver: Box<dyn Subsolver<S> + 'a>,
    run: &'a mut Run<'run, S>,
    space: Space,
    shortcuts: bool,
    answers: HashMap<Forbidden, Answer>,
    best: Option<f64>,
}

impl<'a, 'run, S: Clone> Subproblems<'a, 'run, S> {
    /// Runs `search` on the subproblems of `instance` until the budget ends.
    pub(super) fn search<P: Restrictable<Solution = S>>(
        instance: &'a P::Instance,
        sizing: &Sizing,
        run: &'a mut Run<'run, S>,
        search: impl FnOnce(&mut Self) -> Result<Conclusion, Stop>,
    ) -> Result<Conclusion, Stop> {
        let subsolver = P::subsolver(instance, sizing.subsolver);
        if subsolver.is_too_tight(&vec![false; subsolver.binaries()]) {
            return Ok(Conclusion::Proved);
        }
        let space = Space::new(subsolver.binaries(), sizing.available);
        let (shortcuts, answers) = (sizing.shortcuts, HashMap::new());
        match search(&mut Self { subsolver, run, space, shortcuts, answers, best: None }) {
            Err(Stop::Finished) => Ok(Conclusion::Proved),
            other => other,
        }
    }

    /// The best objective of any subproblem so far.
    pub(super) fn best(&self) -> Option<f64> {
        self.best
    }

    /// Whether `objective` is better than `other` by more than noise.
    pub(super) fn beats(&self, objective: f64, other: Option<f64>) -> bool {
        other.is_none_or(|other| self.sense().excess(objective, other) < -noise(other))
    }

    /// The paper's `selectBinaryVariablesRandomly`, with repair.
    pub(super) fn random(&mut self) -> Forbidden {
        self.draw(&[], 0)
    }

    /// A random subproblem that has a solution.
    pub(super) fn random_start(&mut self, rule: &Neighbourhood) -> Result<Solved, Stop> {
        loop {
            let forbidden = self.random();
            // A start without neighbours ends its search at once, so it matters only as a new best.
            let is_dead_end =
                self.shortcuts && rule.when_full == WhenFull::None && self.needs_all(&forbidden);
            if let Some(solved) = self.solve(forbidden, self.best.filter(|_| is_dead_end))? {
                return Ok(solved);
            }
        }
    }

    /// Whether the quick test shows that every solution uses all available binaries.
    fn needs_all(&self, forbidden: &[bool]) -> bool {
        let mut fewer = forbidden.to_vec();
        (0..forbidden.len()).filter(|&binary| !forbidden[binary]).all(|binary| {
            fewer[binary] = true;
            let is_needed = self.subsolver.is_too_tight(&fewer);
            fewer[binary] = false;
            is_needed
        })
    }

    /// The random neighbours of one iteration.
    pub(super) fn neighbours(&mut self, current: &Solved, rule: &Neighbourhood) -> Vec<Forbidden> {
        if rule.when_full == WhenFull::None && !self.space.has_neighbours(&current.used) {
            return Vec::new();
        }
        let spare = usize::from(rule.when_full == WhenFull::OneMore);
        (0..rule.neighbours).map(|_| self.draw(&current.used, spare)).collect()
    }

    /// The subproblem's optimum, if it beats `to_beat`. A new best solution goes to the run.
    pub(super) fn solve(
        &mut self,
        forbidden: Forbidden,
        to_beat: Option<f64>,
    ) -> Result<Option<Solved>, Stop> {
        self.run.spend()?;
        let answer = match (self.answers.remove(&forbidden), to_beat) {
            (Some(known @ (Answer::Optimum(_) | Answer::Infeasible)), _) => known,
            (Some(Answer::CannotBeat(known)), Some(value))
                if self.sense().excess(value, known) <= 0.0 =>
            {
                Answer::CannotBeat(known)
            }
            (_, Some(value)) if self.shortcuts && !self.may_beat(&forbidden, value)? => {
                Answer::CannotBeat(value)
            }
            _ => self.optimum(&forbidden)?,
        };
        // The quick test can miss that a subproblem has no solution, and then perhaps none of this size has.
        if matches!(answer, Answer::Infeasible) && self.best.is_none() {
            if !forbidden.contains(&true) {
                return Err(Stop::Finished);
            }
            self.space.widen();
        }
        let solved = match &answer {
            Answer::Optimum(it) if self.beats(it.objective, to_beat) => Some(it.clone()),
            _ => None,
        };
        if self.shortcuts {
            if self.answers.len() * (forbidden.len() + 100) > MEMORY_BYTES {
                self.answers.clear();
            }
            self.answers.insert(forbidden, answer);
        }
        Ok(solved)
    }

    fn may_beat(&mut self, forbidden: &[bool], value: f64) -> Result<bool, Stop> {
        may_beat(&mut *self.subsolver, forbidden, None, value, self.run)
    }

    fn optimum(&mut self, forbidden: &[bool]) -> Result<Answer, Stop> {
        let solve = |inner: &mut Run<S>| self.subsolver.solve(forbidden, None, inner);
        let (result, mut inner) = self.run.watch(self.run.inner(None), solve);
        let mut answer = Answer::Infeasible;
        // A subproblem that the time limit cuts short still hands in what it has.
        if let Some((objective, solution)) = inner.take_incumbent() {
            let used = self.subsolver.used(&solution);
            answer = Answer::Optimum(Solved { forbidden: forbidden.to_vec(), objective, used });
            if self.beats(objective, self.best) {
                self.best = Some(objective);
                self.run.offer(objective, solution)?;
            }
        }
        result.map(|()| answer).map_err(|stop| self.run.adopt(stop, &inner))
    }

    fn draw(&mut self, used: &[usize], spare: usize) -> Forbidden {
        self.space.draw(used, spare, self.run.rng(), |it| self.subsolver.is_too_tight(it))
    }

    fn sense(&self) -> Sense {
        self.run.sense()
    }
}
