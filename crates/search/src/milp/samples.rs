//! Small random models for the tests, with HiGHS as the truth.

use matheur_core::{Budget, Rng, Run, Sense};
use matheur_mip::Solver;

use super::{Lists, Matrix, Range, Term, Variable};

/// With columns and rows of every kind. Most have a solution, and none is unbounded.
pub(super) fn mixed(count: u64) -> impl Iterator<Item = Matrix> {
    (0..count).map(|seed| random(4 + seed as usize % 22, seed % 3 == 0, &mut Rng::new(seed)))
}

pub(super) fn random(columns: usize, is_pure: bool, rng: &mut Rng) -> Matrix {
    let (mut variables, mut point) = (Vec::new(), Vec::new());
    for _ in 0..columns {
        let (low, width) = [(0.0, 1), (0.0, 1), (-3.0, 8), (1.0, 20)][rng.below(4)];
        let (cost, is_integer) = (rng.below(12) as f64 - 4.0, is_pure || rng.below(3) > 0);
        let high = if cost > 0.0 && width == 20 { f64::INFINITY } else { low + width as f64 };
        variables.push(Variable { cost, range: Range { low, high }, is_integer });
        point.push(low + rng.below(width + 1) as f64);
    }
    let (mut sides, mut rows, mut order) =
        (Vec::new(), Lists::default(), Vec::from_iter(0..columns));
    for row in 0..columns / 2 + rng.below(columns / 2) {
        rng.shuffle(&mut order);
        let length = 1 + rng.below(columns.min(7));
        let factors = [1.0, 1.0, -1.0, 2.0, -3.0, 0.5, 7.0, -25.0];
        rows.push(
            order[..length].iter().map(|&index| Term { index, factor: factors[rng.below(8)] }),
        );
        let miss = if rng.below(40) == 0 { 1.5 } else { 0.0 };
        let sum = super::lists::dot(&rows[row], &point) + miss;
        let (low, high) =
            [(0.0, 0.0), (-1.5, f64::INFINITY), (f64::NEG_INFINITY, 2.5), (-2.0, 1.0)]
                [rng.below(4)];
        sides.push(Range { low: sum + low, high: sum + high });
    }
    Matrix::from_rows(variables, sides, rows)
}

pub(super) fn optimum(matrix: &Matrix) -> Option<Vec<f64>> {
    if matrix.variables.is_empty() {
        return Some(Vec::new());
    }
    let mut run = Run::new(Sense::Minimise, Budget::default(), 0);
    let mut model = matrix.model();
    model.search_lightly();
    let mut decode = |values: &[f64]| Some((model.objective(values), values.to_vec()));
    Solver::Highs.solve(&model, None, &mut run, &mut decode).unwrap();
    run.take_incumbent().map(|(_, values)| values)
}

pub(super) fn assert_feasible(matrix: &Matrix, values: &[f64], seed: usize) {
    let is_allowed =
        |(variable, &value): (&Variable, &f64)| (variable.rounded(value) - value).abs() < 1e-5;
    assert!(matrix.variables.iter().zip(values).all(is_allowed), "{seed}: {values:?}");
    assert!(matrix.rows_hold(values, 1e-5), "{seed}: {values:?}");
}

pub(super) fn assert_as_good(
    matrix: &Matrix,
    found: Option<&[f64]>,
    optimum: Option<&[f64]>,
    seed: usize,
) {
    assert_eq!(found.is_some(), optimum.is_some(), "{seed}");
    if let Some((found, optimum)) = found.zip(optimum) {
        assert_feasible(matrix, found, seed);
        let (found, optimum) = (matrix.cost(found), matrix.cost(optimum));
        assert!(found <= optimum + 1e-4 * optimum.abs().max(1.0), "{seed}: {found} for {optimum}");
    }
}
