//! Bounds, integrality and rows of a point, by plain sums. It asks no solver.

use matheur_core::Check;

use super::{Point, Program};

/// Ten times what HiGHS and SCIP allow themselves.
const TOLERANCE: f64 = 1e-5;
/// Of the size of a row's terms, for rounding.
const ROUNDING: f64 = 1e-9;

pub(super) fn check(program: &Program, Point { values }: &Point) -> Check {
    if values.len() != program.columns.len() {
        let cause =
            format!("there are {} values for {} columns", values.len(), program.columns.len());
        return Check { objective: None, violations: vec![cause] };
    }
    let (mut objective, mut violations) = (0.0, Vec::new());
    let is_within = |value: f64, low: f64, high: f64, size: f64| {
        (low - value).max(value - high) <= TOLERANCE + ROUNDING * size
    };
    for ((variable, &value), name) in
        program.model.variables.iter().zip(values).zip(&program.columns)
    {
        let (low, high) = (*variable.range.start(), *variable.range.end());
        objective += variable.cost * value;
        if !is_within(value, low, high, value.abs()) {
            violations.push(format!("column {name} is {value}, outside {low} to {high}"));
        } else if variable.is_integer && (value - value.round()).abs() > TOLERANCE {
            violations.push(format!("column {name} is {value}, which is not a whole number"));
        }
    }
    objective += program.model.variables[values.len()..].iter().map(|it| it.cost).sum::<f64>();
    for ((range, terms), name) in program.model.rows().zip(&program.rows) {
        let products = || terms.iter().map(|(column, factor)| factor * values[column.0]);
        let (sum, (low, high)) = (products().sum::<f64>(), range.into_inner());
        if !is_within(sum, low, high, products().map(f64::abs).sum()) {
            violations.push(format!("row {name} is {sum}, outside {low} to {high}"));
        }
    }
    Check { objective: Some(objective).filter(|it| it.is_finite()), violations }
}
