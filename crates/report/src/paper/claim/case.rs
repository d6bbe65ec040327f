//! A claim with the values that it is judged on, and the one rule by which an interval decides.

use std::collections::BTreeMap;

use matheur_stats::{Estimate, Interval, mean};

use super::{Bearing, Claim, Judgement, Kind};
use crate::page::number::counted;
use crate::paper::census::declared_aside;
use crate::paper::labels::{Filter, Labels};
use crate::paper::observation::Observation;
use crate::paper::quantity::{Aside, Quantity};
use crate::paper::sample::{CONFIDENCE, Sample};

/// A fair coin gives one side this many times in a row less often than the tests' 2.5%.
const EQUAL_REPETITIONS: usize = 6;

#[derive(Clone, Copy)]
pub(super) enum Evidence<'a> {
    Runs(&'a [Observation<'a>]),
    /// The paper's own values.
    Table,
}

/// A value for each repetition, or for each level of what varies.
pub(super) type Units = BTreeMap<String, f64>;

#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub(super) claim: &'a Claim,
    pub(super) quantity: &'a Quantity,
    pub(super) evidence: Evidence<'a>,
    /// Where one of several tests is enough, its interval is widened by their number (Bonferroni).
    pub(super) chances_for: usize,
    pub(super) chances_against: usize,
}

impl<'a> Case<'a> {
    pub(super) fn new(claim: &'a Claim, quantity: &'a Quantity, evidence: Evidence<'a>) -> Self {
        Self { claim, quantity, evidence, chances_for: 1, chances_against: 1 }
    }

    pub(super) fn observations(&self) -> &'a [Observation<'a>] {
        match self.evidence {
            Evidence::Runs(observations) => observations,
            Evidence::Table => &[],
        }
    }

    pub(super) fn runs(&self, filter: &Filter) -> Sample {
        Sample::new(self.observations(), self.quantity, filter)
    }

    /// Those of the runs, or of the table's rows.
    pub(super) fn labels(&self, filter: &Filter) -> Vec<&'a Labels> {
        match self.evidence {
            Evidence::Runs(all) => {
                all.iter().map(|it| &it.labels).filter(|it| filter.passes(it)).collect()
            }
            Evidence::Table => {
                self.quantity.published.labels().filter(|it| filter.passes_row(it)).collect()
            }
        }
    }

    /// The levels of a factor, in the order in which they come.
    pub(super) fn levels(&self, factor: &str, filter: &Filter) -> Vec<&'a str> {
        let mut levels = Vec::new();
        for level in self.labels(filter).into_iter().filter_map(|it| it.get(factor)) {
            if !levels.contains(&level.as_str()) {
                levels.push(level.as_str());
            }
        }
        levels
    }

    pub(super) fn our_units(&self, filter: &Filter) -> Units {
        let Some(factor) = &self.claim.varies else {
            let values = self.runs(filter).values.into_iter();
            return values.enumerate().map(|(place, value)| (place.to_string(), value)).collect();
        };
        let value = |unit: &str| {
            Some((unit.to_owned(), self.runs(&filter.and(factor, unit)).figure(self.quantity)?))
        };
        self.levels(factor, filter).into_iter().filter_map(value).collect()
    }

    /// The mean of the published rows at each level of `factor`.
    pub(super) fn published_units(&self, factor: &str, filter: &Filter) -> Units {
        let source = &self.quantity.published;
        let mut units: BTreeMap<&String, Vec<f64>> = BTreeMap::new();
        for row in source.rows(filter).into_iter().map(|place| source.row(place)) {
            if let Some(unit) = row.labels.get(factor) {
                units.entry(unit).or_default().push(row.value);
            }
        }
        units.into_iter().filter_map(|(unit, all)| Some((unit.clone(), mean(&all)?))).collect()
    }

    /// Whether these rows are other authors' results, which we take as the paper quotes them.
    pub(super) fn is_quoted(&self, filter: &Filter) -> bool {
        let source = &self.quantity.published;
        let aside = |&place: &usize| declared_aside(self.quantity, source.row(place));
        source.rows(filter).first().and_then(aside) == Some(Aside::OtherAuthors)
    }

    /// Whether the true value lies strictly between the limits.
    pub(super) fn weigh(&self, estimate: Estimate, limits: Interval, test: String) -> Judgement {
        let confidence = |chances: usize| 1.0 - (1.0 - CONFIDENCE) / chances as f64;
        let [inner, outer] =
            [self.chances_for, self.chances_against].map(|it| estimate.interval(confidence(it)));
        let is_over_seeds = self.claim.varies.is_none() && !self.quantity.is_exact();
        let has_few = (2..EQUAL_REPETITIONS).contains(&estimate.count);
        if is_over_seeds && has_few && inner.low == inner.high && self.claim.kind != Kind::Theorem {
            let wanted = format!(
                "So few repetitions may agree by chance. {EQUAL_REPETITIONS} that agree would decide it."
            );
            return Judgement { wanted: Some(wanted), ..Judgement::new(Bearing::Neither, test) };
        } else if limits.low < inner.low && inner.high < limits.high {
            return Judgement::new(Bearing::For, test);
        } else if outer.high < limits.low || limits.high < outer.low {
            return Judgement::new(Bearing::Against, test);
        }
        let is_inside = (limits.low..limits.high).contains(&estimate.value);
        let chances = if is_inside { self.chances_for } else { self.chances_against };
        let distance = |limit: f64| (limit - estimate.value).abs();
        let nearer =
            if distance(limits.low) < distance(limits.high) { limits.low } else { limits.high };
        let unit = if self.claim.varies.is_some() { "more instance" } else { "more repetition" };
        let wanted = match estimate.values_to_clear(nearer, confidence(chances)) {
            Some(count) => {
                format!("If the mean stays, about {} would decide it.", counted(count, unit))
            }
            None => format!("If the mean stays, not even a thousand {unit}s would decide it."),
        };
        Judgement { wanted: Some(wanted), ..Judgement::new(Bearing::Neither, test) }
    }
}
