//! Friedman's test and the procedures that follow it, as Demšar 2006 sets them out (Journal of
//! Machine Learning Research 7, 1–30).

use std::f64::consts::SQRT_2;

use serde::Serialize;

use crate::distributions::{chi_squared_tail, f_tail, invert_tail, normal_tail, range_tail};
use crate::ranks::{ROUNDING, rank};
use crate::summary::column_means;
use crate::{ALPHA, Test};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Friedman {
    /// χ², corrected for ties.
    pub statistic: f64,
    pub p: f64,
    /// The less conservative F form of the same statistic.
    pub iman_davenport: Test,
    /// The effect size: how far the instances agree on the order, from 0 to 1.
    pub kendall_w: f64,
    /// 1 is the best.
    pub mean_ranks: Vec<f64>,
    /// The least significant difference of mean ranks, among all pairs and against one control.
    pub nemenyi_critical_difference: f64,
    pub bonferroni_dunn_critical_difference: f64,
    #[serde(skip)]
    standard_error: f64,
}

impl Friedman {
    /// The columns, best first, less those that the test and Conover's comparison find worse than the
    /// best: a step of F-Race (Birattari, Stützle, Paquete and Varrentrapp 2002).
    pub fn survivors(table: &[Vec<f64>]) -> Vec<usize> {
        let mut order = Vec::from_iter(0..table.first().map_or(0, Vec::len));
        if order.len() < 2 {
            return order;
        }
        let (Self { statistic, p, mean_ranks, .. }, rows, columns) =
            (Self::new(table), table.len() as f64, order.len() as f64);
        order.sort_by(|&a, &b| mean_ranks[a].total_cmp(&mean_ranks[b]));
        if p < ALPHA && rows > 1.0 {
            let spread: f64 =
                mean_ranks.iter().map(|it| (it - (columns + 1.0) / 2.0).powi(2)).sum();
            let (freedom, least) = ((rows - 1.0) * (columns - 1.0), mean_ranks[order[0]]);
            let variance =
                2.0 * spread * (rows * (columns - 1.0) / statistic - 1.0).max(1e-12) / freedom;
            order.retain(|&it| {
                f_tail((mean_ranks[it] - least).powi(2) / variance, 1.0, freedom) >= ALPHA
            });
        }
        order
    }

    /// The table needs a row and two columns.
    pub(crate) fn new(table: &[Vec<f64>]) -> Self {
        let (rows, columns) = (table.len() as f64, table[0].len() as f64);
        let noisy =
            |row: &Vec<f64>| row.iter().map(|&it| (it, ROUNDING * it.abs())).collect::<Vec<_>>();
        let (ranks, ties): (Vec<_>, Vec<_>) =
            table.iter().map(|row| rank(&noisy(row))).map(|it| (it.ranks, it.ties)).unzip();
        let mean_ranks = column_means(&ranks);
        let spread: f64 = mean_ranks.iter().map(|it| (it - (columns + 1.0) / 2.0).powi(2)).sum();
        let untied = 1.0 - ties.iter().sum::<f64>() / (rows * (columns.powi(3) - columns));
        let plain = 12.0 * rows / (columns * (columns + 1.0)) * spread;
        let statistic = if untied > 0.0 { plain / untied } else { 0.0 };

        let most = rows * (columns - 1.0);
        let f = (rows - 1.0) * statistic
            / if statistic < most * (1.0 - 1e-12) { most - statistic } else { 0.0 };
        let standard_error = (columns * (columns + 1.0) / (6.0 * rows)).sqrt();
        let nemenyi = invert_tail(|it| range_tail(it, mean_ranks.len(), None), ALPHA) / SQRT_2;
        let dunn = invert_tail(normal_tail, ALPHA / 2.0 / (columns - 1.0));
        let p = chi_squared_tail(statistic, columns - 1.0);
        // When all rows agree, F is infinite and would claim certainty.
        let f_p = if f.is_finite() { f_tail(f, columns - 1.0, most - (columns - 1.0)) } else { p };
        Self {
            statistic,
            p,
            iman_davenport: Test { statistic: f, p: f_p },
            kendall_w: statistic / most,
            mean_ranks,
            nemenyi_critical_difference: nemenyi * standard_error,
            bonferroni_dunn_critical_difference: dunn * standard_error,
            standard_error,
        }
    }

    pub(crate) fn nemenyi_p(&self, a: usize, b: usize) -> f64 {
        range_tail(self.z(a, b) * SQRT_2, self.mean_ranks.len(), None)
    }

    /// The two-sided p of one pair's mean ranks, not adjusted.
    pub(crate) fn pair_p(&self, a: usize, b: usize) -> f64 {
        2.0 * normal_tail(self.z(a, b))
    }

    fn z(&self, a: usize, b: usize) -> f64 {
        (self.mean_ranks[a] - self.mean_ranks[b]).abs() / self.standard_error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_race_drops_what_irace_drops() {
        // The expectation is that of irace 3.5's `aux2.friedman`.
        let table = [
            [1., 2., 3., 4.],
            [2., 1., 3., 4.],
            [1., 3., 2., 4.],
            [1., 2., 4., 3.],
            [3., 1., 2., 4.],
            [1., 1., 3., 2.],
        ]
        .map(Vec::from);
        assert_eq!(Friedman::survivors(&table), [0, 1]);
        assert_eq!(Friedman::survivors(&table[..2]).len(), 4);
    }
}
