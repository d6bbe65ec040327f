//! What a problem gains by having a MIP model: `mip`, `export`, and the algorithms for any MIP.

use std::marker::PhantomData;

use matheur_core::{Algorithm, Conclusion, ModelFormat, Problem, Run, Stop, parameters};

use crate::{AnyMip, Decode, Model, Point, Program, Solver};

/// A model, and the way back from its columns to a solution.
pub struct Formulated<'a, S> {
    pub(crate) model: Model,
    pub(crate) decode: Box<Decode<'a, S>>,
}

impl<'a, S> Formulated<'a, S> {
    pub fn new(model: Model, decode: impl FnMut(&[f64]) -> Option<(f64, S)> + 'a) -> Self {
        Self { model, decode: Box::new(decode) }
    }
}

pub trait Modelled: Problem {
    /// Fails, with the cause, if the instance is too large.
    fn formulate(instance: &Self::Instance) -> Result<Formulated<'_, Self::Solution>, String>;
}

/// For [`Problem::export`].
pub fn export<P: Modelled>(instance: &P::Instance, format: ModelFormat) -> Option<String> {
    Some(P::formulate(instance).ok()?.model.write(P::sense(instance), format))
}

/// [`Problem::export`] and [`Problem::import`], for a problem that is [`Modelled`].
#[macro_export]
macro_rules! model_files {
    () => {
        fn export(instance: &Self::Instance, format: matheur_core::ModelFormat) -> Option<String> {
            $crate::export::<Self>(instance, format)
        }

        fn import(
            instance: &Self::Instance,
            text: &str,
        ) -> Option<Result<matheur_core::Imported<Self::Solution>, matheur_text::ReadError>> {
            $crate::import::<Self>(instance, text)
        }
    };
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
