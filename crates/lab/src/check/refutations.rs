//! Proofs and bounds that another run's checked solution refutes.

use std::collections::BTreeMap;

use matheur_core::Sense;
use matheur_data::Answer;

use crate::Record;

struct Given {
    case: usize,
    algorithm: String,
    answer: Answer,
}

/// By the problem and the instance's content.
#[derive(Default)]
pub(super) struct Answers(BTreeMap<(String, String), (Sense, Vec<Given>)>);

impl Answers {
    pub(super) fn add(&mut self, case: usize, record: &Record, sense: Sense) {
        if record.stop.is_fault() {
            return;
        }
        let instance = (record.instance.problem.clone(), record.instance.content());
        let answer =
            Answer { status: record.status, objective: record.objective, bound: record.bound };
        let given = Given { case, algorithm: record.request.algorithm.clone(), answer };
        self.0.entry(instance).or_insert((sense, Vec::new())).1.push(given);
    }

    /// Each case that fails, with the cause.
    pub(super) fn refutations(&self) -> Vec<(usize, String)> {
        let mut refutations = Vec::new();
        for (sense, all) in self.0.values() {
            let solved = all.iter().filter_map(|it| Some((it.answer.objective?, &it.algorithm)));
            let best =
                solved.min_by(|(one, _), (other, _)| sense.excess(*one, *other).total_cmp(&0.0));
            let Some((best, finder)) = best else { continue };
            for Given { case, answer, .. } in all {
                let cause =
                    |claim| format!("{claim}, but {finder} has a checked solution of {best}");
                refutations
                    .extend(answer.refuted_claim(best, *sense).map(|claim| (*case, cause(claim))));
            }
        }
        refutations
    }
}
