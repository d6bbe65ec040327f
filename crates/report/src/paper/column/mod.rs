//! A published column against ours: one paired test over its rows, with a margin from the paper.

mod shown;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use matheur_stats::{Estimate, Interval, mean};

pub(super) use shown::{blocks, csv};

use super::cell::Cell;
use super::census::declared_aside;
use super::declaration::Exhibit;
use super::grid::Grid;
use super::labels::{Filter, READING};
use super::observation::Observation;
use super::published::Row;
use super::quantity::{Measure, Quantity, Summary};
use super::sample::{CONFIDENCE, Sample, statistic};
use crate::page::Tone;

/// In percent of the objective. No margin is wider, so that a column which agrees cannot also agree
/// when it is moved by 1.5%.
const WIDEST_MARGIN: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    Agrees,
    Differs,
    Inconclusive,
}

impl Agreement {
    pub(crate) const ALL: [Self; 3] = [Self::Agrees, Self::Differs, Self::Inconclusive];

    fn of(Interval { low, high }: Interval, margin: f64) -> Self {
        if -margin <= low && high <= margin {
            Self::Agrees
        } else if high < -margin || margin < low {
            Self::Differs
        } else {
            Self::Inconclusive
        }
    }

    pub(crate) fn name(self) -> &'static str {
        ["agrees", "differs", "inconclusive"][self as usize]
    }

    pub(crate) fn tone(self) -> Tone {
        [Tone::Agrees, Tone::Differs, Tone::Open][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// The exhibit, the quantity and the level, with slashes between.
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) rows: usize,
    /// Rows in which both values print as zero. They are left out of the test.
    pub(crate) both_zero: usize,
    /// Rows in which one of our runs failed. The others are then no fair sample of the column.
    pub(crate) failed: usize,
    /// Ours less the published value: in points for a gap, and otherwise in percent of that value.
    pub(crate) difference: f64,
    pub(crate) is_in_points: bool,
    pub(crate) interval: Interval,
    pub(crate) margin: f64,
    pub(crate) margin_source: String,
    pub(crate) agreement: Agreement,
    /// Whether ours is the better, if one can be.
    pub(crate) is_better: Option<bool>,
    pub(crate) lacks_effort: bool,
}

/// The published values that a column has tested, by file, column and line. Several tables may show one.
#[derive(Default)]
pub(crate) struct Tested(BTreeSet<(String, String, usize)>);

struct Pair<'a> {
    row: &'a Row,
    ours: f64,
    lacks_effort: bool,
}

struct Table<'a> {
    exhibit: &'a Exhibit,
    grid: &'a Grid<'a>,
    quantity: &'a Quantity,
    observations: Vec<Observation<'a>>,
}

impl Tested {
    /// The grid's columns, without the values that an earlier one has tested.
    pub(crate) fn columns(
        &mut self,
        exhibit: &Exhibit,
        grid: &Grid,
        observations: &[Observation],
    ) -> Vec<Column> {
        let (quantity, source) = (grid.quantity, &grid.quantity.published);
        let is_judged =
            quantity.is_exact() || quantity.best().is_some() || quantity.other_instances.is_some();
        if !is_judged || quantity.is_time() || quantity.measure == Measure::Recorded {
            return Vec::new();
        }
        let observations =
            observations.iter().filter(|it| it.counts_for(quantity)).cloned().collect();
        let table = Table { exhibit, grid, quantity, observations };
        let column = |place: usize| {
            let key = |row: &Row| (source.file.clone(), source.column.clone(), row.line);
            let rows = table.rows(place).filter(|row| !self.0.contains(&key(row)));
            let samples = Vec::from_iter(rows.filter_map(|row| Some((row, table.sample(row)?))));
            let pairs =
                Vec::from_iter(samples.iter().filter_map(|(row, sample)| table.pair(row, sample)));
            let failed = samples.iter().filter(|(_, sample)| sample.has_failed_run()).count();
            let column = table.test(place, &pairs, failed)?;
            self.0.extend(pairs.iter().map(|pair| key(pair.row)));
            Some(column)
        };
        (0..grid.columns.len()).filter_map(column).collect()
    }
}

impl<'a> Table<'a> {
    fn rows(&self, column: usize) -> impl Iterator<Item = &'a Row> + use<'a> {
        let source = &self.quantity.published;
        let cells = self.grid.rows.iter().map(move |(_, cells)| &cells[column]);
        cells.flat_map(|cell| &cell.published_rows).map(|&place| source.row(place))
    }

    /// None unless the row is a result of the paper that our runs can stand beside.
    fn sample(&self, row: &Row) -> Option<Sample> {
        let quantity = self.quantity;
        let is_excluded = quantity.not_comparable.iter().any(|it| it.filter.passes(&row.labels));
        if is_excluded || row.is_limit() || declared_aside(quantity, row).is_some() {
            return None;
        }
        let is_factor = |name: &String| {
            name != READING && self.observations.iter().any(|it| it.labels.contains_key(name))
        };
        let held = row.labels.iter().filter(|(name, _)| is_factor(name));
        let filter = held.fold(self.exhibit.filter.clone(), |filter: Filter, (name, level)| {
            filter.and(name, level)
        });
        Some(Sample::new(&self.observations, quantity, &filter))
    }

