//! What only all runs together show to be false.

use matheur_core::{Outcome, Status, Stop};

use super::{Instance, Results, Run};

impl Results {
    /// Rejects an outside program's bound or proof that another run's solution refutes, and a run
    /// that contradicts its reference value by more than the study's `tolerance` and its problem's.
    pub(super) fn reject_refuted(&mut self, tolerance: Option<f64>) {
        for group in &mut self.groups {
            let instance = &self.instances[group.instance];
            let tolerance = instance.tolerance.max(tolerance.unwrap_or(0.0));
            for run in &mut group.runs {
                // A false proof is better explained below, by the run that refutes it.
                let status = if run.is_optimal() { Some(Status::Feasible) } else { run.status };
                run.reject_for(contradiction(run, status, instance, tolerance));
            }
        }
        let best = self.best_objectives();
        for group in &mut self.groups {
            let instance = &self.instances[group.instance];
            let best = best[group.instance].map(|it| (it.0, &*self.variants[it.1].label));
            for run in &mut group.runs {
                run.reject_for(best.and_then(|best| refutation(run, instance, best)));
                let tolerance = instance.tolerance.max(tolerance.unwrap_or(0.0));
                run.reject_for(contradiction(run, run.status, instance, tolerance));
            }
        }
    }
}

impl Run {
    /// A run that has a fault already keeps that.
    fn reject_for(&mut self, cause: Option<String>) {
        if cause.is_some() && !self.stop.is_some_and(Stop::is_fault) {
            let has_solution = self.last_objective.is_some();
            self.status = Some(if has_solution { Status::Feasible } else { Status::Unknown });
            (self.stop, self.error) = (Some(Stop::Rejected), cause);
        }
    }
}

fn claims(run: &Run, status: Status) -> Outcome {
    Outcome { status, objective: run.objective(), bound: run.bound, ..Outcome::default() }
}

fn contradiction(
    run: &Run,
    status: Option<Status>,
    instance: &Instance,
    tolerance: f64,
) -> Option<String> {
    instance.reference.as_ref()?.contradiction(&claims(run, status?), instance.sense, tolerance)
}

fn refutation(run: &Run, instance: &Instance, (best, finder): (f64, &str)) -> Option<String> {
    let claim = claims(run, run.status?)
        .refuted_claim(best, instance.sense)
        .filter(|_| run.is_of_program)?;
    Some(format!("{claim}, but {finder} has a checked solution of {best}"))
}
