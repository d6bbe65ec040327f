//! Special ordered sets, semi-continuous columns and indicators.

mod big_m;

use crate::model::{Condition, Rule};
use crate::{Column, Model};

impl std::fmt::Display for Condition {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let kind = match self.rule {
            Rule::Set { .. } => "special ordered set",
            Rule::Semi { .. } => "semi-continuous column",
            Rule::Indicator { .. } => "indicator constraint",
        };
        write!(formatter, "the {kind} `{}`", self.name)
    }
}

impl Model {
    /// Lets the column be 0 besides its range.
    pub(crate) fn make_semi(&mut self, column: Column, name: &str) {
        let (low, high) = self.range(column);
        if low > high {
            self.narrow(column, 0.0..=0.0);
        } else if low > 0.0 || high < 0.0 {
            self.narrow(column, low.min(0.0)..=high.max(0.0));
            self.conditions
                .push(Condition { name: name.to_owned(), rule: Rule::Semi { column, low, high } });
        }
    }

    /// Each column's range, and whether it may also be 0, as files and solvers take them.
    pub(crate) fn semi_ranges(&self) -> Vec<(f64, f64, bool)> {
        let plain = |column| (self.range(column).0, self.range(column).1, false);
        let mut ranges: Vec<(f64, f64, bool)> = self.columns().map(plain).collect();
        for condition in &self.conditions {
            let Rule::Semi { column, low, high } = condition.rule else { continue };
            // A search may have narrowed the column.
            let (own_low, own_high) = self.range(column);
            let (low, high) = (low.max(own_low), high.min(own_high));
            let may_be_zero = (own_low..=own_high).contains(&0.0);
            ranges[column.0] = if low > high && may_be_zero {
                (0.0, 0.0, false)
            } else {
                (low, high, may_be_zero)
            };
        }
        ranges
    }

    /// Whether a solver that has conditions can take these. A search may have relaxed an indicator's binary.
    pub(crate) fn has_plain_conditions(&self) -> bool {
        self.conditions.iter().all(|condition| match condition.rule {
            Rule::Indicator { switch, .. } => {
                self.is_integer(switch) && self.range(switch) == (0.0, 1.0)
            }
            Rule::Semi { low, .. } => low > 0.0,
            Rule::Set { .. } => true,
        })
    }

    /// The same with each condition replaced by the bounds or the row that hold it near these values.
    pub(crate) fn with_conditions_as_at(mut self, values: &[f64]) -> Self {
        let mut within = Vec::new();
        for Condition { rule, .. } in std::mem::take(&mut self.conditions) {
            match rule {
                Rule::Set { width, columns } => {
                    let size = |window: &&[Column]| {
                        window.iter().map(|column| column.value(values).abs()).sum::<f64>()
                    };
                    let kept = columns
                        .windows(width)
                        .max_by(|one, other| size(one).total_cmp(&size(other)));
                    let others = columns
                        .iter()
                        .filter(|column| kept.is_some_and(|kept| !kept.contains(column)));
                    within.extend(others.map(|&column| (column, 0.0, 0.0)));
                }
                Rule::Semi { column, low, high } => {
                    let value = column.value(values);
                    let is_zero = value.abs() < (value - value.clamp(low, high)).abs();
                    within.push(if is_zero { (column, 0.0, 0.0) } else { (column, low, high) });
                }
                Rule::Indicator { switch, value, low, high, terms }
                    if (switch.value(values) > 0.5) == value =>
                {
                    self.row(low..=high, terms)
                }
                Rule::Indicator { .. } => {}
            }
        }
        // As rows, so that they also hold against a column that is fixed.
        for (column, low, high) in within {
            self.row(low..=high, [(column, 1.0)]);
        }
        self
    }
}
