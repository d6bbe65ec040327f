//! The algorithm `mip`, which gives a problem's whole model to a solver.

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};

use crate::{Formulated, Modelled, Solver};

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
    type Parameters = (Choice, Start);

    fn solve(
        instance: &P::Instance,
        (choice, _): &(Choice, Start),
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        let formulated = P::formulate(instance).map_err(|cause| run.fail(cause))?;
        let start = formulated.start(run)?;
        let Formulated { mut model, mut decode, .. } = formulated;
        if let Some((_, point)) = start {
            model.start_from(point.values);
        }
        choice.solver.prove(model, run, &mut decode)
    }
}
