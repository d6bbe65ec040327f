//! A problem's MIP model, and the algorithm `mip`.

use matheur_core::abilities::ModelFormat;
use matheur_core::{Algorithm, Conclusion, Problem, Run, Stop, parameters};

use crate::{Decode, Model, Solver};

/// A model, and the way back from its columns to a solution.
pub struct Formulated<'a, S> {
    pub model: Model,
    /// It gives the objective and the solution that these values of the columns stand for.
    pub decode: Box<Decode<'a, S>>,
}

impl<'a, S> Formulated<'a, S> {
    pub fn new(model: Model, decode: impl FnMut(&[f64]) -> Option<(f64, S)> + 'a) -> Self {
        Self { model, decode: Box::new(decode) }
    }
}

/// A problem with a MIP model.
pub trait Modelled: Problem {
    /// Fails, with the cause, if the instance is too large.
    fn formulate(instance: &Self::Instance) -> Result<Formulated<'_, Self::Solution>, String>;
}

pub(crate) fn export<P: Modelled>(instance: &P::Instance, format: ModelFormat) -> Option<String> {
    Some(P::formulate(instance).ok()?.model.write(P::abilities().sense(instance), format))
}

parameters! {
    pub struct Choice {
        /// The MIP solver.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
    }
}

impl Choice {
    pub fn solver(&self) -> Solver {
        self.solver
    }
}

/// The algorithm `mip`.
pub struct Mip;

impl<P: Modelled> Algorithm<P> for Mip {
    const NAME: &'static str = "mip";
    const SUMMARY: &'static str = "The full model in a MIP solver, with a relative gap of 0";
    const WORK: &'static str = "branch-and-bound nodes; with cones, master problems";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = Choice;

    fn solve(
        instance: &P::Instance,
        choice: &Choice,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        let Formulated { model, mut decode } =
            P::formulate(instance).map_err(|cause| run.fail(cause))?;
        choice.solver.prove(model, run, &mut decode)
    }
}
