//! Passes a solver's solutions and bounds on to the run.

use matheur_core::{Conclusion, Run, Stop};

use crate::{Decode, Model, proof};

/// What a solver's last status comes to.
pub(crate) enum Ending {
    Optimal,
    /// There is no solution, or none that beats the cutoff.
    Infeasible,
    /// The relaxation is, or the solver cannot tell that from infeasible.
    Unbounded,
    TimeLimit,
    NodeLimit,
    /// Any other status, by its name.
    Other(String),
}

pub(crate) struct Listener<'a, 'run, S> {
    pub(crate) run: &'a mut Run<'run, S>,
    decode: &'a mut Decode<'a, S>,
    cutoff: Option<f64>,
    /// See [`Model::set_meaning`].
    meaning: fn(f64) -> f64,
    bound_error: f64,
    /// Its work is then simplex iterations, and not nodes.
    pub(crate) counts_iterations: bool,
}

impl<'a, 'run, S> Listener<'a, 'run, S> {
    pub(crate) fn new(
        model: &Model,
        cutoff: Option<f64>,
        run: &'a mut Run<'run, S>,
        decode: &'a mut Decode<'a, S>,
    ) -> Self {
        Self {
            run,
            decode,
            cutoff,
            meaning: model.meaning(),
            bound_error: model.bound_error(),
            counts_iterations: model.is_light,
        }
    }

    /// Whether it has used up a budget of simplex iterations, which the solver does not enforce.
    pub(crate) fn has_spent_iterations(&self) -> bool {
        self.counts_iterations && self.run.work_left() == Some(0)
    }

    fn beats_cutoff(&self, value: f64) -> bool {
        self.cutoff.is_none_or(|cutoff| self.run.sense().excess(value, cutoff) < 0.0)
    }

    pub(crate) fn offer(&mut self, values: &[f64]) -> Result<(), Stop> {
        match (self.decode)(values) {
            Some((objective, solution)) if self.beats_cutoff(objective) => {
                self.run.offer(objective, solution)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn conclude(
        self,
        solver: &str,
        model: &Model,
        ending: Ending,
    ) -> Result<Conclusion, Stop> {
        match ending {
            Ending::Optimal if self.run.incumbent().is_none() && self.cutoff.is_none() => model
                .give_up(
                    format!("{solver} called a solution optimal that is not feasible"),
                    self.run,
                ),
            Ending::Optimal | Ending::Infeasible => Ok(Conclusion::Proved),
            Ending::Unbounded => Err(Stop::Unbounded),
            Ending::TimeLimit => Err(Stop::TimeLimit),
            Ending::NodeLimit => Err(Stop::WorkLimit),
            Ending::Other(status) => model.give_up(format!("{solver}: {status}"), self.run),
        }
    }

    pub(crate) fn bound(&mut self, bound: f64) {
        // Past the cutoff, a solver's bound says nothing of the solutions that it cut off.
        if bound.is_finite() && self.beats_cutoff(bound) {
            let bound = proof::safe(bound, self.bound_error, self.run.sense());
            self.run.prove_bound((self.meaning)(bound));
        }
    }
}
