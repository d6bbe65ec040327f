//! Subproblems whose solutions are the problem's too. The runner hears of a better one at once, but the
//! algorithm's own incumbent changes only when it offers one. So watching never changes a search.

use super::{Referee, Run};
use crate::Stop;
use crate::tolerance::{ROUNDING, TIE, margin};

struct Watcher<'a, 'run, S> {
    outer: &'a mut Run<'run, S>,
}

impl<S: Clone> Referee<S> for Watcher<'_, '_, S> {
    // The outer run checks what it passes on.
    fn check(&self, _: &S, claimed: f64) -> Result<f64, String> {
        Ok(claimed)
    }

    fn incumbent(&mut self, _: f64, _: u64, objective: f64, solution: &S) {
        self.outer.pass_on(objective, solution);
    }

    fn bound(&mut self, _: f64, _: u64, _: f64) {}
}

impl<S> Run<'_, S> {
    /// Whether an offer takes the place of what was passed on. It does so even if it is only as good,
    /// since the algorithm decides among equal solutions.
    pub(super) fn supersedes_passed_on(&mut self, objective: f64) -> bool {
        let sense = self.sense;
        let is_matched = |(known, _): &mut (f64, S)| {
            sense.excess(objective, *known) <= margin(ROUNDING, objective)
        };
        self.passed_on.take_if(is_matched);
        self.passed_on.is_none()
    }
}

impl<S: Clone> Run<'_, S> {
    /// Gives `solve` an inner run of at most `max_work`, passes its solutions on as they come, and says
    /// whether it ended within that work. Its bound is taken too if the subproblem `is_whole`: no better
    /// solution lies outside it.
    pub fn delegate(
        &mut self,
        max_work: u64,
        is_whole: bool,
        solve: impl FnOnce(&mut Run<S>) -> Result<(), Stop>,
    ) -> Result<bool, Stop> {
        let (result, mut inner) = self.watch(self.inner(Some(max_work)), solve);
        if is_whole {
            self.proof_tolerance = self.proof_tolerance.max(inner.proof_tolerance);
            inner.bound.into_iter().for_each(|bound| self.prove_bound(bound));
        }
        if let Some((objective, solution)) = inner.take_incumbent() {
            self.offer(objective, solution)?;
        }
        match result {
            Ok(()) => Ok(true),
            Err(Stop::WorkLimit) => Ok(false),
            Err(stop) => Err(self.adopt(stop, &inner)),
        }
    }

    /// Lends `inner` to `solve`, and passes its solutions on as they come. Returns it with the result.
    pub fn watch<'b, T>(
        &mut self,
        inner: Run<'b, S>,
        solve: impl FnOnce(&mut Run<S>) -> T,
    ) -> (T, Run<'b, S>) {
        let mut watcher = Watcher { outer: self };
        let mut inner = Run { referee: Some(&mut watcher), ..inner };
        let result = solve(&mut inner);
        (result, Run { referee: None, ..inner })
    }

    /// A gain within a tie waits for the algorithm's offer. So does a
    /// solution that fails the checker, since the algorithm has not vouched for it.
    fn pass_on(&mut self, claimed: f64, solution: &S) {
        let (sense, seconds) = (self.sense, self.seconds());
        let best = self.passed_on.as_ref().or(self.incumbent.as_ref());
        let is_gain = |objective: f64| {
            best.is_none_or(|&(best, _)| sense.excess(objective, best) < -margin(TIE, best))
        };
        let Some(referee) = self.referee.as_mut().filter(|_| is_gain(claimed)) else { return };
        if let Ok(objective) = referee.check(solution, claimed)
            && is_gain(objective)
        {
            referee.incumbent(seconds, self.work, objective, solution);
            self.passed_on = Some((objective, solution.clone()));
        }
    }
}
