//! Groups of runs as a paper's tables and claims see them, under each reading of the paper.

use std::collections::BTreeSet;

use matheur_core::Stop;
use matheur_lab::Effort;

use super::labels::{DEFAULT, Labels, READING, instance_labels};
use super::quantity::{Measure, Quantity};
use crate::Results;
use crate::results::measures::Measures;
use crate::results::{Group, Instance, Run};

/// A group of runs, with the levels by which filters know it.
#[derive(Clone)]
pub(crate) struct Observation<'a> {
    pub(crate) index: usize,
    pub(crate) group: &'a Group,
    pub(crate) instance: &'a Instance,
    pub(crate) labels: Labels,
    pub(super) work_unit: &'a str,
    pub(super) time_limit: Option<f64>,
    pub measures: Measures,
    /// Whether its runs had as much effort as the paper's.
    pub(super) has_effort: bool,
}

impl Observation<'_> {
    pub(crate) fn counts_for(&self, quantity: &Quantity) -> bool {
        self.group.experiment == quantity.experiment && quantity.filter.passes(&self.labels)
    }

    pub(crate) fn level(&self, factor: &str) -> &str {
        self.labels.get(factor).map_or("", String::as_str)
    }

    pub(super) fn column(&self) -> Column<'_> {
        (&self.group.experiment, self.level("label"))
    }

    /// The quantity's measure of one of its runs.
    pub(super) fn value(&self, quantity: &Quantity, run: &Run) -> Option<f64> {
        let reference = self.instance.reference.as_ref().map(|it| it.value);
        let value = match quantity.measure {
            Measure::Optimum | Measure::Recorded => run.objective().filter(|_| run.is_optimal()),
            Measure::Objective => run.objective(),
            Measure::Bound => run.bound.filter(|_| run.stop == Some(Stop::Finished)),
            Measure::Fact => run.facts.get(&quantity.fact).copied(),
            Measure::Gap => self.instance.gap(run),
            Measure::BoundGap => beyond(run.bound, reference),
            Measure::OpenGap => beyond(run.bound, run.objective()),
            Measure::Proved => Some(f64::from(run.is_optimal())),
            Measure::PrimalIntegral => {
                self.time_limit.map(|limit| self.measures.until(limit).primal_integral(run))
            }
            Measure::Hit => {
                reference.map(|_| f64::from(self.instance.gap(run).is_some_and(|it| it <= 0.0)))
            }
            Measure::Work => run.work.map(|it| it as f64),
            Measure::WorkToBest => run.steps_by_work().last().map(|it| it.0),
            Measure::Seconds => self.seconds(run),
            Measure::SecondsToProof => self.seconds(run).filter(|_| run.is_optimal()),
            Measure::SecondsToBest => run.seconds_to_best(),
        };
        let is_empty_handed = run.objective().is_none() && !run.stop.is_some_and(Stop::is_fault);
        value.or(quantity.without_solution.filter(|_| is_empty_handed))
    }

    /// A run that the limit cut off counts as the limit, however long it took to stop.
    fn seconds(&self, run: &Run) -> Option<f64> {
        let seconds = run.seconds.filter(|_| !run.stop.is_some_and(Stop::is_fault))?;
        let is_cut_off = run.stop.is_some_and(Stop::is_by_clock);
        Some(self.time_limit.filter(|_| is_cut_off).map_or(seconds, |it| it.min(seconds)))
    }
}

fn beyond(bound: Option<f64>, value: Option<f64>) -> Option<f64> {
    Some(100.0 * ((bound? - value?) / value?).abs()).filter(|it| it.is_finite())
}

/// The runs under every reading.
pub(crate) fn observe<'a>(results: &'a Results, profile: &str) -> Vec<Observation<'a>> {
    let measures = results.measures();
    let groups = results.groups.iter().enumerate();
    let observations = groups.filter_map(|(index, group)| {
        let (instance, variant) =
            (&results.instances[group.instance], results.variants[group.variant].planned.as_ref()?);
        let mut labels = Labels::from_iter(
            instance.options.iter().map(|(name, value)| (name.clone(), value.to_string())),
        );
        labels.extend(variant.settings.clone());
        labels.extend(instance_labels(&instance.name, &instance.options));
        labels.insert("label".to_owned(), variant.label.clone());
        labels.insert("algorithm".to_owned(), variant.algorithm.clone());
        let reading = variant.reading.as_deref().unwrap_or(DEFAULT);
        labels.insert(READING.to_owned(), reading.to_owned());
        let ran_its_course = |run: &Run| matches!(run.stop, Some(Stop::Finished | Stop::Target));
        Some(Observation {
            index,
            group,
            instance,
            labels,
            work_unit: &variant.work_unit,
            time_limit: variant.budget.seconds,
            measures: measures[group.instance],
            has_effort: variant.full_repetitions.is_none_or(|it| group.planned >= it as usize)
                && match variant.effort {
                    Some(effort) => effort == Effort::Paper,
                    None => profile == "paper" || group.runs.iter().all(ran_its_course),
                },
        })
    });
    observations.collect()
}

/// An experiment, and a label in it.
type Column<'a> = (&'a str, &'a str);

/// The default's algorithms for which another reading has runs. Settings give an algorithm a new label,
/// which stands for the plain algorithm, or else for each of the default's variants of it.
pub(super) fn replaced<'a>(reading: &str, all: &'a [Observation]) -> BTreeSet<Column<'a>> {
    let variants = |reading: &str| {
        let own = all.iter().filter(|it| it.level(READING) == reading);
        BTreeSet::from_iter(own.map(|it| (it.column(), it.level("algorithm"))))
    };
    let (defaults, mut replaced) = (variants(DEFAULT), BTreeSet::new());
    for ((experiment, label), algorithm) in variants(reading) {
        let known = defaults.iter().filter(|((own, _), _)| *own == experiment);
        let with_label = |name: &str| known.clone().find(|((_, label), _)| *label == name);
        match with_label(label).or_else(|| with_label(algorithm)) {
            Some(&(column, _)) => replaced.extend([column]),
            None => replaced
                .extend(known.filter(|&&(_, own)| own == algorithm).map(|&(column, _)| column)),
        }
    }
    replaced
}

/// The runs that follow one reading. Another reading than the default takes the default's runs of
/// the algorithms that it leaves alone, on the instances that it ran itself.
pub(crate) fn under<'a>(reading: &str, all: &[Observation<'a>]) -> Vec<Observation<'a>> {
    let own = all.iter().filter(|it| it.level(READING) == reading);
    let instances = BTreeSet::from_iter(own.map(|it| (&it.group.experiment, it.level("data"))));
    let replaced = replaced(reading, all);
    let follows = |it: &&Observation| {
        it.level(READING) == reading
            || it.level(READING) == DEFAULT
                && !replaced.contains(&it.column())
                && instances.contains(&(&it.group.experiment, it.level("data")))
    };
    all.iter().filter(follows).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Runs;
    use super::*;

    #[test]
    fn a_reading_with_settings_and_no_label_is_not_mixed_with_the_default() {
        let runs =
            Runs::new(&["mine", "rival", "mine@other"].map(|name| (name, "s/1", &[1.0][..])));
        let mut all = runs.observed();
        all[2].labels.insert("label".to_owned(), "mine(size=2)".to_owned());
        for default in ["mine", "mine(size=1)"] {
            all[0].labels.insert("label".to_owned(), default.to_owned());
            assert_eq!(Vec::from_iter(under("other", &all).iter().map(|it| it.index)), [1, 2]);
        }
    }
}
