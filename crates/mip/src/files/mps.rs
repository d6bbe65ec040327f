//! Free MPS. A cone is a quadratic row, in a `QCMATRIX` section as Gurobi and CPLEX read it.

use std::fmt::{self, Write};

use matheur_core::Sense;

use crate::Model;
use crate::model::Rule;

pub(super) fn write(
    model: &Model,
    sense: Sense,
    names: &[String],
    out: &mut String,
) -> fmt::Result {
    writeln!(out, "NAME matheur")?;
    if sense == Sense::Maximise {
        writeln!(out, "OBJSENSE\n    MAX")?;
    }
    writeln!(out, "ROWS\n N  cost")?;
    let mut entries: Vec<Vec<(usize, f64)>> = vec![Vec::new(); names.len()];
    let (mut sides, mut ranges) = (String::new(), String::new());
    let indicators = model.conditions.iter().filter_map(|condition| match &condition.rule {
        Rule::Indicator { switch, value, low, high, terms } => {
            Some(((*low..=*high, &terms[..]), (switch, u8::from(*value))))
        }
        _ => None,
    });
    let (implied, switches): (Vec<_>, Vec<_>) = indicators.unzip();
    for (row, (range, terms)) in model.rows().chain(implied).enumerate() {
        let (low, high) = range.into_inner();
        let (kind, side) = match (low.is_finite(), high.is_finite()) {
            _ if low == high => ('E', low),
            // The other end follows from the width, whose rounding only the larger end can bear.
            (true, true) if high - (high - low) != low && low.abs() < high.abs() => ('G', low),
            (_, true) => ('L', high),
            (true, false) => ('G', low),
            (false, false) => ('L', 1e30),
        };
        writeln!(out, " {kind}  c{row}")?;
        if side != 0.0 {
            writeln!(sides, "    rhs c{row} {side:?}")?;
        }
        if kind != 'E' && low.is_finite() && high.is_finite() {
            writeln!(ranges, "    range c{row} {:?}", high - low)?;
        }
        terms.iter().for_each(|&(column, factor)| entries[column.0].push((row, factor)));
    }
    (0..model.cones.len()).try_for_each(|cone| writeln!(out, " L  cone{cone}"))?;

    writeln!(out, "COLUMNS")?;
    for ((variable, name), entries) in model.variables.iter().zip(names).zip(entries) {
        if variable.is_integer {
            writeln!(out, "    marker 'MARKER' 'INTORG'")?;
        }
        writeln!(out, "    {name} cost {:?}", variable.cost)?;
        entries.iter().try_for_each(|(row, it)| writeln!(out, "    {name} c{row} {it:?}"))?;
        if variable.is_integer {
            writeln!(out, "    marker 'MARKER' 'INTEND'")?;
        }
    }
    write!(out, "RHS\n{sides}")?;
    if !ranges.is_empty() {
        write!(out, "RANGES\n{ranges}")?;
    }
    writeln!(out, "BOUNDS")?;
    for ((variable, name), (low, high, is_semi)) in
        model.variables.iter().zip(names).zip(model.semi_ranges())
    {
        match low {
            0.0 => {}
            f64::NEG_INFINITY => writeln!(out, " MI bound {name}")?,
            low => writeln!(out, " LO bound {name} {low:?}")?,
        }
        match high {
            _ if is_semi => writeln!(out, " SC bound {name} {:?}", high.min(1e30))?,
            // Without a bound, readers take an integer for a binary.
            f64::INFINITY if variable.is_integer => writeln!(out, " PL bound {name}")?,
            f64::INFINITY => {}
            high => writeln!(out, " UP bound {name} {high:?}")?,
        }
    }
    let mut heading = "SOS\n";
    for (index, condition) in model.conditions.iter().enumerate() {
        if let Rule::Set { width, columns } = &condition.rule {
            writeln!(out, "{} S{width} set{index}", std::mem::take(&mut heading))?;
            (1..).zip(columns).try_for_each(|(weight, column)| {
                writeln!(out, "    {} {weight}", names[column.0])
            })?;
        }
    }
    for (index, cone) in model.cones.iter().enumerate() {
        writeln!(out, "QCMATRIX cone{index}\n    {0} {0} -1", names[cone.head.0])?;
        for (column, factor) in &cone.tail {
            writeln!(out, "    {0} {0} {1:?}", names[column.0], factor * factor)?;
        }
    }
    let mut heading = "INDICATORS\n";
    for (row, (switch, value)) in (model.rows().count()..).zip(switches) {
        writeln!(out, "{} IF c{row} {} {value}", std::mem::take(&mut heading), names[switch.0])?;
    }
    writeln!(out, "ENDATA")
}
