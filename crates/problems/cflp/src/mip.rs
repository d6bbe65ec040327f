//! The formulations in an outside solver.

use std::rc::Rc;

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_mip::{Choice, Formulated, Modelled, Solver};

use crate::formulation::{Formulation, Shape, Sited, Variant};
use crate::{Cflp, Instance, Solution, Sscflp, Uflp};

/// The strong formulation with every site.
pub(crate) fn formulate<P: Variant<Solution: Sited>>(
    instance: &P::Instance,
) -> Formulated<'_, P::Solution> {
    let (data, shape) = P::modelled(instance);
    let (model, columns) = Formulation::new(data, shape, |_, _| true);
    let columns = Rc::new(columns);
    let shared = columns.clone();
    Formulated::new(model, move |values| columns.decode::<P>(data, values))
        .with_encode(move |solution| shared.encode(solution))
}

macro_rules! modelled {
    ($($problem:ty),*) => {$(
        impl Modelled for $problem {
            fn formulate(instance: &Instance) -> Result<Formulated<'_, Self::Solution>, String> {
                Ok(formulate::<Self>(instance))
            }
        }
    )*};
}

modelled!(Cflp, Sscflp, Uflp);

/// The algorithm `mip-weak`.
pub struct WeakMip;

impl Algorithm<Cflp> for WeakMip {
    const NAME: &'static str = "mip-weak";
    const SUMMARY: &'static str =
        "The weak formulation in a MIP solver, whose first LP is quick on large instances";
    const WORK: &'static str = "branch-and-bound nodes";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = Choice;

    fn solve(
        instance: &Instance,
        choice: &Choice,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let (model, columns) = Formulation::new(instance, Shape::Weak, |_, _| true);
        choice.solver().prove(model, run, &mut |values| columns.decode::<Cflp>(instance, values))
    }
}

/// Solves the model over the sites that are `available`.
pub(crate) fn solve<P: Variant>(
    solver: Solver,
    instance: &P::Instance,
    available: impl Fn(usize) -> bool,
    cutoff: Option<f64>,
    run: &mut Run<P::Solution>,
) -> Result<Conclusion, Stop> {
    let (data, shape) = P::modelled(instance);
    let (model, columns) = Formulation::new(data, shape, |site, _| available(site));
    if columns.opened.is_empty() {
        return Ok(Conclusion::Proved);
    }
    solver.solve(&model, cutoff, run, &mut |values| columns.decode::<P>(data, values))
}

/// The cheapest flows from the sites in `open`.
pub(crate) fn allocate(
    solver: Solver,
    instance: &Instance,
    open: &[usize],
    run: &mut Run<Solution>,
) -> Result<Option<(f64, Solution)>, Stop> {
    let (mut model, columns) =
        Formulation::new(instance, Shape::Split, |site, _| open.contains(&site));
    columns.opened.iter().for_each(|&(_, column)| model.fix(column, 1.0));
    solver.solve(&model, None, run, &mut |values| columns.decode::<Cflp>(instance, values))?;
    Ok(run.take_incumbent())
}
