//! Facility location as the corridor method sees it. Every problem is guided by the relaxation of
//! the plain one, which is a relaxation of them all.

use matheur_core::{Run, Stop};
use matheur_search::subproblems::corridor::{Guide, Guided, Hamming};
use matheur_search::subproblems::restriction::SubsolverKind;

use crate::exact::{self, Ascent, Start};
use crate::formulation::{Formulation, Variant};
use crate::robust::{BoxCflp, EllipsoidCflp, Uncertain};
use crate::{Assignment, Cflp, Instance, Solution, Sscflp, single};

type Explore<'a, S> = Box<dyn FnMut(&Hamming, &mut Run<S>) -> Result<(), Stop> + 'a>;

struct Lagrangian<'a, S> {
    ascent: Ascent<'a>,
    explore: Explore<'a, S>,
}

impl<S> Guide<S> for Lagrangian<'_, S> {
    fn centre(&mut self, steps: usize, incumbent: Option<f64>) -> Vec<bool> {
        self.ascent.advance(steps, incumbent.unwrap_or(f64::INFINITY))
    }

    fn explore(&mut self, corridor: &Hamming, run: &mut Run<S>) -> Result<(), Stop> {
        (self.explore)(corridor, run)
    }
}

/// With a MIP solver in the corridors, unless there is a `native` solver.
fn guide<'a, P: Variant>(
    instance: &'a P::Instance,
    kind: SubsolverKind,
    native: Option<Explore<'a, P::Solution>>,
) -> Box<dyn Guide<P::Solution> + 'a> {
    let (data, shape) = P::modelled(instance);
    let mip = move |corridor: &Hamming, run: &mut Run<P::Solution>| {
        let (mut model, columns) = Formulation::new(data, shape, |_, _| true);
        corridor.confine(&mut model, columns.opened.iter().map(|it| it.1));
        kind.mip_solver()
            .solve(&model, None, run, &mut |values| columns.decode::<P>(data, values))
            .map(drop)
    };
    Box::new(Lagrangian { ascent: Ascent::new(data), explore: native.unwrap_or(Box::new(mip)) })
}

impl Guided for Cflp {
    fn guide(instance: &Instance, kind: SubsolverKind) -> Box<dyn Guide<Solution> + '_> {
        let native = (kind == SubsolverKind::Native).then(|| -> Explore<Solution> {
            let (mut solver, forbidden) =
                (exact::BranchAndBound::new(instance), vec![false; instance.sites()]);
            Box::new(move |corridor, run| {
                solver.corridor = Some(corridor.clone());
                solver.solve(&forbidden, None, Start::Warm, run)
            })
        });
        guide::<Self>(instance, kind, native)
    }
}

impl Guided for Sscflp {
    fn guide(instance: &Instance, kind: SubsolverKind) -> Box<dyn Guide<Assignment> + '_> {
        let native = (kind == SubsolverKind::Native).then(|| -> Explore<Assignment> {
            Box::new(|corridor, run| single::solve(instance, Some(corridor.clone()), run))
        });
        guide::<Self>(instance, kind, native)
    }
}

impl Guided for BoxCflp {
    fn guide(instance: &Uncertain, kind: SubsolverKind) -> Box<dyn Guide<Solution> + '_> {
        Cflp::guide(instance.worst_case(), kind)
    }
}

/// No native solver takes its cones.
impl Guided for EllipsoidCflp {
    fn guide(instance: &Uncertain, kind: SubsolverKind) -> Box<dyn Guide<Solution> + '_> {
        guide::<Self>(instance, kind, None)
    }
}