    fn pair(&self, row: &'a Row, sample: &Sample) -> Option<Pair<'a>> {
        let (quantity, source) = (self.quantity, &self.quantity.published);
        let is_best = matches!(statistic(quantity), Summary::Least | Summary::Most);
        let lacks_runs = is_best && sample.values.len() < source.repetitions as usize;
        let ours = sample.figure(quantity).filter(|_| sample.flaw().is_none() && !lacks_runs)?;
        Some(Pair { row, ours, lacks_effort: sample.lacks_effort })
    }

    fn is_in_points(&self) -> bool {
        matches!(self.quantity.measure, Measure::Gap | Measure::BoundGap | Measure::OpenGap)
    }

    /// `amount` in the unit of the differences, beside a published value. Beside 0 it stays as it is.
    fn scaled(&self, amount: f64, published: f64) -> f64 {
        if self.is_in_points() || published == 0.0 {
            amount
        } else {
            100.0 * amount / published.abs()
        }
    }

    fn are_zero(&self, values: [f64; 2]) -> bool {
        values.iter().all(|value| value.abs() < self.quantity.published.rounding())
    }

    fn test(&self, place: usize, all: &[Pair], failed: usize) -> Option<Column> {
        let (quantity, level) = (self.quantity, &self.grid.columns[place]);
        let pairs =
            Vec::from_iter(all.iter().filter(|pair| !self.are_zero([pair.ours, pair.row.value])));
        let difference = |pair: &&Pair| self.scaled(pair.ours - pair.row.value, pair.row.value);
        let (estimate, (margin, margin_source)) = if quantity.is_exact() {
            // Errors in exact values must not cancel, so the worst row stands for all.
            let allowed = |pair: &&Pair| {
                self.scaled(Cell::allowance(quantity, pair.row.value), pair.row.value)
            };
            let excess = |pair: &&Pair| difference(pair).abs() - allowed(pair);
            let worst = pairs.iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
            (
                Estimate::exact(difference(worst)),
                (allowed(worst), "its rounding, in the worst row".to_owned()),
            )
        } else {
            let differences: Vec<f64> = pairs.iter().map(difference).collect();
            (Estimate::of_mean(&differences)?, self.margin(place, all))
        };
        let interval = estimate.interval(CONFIDENCE);
        let names = [self.exhibit.id.as_str(), self.grid.name, level];
        let table = self.exhibit.title.split(':').next().unwrap_or_default();
        let titles = [table, &quantity.label, level];
        let joined = |parts: [&str; 3], mark| {
            Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join(mark)
        };
        Some(Column {
            id: joined(names, "/"),
            title: joined(titles, "; "),
            rows: pairs.len(),
            both_zero: all.len() - pairs.len(),
            failed,
            difference: estimate.value,
            is_in_points: self.is_in_points(),
            interval,
            margin,
            margin_source,
            agreement: match Agreement::of(interval, margin) {
                // One wrong exact value is enough, whatever the other rows have.
                Agreement::Differs if quantity.is_exact() => Agreement::Differs,
                _ if failed > 0 => Agreement::Inconclusive,
                agreement => agreement,
            },
            is_better: quantity
                .best()
                .map(|best| (best == Summary::Least) == (estimate.value < 0.0)),
            lacks_effort: pairs.iter().any(|pair| pair.lacks_effort),
        })
    }

    /// It follows from the published values alone.
    fn margin(&self, place: usize, pairs: &[Pair]) -> (f64, String) {
        let source = &self.quantity.published;
        let average = |value: &dyn Fn(&Row) -> f64| {
            mean(&Vec::from_iter(pairs.iter().map(|pair| value(pair.row)))).unwrap_or_default()
        };
        let rounding =
            (average(&|row| self.scaled(source.rounding(), row.value)), "its rounding".to_owned());
        let others = (0..self.grid.columns.len()).filter(|&other| other != place);
        let halves = others.filter_map(|other| {
            Some((
                self.distance(pairs, other)? / 2.0,
                format!("half its distance to {}", self.grid.columns[other]),
            ))
        });
        let spread = source.spread.map(|spread| (spread, "its spread between runs".to_owned()));
        let least = halves.chain(spread).min_by(|a, b| a.0.total_cmp(&b.0));
        let margin = least.filter(|(least, _)| *least > rounding.0).unwrap_or(rounding);
        // A bound's gap is in percent of the optimum, and the bound itself is larger.
        let is_bound = self.quantity.measure == Measure::BoundGap;
        let widest =
            WIDEST_MARGIN * if is_bound { average(&|row| 1.0 + row.value / 100.0) } else { 1.0 };
        if margin.0 < widest {
            margin
        } else {
            (widest, format!("the limit of {WIDEST_MARGIN}% of the objective"))
        }
    }

    /// The mean distance to another published column, if the paper's values tell the two apart.
    fn distance(&self, pairs: &[Pair], other: usize) -> Option<f64> {
        let instance = self.quantity.published.instance_factor();
        let factors = || self.exhibit.rows.iter().map(String::as_str).chain(instance);
        let key =
            |row: &'_ Row| Vec::from_iter(factors().map(|name| row.labels.get(name).cloned()));
        let theirs: BTreeMap<_, f64> = self.rows(other).map(|row| (key(row), row.value)).collect();
        let values =
            pairs.iter().filter_map(|Pair { row, .. }| Some([row.value, *theirs.get(&key(row))?]));
        let differences = values.filter(|&both| !self.are_zero(both));
        let differences: Vec<f64> =
            differences.map(|[own, other]| self.scaled(other - own, own)).collect();
        let estimate = Estimate::of_mean(&differences)?;
        let is_apart = Agreement::of(estimate.interval(CONFIDENCE), 0.0) == Agreement::Differs;
        is_apart.then_some(estimate.value.abs())
    }
}
