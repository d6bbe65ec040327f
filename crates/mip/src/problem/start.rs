//! From some columns' values to a solution of the model, or to the row that rules them out.

use matheur_core::tolerance::SOLVER;
use matheur_core::{Fork, Run, Sense, Stop};

use super::{Point, Program, checker};
use crate::{Column, Decode, Formulated, Model, Solver};

/// Few columns are left open, so this is plenty.
const NODES: u64 = 200;

impl<S> Formulated<'_, S> {
    /// The run's incumbent as a solution of the model, with the model's objective.
    pub(crate) fn start(&self, run: &mut Run<S>) -> Result<Option<(f64, Point)>, Stop> {
        let Some((_, solution)) = run.incumbent() else { return Ok(None) };
        let given = self.encode.as_ref().map(|encode| encode(solution));
        let given = given.ok_or_else(|| run.fail("this problem's model takes no start"))?;
        let start = Program::of(self.model.clone(), run.sense()).complete(&given, run.fork());
        run.poll()?;
        start.map(Some).map_err(|cause| run.fail(cause))
    }
}

impl Program {
    /// The best solution that has these values in its integer columns. It fails, with the row, if the model rejects them.
    pub fn complete(&self, given: &[(Column, f64)], clock: Fork) -> Result<(f64, Point), String> {
        let reject = |cause: String| format!("the model rejects the start: {cause}");
        let mut model = self.model.clone();
        for &(column, value) in given {
            if let Some(cause) = checker::broken_column(self, column, value) {
                return Err(reject(cause));
            } else if model.is_integer(column) {
                model.narrow(column, value.round()..=value.round());
            }
        }
        let found = briefly(&model, clock.in_sense(self.sense), &mut |values| self.decode(values));
        let has_reals = given.iter().any(|&(column, _)| !model.is_integer(column));
        let violation =
            (has_reals || found.is_none()).then(|| self.violation(given, clock)).flatten();
        match (violation, found) {
            (None, Some(found)) => Ok(found),
            (cause, _) => {
                Err(reject(cause.unwrap_or("no solution was found that has its values".to_owned())))
            }
        }
    }

    /// What the checker finds in the values that break the rows least.
    fn violation(&self, given: &[(Column, f64)], clock: Fork) -> Option<String> {
        let mut elastic = Model::default();
        elastic.variables = self.model.clone().scaled(0.0).variables;
        given.iter().for_each(|&(column, value)| elastic.fix(column, value));
        for (range, terms) in self.model.rows() {
            let slacks =
                [1.0, -1.0].map(|sign| (elastic.continuous(1.0, 0.0..=f64::INFINITY), sign));
            elastic.row(range, terms.iter().copied().chain(slacks));
        }
        let mut price = |values: &[f64]| {
            Some((elastic.objective(values), values[..self.columns.len()].to_vec()))
        };
        let (slack, values) = briefly(&elastic, clock.in_sense(Sense::Minimise), &mut price)?;
        // The columns that were left open may break a set or an indicator needlessly.
        let is_open = slack <= SOLVER && given.len() < values.len();
        checker::check(self, &Point { values }).violations.into_iter().next().filter(|_| !is_open)
    }
}

/// The solver's best solution, however its search ends.
fn briefly<S>(model: &Model, clock: Fork, decode: &mut Decode<'_, S>) -> Option<(f64, S)> {
    let mut run = clock.start(Some(NODES));
    let _ = Solver::Highs.solve(model, None, &mut run, decode);
    run.take_incumbent()
}
