//! The end of a run, at which its claims are held against its incumbent.

use super::Run;
use crate::tolerance::{agree, margin};
use crate::{Conclusion, Facts, Outcome, Status, Stop};

impl<S> Run<'_, S> {
    /// Sums the run up, and refuses a bound or a proof that the incumbent contradicts.
    pub(crate) fn finish(
        mut self,
        result: Result<Conclusion, Stop>,
        facts: impl FnOnce(&S) -> Facts,
    ) -> Outcome {
        self.incumbent = self.passed_on.take().or(self.incumbent);
        let objective = self.incumbent.as_ref().map(|(objective, _)| *objective);
        let mut claims_proof = result == Ok(Conclusion::Proved) && self.stop.is_none();
        match (objective, self.bound) {
            (Some(objective), Some(bound)) if agree(objective, bound) => {
                let gap = self.sense.excess(objective, bound);
                if gap.abs() > margin(self.proof_tolerance, objective) {
                    // So small a miss may be rounding, which is no fault, but no proof either.
                    claims_proof = false;
                    self.bound = (gap > 0.0).then_some(bound);
                } else if claims_proof || gap < 0.0 {
                    self.bound = Some(objective);
                }
            }
            (Some(objective), Some(bound)) if self.sense.excess(objective, bound) < 0.0 => {
                self.reject(format!("a solution of {objective} beats the bound {bound}"));
            }
            (Some(objective), _) if claims_proof => {
                self.reject(format!("{objective} was called optimal, but no bound reaches it"));
            }
            _ => {}
        }
        let stop = self.halt(result.err().unwrap_or(Stop::Finished));
        let status = match (objective, claims_proof && !stop.is_fault()) {
            (Some(_), true) => Status::Optimal,
            (Some(_), false) => Status::Feasible,
            (None, true) => Status::Infeasible,
            (None, false) => Status::Unknown,
        };
        let bound = self.bound.filter(|_| status != Status::Infeasible && !stop.is_fault());
        let seconds = self.seconds();
        let mut facts = self.incumbent.map(|(_, solution)| facts(&solution)).unwrap_or_default();
        facts.extend(self.notes);
        Outcome {
            status,
            stop,
            seconds,
            error: self.error,
            objective,
            bound,
            work: self.work,
            facts,
        }
    }
}
