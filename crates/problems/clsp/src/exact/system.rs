//! A small dense system of equations, by Gaussian elimination.

/// A pivot counts as zero below this share of its column's largest entry.
const LEAST_PIVOT: f64 = 1e-11;

#[derive(Clone, Default)]
pub(super) struct System {
    size: usize,
    /// Both triangles, column by column, with the inverses of the pivots between them.
    entries: Vec<f64>,
    /// The row that each step swapped with its own.
    swaps: Vec<usize>,
}

impl System {
    /// Takes the matrix column by column, and says whether it is regular.
    pub(super) fn factor(&mut self, size: usize, entries: impl Iterator<Item = f64>) -> bool {
        self.size = size;
        self.entries.clear();
        self.entries.extend(entries);
        self.swaps.clear();
        for step in 0..size {
            let own = &self.entries[step * size..][..size];
            let row = (step..size)
                .fold(step, |best, it| if own[it].abs() > own[best].abs() { it } else { best });
            if own[row] == 0.0
                || own[..step].iter().any(|it| own[row].abs() < LEAST_PIVOT * it.abs())
            {
                return false;
            }
            self.swaps.push(row);
            self.entries.chunks_exact_mut(size).for_each(|column| column.swap(step, row));
            let (own, later) = self.entries[step * size..].split_at_mut(size);
            let inverse = own[step].recip();
            own[step] = inverse;
            own[step + 1..].iter_mut().for_each(|it| *it *= inverse);
            for column in later.chunks_exact_mut(size).filter(|it| it[step] != 0.0) {
                subtract(column[step], &own[step + 1..], &mut column[step + 1..]);
            }
        }
        true
    }

    fn column(&self, index: usize) -> &[f64] {
        &self.entries[index * self.size..][..self.size]
    }

    /// Replaces a right-hand side with its solution.
    pub(super) fn solve(&self, values: &mut [f64]) {
        self.swaps.iter().enumerate().for_each(|(step, &row)| values.swap(step, row));
        for step in 0..self.size {
            subtract(values[step], &self.column(step)[step + 1..], &mut values[step + 1..]);
        }
        for step in (0..self.size).rev() {
            values[step] *= self.column(step)[step];
            subtract(values[step], &self.column(step)[..step], &mut values[..step]);
        }
    }

    /// The same for the transposed matrix.
    pub(super) fn solve_transposed(&self, values: &mut [f64]) {
        for step in 0..self.size {
            let column = self.column(step);
            values[step] = (values[step] - dot(&column[..step], values)) * column[step];
        }
        for step in (0..self.size).rev() {
            values[step] -= dot(&self.column(step)[step + 1..], &values[step + 1..]);
        }
        self.swaps.iter().enumerate().rev().for_each(|(step, &row)| values.swap(step, row));
    }
}

#[inline]
pub(super) fn subtract(factor: f64, what: &[f64], from: &mut [f64]) {
    from.iter_mut().zip(what).for_each(|(from, what)| *from -= factor * what);
}

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_systems_are_solved_past_a_zero_pivot_and_a_singular_one_is_refused() {
        let (mut system, columns) =
            (System::default(), [0.0, 1.0, 4.0, 2.0, 0.0, 1.0, 1.0, 2.0, 0.0]);
        assert!(system.factor(3, columns.into_iter()));
        let (mut plain, mut transposed) = ([7.0, 7.0, 6.0], [14.0, 5.0, 5.0]);
        system.solve(&mut plain);
        system.solve_transposed(&mut transposed);
        for solution in [plain, transposed] {
            assert!(solution.iter().zip([1.0, 2.0, 3.0]).all(|(a, b)| (a - b).abs() < 1e-12));
        }
        assert!(!system.factor(2, [1.0, 2.0, 2.0, 4.0].into_iter()));
    }
}
