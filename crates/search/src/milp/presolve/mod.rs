//! Presolve by the reductions that cost a few passes over the matrix (see Achterberg et al. 2020). It is
//! quick enough for every subproblem.

mod columns;
mod postsolve;
mod rows;

use matheur_core::tolerance::SOLVER;
pub(crate) use postsolve::Postsolve;

use super::{Lists, Matrix, NONE, Range, Term, Variable};

const ROUNDS: usize = 12;

/// What is left of `matrix` with these `ranges` of its columns, unless that is found to be infeasible.
pub(crate) fn presolve(
    matrix: &Matrix,
    ranges: &[Range],
    effort: &mut u64,
) -> Option<(Matrix, Postsolve)> {
    if ranges.iter().chain(&matrix.sides).any(|range| range.low > range.high) {
        return None;
    }
    let mut postsolve = Postsolve::new(ranges.len());
    let mut first = Round::new(matrix, &mut postsolve, effort);
    first.variables.iter_mut().zip(ranges).for_each(|(variable, &range)| variable.range = range);
    let mut reduced = first.rebuild()?;
    for _ in 0..ROUNDS {
        let before = reduced.size();
        let mut round = Round::new(&reduced, &mut postsolve, effort);
        round.propagate()?;
        round.reduce_columns();
        round.substitute_doubletons()?;
        reduced = round.rebuild()?;
        if 50 * (before - reduced.size()) <= before {
            break;
        }
    }
    *effort += 6 * reduced.size();
    rows::tighten_coefficients(&mut reduced);
    Some((reduced, postsolve))
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    /// Its only row has taken over its range.
    Slack,
    /// It is a multiple of another column, plus a constant.
    Substituted,
}

/// Changes to a matrix, which are then built into a new one. A row without a finite side is dropped.
struct Round<'a> {
    matrix: &'a Matrix,
    variables: Vec<Variable>,
    sides: Vec<Range>,
    offset: f64,
    fates: Vec<Fate>,
    /// A column, and another whose terms it takes over, with the factor on them.
    merges: Vec<(usize, Term)>,
    postsolve: &'a mut Postsolve,
    effort: &'a mut u64,
}

impl<'a> Round<'a> {
    fn new(matrix: &'a Matrix, postsolve: &'a mut Postsolve, effort: &'a mut u64) -> Self {
        *effort += 1000 + 10 * (matrix.variables.len() + matrix.sides.len()) as u64;
        Self {
            matrix,
            variables: matrix.variables.clone(),
            sides: matrix.sides.clone(),
            offset: matrix.offset,
            fates: vec![Fate::Kept; matrix.variables.len()],
            merges: Vec::new(),
            postsolve,
            effort,
        }
    }

    /// Moves this much of a column into the sides of its rows, and into the offset.
    fn shift(&mut self, column: usize, value: f64) {
        self.offset += self.variables[column].cost * value;
        *self.effort += 2 * self.matrix.columns[column].len() as u64;
        for term in &self.matrix.columns[column] {
            self.sides[term.index] =
                self.sides[term.index].plus(Range::point(-term.factor * value));
        }
    }

    /// Goes by columns, so that one that is fixed at 0 costs nothing.
    fn rebuild(mut self) -> Option<Matrix> {
        let mut kept = Vec::new();
        for column in 0..self.variables.len() {
            let range = self.variables[column].range;
            if self.fates[column] == Fate::Kept && range.width() > 0.0 {
                kept.push(column);
            } else if self.fates[column] == Fate::Kept && range.low != 0.0 {
                self.shift(column, range.low);
                self.postsolve.fix(column, range.low);
            }
        }
        let mut columns = self.merged_columns(&kept);
        let (mut numbers, mut sides) = (vec![NONE; self.sides.len()], Vec::new());
        columns.terms().iter().for_each(|term| numbers[term.index] = 0);
        for (number, &side) in numbers.iter_mut().zip(&self.sides) {
            if *number != NONE {
                *number = sides.len();
                sides.push(side);
            } else if side.violation(0.0) > SOLVER {
                return None;
            }
        }
        columns.renumber(&numbers);
        self.postsolve.keep(&kept);
        *self.effort += 12 * columns.terms().len() as u64;
        let variables = kept.iter().map(|&column| self.variables[column]).collect();
        Some(Matrix {
            variables,
            offset: self.offset,
            rows: columns.transposed(sides.len()),
            sides,
            columns,
        })
    }

    fn merged_columns(&mut self, kept: &[usize]) -> Lists {
        self.merges.sort_by_key(|&(column, _)| column);
        let (mut columns, mut merges) = (Lists::default(), self.merges.iter().peekable());
        for &column in kept {
            let is_live = |term: &Term| self.sides[term.index] != Range::ALL;
            let mut terms = Vec::new();
            while let Some((_, other)) = merges.next_if(|(target, _)| *target == column) {
                let scaled = |term: &Term| Term { factor: term.factor * other.factor, ..*term };
                terms.extend(self.matrix.columns[other.index].iter().map(scaled));
            }
            if terms.is_empty() {
                columns.push(self.matrix.columns[column].iter().copied().filter(is_live));
                continue;
            }
            terms.extend(&self.matrix.columns[column]);
            terms.sort_by_key(|term| term.index);
            let sums = terms.chunk_by(|a, b| a.index == b.index).filter_map(|same| {
                let factor: f64 = same.iter().map(|term| term.factor).sum();
                (factor.abs() > 1e-12 * same[0].factor.abs()).then_some(Term { factor, ..same[0] })
            });
            columns.push(sums.filter(is_live));
        }
        columns
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::milp::samples;

    #[test]
    fn the_optimum_survives_and_solutions_map_both_ways() {
        let mut removed = 0;
        for (seed, matrix) in samples::mixed(600).enumerate() {
            let optimum = samples::optimum(&matrix);
            let Some((reduced, postsolve)) = presolve(&matrix, &matrix.ranges(), &mut 0) else {
                assert!(optimum.is_none(), "{seed}");
                continue;
            };
            removed += matrix.variables.len() - reduced.variables.len();
            let restored = samples::optimum(&reduced).map(|values| {
                let restored = postsolve.restore(&values);
                assert!((reduced.cost(&values) - matrix.cost(&restored)).abs() < 1e-6, "{seed}");
                restored
            });
            samples::assert_as_good(&matrix, restored.as_deref(), optimum.as_deref(), seed);
            let projected = optimum.map(|values| postsolve.project(&values));
            assert!(projected.is_none_or(|values| reduced.rows_hold(&values, 1e-5)), "{seed}");
        }
        assert!(removed > 1000, "{removed}");
    }
}
