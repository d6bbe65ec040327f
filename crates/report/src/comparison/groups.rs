//! The results by a feature of the instances, to show where each algorithm leads.

use std::cmp::Ordering;

use matheur_lab::{Feature, LabError};
use matheur_stats::mean;

use super::figures::curves;
use super::{Study, heading};
use crate::page::number::{full, short};
use crate::page::{self, Block, Entry};
use crate::plot::Axis;

/// A number with more values than this is cut into `RANGES` ranges of about as many instances each.
const MAX_VALUES: usize = 12;
const RANGES: usize = 6;

struct Group {
    name: String,
    /// The mean of its feature, if that is a number.
    place: Option<f64>,
    instances: usize,
    /// Of each variant, by the deciding measure.
    means: Vec<f64>,
}

pub(super) struct Grouping<'a> {
    study: &'a Study<'a>,
    feature: &'a str,
    groups: Vec<Group>,
}

impl<'a> Grouping<'a> {
    /// None unless the study asks for one.
    pub(super) fn new(study: &'a Study<'a>) -> Option<Self> {
        let (results, scores) = (study.results, &study.scores);
        let feature = results.question.as_ref()?.by.as_deref()?;
        let values = scores.shared.iter().map(|&at| results.instances[at].features.get(feature));
        let mut rows: Vec<_> =
            values.collect::<Option<Vec<_>>>()?.into_iter().zip(&scores.table).collect();
        rows.sort_by(|(one, _), (other, _)| one.partial_cmp(other).unwrap_or(Ordering::Equal));
        let mut parts: Vec<Vec<_>> =
            rows.chunk_by(|(one, _), (other, _)| one == other).map(<[_]>::to_vec).collect();
        if parts.len() > MAX_VALUES && rows.iter().all(|(value, _)| value.number().is_some()) {
            let (mut ranges, mut before) = (vec![Vec::new(); RANGES], 0);
            for part in parts {
                let range = before * RANGES / rows.len();
                before += part.len();
                ranges[range].extend(part);
            }
            parts = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        }
        Some(Self { study, feature, groups: parts.iter().map(|rows| Group::new(rows)).collect() })
    }

    pub(super) fn table(&self) -> Vec<Block> {
        let order = &self.study.order;
        let row = |group: &Group| {
            let least = group.means.iter().copied().fold(f64::INFINITY, f64::min);
            let stands_out = group.means.iter().any(|&mean| mean > least);
            let means = order.iter().map(|&variant| group.means[variant]);
            let entry =
                |mean: f64| Entry { is_bold: stands_out && mean == least, ..short(mean).into() };
            let lead = [group.name.clone(), group.instances.to_string()].map(Entry::from);
            lead.into_iter().chain(means.map(entry)).collect()
        };
        let header = [&[self.feature, "instances"], &self.study.labels(order)[..]].concat();
        let note = format!(
            "{}, as the mean over each group's instances. The best of a row is bold, which is no test.",
            self.study.scores.names().1
        );
        let table = Block::table::<Entry>(&header, self.groups.iter().map(row));
        [heading(&format!("By {}", self.feature), note), vec![table]].concat()
    }

    /// Only a feature that is a number has one.
    pub(super) fn figure(&self) -> Result<Vec<Block>, LabError> {
        let places: Option<Vec<f64>> = self.groups.iter().map(|group| group.place).collect();
        let Some(places) = places.filter(|places| places.len() > 1) else { return Ok(Vec::new()) };
        let is_wide = places[0] > 0.0 && places[places.len() - 1] >= 50.0 * places[0];
        let across =
            if is_wide { Axis::logarithmic(self.feature) } else { Axis::linear(self.feature, &[]) };
        let curve = |variant: usize| {
            places
                .iter()
                .zip(&self.groups)
                .map(|(&place, group)| (place, group.means[variant]))
                .collect()
        };
        let axes = [across, Axis::linear(self.study.scores.names().1, &[0.0])];
        let (title, caption) = (
            format!("Against {}", self.feature),
            "The mean of each group of instances. Lower is better.",
        );
        curves(self.study, "groups", &title, caption, axes, &curve)
    }

    pub(super) fn csv(&self) -> String {
        let rows = self.groups.iter().flat_map(|group| {
            group.means.iter().enumerate().map(move |(variant, mean)| {
                let names = [
                    self.feature,
                    &group.name,
                    self.study.label(variant),
                    self.study.scores.names().0,
                ];
                [&names.map(str::to_owned)[..], &[mean.to_string(), group.instances.to_string()]]
                    .concat()
            })
        });
        page::csv(["feature", "group", "algorithm", "measure", "value", "instances"], rows)
    }
}

impl Group {
    /// Each row has an instance's feature and scores, in the order of the features.
    fn new(rows: &[(&Feature, &Vec<f64>)]) -> Self {
        let [least, most] = [rows[0].0, rows[rows.len() - 1].0]
            .map(|value| value.number().map_or_else(|| value.to_string(), full));
        let numbers: Option<Vec<f64>> = rows.iter().map(|(value, _)| value.number()).collect();
        let column =
            |variant: usize| Vec::from_iter(rows.iter().map(|(_, scores)| scores[variant]));
        Self {
            name: if least == most { least } else { format!("{least} to {most}") },
            place: numbers.and_then(|numbers| mean(&numbers)),
            instances: rows.len(),
            means: (0..rows[0].1.len()).filter_map(|variant| mean(&column(variant))).collect(),
        }
    }
}
