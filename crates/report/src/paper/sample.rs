//! The samples that a paper's tables and claims draw on.

use std::collections::{BTreeMap, BTreeSet};

use matheur_core::Stop;
use matheur_data::ReferenceKind;
use matheur_stats::{Interval, least_interval, mean, prediction_interval};

use super::labels::{DEFAULT, Filter, READING};
use super::observation::Observation;
use super::quantity::{Measure, Quantity, Summary};

pub(crate) const CONFIDENCE: f64 = 0.95;

/// A quantity over the runs that pass a filter.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sample {
    /// One value for each repetition in which every run has one, or else for each other instance.
    pub(crate) values: Vec<f64>,
    /// The value of each run that has one.
    pub(crate) each: Vec<f64>,
    /// The groups of runs, by their place in the results.
    pub(crate) groups: Vec<usize>,
    /// The ids of their instances, with and without options and problem.
    pub(crate) instances: BTreeSet<String>,
    pub(crate) planned: usize,
    pub(crate) finished: usize,
    /// Finished runs that come from the archive.
    pub(crate) archived: usize,
    /// Finished runs that have no value.
    pub(crate) lacking: usize,
    /// Those of them that report other facts, but not the one that is asked for.
    pub(crate) without_fact: usize,
    pub(crate) has_rejected: bool,
    pub(crate) has_stand_ins: bool,
    pub(crate) has_other_reading: bool,
    pub(crate) lacks_effort: bool,
    /// The published value is a mean of rows, and some of them have no runs.
    pub(crate) lacks_rows: bool,
    pub(crate) depends_on_machine: bool,
    /// Recorded values that are not proved.
    pub(crate) unproved: usize,
}

impl Sample {
    pub(crate) fn new(observations: &[Observation], quantity: &Quantity, filter: &Filter) -> Self {
        if quantity.measure == Measure::Recorded {
            return Self::recorded(quantity, filter);
        }
        let mut sample = Self { depends_on_machine: quantity.is_time(), ..Self::default() };
        let mut series = Vec::new();
        let ours =
            observations.iter().filter(|it| it.counts_for(quantity) && filter.passes(&it.labels));
        let ours = Vec::from_iter(ours);
        sample.has_other_reading = !filter.allows(READING, DEFAULT);
        sample.lacks_rows = quantity.published.has_more(filter, ours.iter().map(|it| &it.labels));
        for it in ours {
            sample.groups.push(it.index);
            sample.instances.extend(["instance", "data"].map(|name| it.level(name).to_owned()));
            sample.planned += it.group.planned;
            sample.finished += it.group.runs.len();
            sample.has_stand_ins |= it.instance.missing_file.is_some();
            sample.has_other_reading |= it.level(READING) != DEFAULT;
            sample.lacks_effort |= !it.has_effort;
            sample.depends_on_machine |= it.time_limit.is_some();
            let mut values = BTreeMap::new();
            for run in &it.group.runs {
                let value = it.value(quantity, run);
                values.extend(value.map(|value| (run.repetition, value)));
                sample.each.extend(value);
                sample.archived += usize::from(run.is_archived);
                sample.lacking += usize::from(value.is_none());
                let wants_fact = quantity.measure == Measure::Fact && value.is_none();
                sample.without_fact += usize::from(wants_fact && !run.facts.is_empty());
                sample.has_rejected |= run.stop == Some(Stop::Rejected);
            }
            series.push((it.level("data"), best_of_blocks(values, quantity)));
        }
        sample.values = match quantity.other_instances {
            Some(count) => by_instance(series, quantity, f64::from(count.get())),
            None => by_repetition(&series, quantity),
        };
        sample
    }

    fn recorded(quantity: &Quantity, filter: &Filter) -> Self {
        let rows = || quantity.references.iter().filter(|it| filter.passes(&it.0));
        let values: Vec<f64> = rows().map(|it| it.1.value).collect();
        Self {
            planned: values.len(),
            finished: values.len(),
            lacks_rows: quantity.published.has_more(filter, rows().map(|it| &it.0)),
            unproved: rows().filter(|it| it.1.kind != ReferenceKind::Optimum).count(),
            values: match quantity.other_instances {
                Some(_) => values,
                None => summarise(&values, quantity.summary).into_iter().collect(),
            },
            ..Self::default()
        }
    }

    /// A recorded value takes no run.
    pub(crate) fn made_here(&self) -> usize {
        if self.groups.is_empty() { 0 } else { self.finished - self.archived }
    }

    /// The one figure that stands beside the paper's.
    pub(crate) fn figure(&self, quantity: &Quantity) -> Option<f64> {
        summarise(&self.values, statistic(quantity))
    }

