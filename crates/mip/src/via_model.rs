//! A problem as the problem `mip`: the algorithms for any MIP, and the solution files of solvers.

use std::marker::PhantomData;

use matheur_core::abilities::Abilities;
use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::modelled::export;
use crate::problem::import;
use crate::{AnyMip, Formulated, Modelled, Point, Program};

/// Adds the files of the problem's model to its abilities, for `export` and for `verify` of a solver's solution.
pub fn with_model<P: Modelled>(abilities: Abilities<P>) -> Abilities<P> {
    abilities.with_model_files(export::<P>, import::<P>)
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
        let formulated = P::formulate(instance).map_err(|cause| run.fail(cause))?;
        let start = formulated.start(run)?;
        let Formulated { mut model, mut decode, parts, .. } = formulated;
        let meaning = model.meaning();
        model.set_meaning(|it| it);
        let mut program = Program::of(model, run.sense());
        program.parts = parts;
        run.relay(&mut |it: &Point| decode(&it.values), meaning, |inner| {
            if let Some((objective, point)) = start {
                inner.offer(objective, point)?;
            }
            A::solve(&program, parameters, inner)
        })
    }
}
