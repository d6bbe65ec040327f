//! The LP of choosing at most so many disjoint knapsacks, by a dense revised simplex.
//!
//! Nothing is proved by it: a bound is always recomputed from its prices.

use std::collections::HashSet;
use std::sync::Arc;

use crate::Instance;

/// The contents of one knapsack.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Column {
    /// Ascending.
    pub(crate) items: Vec<usize>,
    pub(crate) profit: i64,
}

impl Column {
    pub(crate) fn new(instance: &Instance, mut items: Vec<usize>) -> Arc<Self> {
        items.sort_unstable();
        Arc::new(Self { profit: instance.profit(&items), items })
    }

    pub(super) fn has(&self, item: usize) -> bool {
        self.items.binary_search(&item).is_ok()
    }

    /// Its profit less the prices of its items.
    pub(super) fn worth(&self, prices: &[f64]) -> f64 {
        self.profit as f64 - self.items.iter().map(|&item| prices[item]).sum::<f64>()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Slack(usize),
    Column(usize),
}

/// A row for each item, and a last one for the count of knapsacks.
pub(super) struct Master {
    pub(super) columns: Vec<Arc<Column>>,
    known: HashSet<Arc<Column>>,
    knapsacks: usize,
    basis: Vec<Variable>,
    values: Vec<f64>,
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    pub(super) prices: Vec<f64>,
    /// Where the search for an entering column goes on.
    cursor: usize,
    pub(super) effort: u64,
}

impl Master {
    pub(super) fn new(items: usize, knapsacks: usize) -> Self {
        let (columns, known) = Default::default();
        let (basis, values, inverse, prices) = Default::default();
        let mut master = Self {
            columns,
            known,
            knapsacks,
            basis,
            values,
            inverse,
            prices,
            cursor: 0,
            effort: 0,
        };
        master.restart(items + 1);
        master
    }

    fn restart(&mut self, rows: usize) {
        self.basis = (0..rows).map(Variable::Slack).collect();
        // Set packing is very degenerate, so each row gets a little room of its own.
        self.values =
            (0..rows).map(|row| 1.0 + 1e-7 * (1.0 + (0.618_034 * row as f64).fract())).collect();
        self.values[rows - 1] = self.knapsacks as f64;
        self.inverse = (0..rows * rows).map(|cell| f64::from(cell % (rows + 1) == 0)).collect();
        self.prices = vec![0.0; rows];
    }

    /// Says whether the column is new.
    pub(super) fn add(&mut self, column: Arc<Column>) -> bool {
        let is_new = self.known.insert(column.clone());
        self.columns.extend(is_new.then_some(column));
        is_new
    }

    /// The price of a knapsack.
    pub(super) fn rent(&self) -> f64 {
        self.prices[self.prices.len() - 1]
    }

    pub(super) fn value(&self) -> f64 {
        self.chosen().map(|(column, share)| share * column.profit as f64).sum()
    }

    /// The columns of the basis, each with its share.
    pub(super) fn chosen(&self) -> impl Iterator<Item = (&Arc<Column>, f64)> {
        self.basis.iter().zip(&self.values).filter_map(|(variable, &share)| match variable {
            Variable::Column(place) => Some((&self.columns[*place], share)),
            Variable::Slack(_) => None,
        })
    }

    pub(super) fn optimise(&mut self) {
        let rows = self.basis.len();
        let drift = self
            .chosen()
            .map(|(column, _)| (column.worth(&self.prices) - self.rent()).abs())
            .fold(0.0, f64::max);
        if drift > 1e-7 * (1.0 + self.value()) {
            self.restart(rows);
        }
        for _ in 0..200 * rows {
            let Some((entering, gain)) = self.entering() else { break };
            if !self.pivot(entering, gain) {
                break;
            }
        }
    }

    /// The best of the slacks and of the next stretch of columns that has a gain.
    fn entering(&mut self) -> Option<(Variable, f64)> {
        let mut best = (None, 1e-9 * (1.0 + self.prices.iter().sum::<f64>().abs()));
        for (row, price) in self.prices.iter().enumerate().filter(|it| -it.1 > 0.0) {
            best = if -price > best.1 { (Some(Variable::Slack(row)), -price) } else { best };
        }
        for tried in 1..=self.columns.len() {
            self.cursor = if self.cursor + 1 < self.columns.len() { self.cursor + 1 } else { 0 };
            let gain = self.columns[self.cursor].worth(&self.prices) - self.rent();
            best = if gain > best.1 { (Some(Variable::Column(self.cursor)), gain) } else { best };
            if best.0.is_some() && tried >= 4 * self.basis.len() {
                break;
            }
        }
        best.0.map(|variable| (variable, best.1))
    }

    fn pivot(&mut self, entering: Variable, gain: f64) -> bool {
        let rows = self.basis.len();
        self.effort += (rows * rows) as u64;
        let (row, items) = match entering {
            Variable::Slack(row) => (row, &[][..]),
            Variable::Column(place) => (rows - 1, &self.columns[place].items[..]),
        };
        let mut direction = self.inverse[row * rows..][..rows].to_vec();
        for &item in items {
            direction.iter_mut().zip(&self.inverse[item * rows..]).for_each(|(sum, it)| *sum += it);
        }
        let ratio = |place: usize| (self.values[place].max(0.0) + 1e-12) / direction[place];
        let blocking = (0..rows).filter(|&place| direction[place] > 1e-7);
        let Some(leaving) = blocking.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) else {
            return false;
        };
        let pivot = direction[leaving];
        let eliminate = |column: &mut [f64]| {
            let factor = column[leaving] / pivot;
            if factor != 0.0 {
                column.iter_mut().zip(&direction).for_each(|(entry, it)| *entry -= factor * it);
                column[leaving] = factor;
            }
            factor
        };
        eliminate(&mut self.values);
        for (column, price) in self.inverse.chunks_exact_mut(rows).zip(&mut self.prices) {
            *price += gain * eliminate(column);
        }
        self.basis[leaving] = entering;
        true
    }
}
