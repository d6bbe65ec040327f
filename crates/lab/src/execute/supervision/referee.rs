//! Judging a program's lines in the order of their arrival.

use matheur_core::tolerance::{SOLVER, margin};
use matheur_core::{Check, Event, Facts, Outcome, Sense, Status, Stop};
use serde_json::Value;

use super::flooded;
use super::statement::{Claim, Statement};
use crate::program::transcript::{Ending, OutputLine, Transcript};

/// More lines in a row without a better solution or bound are a flood.
const MAX_IDLE_LINES: usize = 10_000;
/// A message shows so many characters of a solution.
const SHOWN: usize = 1000;
/// A best solution that comes after this share of the time limit gets a warning.
const LATE: f64 = 1.1;

/// It fails if the value has not the shape of a solution.
pub(crate) type Verify<'a> = &'a mut dyn FnMut(&Value) -> Result<Check, String>;

pub(crate) struct Referee<'a> {
    sense: Sense,
    target: Option<f64>,
    /// A solution of the problem, to show to a program that prints none.
    example: &'a str,
    verify: Verify<'a>,
    report: &'a mut dyn FnMut(Event),
    best: Option<f64>,
    best_at: Option<f64>,
    bound: Option<f64>,
    /// With the best objective at that time.
    claim: Option<(Claim, Option<f64>)>,
    work: u64,
    notes: Facts,
    idle_lines: usize,
    last_arrival: Option<f64>,
    /// When the line arrived that completed a proof.
    proved_at: Option<f64>,
    limit: Option<Stop>,
    /// The best solution as a message shows it, and any other objective that a model has for it.
    shown_best: Option<(String, Option<f64>)>,
}

impl<'a> Referee<'a> {
    pub(crate) fn new(
        sense: Sense,
        target: Option<f64>,
        example: &'a str,
        verify: Verify<'a>,
        report: &'a mut dyn FnMut(Event),
    ) -> Self {
        Self {
            sense,
            target,
            example,
            verify,
            report,
            best: None,
            best_at: None,
            bound: None,
            claim: None,
            work: 0,
            notes: Facts::new(),
            idle_lines: 0,
            last_arrival: None,
            proved_at: None,
            limit: None,
            shown_best: None,
        }
    }

    /// Checks one line, whether or not it claims to improve.
    pub(super) fn judge(&mut self, line: &OutputLine) -> Result<(), Ending> {
        let seconds = line.seconds;
        self.last_arrival = Some(seconds);
        let fault = |stop, cause: String| {
            (stop, Some(format!("line {} of its output: {cause}", line.number)))
        };
        let start = || String::from_iter(line.text.chars().take(60)).replace(char::is_control, " ");
        let rubbish = |cause: String| {
            fault(Stop::Failed, format!("`{}` is not a solution in JSON ({cause})", start()))
        };
        let statement = Statement::parse(&line.text)
            .map_err(|cause| rubbish(format!("{cause}; {}", self.sample())))?;
        self.work = self.work.max(statement.work.unwrap_or(0));
        self.notes.extend(statement.notes);
        self.limit = statement.limit.or(self.limit);
        let work = self.work;
        let reject = |cause: String, solution: Option<&String>| {
            if !statement.is_of_model {
                return fault(Stop::Rejected, cause);
            }
            let solution =
                solution.map(|shown| format!(". The solution is {shown}")).unwrap_or_default();
            (Stop::Rejected, Some(format!("the model and the checker disagree: {cause}{solution}")))
        };
        if let Some(solution) = &statement.solution {
            self.idle_lines += 1;
            let objective = ((self.verify)(solution).map_err(rubbish)?)
                .validate(statement.objective)
                .map_err(|cause| reject(cause, Some(&abridged(&solution.to_string()))))?;
            if self.best.is_none_or(|best| self.sense.excess(objective, best) < 0.0) {
                (self.best, self.best_at, self.idle_lines) = (Some(objective), Some(seconds), 0);
                let solution = serde_json::value::to_raw_value(solution)
                    .map_err(|it| rubbish(it.to_string()))?;
                self.shown_best = Some((abridged(solution.get()), statement.model_objective));
                (self.report)(Event::Incumbent { seconds, work, objective, solution });
            }
        }
        if let Some(bound) = statement.bound
            && self.bound.is_none_or(|known| self.sense.excess(bound, known) > 0.0)
        {
            (self.bound, self.idle_lines) = (Some(bound), 0);
            (self.report)(Event::Bound { seconds, work, bound });
        }
        self.claim = self.claim.or(statement.claim.map(|it| (it, self.best)));
        if let Some(cause) = self.contradiction() {
            return Err(reject(cause, self.shown_best.as_ref().map(|(shown, _)| shown)));
        }
        if matches!(self.status(), Status::Optimal | Status::Infeasible) {
            self.proved_at.get_or_insert(seconds);
        }
        match self.best.zip(self.target) {
            Some((best, target)) if self.sense.excess(best, target) <= 0.0 => {
                Err((Stop::Target, None))
            }
            _ if self.idle_lines > MAX_IDLE_LINES => {
                Err(flooded("10,000 lines without a better solution"))
            }
            _ => Ok(()),
        }
    }

