//! Brings the numbers of a matrix near 1, by powers of two, which round nothing.

use crate::milp::{Matrix, Term};

pub(super) struct Scaled {
    /// Its ranges are boxed.
    pub(super) matrix: Matrix,
    /// What a unit of each of its columns is in the original, and then a unit of its costs.
    pub(super) units: Vec<f64>,
    pub(super) cost_unit: f64,
}

fn power_of_two(number: f64) -> f64 {
    f64::from_bits((number * std::f64::consts::SQRT_2).to_bits() >> 52 << 52)
}

/// The factor that puts the least and the greatest term equally far from 1.
fn balancing(terms: &[Term], scales: &[f64]) -> f64 {
    let sizes = terms.iter().map(|term| term.factor.abs() * scales[term.index]);
    let (least, most) =
        sizes.fold((f64::MAX, 0.0), |(least, most), size| (size.min(least), size.max(most)));
    if terms.is_empty() { 1.0 } else { power_of_two(1.0 / (least.max(1e-6 * most) * most).sqrt()) }
}

impl Scaled {
    pub(super) fn new(original: &Matrix) -> Self {
        let (mut units, mut row_scales) = (vec![1.0; original.variables.len()], Vec::new());
        let is_unit = original.rows.terms().iter().all(|term| term.factor.abs() == 1.0);
        for _ in 0..if is_unit { 1 } else { 2 } {
            row_scales = original.rows.iter().map(|terms| balancing(terms, &units)).collect();
            units = original.columns.iter().map(|terms| balancing(terms, &row_scales)).collect();
        }
        let mut matrix = original.clone();
        for (row, &scale) in row_scales.iter().enumerate() {
            matrix.rows[row].iter_mut().for_each(|term| term.factor *= scale * units[term.index]);
            matrix.sides[row] = matrix.sides[row].times(scale);
        }
        for (column, range) in original.boxed_ranges().into_iter().enumerate() {
            let unit = units[column];
            matrix.columns[column]
                .iter_mut()
                .for_each(|term| term.factor *= unit * row_scales[term.index]);
            matrix.variables[column].range = range.times(1.0 / unit);
            matrix.variables[column].cost *= unit;
        }
        let cost_unit = power_of_two(matrix.mean_cost());
        matrix.variables.iter_mut().for_each(|variable| variable.cost /= cost_unit);
        matrix.offset /= cost_unit;
        Self { matrix, units, cost_unit }
    }
}
