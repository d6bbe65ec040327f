//! Free MPS. A cone is a quadratic row, in a `QCMATRIX` section as Gurobi and CPLEX read it.

use std::fmt::{self, Write};

use matheur_core::Sense;

use crate::Model;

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
    for (row, (range, terms)) in model.rows().enumerate() {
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
    for (variable, name) in model.variables.iter().zip(names) {
        match *variable.range.start() {
            0.0 => {}
            f64::NEG_INFINITY => writeln!(out, " MI bound {name}")?,
            low => writeln!(out, " LO bound {name} {low:?}")?,
        }
        match *variable.range.end() {
            // Without a bound, readers take an integer for a binary.
            f64::INFINITY if variable.is_integer => writeln!(out, " PL bound {name}")?,
            f64::INFINITY => {}
            high => writeln!(out, " UP bound {name} {high:?}")?,
        }
    }
    for (index, cone) in model.cones.iter().enumerate() {
        writeln!(out, "QCMATRIX cone{index}\n    {0} {0} -1", names[cone.head.0])?;
        for (column, factor) in &cone.tail {
            writeln!(out, "    {0} {0} {1:?}", names[column.0], factor * factor)?;
        }
    }
    writeln!(out, "ENDATA")
}