    /// Judges the lines that are left, and gives the run's outcome with any warnings.
    pub(crate) fn conclude(mut self, transcript: &Transcript) -> (Outcome, Vec<String>) {
        let judged = (transcript.cut.clone().map_or(Ok(()), Err))
            .and_then(|()| transcript.lines.iter().try_for_each(|it| self.judge(it)));
        let (ending, seconds) = match judged {
            Err(ending) if transcript.stop != Stop::MemoryLimit || ending.0 == Stop::Rejected => {
                (ending, self.last_arrival)
            }
            _ => ((transcript.stop, None), self.proved_at),
        };
        let is_late = |seconds: Option<f64>, share: f64| {
            seconds.zip(transcript.limit).is_some_and(|(seconds, limit)| seconds > share * limit)
        };
        let is_silent = self.status() == Status::Unknown && self.bound.is_none();
        let failure = |stop, cause: &str| (stop, Some(cause.to_owned() + &transcript.error_tail));
        let (stop, error) = match ending.0 {
            Stop::Finished if let Some(status) = &transcript.death => {
                failure(Stop::Crashed, &format!("the program died ({status})"))
            }
            Stop::Finished if let Some(limit) = self.limit => (limit, None),
            Stop::Finished if is_silent => failure(
                Stop::Failed,
                &format!("it ended without printing a solution ({})", self.sample()),
            ),
            Stop::Finished
                if self.proved_at.is_none() && is_late(Some(transcript.seconds), 1.0) =>
            {
                (Stop::TimeLimit, None)
            }
            Stop::Killed if is_silent => failure(
                Stop::Failed,
                "it printed no solution within its time limit; it was too slow, or does not flush its output",
            ),
            _ => ending,
        };
        let status = match self.status() {
            Status::Optimal if stop.is_fault() => Status::Feasible,
            Status::Infeasible if stop.is_fault() => Status::Unknown,
            other => other,
        };
        // A solver's bound may pass its solution by its tolerance.
        let passed = self
            .best
            .filter(|&it| self.bound.is_some_and(|bound| self.sense.excess(bound, it) > 0.0));
        let bound = passed.or(self.bound).filter(|_| stop != Stop::Rejected);
        let seconds = seconds.unwrap_or(transcript.seconds);
        let mut warnings = self.warnings();
        if is_late(self.best_at, LATE) {
            warnings
                .push("handed in its best solution over a tenth of its time limit late".to_owned());
        }
        let (objective, work, facts) = (self.best, self.work, self.notes);
        (Outcome { status, stop, error, objective, bound, work, seconds, facts }, warnings)
    }

    fn sample(&self) -> String {
        format!("a line looks like {{\"objective\": 12, \"solution\": {}}}", self.example)
    }

    fn is_beyond(&self, value: f64, best: f64) -> bool {
        self.sense.excess(value, best) > margin(SOLVER, best)
    }

    fn contradiction(&self) -> Option<String> {
        let best = self.best?;
        match (self.bound, self.claim) {
            (Some(bound), _) if self.is_beyond(bound, best) => {
                Some(format!("its bound {bound} cuts off its own solution of {best}"))
            }
            (_, Some((Claim::Optimal, Some(earlier)))) if self.is_beyond(earlier, best) => {
                Some(format!("it called {earlier} optimal, and then found {best}"))
            }
            (_, Some((Claim::Infeasible, _))) => {
                Some("it called the instance infeasible, but has a solution".to_owned())
            }
            _ => None,
        }
    }

    /// A bound, if there is one, decides on optimality, since solvers call a small gap optimal.
    fn status(&self) -> Status {
        match (self.best, self.bound, self.claim.map(|it| it.0)) {
            (None, _, Some(Claim::Infeasible)) => Status::Infeasible,
            (None, ..) => Status::Unknown,
            (Some(best), Some(bound), _) if !self.is_beyond(best, bound) => Status::Optimal,
            (_, None, Some(Claim::Optimal)) => Status::Optimal,
            _ => Status::Feasible,
        }
    }

    fn warnings(&self) -> Vec<String> {
        let is_unproved =
            matches!(self.claim, Some((Claim::Optimal, _))) && self.status() == Status::Feasible;
        let warning = "claimed optimality with a bound that falls short, which is no proof; set the solver's gap to 0";
        let mut warnings = Vec::from_iter(is_unproved.then(|| warning.to_owned()));
        if let (Some(best), Some((solution, Some(modelled)))) = (self.best, &self.shown_best) {
            warnings.push(format!(
                "ended at a solution on which the model and the checker disagree: the model has {modelled}, and the checker \
                 {best}. Unless the model has a slack there, it is wrong. The solution is {solution}"
            ));
        }
        warnings
    }
}

fn abridged(text: &str) -> String {
    if text.len() <= SHOWN {
        text.to_owned()
    } else {
        format!("{}…", &text[..text.floor_char_boundary(SHOWN)])
    }
}
