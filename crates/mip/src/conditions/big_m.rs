//! Conditions as rows with binaries, for a solver that lacks them.

use crate::model::{Condition, Rule};
use crate::{Column, Model};

/// Beside a larger factor, a solver's tolerance on a binary is worth more than a unit.
const LARGEST: f64 = 1e7;
/// Rounds in which the rows tighten the columns' ranges.
const ROUNDS: usize = 3;

type Range = (f64, f64);

impl Model {
    /// An equivalent model without conditions, which has binaries after this one's columns. It fails with the condition that the bounds do not allow.
    pub fn linearised(&self) -> Result<Self, String> {
        let mut model = self.clone();
        let ranges = if self.conditions.is_empty() { Vec::new() } else { self.implied_ranges() };
        for condition in std::mem::take(&mut model.conditions) {
            model.add_rows_of(&condition, &ranges).ok_or_else(|| {
                format!(
                    "this solver lacks {condition}, and a big M needs bounds of at most {LARGEST:e} on it; \
                     bound its columns, or set the parameter `solver` to gurobi or cplex"
                )
            })?;
        }
        model.start.clear();
        Ok(model)
    }

    fn add_rows_of(&mut self, condition: &Condition, ranges: &[Range]) -> Option<()> {
        match &condition.rule {
            Rule::Set { width, columns } if columns.len() > *width => {
                let windows: Vec<Column> =
                    columns.windows(*width).map(|_| self.binary(0.0)).collect();
                self.row(1.0..=1.0, windows.iter().map(|&window| (window, 1.0)));
                for (place, &column) in columns.iter().enumerate() {
                    let own =
                        &windows[(place + 1).saturating_sub(*width)..windows.len().min(place + 1)];
                    self.switch(column, ranges[column.0], own)?;
                }
            }
            Rule::Set { .. } => {}
            &Rule::Semi { column, low, high } => {
                let (is_on, (least, most)) = (self.binary(0.0), ranges[column.0]);
                self.switch(column, (low.max(least), high.min(most)), &[is_on])?;
            }
            Rule::Indicator { switch, value, low, high, terms } => {
                let (least, most) = activity(terms, ranges);
                for (end, sign, reach) in [(*high, 1.0, most - high), (*low, -1.0, low - least)] {
                    if end.is_infinite() || reach <= 0.0 {
                        continue;
                    }
                    // The row's end moves out by `reach` unless the binary has the value.
                    let reach = bounded(reach)?;
                    let (factor, side) =
                        if *value { (reach, sign * end + reach) } else { (-reach, sign * end) };
                    let own: f64 = terms
                        .iter()
                        .filter(|(column, _)| column == switch)
                        .map(|(_, factor)| sign * factor)
                        .sum();
                    let others = terms
                        .iter()
                        .filter(|(column, _)| column != switch)
                        .map(|&(column, factor)| (column, sign * factor));
                    self.row(f64::NEG_INFINITY..=side, others.chain([(*switch, own + factor)]));
                }
            }
        }
        Some(())
    }

    /// The column is within the range if one of the binaries is 1, and else it is 0.
    fn switch(&mut self, column: Column, (low, high): Range, binaries: &[Column]) -> Option<()> {
        for (end, range) in
            [(bounded(low)?, 0.0..=f64::INFINITY), (bounded(high)?, f64::NEG_INFINITY..=0.0)]
        {
            self.row(range, binaries.iter().map(|&binary| (binary, -end)).chain([(column, 1.0)]));
        }
        Some(())
    }

    /// The weights of a piecewise function, for one, are bounded only by their row.
    fn implied_ranges(&self) -> Vec<Range> {
        let mut ranges: Vec<Range> = self.columns().map(|column| self.range(column)).collect();
        for _ in 0..ROUNDS {
            for (range, terms) in self.rows() {
                tighten(terms, 1.0, *range.end(), &mut ranges);
                tighten(terms, -1.0, -range.start(), &mut ranges);
            }
        }
        ranges
    }
}

fn bounded(factor: f64) -> Option<f64> {
    (factor.abs() <= LARGEST).then_some(factor)
}

fn least(factor: f64, (low, high): Range) -> f64 {
    if factor > 0.0 { factor * low } else { factor * high }
}

fn activity(terms: &[(Column, f64)], ranges: &[Range]) -> Range {
    let lowest = |sign: f64| {
        terms.iter().map(|&(column, factor)| least(sign * factor, ranges[column.0])).sum::<f64>()
    };
    (lowest(1.0), -lowest(-1.0))
}

/// Gives a bound to the columns that lack one, by the row `sign` × `terms` ≤ `side`.
fn tighten(terms: &[(Column, f64)], sign: f64, side: f64, ranges: &mut [Range]) {
    let lows: Vec<f64> =
        terms.iter().map(|&(column, factor)| least(sign * factor, ranges[column.0])).collect();
    let open = lows.iter().filter(|low| low.is_infinite()).count();
    let sum: f64 = lows.iter().filter(|low| low.is_finite()).sum();
    for (&(column, factor), own) in terms.iter().zip(lows) {
        let others = match (open, own.is_finite()) {
            (0, _) => sum - own,
            (1, false) => sum,
            _ => continue,
        };
        let (factor, (low, high)) = (sign * factor, &mut ranges[column.0]);
        let end = (side - others) / factor;
        if factor > 0.0 && *high > LARGEST {
            *high = high.min(end);
        } else if factor < 0.0 && *low < -LARGEST {
            *low = low.max(end);
        }
    }
}
