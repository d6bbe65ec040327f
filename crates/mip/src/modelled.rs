//! What a problem gains by having a MIP model: `mip`, `export`, and the algorithms for any MIP.

use std::marker::PhantomData;

use matheur_core::abilities::{Abilities, ModelFormat};
use matheur_core::{Algorithm, Conclusion, Problem, Run, Stop, parameters};

use crate::problem::import;
use crate::{AnyMip, Decode, Model, Point, Program, Solver};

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

/// Adds the files of the problem's model to its abilities, for `export` and for `verify` of a solver's solution.
pub fn with_model<P: Modelled>(abilities: Abilities<P>) -> Abilities<P> {
    abilities.with_model_files(export::<P>, import::<P>)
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

/// `A`, an algorithm for any MIP, on a problem's model.
pub struct ViaModel<A>(PhantomData<A>);

impl<P: Modelled, A: Algorithm<AnyMip>> Algorithm<P> for ViaModel<A> {
    const NAME: &'static str = A::NAME;
    const SUMMARY: &'static str = A::SUMMARY;
    const WORK: &'static str = A::WORK;
    const FINITE: bool = A::FINITE;
    const IS_ADAPTER: bool = true;
    type Parameters = A::Parameters;

    fn solve(
        instance: &P::Instance,
        parameters: &A::Parameters,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        let Formulated { mut model, mut decode } =
            P::formulate(instance).map_err(|cause| run.fail(cause))?;
        let meaning = model.meaning();
        model.set_meaning(|it| it);
        let program = Program::of(model, run.sense());
        run.relay(&mut |it: &Point| decode(&it.values), meaning, |inner| {
            A::solve(&program, parameters, inner)
        })
    }
}
