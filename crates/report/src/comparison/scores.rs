//! From runs to one number for each instance and variant. Seeds are averaged here, before any test.

use matheur_core::{Sense, Stop};
use matheur_lab::Criterion;
use matheur_stats::{
    TimeToTarget, Wait, bounded_gap, gap_percent, leaders, mean, primal_gap, primal_integral,
};

use crate::Results;
use crate::results::Run;

/// What the runs on one instance are measured against.
#[derive(Clone, Copy)]
pub(super) struct Yardstick {
    pub(super) sense: Sense,
    /// The recorded value, or else the best objective of any run.
    pub(super) reference: Option<f64>,
    tolerance: f64,
    /// Times are counted up to here: the longest time limit, or else the longest run.
    pub(super) horizon: f64,
    target_gap: f64,
    /// What a run without a solution counts as: a cost well above the worst seen.
    penalty: f64,
    /// Whether Berthold's gap would be 1 for some run's solution, as it is for no solution.
    is_flat: bool,
}

pub(super) struct Scores<'a> {
    results: &'a Results,
    /// Absent for imported rows without best known values, which are compared by their objectives as given.
    pub(super) criterion: Option<Criterion>,
    /// Imported rows have no incumbents, and so no measure of time but their seconds.
    pub(super) has_traces: bool,
    pub(super) yardsticks: Vec<Yardstick>,
    /// For each instance and variant, the group of its runs, if any took place.
    pub(super) groups: Vec<Vec<Option<usize>>>,
    /// The instances on which every variant ran. Only these are compared.
    pub(super) shared: Vec<usize>,
    /// For each instance and variant, the deciding measure. Values that tie are equal.
    values: Vec<Vec<Option<f64>>>,
    /// One row for each shared instance. Smaller is better.
    pub(super) table: Vec<Vec<f64>>,
    pub(super) has_penalties: bool,
}

impl Yardstick {
    fn new(results: &Results, instance: usize, runs: &[&Run]) -> Self {
        let it = &results.instances[instance];
        let sense = it.sense;
        let costs =
            || runs.iter().filter_map(|run| run.objective()).map(|it| sense.excess(it, 0.0));
        let best = costs().reduce(f64::min).map(|cost| sense.excess(cost, 0.0));
        let worst = costs().reduce(f64::max).unwrap_or(0.0);
        let limits =
            results.variants.iter().map(|it| it.planned.as_ref().and_then(|it| it.budget.seconds));
        let limit =
            limits.collect::<Option<Vec<f64>>>().map(|it| it.into_iter().fold(0.0, f64::max));
        let reference = it.reference.as_ref().map(|it| it.value).or(best);
        let (centre, last) = (reference.unwrap_or(0.0), sense.excess(worst, 0.0));
        Self {
            sense,
            reference,
            tolerance: it.margin(centre),
            is_flat: centre.abs() <= it.margin(centre) || centre * last <= 0.0,
            horizon: limit
                .unwrap_or_else(|| runs.iter().filter_map(|run| run.seconds).fold(0.0, f64::max)),
            target_gap: results.question.as_ref().map_or(0.0, |it| it.target_gap),
            penalty: worst + worst.abs().max(centre.abs()).max(2.0 * it.margin(centre)).max(1.0),
        }
    }

    /// The objective as a cost: negated if it is maximised, and the reference's if it is the same.
    pub(super) fn cost(&self, run: &Run) -> f64 {
        let same =
            |objective: f64| self.reference.filter(|it| (objective - it).abs() <= self.tolerance);
        run.objective().map_or(self.penalty, |it| self.sense.excess(same(it).unwrap_or(it), 0.0))
    }

    /// In percent. A run without a solution gets the penalty's gap, and at least 100.
    pub(super) fn gap(&self, run: &Run) -> f64 {
        match run.objective() {
            Some(objective) => self.gap_of(objective),
            // Where no run has a solution or a record, all are equal, and a proof of that is no failure.
            None if self.reference.is_none() && !run.has_failed() => 0.0,
            None => self.gap_of(self.sense.excess(self.penalty, 0.0)).max(100.0),
        }
    }

    pub(super) fn hits(&self, run: &Run) -> bool {
        run.objective().is_some_and(|it| self.gap_of(it) <= self.target_gap)
    }

    /// Each incumbent's second and primal gap.
    pub(super) fn primal_gaps(&self, run: &Run) -> impl Iterator<Item = (f64, f64)> {
        let measure = if self.is_flat { bounded_gap } else { primal_gap };
        let gap = move |objective| {
            self.reference.map_or(1.0, |it| measure(objective, it, self.tolerance, self.sense))
        };
        run.steps().iter().map(move |&(seconds, objective)| (seconds, gap(objective)))
    }

    pub(super) fn primal_integral(&self, run: &Run) -> f64 {
        primal_integral(self.primal_gaps(run), self.horizon)
    }

    pub(super) fn time_to_target(&self, run: &Run) -> Wait {
        let hit = run.steps().iter().find(|step| self.gap_of(step.1) <= self.target_gap);
        self.wait(run, hit.map(|step| step.0))
    }

