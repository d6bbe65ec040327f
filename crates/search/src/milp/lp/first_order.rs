//! The primal-dual hybrid gradient method, with Halpern's anchor, reflection and restarts (Lu and Yang 2024).
//! An iteration is two passes over the matrix, and a few hundred give values that are worth rounding.

use super::Relaxation;
use super::scaling::Scaled;
use crate::milp::lists::dot;
use crate::milp::{Lists, Matrix};

/// The primal or the dual half of the iterate.
struct Half {
    current: Vec<f64>,
    /// The last gradient step, which is within the ranges.
    stepped: Vec<f64>,
    /// Where the last restart was.
    anchor: Vec<f64>,
    /// The diagonal steps of Pock and Chambolle (2011).
    steps: Vec<f64>,
}

impl Half {
    fn new(start: Vec<f64>, lists: &Lists) -> Self {
        let sums =
            lists.iter().map(|terms| terms.iter().map(|term| term.factor.abs()).sum::<f64>());
        let steps = sums.map(|sum| 0.99 / sum.max(1e-3)).collect();
        Self { current: start.clone(), stepped: start.clone(), anchor: start, steps }
    }

    /// Returns how far it has come since the last restart.
    fn restart(&mut self) -> f64 {
        let moves = self.stepped.iter().zip(&self.anchor).map(|(now, then)| now - then);
        let squares: f64 = moves.zip(&self.steps).map(|(moved, step)| moved * moved / step).sum();
        self.anchor.clone_from(&self.stepped);
        self.current.clone_from(&self.stepped);
        squares.sqrt()
    }
}

pub(crate) struct FirstOrder {
    lp: Scaled,
    primal: Half,
    dual: Half,
    reflected: Vec<f64>,
    /// Lengthens the dual steps, and shortens the primal ones.
    primal_weight: f64,
    iterations: u64,
    last_restart: u64,
}

impl FirstOrder {
    pub(crate) fn new(original: &Matrix) -> Self {
        let lp = Scaled::new(original);
        let start: Vec<f64> =
            lp.matrix.variables.iter().map(|variable| variable.range.nearest(0.0)).collect();
        let primal = Half::new(start.clone(), &lp.matrix.columns);
        let dual = Half::new(vec![0.0; lp.matrix.sides.len()], &lp.matrix.rows);
        Self {
            lp,
            primal,
            dual,
            reflected: start,
            primal_weight: 1.0,
            iterations: 0,
            last_restart: 0,
        }
    }

    pub(crate) fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Returns its effort.
    pub(crate) fn iterate(&mut self) -> u64 {
        let (matrix, primal, dual) = (&self.lp.matrix, &mut self.primal, &mut self.dual);
        self.iterations += 1;
        let age = self.iterations - self.last_restart;
        let (pull, shortening) = (1.0 / (age + 1) as f64, 1.0 / self.primal_weight);
        for (column, (terms, variable)) in matrix.columns.iter().zip(&matrix.variables).enumerate()
        {
            let gradient = variable.cost + dot(terms, &dual.current);
            let value = primal.current[column];
            let stepped =
                variable.range.nearest(value - shortening * primal.steps[column] * gradient);
            let reflected = 2.0 * stepped - value;
            (primal.stepped[column], self.reflected[column]) = (stepped, reflected);
            primal.current[column] = reflected + pull * (primal.anchor[column] - reflected);
        }
        for (row, (terms, side)) in matrix.rows.iter().zip(&matrix.sides).enumerate() {
            let (price, step) = (dual.current[row], self.primal_weight * dual.steps[row]);
            let shifted = price / step + dot(terms, &self.reflected);
            dual.stepped[row] = step * (shifted - side.nearest(shifted));
            let reflected = 2.0 * dual.stepped[row] - price;
            dual.current[row] = reflected + pull * (dual.anchor[row] - reflected);
        }
        if age >= 10.max(self.iterations / 4) {
            let ratio = dual.restart() / primal.restart();
            let ratio = if ratio.is_nan() { self.primal_weight } else { ratio };
            self.primal_weight *= (ratio / self.primal_weight).clamp(0.01, 100.0).sqrt();
            self.last_restart = self.iterations;
        }
        2 * matrix.size()
    }

    pub(crate) fn relaxation(&self) -> Relaxation {
        let Scaled { matrix, units, cost_unit } = &self.lp;
        let reduced_cost = |column: usize| {
            let scaled =
                matrix.variables[column].cost + dot(&matrix.columns[column], &self.dual.stepped);
            scaled * cost_unit / units[column]
        };
        Relaxation {
            values: self
                .primal
                .stepped
                .iter()
                .zip(units)
                .map(|(value, unit)| value * unit)
                .collect(),
            reduced_costs: (0..units.len()).map(reduced_cost).collect(),
            is_exact: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::milp::samples;

    #[test]
    fn it_comes_near_the_optimum_of_the_relaxation() {
        for (seed, mut matrix) in samples::mixed(40).enumerate() {
            matrix.variables.iter_mut().for_each(|variable| variable.is_integer = false);
            let Some(optimum) = samples::optimum(&matrix) else { continue };
            let mut method = FirstOrder::new(&matrix);
            (0..3000).for_each(|_| _ = method.iterate());
            let values = method.relaxation().values;
            assert!(matrix.rows_hold(&values, 0.05), "{seed}");
            assert!((matrix.cost(&values) - matrix.cost(&optimum)).abs() < 0.1, "{seed}");
        }
    }
}
