//! The measures of a run, for comparisons and for papers.

use matheur_core::{Sense, Stop};
use matheur_lab::Criterion;
use matheur_stats::{
    TimeToTarget, Wait, bounded_gap, gap_percent, mean, primal_gap, primal_integral,
};

use super::{Instance, Results, Run};

/// What the runs on one instance are measured against, with each measure.
#[derive(Clone, Copy)]
pub(crate) struct Measures {
    pub(crate) sense: Sense,
    /// The recorded value, or else the best objective of any run.
    pub(crate) reference: Option<f64>,
    tolerance: f64,
    /// Times are counted up to here: the longest time limit, or else the longest run.
    pub(crate) horizon: f64,
    target_gap: f64,
    /// What a run without a solution counts as: a cost well above the worst seen.
    penalty: f64,
    /// Whether Berthold's gap would be 1 for some run's solution, as it is for no solution.
    is_flat: bool,
}

impl Results {
    /// Those of each instance.
    pub(crate) fn measures(&self) -> Vec<Measures> {
        let mut runs = vec![Vec::new(); self.instances.len()];
        self.runs().for_each(|(group, run)| runs[group.instance].push(run));
        let limits =
            self.variants.iter().map(|it| it.planned.as_ref().and_then(|it| it.budget.seconds));
        let limit =
            limits.collect::<Option<Vec<f64>>>().map(|it| it.into_iter().fold(0.0, f64::max));
        let target_gap = self.question.as_ref().map_or(0.0, |question| question.target_gap);
        let of = |(instance, runs): (&Instance, Vec<&Run>)| {
            Measures::new(instance, &runs, limit, target_gap)
        };
        self.instances.iter().zip(runs).map(of).collect()
    }
}

impl Measures {
    /// `limit` is the longest time limit, if every variant has one.
    pub(crate) fn new(
        instance: &Instance,
        runs: &[&Run],
        limit: Option<f64>,
        target_gap: f64,
    ) -> Self {
        let sense = instance.sense;
        let costs =
            || runs.iter().filter_map(|run| run.objective()).map(|it| sense.excess(it, 0.0));
        let best = costs().reduce(f64::min).map(|cost| sense.excess(cost, 0.0));
        let worst = costs().reduce(f64::max).unwrap_or(0.0);
        let reference = instance.reference.as_ref().map(|it| it.value).or(best);
        let (centre, last) = (reference.unwrap_or(0.0), sense.excess(worst, 0.0));
        Self {
            sense,
            reference,
            tolerance: instance.margin(centre),
            is_flat: centre.abs() <= instance.margin(centre) || centre * last <= 0.0,
            horizon: limit
                .unwrap_or_else(|| runs.iter().filter_map(|run| run.seconds).fold(0.0, f64::max)),
            target_gap,
            penalty: worst
                + worst.abs().max(centre.abs()).max(2.0 * instance.margin(centre)).max(1.0),
        }
    }

    /// The same with another horizon.
    pub(crate) fn until(self, horizon: f64) -> Self {
        Self { horizon, ..self }
    }

    /// The objective as a cost: negated if it is maximised, and the reference's if it is the same.
    pub(crate) fn cost(&self, run: &Run) -> f64 {
        let same =
            |objective: f64| self.reference.filter(|it| (objective - it).abs() <= self.tolerance);
        run.objective().map_or(self.penalty, |it| self.sense.excess(same(it).unwrap_or(it), 0.0))
    }

    /// In percent. A run without a solution gets the penalty's gap, and at least 100.
    pub(crate) fn gap(&self, run: &Run) -> f64 {
        match run.objective() {
            Some(objective) => self.gap_of(objective),
            // Where no run has a solution or a record, all are equal, and a proof of that is no failure.
            None if self.reference.is_none() && !run.has_failed() => 0.0,
            None => self.gap_of(self.sense.excess(self.penalty, 0.0)).max(100.0),
        }
    }

    pub(crate) fn hits(&self, run: &Run) -> bool {
        run.objective().is_some_and(|it| self.gap_of(it) <= self.target_gap)
    }

    /// Each incumbent's second and primal gap.
    pub(crate) fn primal_gaps(&self, run: &Run) -> impl Iterator<Item = (f64, f64)> {
        let measure = if self.is_flat { bounded_gap } else { primal_gap };
        let gap = move |objective| {
            self.reference.map_or(1.0, |it| measure(objective, it, self.tolerance, self.sense))
        };
        run.steps().iter().map(move |&(seconds, objective)| (seconds, gap(objective)))
    }

    pub(crate) fn primal_integral(&self, run: &Run) -> f64 {
        primal_integral(self.primal_gaps(run), self.horizon)
    }

    pub(crate) fn time_to_target(&self, run: &Run) -> Wait {
        let hit = run.steps().iter().find(|step| self.gap_of(step.1) <= self.target_gap);
        self.wait(run, hit.map(|step| step.0))
    }

    pub(crate) fn time_to_proof(&self, run: &Run) -> Wait {
        self.wait(run, run.seconds.filter(|_| run.is_optimal()))
    }

    /// A run that its budget cut off might have arrived later. One that gave up or failed never will.
    fn wait(&self, run: &Run, arrival: Option<f64>) -> Wait {
        let was_cut_off =
            matches!(run.stop, Some(Stop::TimeLimit | Stop::WorkLimit | Stop::Killed));
        arrival.map_or(
            Wait::Censored(run.seconds.filter(|_| was_cut_off).unwrap_or(self.horizon)),
            Wait::Reached,
        )
    }

    fn gap_of(&self, objective: f64) -> f64 {
        self.reference.map_or(100.0, |it| gap_percent(objective, it, self.tolerance, self.sense))
    }

    /// One number for the repetitions on this instance.
    pub(crate) fn score(&self, criterion: Option<Criterion>, runs: &[Run]) -> f64 {
        let average = |value: fn(&Self, &Run) -> f64| {
            mean(&Vec::from_iter(runs.iter().map(|it| value(self, it))))
        };
        // A failed run counts the horizon twice, and so ranks below one that only missed its target.
        let waiting = |wait: fn(&Self, &Run) -> Wait| {
            let waits = TimeToTarget::new(runs.iter().map(|it| wait(self, it)));
            Some(waits.restricted_mean(self.horizon) + self.horizon * failed_share(runs))
        };
        let score = match criterion {
            None => average(Self::cost),
            Some(Criterion::Gap) => average(Self::gap),
            Some(Criterion::PrimalIntegral) => average(Self::primal_integral),
            Some(Criterion::TimeToTarget) => waiting(Self::time_to_target),
            Some(Criterion::TimeToProof) => waiting(Self::time_to_proof),
        };
        score.unwrap_or(f64::NAN)
    }
}

pub(crate) fn failed_share(runs: &[Run]) -> f64 {
    runs.iter().filter(|it| it.has_failed()).count() as f64 / runs.len() as f64
}
