//! The Cholesky factor of a dense matrix. Its sums have a fixed order, so all processors agree.

use fearless_simd::dispatch;
use matheur_core::{Run, Stop, simd};

/// A pivot that loses more of its entry than this counts as zero.
const LEAST_PIVOT: f64 = 1e-9;

/// The rows of a lower triangle, one after the other.
pub(super) struct Cholesky {
    entries: Vec<f64>,
    /// Of the matrix.
    pub(super) trace: f64,
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, last_a), (b, last_b)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let last: f64 = last_a.iter().zip(last_b).map(|(a, b)| a * b).sum();
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + last
}

impl Cholesky {
    /// Nothing unless the matrix is positive definite. `fill` writes a row up to its diagonal.
    pub(super) fn new<S>(
        size: usize,
        fill: impl Fn(usize, &mut [f64]),
        run: &mut Run<S>,
    ) -> Result<Option<Self>, Stop> {
        let mut factor = Self { entries: Vec::with_capacity(size * (size + 1) / 2), trace: 0.0 };
        let mut numbers = vec![0.0; size];
        for row in 0..size {
            if row % 64 == 63 {
                run.poll()?;
            }
            fill(row, &mut numbers[..=row]);
            factor.divide(0, &mut numbers[..row]);
            let pivot = numbers[row] - dot(&numbers[..row], &numbers[..row]);
            if pivot.is_nan() || pivot <= LEAST_PIVOT * numbers[row].abs() {
                return Ok(None);
            }
            factor.trace += std::mem::replace(&mut numbers[row], pivot.sqrt());
            factor.entries.extend(&numbers[..=row]);
        }
        Ok(Some(factor))
    }

    /// Multiplies a vector by the factor's inverse. Its entries before `first` are zero, and not given.
    pub(super) fn divide(&self, first: usize, numbers: &mut [f64]) {
        dispatch!(simd::current().1, _simd => {
            for place in 0..numbers.len() {
                let row = first + place;
                let entries = &self.entries[row * (row + 1) / 2 + first..][..=place];
                let known = dot(&entries[..place], &numbers[..place]);
                numbers[place] = (numbers[place] - known) * entries[place].recip();
            }
        });
    }
}
