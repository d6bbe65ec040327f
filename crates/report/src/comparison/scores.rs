//! From runs to one number for each instance and variant. Seeds are averaged here, before any test.

use matheur_lab::Criterion;
use matheur_stats::leaders;

use crate::Results;
use crate::results::Run;
use crate::results::measures::{Measures, failed_share};

pub(super) struct Scores<'a> {
    results: &'a Results,
    /// Absent for imported rows without best known values, which are compared by their objectives as given.
    pub(super) criterion: Option<Criterion>,
    /// Imported rows have no incumbents, and so no measure of time but their seconds.
    pub(super) has_traces: bool,
    pub(super) measures: Vec<Measures>,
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

impl<'a> Scores<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let mut groups = vec![vec![None; results.variants.len()]; results.instances.len()];
        for (index, group) in
            results.groups.iter().enumerate().filter(|(_, it)| !it.runs.is_empty())
        {
            groups[group.instance][group.variant] = Some(index);
        }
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
            measures: results.measures(),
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
        let (measures, groups) = (&self.measures[instance], &self.groups[instance]);
        let all = Vec::from_iter(groups.iter().flatten().map(|&it| &self.results.groups[it].runs));
        let costs = Vec::from_iter(all.iter().map(|it| measures.score(None, it)));
        let leaders = leaders(&costs, |it| self.results.instances[instance].margin(it));
        let is_objective = matches!(self.criterion, None | Some(Criterion::Gap));
        let mut values = all.iter().zip(leaders).map(|(&own, leader)| {
            let ties = is_objective && failed_share(own) == failed_share(all[leader]);
            measures.score(self.criterion, if ties { all[leader] } else { own })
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
            self.measures[instance]
                .score(criterion, &self.results.groups[self.groups[instance][variant]?].runs),
        )
    }

    /// A score as people know it: a maximised objective gets its sign back.
    pub(super) fn shown(&self, score: f64) -> f64 {
        let sense = self.measures.first().filter(|_| self.criterion.is_none()).map(|it| it.sense);
        sense.map_or(score, |it| it.excess(score, 0.0))
    }

    /// The variant's groups of runs on the shared instances.
    pub(super) fn groups_of(&self, variant: usize) -> impl Iterator<Item = usize> {
        self.shared.iter().filter_map(move |&instance| self.groups[instance][variant])
    }

    /// The variant's runs on the shared instances.
    pub(super) fn runs(&self, variant: usize) -> impl Iterator<Item = (&Measures, &'a Run)> {
        let groups = self.groups_of(variant).map(|it| &self.results.groups[it]);
        groups.flat_map(|group| group.runs.iter().map(|run| (&self.measures[group.instance], run)))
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
