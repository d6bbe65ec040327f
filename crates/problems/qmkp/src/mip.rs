//! A whole formulation in a MIP solver.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_mip::{Column, Formulated, Modelled, Solver, ones_at};

use crate::formulation::{Formulation, build, chosen};
use crate::{Instance, Knapsacks, Solution};

parameters! {
    pub struct Choice {
        /// The model; the quadratic one needs SCIP.
        formulation: Formulation = "drlt1", Ours, Choice(&["quadratic", "fgw", "glov", "rlt1", "drlt1", "mdrlt1", "fgw-short", "rlt1-plain", "rlt1-bare"]);
        /// The MIP solver; the thesis used CPLEX.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
        /// Solve only the LP relaxation, which gives a bound; the solution is then greedy.
        relax: bool = false, Ours, Switch;
    }
}

/// The algorithm `mip`.
pub struct Mip;

impl<const MANY: bool> Algorithm<Knapsacks<MANY>> for Mip {
    const NAME: &'static str = "mip";
    const SUMMARY: &'static str =
        "A formulation of Rey's thesis in a MIP solver, with a relative gap of 0";
    const WORK: &'static str = "branch-and-bound nodes";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = Choice;

    fn solve(
        instance: &Instance,
        choice: &Choice,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let (model, packed) =
            build(instance, choice.formulation).map_err(|cause| run.fail(cause))?;
        if choice.relax {
            crate::thesis::offer_greedy(instance, run)?;
            let bound = choice.solver.relax(&model, run)?;
            run.prove_bound(bound);
            return Ok(Conclusion::Unproved);
        }
        choice.solver.prove(model, run, &mut |values| decode(instance, &packed, values))
    }
}

impl<const MANY: bool> Modelled for Knapsacks<MANY> {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let (model, packed) = build(instance, Formulation::Drlt1)?;
        let binaries = packed.clone();
        let encode = move |solution: &Solution| {
            let contents = solution.contents().into_iter().chain(std::iter::repeat(Vec::new()));
            binaries.iter().zip(contents).flat_map(|(own, items)| ones_at(own, &items)).collect()
        };
        let formulated = Formulated::new(model, move |values| decode(instance, &packed, values));
        Ok(formulated.with_encode(encode))
    }
}

fn decode(instance: &Instance, packed: &[Vec<Column>], values: &[f64]) -> Option<(f64, Solution)> {
    Some(instance.priced(&Vec::from_iter(packed.iter().map(|columns| chosen(columns, values)))))
}
