//! Least squares, with the sequential sums of squares of its analysis of variance.

use crate::distributions::f_tail;

/// A column counts as dependent on those before it if so little of it is left.
const DEPENDENT: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Regression {
    /// 0 for a column that depends on those before it.
    pub coefficients: Vec<f64>,
    /// What each column explains beyond those before it; nothing if it depends on them.
    pub explained: Vec<Option<f64>>,
    pub residual: f64,
    pub residual_freedom: usize,
}

impl Regression {
    /// By modified Gram-Schmidt. Each row has a value for each column; an intercept is a column of ones.
    pub fn new(rows: &[Vec<f64>], responses: &[f64]) -> Self {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let width = rows.first().map_or(0, Vec::len);
        let mut columns = Vec::from_iter(
            (0..width)
                .map(|it| Vec::from_iter(rows.iter().map(|row| row[it])))
                .chain([responses.to_vec()]),
        );
        let sizes = Vec::from_iter(columns.iter().map(|it| dot(it, it)));
        let (mut shares, mut explained) = (vec![vec![0.0; width + 1]; width], vec![None; width]);
        for index in 0..width {
            let (column, size) = (columns[index].clone(), dot(&columns[index], &columns[index]));
            if size > DEPENDENT * sizes[index] {
                for (later, share) in columns.iter_mut().zip(&mut shares[index]).skip(index + 1) {
                    *share = dot(&column, later) / size;
                    later.iter_mut().zip(&column).for_each(|(later, own)| *later -= *share * own);
                }
                explained[index] = Some(shares[index][width].powi(2) * size);
            }
        }
        let mut coefficients = vec![0.0; width];
        for index in (0..width).rev() {
            coefficients[index] =
                shares[index][width] - dot(&shares[index][..width], &coefficients);
        }
        let residual_freedom = rows.len().saturating_sub(explained.iter().flatten().count());
        Self {
            coefficients,
            explained,
            residual: dot(&columns[width], &columns[width]),
            residual_freedom,
        }
    }

    pub fn predict(&self, row: &[f64]) -> f64 {
        self.coefficients.iter().zip(row).map(|(a, b)| a * b).sum()
    }

    /// For these columns together: their degrees of freedom, sum of squares, F and p.
    pub fn test(&self, columns: std::ops::Range<usize>) -> Option<(usize, f64, f64, f64)> {
        let (freedom, sum) = self.explained[columns]
            .iter()
            .flatten()
            .fold((0, 0.0), |(count, sum), it| (count + 1, sum + it));
        let f = sum / freedom as f64 / (self.residual / self.residual_freedom as f64);
        (f.is_finite() && self.residual_freedom > 0)
            .then(|| (freedom, sum, f, f_tail(f, freedom as f64, self.residual_freedom as f64)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_has_the_figures_of_r() {
        // From R: anova(lm(y ~ x + I(x^2))). The third column is twice the second.
        let rows = Vec::from_iter((1..=6).map(f64::from).map(|x| vec![1.0, x, 2.0 * x, x * x]));
        let fit = Regression::new(&rows, &[4.0, 2.0, 1.0, 2.0, 5.0, 8.0]);
        let (freedom, sum, f, p) = fit.test(2..4).unwrap();
        let found = [fit.coefficients[0], fit.coefficients[1], fit.coefficients[3], sum, f, p];
        assert!(
            freedom == 1
                && found
                    .iter()
                    .zip([7.5, -4.267857, 0.7321429, 20.0119, 129.3077, 0.001459061])
                    .all(|(a, b)| (a / b - 1.0).abs() < 1e-5),
            "{found:?}"
        );
    }
}
