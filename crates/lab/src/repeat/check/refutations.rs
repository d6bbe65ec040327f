//! Proofs and bounds that another run's checked solution refutes.

use std::collections::BTreeMap;

use matheur_core::{Outcome, Sense};

use crate::Record;

struct Given {
    case: usize,
    algorithm: String,
    outcome: Outcome,
}

/// By the problem and the instance's content.
#[derive(Default)]
pub(super) struct Answers(BTreeMap<(String, String), (Sense, Vec<Given>)>);

impl Answers {
    pub(super) fn add(&mut self, case: usize, record: &Record, sense: Sense) {
        if record.outcome.stop.is_fault() {
            return;
        }
        let instance = (record.instance.problem.clone(), record.instance.content());
        let given = Given {
            case,
            algorithm: record.request.algorithm.clone(),
            outcome: record.outcome.clone(),
        };
        self.0.entry(instance).or_insert((sense, Vec::new())).1.push(given);
    }

    /// Each case that fails, with the cause.
    pub(super) fn refutations(&self) -> Vec<(usize, String)> {
        let mut refutations = Vec::new();
        for (sense, all) in self.0.values() {
            let solved = all.iter().filter_map(|it| Some((it.outcome.objective?, &it.algorithm)));
            let best =
                solved.min_by(|(one, _), (other, _)| sense.excess(*one, *other).total_cmp(&0.0));
            let Some((best, finder)) = best else { continue };
            for Given { case, outcome, .. } in all {
                let cause =
                    |claim| format!("{claim}, but {finder} has a checked solution of {best}");
                refutations
                    .extend(outcome.refuted_claim(best, *sense).map(|claim| (*case, cause(claim))));
            }
        }
        refutations
    }
}