    /// Where that figure should lie if it came from `count` further values.
    pub(crate) fn expected(&self, quantity: &Quantity, count: u32) -> Option<Interval> {
        match statistic(quantity) {
            Summary::Least if count > 1 => least_interval(&self.values, count, CONFIDENCE),
            Summary::Most if count > 1 => {
                let mirrored = Vec::from_iter(self.values.iter().map(|it| -it));
                let Interval { low, high } = least_interval(&mirrored, count, CONFIDENCE)?;
                Some(Interval { low: -high, high: -low })
            }
            Summary::Sum | Summary::Spread => None,
            _ => prediction_interval(&self.values, f64::from(count), CONFIDENCE),
        }
    }

    pub(crate) fn has_failed_run(&self) -> bool {
        self.lacking > self.without_fact
    }

    /// Why the sample cannot be held against the paper, if it cannot.
    pub(crate) fn flaw(&self) -> Option<&'static str> {
        if self.planned == 0 {
            Some("this profile leaves its runs out")
        } else if self.finished < self.planned {
            Some("not all of its runs have taken place")
        } else if self.has_stand_ins {
            Some("generated stand-ins replace the public instances")
        } else if self.has_failed_run() {
            Some("a run failed, or ended without the solution or proof that is needed")
        } else if self.lacking > 0 {
            Some("our data for this instance give no such value")
        } else if self.values.is_empty() {
            Some("the paper takes the best of more runs than this profile has")
        } else {
            None
        }
    }
}

/// How a sample's values become its figure.
pub(crate) fn statistic(quantity: &Quantity) -> Summary {
    if quantity.other_instances.is_some() { Summary::Mean } else { quantity.over_runs }
}

/// One group's values, by repetition.
type Series = BTreeMap<u32, f64>;

fn best_of_blocks(values: Series, quantity: &Quantity) -> Series {
    let Some(length) = quantity.best_of else { return values };
    let mut blocks: BTreeMap<u32, Vec<f64>> = BTreeMap::new();
    values.into_iter().for_each(|(at, value)| blocks.entry(at / length).or_default().push(value));
    let whole = blocks.into_iter().filter(|it| it.1.len() == length.get() as usize);
    let best = quantity.best().unwrap_or(Summary::Least);
    whole.filter_map(|(block, values)| Some((block, summarise(&values, best)?))).collect()
}

fn by_repetition(series: &[(&str, Series)], quantity: &Quantity) -> Vec<f64> {
    let value = |repetition: &u32| {
        let values = series.iter().map(|it| it.1.get(repetition).copied());
        summarise(&values.collect::<Option<Vec<f64>>>()?, quantity.summary)
    };
    series.first().map_or(Vec::new(), |first| first.1.keys().filter_map(value).collect())
}

/// A sum over the paper's `count` instances is that many times a mean.
fn by_instance(series: Vec<(&str, Series)>, quantity: &Quantity, count: f64) -> Vec<f64> {
    let mut instances: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for (instance, values) in series {
        instances.entry(instance).or_default().extend(values.into_values());
    }
    let scale = if quantity.summary == Summary::Sum { count } else { 1.0 };
    instances.values().filter_map(|it| Some(scale * summarise(it, quantity.over_runs)?)).collect()
}

pub(crate) fn summarise(values: &[f64], summary: Summary) -> Option<f64> {
    let centre = mean(values)?;
    match summary {
        Summary::Mean => Some(centre),
        Summary::Sum => Some(values.iter().sum()),
        Summary::Least => values.iter().copied().reduce(f64::min),
        Summary::Most => values.iter().copied().reduce(f64::max),
        Summary::Spread => {
            mean(&Vec::from_iter(values.iter().map(|it| (it - centre).powi(2)))).map(f64::sqrt)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::fixture::{Runs, quantity};

    fn values(keys: &str) -> Vec<f64> {
        let runs = Runs::new(&[
            ("a", "s/1", &[1.0, 3.0, 5.0, 4.0, 0.0]),
            ("a", "s/2", &[8.0, 7.0, 2.0, 6.0, 2.0]),
        ]);
        Sample::new(&runs.observed(), &quantity(keys, "value\n"), &Filter::default()).values
    }

    #[test]
    fn a_mean_of_bests_takes_each_instance_at_its_best_in_a_whole_block() {
        assert_eq!(values("best_of = 2"), [4.0, 3.0]);
        assert_eq!(values("best_of = 2\nis_profit = true"), [5.5, 5.5]);
    }

    #[test]
    fn a_run_that_reports_other_facts_did_not_fail() {
        let runs = Runs::new(&[("a", "s/1", &[1.0])]);
        let flaw = |change: fn(&mut Quantity)| {
            let mut quantity = quantity("", "value\n");
            change(&mut quantity);
            Sample::new(&runs.observed(), &quantity, &Filter::default()).flaw().unwrap()
        };
        assert!(flaw(|it| it.fact = "other".to_owned()).ends_with("no such value"));
        assert!(flaw(|it| it.measure = Measure::Objective).starts_with("a run failed"));
    }

    #[test]
    fn on_other_instances_each_instance_is_one_value() {
        assert_eq!(values("other_instances = 5"), [2.6, 5.0]);
        assert_eq!(values("other_instances = 5\nsummary = 'sum'"), [13.0, 25.0]);
    }
}
