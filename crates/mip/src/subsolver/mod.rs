//! One model that is kept, and solved again and again under restrictions.

mod reduction;
mod relaxation;

use std::ops::RangeInclusive;

use matheur_core::tolerance::{self, SOLVER, TIE};
use matheur_core::{Conclusion, Run, Sense, Stop};

use crate::{Column, Model, Point, Program, Solver, Vertex};
use reduction::Reduction;
use relaxation::Relaxation;

/// Its range and its terms.
type Row = (RangeInclusive<f64>, Vec<(Column, f64)>);

/// What holds for one solve.
#[derive(Clone, Default)]
pub struct Restriction {
    /// Each narrows its column's own range.
    pub ranges: Vec<(Column, RangeInclusive<f64>)>,
    pub rows: Vec<Row>,
    /// Integer columns that may take any value.
    pub relaxed: Vec<Column>,
    /// A value for each column, from which the solver may start.
    pub start: Option<Point>,
    /// Only a better solution is sought.
    pub cutoff: Option<f64>,
}

pub struct MipSolver {
    program: Program,
    solver: Solver,
    /// It keeps its basis.
    relaxation: Option<Relaxation>,
}

impl MipSolver {
    pub fn new(program: Program, solver: Solver) -> Self {
        Self { program, solver, relaxation: None }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Offers its solutions to `run`, whose work is then nodes. A proof without one says that there is none, or no better one.
    pub fn solve(
        &self,
        restriction: &Restriction,
        run: &mut Run<Point>,
    ) -> Result<Conclusion, Stop> {
        let Program { sense, .. } = self.program;
        // HiGHS takes a cutoff only when it minimises.
        let model = self.restricted(restriction).scaled(sense.excess(1.0, 0.0));
        let Some(reduction) = Reduction::of(&model) else { return Ok(Conclusion::Proved) };
        let cutoff = restriction
            .cutoff
            .map(|cutoff| sense.excess(cutoff, 0.0))
            .filter(|&cutoff| cutoff < f64::INFINITY);
        if cutoff == Some(f64::NEG_INFINITY) {
            return Ok(Conclusion::Proved);
        }
        let cutoff = cutoff.map(tolerance::cutoff);
        let mut inner = run.fork().in_sense(Sense::Minimise).start(run.work_left());
        *inner.rng() = run.rng().clone();
        let result = self.solver.solve(&reduction.model, cutoff, &mut inner, &mut |values| {
            let values = model.settled(&reduction.expanded(values), Sense::Minimise)?;
            Some((model.objective(&values), values))
        });
        let is_proved = inner.completed() == Conclusion::Proved && !model.is_delicate();
        run.count_work(run.work() + inner.work());
        if let Some(bound) = inner.bound().filter(|_| !model.is_delicate()) {
            run.prove_bound(sense.excess(bound, 0.0));
        }
        if let Some((cost, mut values)) = inner.take_incumbent() {
            values.truncate(self.program.columns().len());
            run.offer(sense.excess(cost, 0.0), Point { values })?;
        }
        let conclusion = result.map_err(|stop| run.adopt(stop, &inner))?;
        Ok(if is_proved { conclusion } else { Conclusion::Unproved })
    }

    /// The optimum of the LP relaxation, by HiGHS, which starts from the last one's basis. None if it is infeasible.
    pub fn relax<S>(
        &mut self,
        restriction: &Restriction,
        run: &mut Run<S>,
    ) -> Result<Option<Vertex>, Stop> {
        let Program { model, sense, .. } = &self.program;
        let mut ranges: Vec<(f64, f64)> =
            model.columns().map(|column| model.range(column)).collect();
        for (column, range) in &restriction.ranges {
            let (low, high) = ranges[column.index()];
            ranges[column.index()] = (low.max(*range.start()), high.min(*range.end()));
        }
        if ranges.iter().any(|(low, high)| low > high) {
            return Ok(None);
        }
        let relaxation = self.relaxation.take().map_or_else(|| Relaxation::new(model, *sense), Ok);
        let relaxation = self.relaxation.insert(relaxation.map_err(|cause| run.fail(cause))?);
        relaxation.solve(ranges, &restriction.rows, run)
    }

    fn restricted(&self, restriction: &Restriction) -> Model {
        let mut model = self.program.model.clone();
        restriction.relaxed.iter().for_each(|&column| model.relax(column));
        for &(column, ref range) in &restriction.ranges {
            let (low, high) = model.range(column);
            let (low, high) = (low.max(*range.start()), high.min(*range.end()));
            // A value that a solver gave may miss its bound or its whole number by a tolerance.
            let range = if model.is_integer(column) {
                (low - 10.0 * SOLVER).ceil()..=(high + 10.0 * SOLVER).floor()
            } else if low > high && low - high <= TIE {
                high..=high
            } else {
                low..=high
            };
            model.narrow(column, range);
        }
        for (range, terms) in &restriction.rows {
            model.row(range.clone(), terms.iter().copied());
        }
        if let Some(start) = &restriction.start {
            model.start_from(self.program.values_of(start));
        }
        model
    }
}
