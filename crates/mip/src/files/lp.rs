//! CPLEX's LP format. A row with two ends becomes two rows, and a cone a quadratic row.

use std::fmt::{self, Write};

use matheur_core::Sense;

use crate::model::Rule;
use crate::{Column, Model};

/// Some readers take no line of over 255 characters.
const TERMS_IN_A_LINE: usize = 4;

pub(super) fn write(
    model: &Model,
    sense: Sense,
    names: &[String],
    out: &mut String,
) -> fmt::Result {
    let sum = |terms: &[(Column, f64)], power: &str| {
        let term = |&(column, factor): &(Column, f64)| {
            let sign = if factor < 0.0 { '-' } else { '+' };
            format!(" {sign} {:?} {}{power}", factor.abs(), names[column.0])
        };
        // A row must name some variable.
        let terms = if terms.is_empty() { &[(Column(0), 0.0)] } else { terms };
        let lines = terms.chunks(TERMS_IN_A_LINE).map(|it| it.iter().map(term).collect());
        lines.collect::<Vec<String>>().join("\n   ")
    };
    let costs: Vec<_> =
        model.variables.iter().enumerate().map(|(index, it)| (Column(index), it.cost)).collect();
    let goal = if sense == Sense::Minimise { "Minimize" } else { "Maximize" };
    writeln!(out, "{goal}\n cost:{}\nSubject To", sum(&costs, ""))?;
    for (row, (range, terms)) in model.rows().enumerate() {
        let (low, high) = range.into_inner();
        if high.is_finite() {
            let relation = if low == high { "=" } else { "<=" };
            writeln!(out, " c{row}:{} {relation} {high:?}", sum(terms, ""))?;
        }
        if low.is_finite() && low != high {
            writeln!(out, " c{row}_low:{} >= {low:?}", sum(terms, ""))?;
        }
    }
    for (index, cone) in model.cones.iter().enumerate() {
        let squares = cone.tail.iter().map(|&(column, factor)| (column, factor * factor));
        let squares: Vec<_> = squares.chain([(cone.head, -1.0)]).collect();
        writeln!(out, " cone{index}: [{} ] <= 0", sum(&squares, " ^2"))?;
    }
    for (index, condition) in model.conditions.iter().enumerate() {
        if let Rule::Indicator { switch, value, low, high, terms } = &condition.rule {
            let (relation, side) = if low == high {
                ("=", low)
            } else if high.is_finite() {
                ("<=", high)
            } else {
                (">=", low)
            };
            writeln!(
                out,
                " if{index}: {} = {} ->{} {relation} {side:?}",
                names[switch.0],
                u8::from(*value),
                sum(terms, "")
            )?;
        }
    }
    writeln!(out, "Bounds")?;
    let ranges = model.semi_ranges();
    for ((low, high, _), name) in ranges.iter().zip(names) {
        writeln!(out, " {low:?} <= {name} <= {high:+?}")?;
    }
    writeln!(out, "Generals")?;
    for (_, name) in model.variables.iter().zip(names).filter(|(it, _)| it.is_integer) {
        writeln!(out, " {name}")?;
    }
    let mut heading = "Semi-continuous\n";
    for (_, name) in ranges.iter().zip(names).filter(|((.., is_semi), _)| *is_semi) {
        writeln!(out, "{} {name}", std::mem::take(&mut heading))?;
    }
    let mut heading = "SOS\n";
    for (index, condition) in model.conditions.iter().enumerate() {
        if let Rule::Set { width, columns } = &condition.rule {
            writeln!(out, "{} set{index}: S{width}::", std::mem::take(&mut heading))?;
            (1..).zip(columns).try_for_each(|(weight, column)| {
                writeln!(out, "    {}:{weight}", names[column.0])
            })?;
        }
    }
    writeln!(out, "End")
}
