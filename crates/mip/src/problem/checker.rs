//! Bounds, integrality and rows of a point, by plain sums. A point that holds only within the slack
//! is priced as the exact one that it stands for.

use matheur_core::Check;
use matheur_core::tolerance::{DIGIT, SOLVER, Sum, TIE, margin, rounding};

use super::{Point, Program};
use crate::Column;
use crate::model::Rule;

/// Gurobi and CPLEX allow an integer to be off by this much.
const SLACK: f64 = 10.0 * SOLVER;

pub(super) fn check(program: &Program, Point { values }: &Point) -> Check {
    if values.len() != program.columns.len() {
        let cause =
            format!("there are {} values for {} columns", values.len(), program.columns.len());
        return Check { objective: None, violations: vec![cause] };
    }
    let variables = &program.model.variables;
    let given = Vec::from_iter(values.iter().copied().chain([1.0]).take(variables.len()));
    let mut violations = broken_columns(program, &given);
    violations.extend(broken_rows(program, &given, SLACK, DIGIT));
    let priced = if violations.is_empty() { price(program, &given) } else { Err(violations) };
    match priced {
        Ok(objective) if objective.is_finite() => {
            Check { objective: Some(objective), violations: Vec::new() }
        }
        Ok(_) => {
            Check { objective: None, violations: vec!["the objective is not finite".to_owned()] }
        }
        Err(violations) => {
            Check { objective: Some(cost(program, &given)).filter(|it| it.is_finite()), violations }
        }
    }
}

/// The objective of a point that is within the slack, such that the slack earns it nothing.
fn price(program: &Program, given: &[f64]) -> Result<f64, Vec<String>> {
    let columns = || program.model.variables.iter().zip(given);
    let whole = Vec::from_iter(columns().map(|(it, value)| match it.is_integer {
        true => value.round(),
        false => value.max(*it.range.start()).min(*it.range.end()),
    }));
    let own = cost(program, &whole);
    if broken_rows(program, &whole, TIE, 0.0).is_empty() {
        return Ok(own);
    }
    let completed = program.model.completed(&whole, program.sense);
    if let Some(exact) = completed.filter(|it| broken_rows(program, it, SOLVER, 0.0).is_empty()) {
        let reals = columns().filter(|it| !it.0.is_integer && *it.1 != 0.0);
        let doubt: f64 = reals.map(|(it, &value)| it.cost.abs() * margin(DIGIT, value)).sum();
        let best = cost(program, &exact);
        return Ok(if program.sense.excess(own, best) <= doubt { best } else { own });
    }
    // The model's own numbers may be rounded, so that no point meets them exactly.
    let broken = broken_rows(program, &whole, SOLVER, DIGIT);
    match broken.is_empty() {
        true => Ok(own),
        false => Err(broken.into_iter().map(|it| it + ", once the integers are whole").collect()),
    }
}

fn cost(program: &Program, values: &[f64]) -> f64 {
    Sum::of(program.model.variables.iter().zip(values).map(|(it, value)| it.cost * value))
}

fn broken_columns(program: &Program, values: &[f64]) -> Vec<String> {
    let named = program.model.columns().zip(values).take(program.columns.len());
    named.filter_map(|(column, &value)| broken_column(program, column, value)).collect()
}

pub(super) fn broken_column(program: &Program, column: Column, value: f64) -> Option<String> {
    let (variable, name) = (&program.model.variables[column.0], program.columns.get(column.0)?);
    let (low, high) = variable.range.clone().into_inner();
    let slack = SLACK + if variable.is_integer { 0.0 } else { DIGIT * value.abs() };
    if (low - value).max(value - high) > slack || value.is_nan() {
        Some(format!("column {name} is {value}, outside {low} to {high}"))
    } else {
        (variable.is_integer && (value - value.round()).abs() > SLACK)
            .then(|| format!("column {name} is {value}, which is not a whole number"))
    }
}

/// Those that are off by more than `slack`, and than an error of `digit` in each real value explains.
fn broken_rows(program: &Program, values: &[f64], slack: f64, digit: f64) -> Vec<String> {
    let breach = |(low, high): (f64, f64), terms: &[(Column, f64)]| {
        let (mut sum, mut size, mut doubt) = (Sum::default(), 0.0, 0.0);
        for &(column, factor) in terms {
            let value = column.value(values);
            sum += factor * value;
            size += (factor * value).abs();
            if !program.model.is_integer(column) {
                doubt += factor.abs() * (margin(digit, value) + TIE * value.abs());
            }
        }
        let sum = sum.value();
        let holds = (low - sum).max(sum - high) <= slack + doubt + rounding(size);
        (!holds).then(|| format!("is {sum}, outside {low} to {high}"))
    };
    let rows = program.model.rows().enumerate().filter_map(|(row, (range, terms))| {
        let name = || program.rows.get(row).cloned().unwrap_or_else(|| format!("c{row}"));
        breach(range.into_inner(), terms).map(|breach| format!("row {} {breach}", name()))
    });
    let is_used = |column: &Column| column.value(values).abs() > slack;
    let conditions = program.model.conditions.iter().filter_map(|condition| {
        let breach = match &condition.rule {
            Rule::Set { width, columns } => {
                let (first, last) =
                    (columns.iter().position(is_used)?, columns.iter().rposition(is_used)?);
                let [one, other] = [first, last].map(|place| &program.columns[columns[place].0]);
                (last - first >= *width).then(|| format!("has both {one} and {other} away from 0"))
            }
            Rule::Semi { column, low, high } => {
                breach((*low, *high), &[(*column, 1.0)]).filter(|_| is_used(column))
            }
            Rule::Indicator { switch, value, low, high, terms } => breach((*low, *high), terms)
                .filter(|_| switch.value(values).round() == f64::from(*value)),
        };
        Some(format!("{condition} {}", breach?))
    });
    rows.chain(conditions).collect()
}
