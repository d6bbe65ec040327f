//! The run context: clock, work counter, random numbers and incumbent.

use std::time::Instant;

use serde::{Deserialize, Serialize};

mod finish;
mod relay;
mod subproblem;

use crate::tolerance::{SOLVER, TIE, agree};
use crate::{Conclusion, Facts, Rng, Sense, Stop};

/// When a run must end. Whichever limit is met first counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Budget {
    pub seconds: Option<f64>,
    /// In the algorithm's own unit.
    pub work: Option<u64>,
}

/// The runner's side of a run: it checks solutions and hears of progress.
pub(crate) trait Referee<S> {
    /// The true objective, or what is wrong.
    fn check(&self, solution: &S, claimed: f64) -> Result<f64, String>;
    fn incumbent(&mut self, seconds: f64, work: u64, objective: f64, solution: &S);
    fn bound(&mut self, seconds: f64, work: u64, bound: f64);
    /// Why it wants no more solutions.
    fn stop(&self) -> Option<Stop> {
        None
    }
}

/// The clock and limits of a run, from which any thread can start inner runs.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    sense: Sense,
    seconds: Option<f64>,
    started: Instant,
    threads: usize,
    is_interrupted: fn() -> bool,
}

impl Fork {
    /// For subproblems whose objective is another.
    #[must_use]
    pub fn in_sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// See [`Run::inner`].
    pub fn start<'a, S>(self, max_work: Option<u64>) -> Run<'a, S> {
        let budget = Budget { seconds: self.seconds, work: max_work };
        let Self { started, threads, is_interrupted, .. } = self;
        Run { started, threads, is_interrupted, ..Run::new(self.sense, budget, 0) }
    }
}

/// An algorithm's only link to the world, for solutions of type `S`.
pub struct Run<'a, S> {
    sense: Sense,
    budget: Budget,
    threads: usize,
    target: Option<f64>,
    started: Instant,
    work: u64,
    rng: Rng,
    incumbent: Option<(f64, S)>,
    /// A subproblem's solution that the referee has, while the algorithm has yet to offer one as good.
    passed_on: Option<(f64, S)>,
    bound: Option<f64>,
    /// The share of the objective by which a proof's bound may miss it.
    proof_tolerance: f64,
    next_bound_report: u64,
    /// Once set, every call reports it, so an algorithm cannot carry on past its end.
    stop: Option<Stop>,
    error: Option<String>,
    notes: Facts,
    is_interrupted: fn() -> bool,
    referee: Option<&'a mut dyn Referee<S>>,
}

impl<'a, S> Run<'a, S> {
    /// A run that nobody checks or watches, for tests and benchmarks.
    pub fn new(sense: Sense, budget: Budget, seed: u64) -> Self {
        Self {
            sense,
            budget,
            threads: 1,
            target: None,
            started: Instant::now(),
            work: 0,
            rng: Rng::new(seed),
            incumbent: None,
            passed_on: None,
            bound: None,
            proof_tolerance: TIE,
            next_bound_report: 0,
            stop: None,
            error: None,
            notes: Facts::new(),
            is_interrupted: || false,
            referee: None,
        }
    }

    pub(crate) fn refereed(self, referee: &'a mut dyn Referee<S>, target: Option<f64>) -> Self {
        Self { referee: Some(referee), target, ..self }
    }

    pub fn on_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// For a run with no runner to kill it: each poll of it and of its inner runs asks `is_interrupted`.
    pub fn interruptible(self, is_interrupted: fn() -> bool) -> Self {
        Self { is_interrupted, ..self }
    }

    /// A run for a subproblem. It shares the clock, counts its own work, and keeps its solutions
    /// to itself unless it is [watched](Self::watch). Its seed is fixed, so that a subproblem always
    /// has the same answer.
    pub fn inner<'b>(&self, max_work: Option<u64>) -> Run<'b, S> {
        self.fork().start(max_work)
    }

    /// For subproblems with solutions of another type, or on other threads.
    pub fn fork(&self) -> Fork {
        let Self { sense, started, threads, is_interrupted, .. } = *self;
        Fork { sense, seconds: self.budget.seconds, started, threads, is_interrupted }
    }

    /// Makes an inner run stop, with [`Stop::Target`], at a solution as good as `objective`.
    pub fn until(self, objective: f64) -> Self {
        Self { target: Some(objective), ..self }
    }

    /// Takes over the reason for which an inner run ended.
    pub fn adopt<T>(&mut self, stop: Stop, inner: &Run<T>) -> Stop {
        self.error = self.error.take().or_else(|| inner.error.clone());
        self.halt(stop)
    }

