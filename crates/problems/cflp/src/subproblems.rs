//! Facility location as the searches over restrictions and subsets see it: a binary is a site.

use matheur_core::{Run, Stop};
use matheur_search::subproblems::restriction::{Restrictable, Subsolver, SubsolverKind};
use matheur_search::subproblems::subset::Selectable;

use crate::exact::{BranchAndBound, Start};
use crate::{Cflp, Instance, Solution, greedy, mip};

impl Restrictable for Cflp {
    fn subsolver(instance: &Instance, kind: SubsolverKind) -> Box<dyn Subsolver<Solution> + '_> {
        Box::new(Sites {
            instance,
            capacity_needed: instance.capacity_needed(),
            kind,
            native: None,
        })
    }
}

impl Selectable for Cflp {
    fn complete(
        instance: &Instance,
        open: &[usize],
        solver: Option<SubsolverKind>,
        run: &mut Run<Solution>,
    ) -> Result<Option<(f64, Solution)>, Stop> {
        match solver {
            None => Ok(greedy::allocate(instance, open)),
            Some(SubsolverKind::Native) => Ok(instance.serve_from(open)),
            Some(SubsolverKind::Mip(solver)) => mip::allocate(solver, instance, open, run),
        }
    }
}

struct Sites<'a> {
    instance: &'a Instance,
    capacity_needed: f64,
    kind: SubsolverKind,
    /// Built when it is first needed.
    native: Option<BranchAndBound<'a>>,
}

impl Subsolver<Solution> for Sites<'_> {
    fn binaries(&self) -> usize {
        self.instance.sites()
    }

    fn used(&self, solution: &Solution) -> Vec<usize> {
        solution.open.clone()
    }

    fn is_too_tight(&self, forbidden: &[bool]) -> bool {
        self.instance.capacity_without(forbidden) < self.capacity_needed
    }

    fn solve(
        &mut self,
        forbidden: &[bool],
        cutoff: Option<f64>,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        let start = if cutoff.is_some() { Start::Warm } else { Start::Cold };
        match self.kind {
            SubsolverKind::Native => {
                let native = self.native.get_or_insert_with(|| BranchAndBound::new(self.instance));
                native.solve(forbidden, cutoff, start, run)
            }
            SubsolverKind::Mip(solver) => {
                let available = |site: usize| !forbidden[site];
                mip::solve::<Cflp>(solver, self.instance, available, cutoff, run).map(drop)
            }
        }
    }

    fn screen(
        &mut self,
        forbidden: &[bool],
        needed: Option<usize>,
        cutoff: f64,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        if self.kind != SubsolverKind::Native {
            return self.solve(forbidden, Some(cutoff), run);
        }
        let native = self.native.get_or_insert_with(|| BranchAndBound::new(self.instance));
        native.needed = needed;
        let result = native.solve(forbidden, Some(cutoff), Start::Warm, run);
        native.needed = None;
        result
    }
}
