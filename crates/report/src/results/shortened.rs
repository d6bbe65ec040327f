//! A study as it stood at a shorter limit, from its traces.

use matheur_core::tolerance::{SOLVER, margin};
use matheur_core::{Budget, Status, Stop};
use matheur_lab::LabError;
use matheur_text::Argument;

use super::stored::budget_in_words;
use super::{Results, Run};

impl Results {
    /// Forgets what each run did after this limit. It fails if the limit is longer than a run's own.
    pub fn shorten(&mut self, limit: Budget) -> Result<(), LabError> {
        if limit == Budget::default() {
            return Ok(());
        }
        for (place, variant) in self.variants.iter_mut().enumerate() {
            let Some(planned) = &mut variant.planned else { continue };
            let Budget { seconds, work } = planned.budget;
            let refusal = |name: &str, cause: String| {
                Err(LabError::Invalid(format!(
                    "`{}` cannot be applied to {}, {cause}",
                    Argument(name),
                    variant.label
                )))
            };
            let own = self.groups.iter().filter(|group| group.variant == place);
            let counts_work = own.flat_map(|group| &group.runs).any(|run| run.work > Some(0));
            if let Some(seconds) = seconds.filter(|_| limit.seconds > seconds) {
                return refusal("time-limit", format!("which ran for only {seconds} s"));
            } else if let Some(work) = work.filter(|_| limit.work > work) {
                return refusal("max-work", format!("which did only {work} units of work"));
            } else if limit.work.is_some() && !counts_work {
                return refusal("max-work", "which reports no work".to_owned());
            }
            planned.budget =
                Budget { seconds: limit.seconds.or(seconds), work: limit.work.or(work) };
            variant.conditions.insert("budgets", [budget_in_words(planned)].into());
        }
        for group in &mut self.groups {
            group.command = None;
            group.runs.iter_mut().for_each(|run| run.shorten(limit));
        }
        self.pictures.clear();
        self.caveats.push(
            "These results are read from the traces of longer runs. An algorithm that plans by its budget, as a \
             cooling schedule does, would have acted otherwise under this one."
                .to_owned(),
        );
        Ok(())
    }
}

impl Run {
    fn shorten(&mut self, limit: Budget) {
        let is_late = |seconds: f64| limit.seconds.is_some_and(|most| seconds > most);
        let is_spent = |work: u64| limit.work.is_some_and(|most| work > most);
        let (was_late, was_spent) =
            (self.seconds.is_some_and(is_late), self.work.is_some_and(is_spent));
        // A false claim discredits the whole run.
        if !was_late && !was_spent || self.stop == Some(Stop::Rejected) {
            return;
        }
        let is_within = |seconds, work| !is_late(seconds) && !is_spent(work);
        let steps = self.steps.iter().zip(&self.step_work);
        let kept = steps.take_while(|&(&(seconds, _), &work)| is_within(seconds, work)).count();
        self.steps.truncate(kept);
        self.step_work.truncate(kept);
        self.bounds.retain(|&(seconds, work, _)| is_within(seconds, work));
        self.last_objective = self.steps.last().map(|&(_, objective)| objective);
        self.bound = self.bounds.last().map(|&(.., bound)| bound);
        self.status = Some(match (self.last_objective, self.bound) {
            (Some(best), Some(bound)) if (best - bound).abs() <= margin(SOLVER, best) => {
                Status::Optimal
            }
            (Some(_), _) => Status::Feasible,
            (None, _) => Status::Unknown,
        });
        // A trace does not say how far the other measure had come by then.
        (self.stop, self.seconds, self.work) = if was_late {
            (Some(Stop::TimeLimit), limit.seconds, None)
        } else {
            (Some(Stop::WorkLimit), self.steps.last().map(|&(seconds, _)| seconds), limit.work)
        };
        (self.error, self.overworked) = (None, false);
        self.facts.clear();
        self.warnings.clear();
    }
}