    pub fn sense(&self) -> Sense {
        self.sense
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The only random numbers that an algorithm may use.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// Fails when the run must end. Call it often in long steps.
    pub fn poll(&mut self) -> Result<(), Stop> {
        if self.seconds_left() == Some(0.0) {
            self.halt(Stop::TimeLimit);
        } else if (self.is_interrupted)() {
            self.halt(Stop::Interrupted);
        }
        self.stop.map_or(Ok(()), Err)
    }

    /// Pays for one unit of work, before doing it.
    pub fn spend(&mut self) -> Result<(), Stop> {
        if self.work_left() == Some(0) {
            self.halt(Stop::WorkLimit);
        }
        self.poll()?;
        self.work += 1;
        Ok(())
    }

    /// Records the total work of an outside solver, which enforces [`Self::work_left`] itself.
    pub fn count_work(&mut self, total: u64) {
        if total > self.work {
            self.work = total;
            // So that a run which is killed has its work on record, though its bound stood still.
            self.report_bound();
        }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn work_left(&self) -> Option<u64> {
        self.budget.work.map(|limit| limit.saturating_sub(self.work))
    }

    /// For an outside solver's own time limit. A search that decides by it no longer repeats.
    pub fn seconds_left(&self) -> Option<f64> {
        self.budget.seconds.map(|limit| (limit - self.seconds()).max(0.0))
    }

    /// Hands in a solution with the objective that the algorithm believes it has. One that claims
    /// to beat the incumbent goes to the checker, and ends the run if the checker disagrees.
    pub fn offer(&mut self, claimed: f64, solution: S) -> Result<(), Stop> {
        if let Some(stop) = self.stop.filter(|&stop| stop.is_fault() || stop == Stop::Target) {
            return Err(stop);
        }
        if !self.improves(claimed) {
            return Ok(());
        }
        let seconds = self.seconds();
        let checked = self.referee.as_ref().map(|referee| referee.check(&solution, claimed));
        let objective = checked.unwrap_or(Ok(claimed)).map_err(|cause| self.reject(cause))?;
        if self.improves(objective) {
            if self.supersedes_passed_on(objective)
                && let Some(referee) = &mut self.referee
            {
                referee.incumbent(seconds, self.work, objective, &solution);
            }
            self.incumbent = Some((objective, solution));
            if let Some(stop) = self.referee.as_ref().and_then(|referee| referee.stop()) {
                return Err(self.halt(stop));
            }
            if self.target.is_some_and(|target| self.sense.excess(objective, target) <= 0.0) {
                return Err(self.halt(Stop::Target));
            }
        }
        Ok(())
    }

    /// Reports a proven bound on the optimum.
    pub fn prove_bound(&mut self, bound: f64) {
        let is_tighter = self.bound.is_none_or(|known| self.sense.excess(bound, known) > 0.0);
        if !bound.is_finite() || !is_tighter {
            return;
        }
        self.bound = Some(bound);
        self.report_bound();
    }

    /// Says that its bounds come from a MIP solver, and so hold only to the solver's tolerance.
    pub fn rely_on_solver(&mut self) {
        self.proof_tolerance = SOLVER;
    }

    /// Keeps a figure of the search itself among the run's facts. The last of each name stands.
    pub fn note(&mut self, name: &str, value: f64) {
        self.notes.insert(name.to_owned(), value);
    }

    /// Concludes a complete search, whose bound is then the incumbent's objective.
    pub fn exhausted(&mut self) -> Conclusion {
        if let Some(&(objective, _)) = self.incumbent.as_ref() {
            self.prove_bound(objective);
        }
        Conclusion::Proved
    }

    /// Ends the run with an error of the algorithm or its solver.
    pub fn fail(&mut self, cause: impl Into<String>) -> Stop {
        self.error.get_or_insert(cause.into());
        self.halt(Stop::Failed)
    }

    /// Ends the run for a cause that is not the algorithm's, such as a licence's refusal.
    pub fn postpone(&mut self, cause: impl Into<String>) -> Stop {
        self.error.get_or_insert(cause.into());
        self.halt(Stop::Postponed)
    }

    /// The cause of its fault, if it has one.
    pub fn error(&self) -> Option<&str> {
        self.error.as_deref()
    }

    /// The best solution so far, with its objective.
    pub fn incumbent(&self) -> Option<&(f64, S)> {
        self.incumbent.as_ref()
    }

    pub fn take_incumbent(&mut self) -> Option<(f64, S)> {
        self.incumbent.take()
    }

    /// The tightest bound that was reported.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// Whether the bound reaches the incumbent, as far as a solver can tell.
    pub fn is_closed(&self) -> bool {
        self.incumbent
            .as_ref()
            .zip(self.bound)
            .is_some_and(|((best, _), bound)| agree(*best, bound))
    }

    /// Concludes a search that a solver completed. Its optimum may have leant on its tolerances.
    pub fn completed(&self) -> Conclusion {
        let is_proved = self.is_closed() || self.incumbent.is_none();
        if is_proved { Conclusion::Proved } else { Conclusion::Unproved }
    }

    /// Thinned by work, not time, so that the trace is short and the same on every machine.
    fn report_bound(&mut self) {
        let Some(bound) = self.bound.filter(|_| self.work >= self.next_bound_report) else {
            return;
        };
        self.next_bound_report = self.work + self.work / 16;
        let seconds = self.seconds();
        if let Some(referee) = &mut self.referee {
            referee.bound(seconds, self.work, bound);
        }
    }

    fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn improves(&self, objective: f64) -> bool {
        // NaN goes on to the checker, which rejects it.
        objective.is_nan()
            || self
                .incumbent
                .as_ref()
                .is_none_or(|(best, _)| self.sense.excess(objective, *best) < 0.0)
    }

    fn reject(&mut self, cause: String) -> Stop {
        self.error.get_or_insert(cause);
        self.halt(Stop::Rejected)
    }

    /// The first reason stands, unless a fault follows it.
    fn halt(&mut self, stop: Stop) -> Stop {
        let standing = self.stop.filter(|first| first.is_fault() || !stop.is_fault());
        *self.stop.insert(standing.unwrap_or(stop))
    }
}