    pub(super) fn time_to_proof(&self, run: &Run) -> Wait {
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
    pub(super) fn score(&self, criterion: Option<Criterion>, runs: &[Run]) -> f64 {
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

fn failed_share(runs: &[Run]) -> f64 {
    runs.iter().filter(|it| it.has_failed()).count() as f64 / runs.len() as f64
}

impl<'a> Scores<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let mut groups = vec![vec![None; results.variants.len()]; results.instances.len()];
        for (index, group) in
            results.groups.iter().enumerate().filter(|(_, it)| !it.runs.is_empty())
        {
            groups[group.instance][group.variant] = Some(index);
        }
        let yardstick = |(instance, row): (usize, &Vec<Option<usize>>)| {
            let runs = row.iter().flatten().flat_map(|&group| &results.groups[group].runs);
            Yardstick::new(results, instance, &Vec::from_iter(runs))
        };
        let has_references = results.instances.iter().any(|it| it.reference.is_some());
        // Costs and profits have no common mean, but their gaps do.
        let has_both_senses =
            results.instances.windows(2).any(|pair| pair[0].sense != pair[1].sense);
        let mut scores = Self {
            results,
            criterion: results
                .question
                .as_ref()
                .map(|it| it.measure)
                .or((has_references || has_both_senses).then_some(Criterion::Gap)),
            has_traces: results.question.is_some(),
            yardsticks: groups.iter().enumerate().map(yardstick).collect(),
            shared: (0..groups.len())
                .filter(|&it| groups[it].iter().all(Option::is_some))
                .collect(),
            groups,
            values: Vec::new(),
            table: Vec::new(),
            has_penalties: false,
        };
        scores.values = (0..results.instances.len()).map(|it| scores.tied_row(it)).collect();
        scores.table = scores.table_of(scores.criterion);
        let has_failure = |variant| scores.runs(variant).any(|(_, run)| run.has_failed());
        scores.has_penalties = scores.criterion != Some(Criterion::PrimalIntegral)
            && (0..results.variants.len()).any(has_failure);
        scores
    }

    /// The deciding measure on an instance, where variants whose objectives tie get one value.
    fn tied_row(&self, instance: usize) -> Vec<Option<f64>> {
        let (yardstick, groups) = (&self.yardsticks[instance], &self.groups[instance]);
        let all = Vec::from_iter(groups.iter().flatten().map(|&it| &self.results.groups[it].runs));
        let costs = Vec::from_iter(all.iter().map(|it| yardstick.score(None, it)));
        let leaders = leaders(&costs, |it| self.results.instances[instance].margin(it));
        let is_objective = matches!(self.criterion, None | Some(Criterion::Gap));
        let mut values = all.iter().zip(leaders).map(|(&own, leader)| {
            let ties = is_objective && failed_share(own) == failed_share(all[leader]);
            yardstick.score(self.criterion, if ties { all[leader] } else { own })
        });
        groups.iter().map(|group| group.and_then(|_| values.next())).collect()
    }

    pub(super) fn table_of(&self, criterion: Option<Criterion>) -> Vec<Vec<f64>> {
        let row = |&instance: &usize| {
            (0..self.results.variants.len())
                .filter_map(|variant| self.score(criterion, instance, variant))
                .collect()
        };
        self.shared.iter().map(row).collect()
    }

    pub(super) fn score(
        &self,
        criterion: Option<Criterion>,
        instance: usize,
        variant: usize,
    ) -> Option<f64> {
        if criterion == self.criterion {
            return self.values[instance][variant];
        }
        Some(
            self.yardsticks[instance]
                .score(criterion, &self.results.groups[self.groups[instance][variant]?].runs),
        )
    }

    /// A score as people know it: a maximised objective gets its sign back.
    pub(super) fn shown(&self, score: f64) -> f64 {
        let sense = self.yardsticks.first().filter(|_| self.criterion.is_none()).map(|it| it.sense);
        sense.map_or(score, |it| it.excess(score, 0.0))
    }

    /// The variant's groups of runs on the shared instances.
    pub(super) fn groups_of(&self, variant: usize) -> impl Iterator<Item = usize> {
        self.shared.iter().filter_map(move |&instance| self.groups[instance][variant])
    }

    /// The variant's runs on the shared instances.
    pub(super) fn runs(&self, variant: usize) -> impl Iterator<Item = (&Yardstick, &'a Run)> {
        let groups = self.groups_of(variant).map(|it| &self.results.groups[it]);
        groups
            .flat_map(|group| group.runs.iter().map(|run| (&self.yardsticks[group.instance], run)))
    }

    /// What the table holds, for a sentence and for an axis.
    pub(super) fn names(&self) -> (&'static str, &'static str) {
        match self.criterion {
            None => ("objective", "Objective"),
            Some(Criterion::Gap) => ("gap", "Gap, %"),
            Some(Criterion::PrimalIntegral) => ("primal integral", "Primal integral, s"),
            Some(Criterion::TimeToTarget) => ("time to target", "Seconds to target"),
            Some(Criterion::TimeToProof) => ("time to proof", "Seconds to proof"),
        }
    }
}

pub(super) fn column(table: &[Vec<f64>], variant: usize) -> Vec<f64> {
    table.iter().map(|row| row[variant]).collect()
}
