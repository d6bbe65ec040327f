//! A linear model to be minimised, by rows and by columns.

use matheur_core::tolerance::{SOLVER, TIE};
use matheur_mip::{Column, Model};

use super::lists::{Lists, Term, dot};

/// The least size of the bounds that stand in for infinite ones.
const BOX: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Range {
    pub(crate) const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub(crate) fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    // Comparisons take one instruction each, where `f64::max` takes several to mind NaN.
    #[inline]
    pub(crate) fn nearest(self, value: f64) -> f64 {
        let raised = if value < self.low { self.low } else { value };
        if raised > self.high { self.high } else { raised }
    }

    #[inline]
    pub(crate) fn violation(self, value: f64) -> f64 {
        (value - self.nearest(value)).abs()
    }

    #[inline]
    pub(crate) fn times(self, factor: f64) -> Self {
        let (low, high) = (self.low * factor, self.high * factor);
        if factor < 0.0 { Self { low: high, high: low } } else { Self { low, high } }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    pub(crate) fn within(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The whole numbers in it.
    pub(crate) fn whole(self) -> Self {
        Self { low: (self.low - 0.1 * SOLVER).ceil(), high: (self.high + 0.1 * SOLVER).floor() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) cost: f64,
    pub(crate) range: Range,
    pub(crate) is_integer: bool,
}

impl Variable {
    pub(crate) fn cheaper_end(&self) -> f64 {
        if self.cost > 0.0 { self.range.low } else { self.range.high }
    }

    /// The nearest value that it can take.
    pub(crate) fn rounded(&self, value: f64) -> f64 {
        self.range.nearest(if self.is_integer { value.round() } else { value })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub(crate) variables: Vec<Variable>,
    /// The objective's constant.
    pub(crate) offset: f64,
    /// The range of each row.
    pub(crate) sides: Vec<Range>,
    pub(crate) rows: Lists,
    pub(crate) columns: Lists,
}

impl Matrix {
    pub(crate) fn from_rows(variables: Vec<Variable>, sides: Vec<Range>, rows: Lists) -> Self {
        Self { columns: rows.transposed(variables.len()), variables, offset: 0.0, sides, rows }
    }

    pub(crate) fn of(model: &Model) -> Self {
        let variable = |column| {
            let (is_integer, (low, high)) = (model.is_integer(column), model.range(column));
            let range = Range { low, high };
            let range = if is_integer { range.whole() } else { range };
            Variable { cost: model.cost(column), range, is_integer }
        };
        let (mut sides, mut rows) = (Vec::new(), Lists::default());
        for (range, terms) in model.rows() {
            sides.push(Range { low: *range.start(), high: *range.end() });
            rows.push(terms.iter().map(|&(column, factor)| Term { index: column.index(), factor }));
        }
        Self::from_rows(model.columns().map(variable).collect(), sides, rows)
    }

    /// It lacks the offset.
    pub(crate) fn model(&self) -> Model {
        let mut model = Model::default();
        let add = |&Variable { cost, range: Range { low, high }, is_integer }| {
            if is_integer {
                model.integer(cost, low..=high)
            } else {
                model.continuous(cost, low..=high)
            }
        };
        let columns: Vec<Column> = self.variables.iter().map(add).collect();
        for (terms, side) in self.rows.iter().zip(&self.sides) {
            model.row(
                side.low..=side.high,
                terms.iter().map(|term| (columns[term.index], term.factor)),
            );
        }
        model
    }

    /// Its terms, rows and columns, which is about the effort of one pass over it.
    pub(crate) fn size(&self) -> u64 {
        (self.rows.terms().len() + 2 * (self.sides.len() + self.variables.len())) as u64
    }

    pub(crate) fn integers(&self) -> impl Iterator<Item = usize> {
        (0..self.variables.len()).filter(|&column| self.variables[column].is_integer)
    }

    pub(crate) fn ranges(&self) -> Vec<Range> {
        self.variables.iter().map(|variable| variable.range).collect()
    }

    /// The ranges, with the infinite ends cut off far beyond the model's own numbers.
    pub(crate) fn boxed_ranges(&self) -> Vec<Range> {
        let ranges = self.ranges();
        let ends = ranges.iter().chain(&self.sides).flat_map(|range| [range.low, range.high]);
        let largest = ends.map(f64::abs).filter(|&end| end < BOX * BOX).fold(0.0, f64::max);
        let size = BOX.max(10.0 * largest).ceil();
        let boxed = |range: Range| {
            let centre = range.nearest(0.0);
            range.within(Range { low: centre - size, high: centre + size })
        };
        ranges.into_iter().map(boxed).collect()
    }

    pub(crate) fn rounded(&self, values: &[f64]) -> Vec<f64> {
        self.variables
            .iter()
            .zip(values)
            .map(|(variable, &value)| variable.rounded(value))
            .collect()
    }

    pub(crate) fn cost(&self, values: &[f64]) -> f64 {
        let costs =
            self.variables.iter().zip(values).map(|(variable, value)| variable.cost * value);
        self.offset + costs.sum::<f64>()
    }

    /// The mean size of the costs other than 0, or else 1.
    pub(crate) fn mean_cost(&self) -> f64 {
        let sizes = self.variables.iter().map(|variable| variable.cost.abs());
        let count = sizes.clone().filter(|&size| size > 0.0).count();
        if count == 0 { 1.0 } else { sizes.sum::<f64>() / count as f64 }
    }

    pub(crate) fn activity(&self, row: usize, values: &[f64]) -> f64 {
        dot(&self.rows[row], values)
    }

    pub(crate) fn rows_hold(&self, values: &[f64], tolerance: f64) -> bool {
        let holds = |(terms, side): (_, &Range)| side.violation(dot(terms, values)) <= tolerance;
        self.rows.iter().zip(&self.sides).all(holds)
    }

    /// A number of which every difference between two solutions' costs is a multiple, or else 0.
    pub(crate) fn cost_step(&self) -> f64 {
        let mut step: f64 = 0.0;
        for variable in self.variables.iter().filter(|variable| variable.cost != 0.0) {
            let mut rest = variable.cost.abs();
            let noise = TIE * rest.max(step);
            while rest > noise {
                (step, rest) = (rest, (step - rest * (step / rest).round()).abs());
            }
            if !variable.is_integer || step < 100.0 * noise {
                return 0.0;
            }
        }
        step
    }
}
