//! A user's table of optima and best known values.

use std::collections::HashSet;
use std::path::Path;

use matheur_text::{ReadError, Row, read_text};

use crate::typed_table::{BEST_KNOWN, INSTANCE, OPTIMUM, Table, cell, column, instance_name, rank};
use crate::{Reference, ReferenceKind};

/// In such a table these headers can mean nothing but a best known value. None of them claims a proof.
const BEST: &str =
    "best bestvalue bestobjective bestobj bestcost bestsolution reference referencevalue ref";

pub struct ReferenceRow {
    pub line: usize,
    pub instance: String,
    pub problem: Option<String>,
    /// The optimum, or else the best known value.
    pub reference: Option<Reference>,
}

struct Columns {
    instance: usize,
    problem: Option<usize>,
    optimum: Option<usize>,
    best_known: Option<usize>,
}

/// `source` is what reports call the table.
pub fn read_references(path: &Path, source: &str) -> Result<Vec<ReferenceRow>, ReadError> {
    let lack = "has no header with the column `instance`, and a column `optimum` or `best_known`";
    let (table, columns) =
        Table::find(&read_text(path)?, Columns::of)?.ok_or(ReadError::new(lack))?;
    columns.rows(&table, source)
}

impl Columns {
    /// Nothing if the row is no header.
    fn of(header: Row) -> Result<Option<Self>, ReadError> {
        let Some(instance) = column(header, INSTANCE)? else { return Ok(None) };
        let problem = column(header, "problem")?.filter(|&place| place != instance);
        let optimum = column(header, OPTIMUM)?;
        let best_known = column(header, &format!("{BEST_KNOWN}|{BEST}"))?;
        Ok(optimum.or(best_known).map(|_| Self { instance, problem, optimum, best_known }))
    }

    fn rows(self, table: &Table, source: &str) -> Result<Vec<ReferenceRow>, ReadError> {
        let (header, rows) = table.rows()?;
        // Beside the values, a column such as `optimal` may only say which of them are.
        let is_flag = |row: &Row| {
            let text = cell(*row, self.optimum, "").text;
            ["0", "1"].contains(&text) || !text.contains(|letter: char| letter.is_ascii_digit())
        };
        let has_flags = self.best_known.is_some()
            && rank(cell(header, self.optimum, "").text, OPTIMUM) > Some(0)
            && rows.iter().all(is_flag);
        let values = [
            (self.optimum.filter(|_| !has_flags), "optimum", ReferenceKind::Optimum),
            (self.best_known, "best known value", ReferenceKind::BestKnown),
        ];
        let cells =
            rows.iter().flat_map(|&row| values.map(|(place, role, _)| cell(row, place, role)));
        let notation = table.sheet.notation_of(cells, None)?;

        let (mut read, mut seen) = (Vec::new(), HashSet::new());
        for row in rows {
            let mut reference = None;
            for (place, role, kind) in values {
                let cell = cell(row, place, role);
                let written = |value| {
                    Reference::written(value, cell.text, notation.decimal_mark(), kind, source)
                };
                reference = reference.or(cell.number(notation)?.map(written));
            }
            let name = cell(row, Some(self.instance), "instance");
            let instance = instance_name(name);
            let problem = Some(cell(row, self.problem, "").text).filter(|name| !name.is_empty());
            if reference.is_some() && instance.is_empty() {
                return Err(name.error("this value has no instance"));
            } else if reference.is_some() && !seen.insert((instance.clone(), problem)) {
                return Err(name.error("an earlier row has this instance too"));
            }
            let problem = problem.map(str::to_owned);
            read.push(ReferenceRow { line: row.line, instance, problem, reference });
        }
        Ok(read)
    }
}
