//! Any MIP as the four searches of Cabrera-Guerrero et al. 2017 see it. They forbid its first-level
//! binaries, which in facility location are the paper's own.

use matheur_core::{Conclusion, Run, Stop};
use matheur_mip::{AnyMip, Column, Point, Program, Solver};

use super::structure::first_level;
use crate::subproblems::restriction::{Restrictable, Subsolver, SubsolverKind};

struct Restricted<'a> {
    program: &'a Program,
    binaries: Vec<Column>,
    solver: Solver,
}

impl Restrictable for AnyMip {
    const CHECK_WORK: u64 = 12;

    fn subsolver(program: &Program, kind: SubsolverKind) -> Box<dyn Subsolver<Point> + '_> {
        Box::new(Restricted {
            program,
            binaries: first_level(&program.model),
            solver: kind.mip_solver(),
        })
    }
}

impl Restricted<'_> {
    fn closed(&self, forbidden: &[bool]) -> impl Iterator<Item = Column> {
        self.binaries.iter().zip(forbidden).filter(|it| *it.1).map(|it| *it.0)
    }
}

impl Subsolver<Point> for Restricted<'_> {
    fn binaries(&self) -> usize {
        self.binaries.len()
    }

    fn used(&self, point: &Point) -> Vec<usize> {
        (0..self.binaries.len())
            .filter(|&it| self.binaries[it].value(&point.values) > 0.5)
            .collect()
    }

    /// Whether some row can no longer be met.
    fn is_too_tight(&self, forbidden: &[bool]) -> bool {
        let model = &self.program.model;
        let mut ranges = Vec::from_iter(model.columns().map(|it| model.range(it)));
        self.closed(forbidden).for_each(|it| ranges[it.index()] = (0.0, 0.0));
        model.rows().any(|(range, terms)| {
            let (mut least, mut most) = (0.0, 0.0);
            for (column, factor) in terms {
                let (low, high) = ranges[column.index()];
                (least, most) = (
                    least + (factor * low).min(factor * high),
                    most + (factor * low).max(factor * high),
                );
            }
            least > range.end() + 1e-4 || most < range.start() - 1e-4
        })
    }

    fn solve(
        &mut self,
        forbidden: &[bool],
        cutoff: Option<f64>,
        run: &mut Run<Point>,
    ) -> Result<(), Stop> {
        let mut model = self.program.model.clone();
        self.closed(forbidden).for_each(|it| model.narrow(it, 0.0..=0.0));
        let mut decode = |values: &[f64]| self.program.decode(values);
        if cutoff.is_some() || forbidden.contains(&true) {
            model.allow_giving_up();
            return self.solver.solve(&model, cutoff, run, &mut decode).map(drop);
        }
        // Without a solution here, the search calls the whole model infeasible.
        match self.solver.prove(model, run, &mut decode)? {
            Conclusion::Unproved if run.incumbent().is_none() => Err(Stop::Finished),
            _ => Ok(()),
        }
    }
}
