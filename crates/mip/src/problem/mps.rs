//! MPS files, free or in fixed columns. `docs/mip.md` says how we read what solvers disagree on.

use std::collections::{HashMap, HashSet};

use matheur_core::text::{Line, Lines, ReadError};

use super::Program;
use super::draft::{Draft, Row, coefficient, confirm_ends, limit, shown};
use crate::Column;

const SECTIONS: [&str; 9] =
    ["NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"];
const NOT_LINEAR: [&str; 8] =
    ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "INDICATORS", "GENCONS"];
/// Where the fields of the fixed format start and end.
const FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];

#[derive(Default)]
struct Reader<'a> {
    draft: Draft<'a>,
    objective: Option<&'a str>,
    /// Each row's place and type.
    rows: HashMap<&'a str, (usize, u8)>,
    /// Each row's right-hand side and range.
    sides: Vec<(f64, Option<f64>)>,
    is_marked: bool,
    has_bound: HashSet<usize>,
    has_lower_bound: HashSet<usize>,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    // A star within a line is part of a name.
    Lines::new(text, 0).filter(|it| !it.whole().starts_with('*'))
}

fn keyword(line: &Line, among: &[&'static str]) -> Option<&'static str> {
    let word = line.rest().split_whitespace().next()?;
    among.iter().copied().find(|it| it.eq_ignore_ascii_case(word))
}

pub(super) fn is_one(text: &str) -> bool {
    lines(text).take(8).any(|it| it.rest().eq_ignore_ascii_case("ROWS"))
}

pub(super) fn read(text: &str) -> Result<Program, ReadError> {
    // Only in fixed columns may a name hold a blank.
    read_as(text, |it| it.split_whitespace().collect())
        .or_else(|error| read_as(text, fixed_fields).map_err(|_| error))
}

fn fixed_fields(line: &str) -> Vec<&str> {
    let mut gaps = line
        .bytes()
        .enumerate()
        .filter(|it| FIELDS.iter().all(|field| !(field.0..field.1).contains(&it.0)));
    let fields = FIELDS.iter().filter_map(|&(start, end)| line.get(start..end.min(line.len())));
    if gaps.all(|it| it.1 == b' ') {
        fields.map(str::trim).filter(|it| !it.is_empty()).collect()
    } else {
        Vec::new()
    }
}

fn read_as<'a>(text: &'a str, split: fn(&'a str) -> Vec<&'a str>) -> Result<Program, ReadError> {
    let (mut reader, mut section, mut last) = (Reader::default(), "", None);
    for line in lines(text) {
        let (is_flush, words) = (line.whole().len() == line.rest().len(), || {
            Vec::from_iter(line.rest().split_whitespace())
        });
        let is_alone = !line.rest().contains(char::is_whitespace);
        let result = match keyword(&line, &SECTIONS) {
            Some("ENDATA") if is_alone => {
                return reader.finish().map_err(|cause| line.error(cause));
            }
            Some(name)
                if is_alone
                    || is_flush
                        && SECTIONS[..3].contains(&name)
                        && !SECTIONS[3..].contains(&section) =>
            {
                section = name;
                if is_alone { Ok(()) } else { reader.entry(section, &words()[1..]) }
            }
            _ if let Some(name) =
                keyword(&line, &NOT_LINEAR).filter(|_| is_flush && words().len() <= 2) =>
            {
                Err(format!("{name} is not supported; the model must be linear"))
            }
            _ if SECTIONS[..3].contains(&section) => reader.entry(section, &words()),
            _ => reader.entry(section, &split(line.whole())),
        };
        result.map_err(|cause| line.error(cause))?;
        last = Some(line);
    }
    let cause = "the file ends without ENDATA; is it cut short?";
    Err(last.map_or(ReadError::new(cause), |it| it.error(cause)))
}

impl<'a> Reader<'a> {
    fn entry(&mut self, section: &str, fields: &[&'a str]) -> Result<(), String> {
        let is =
            |word: &str, known: &str| word.trim_matches(['\'', '"']).eq_ignore_ascii_case(known);
        match (section, fields) {
            ("NAME", _) => {}
            ("OBJSENSE", [word])
                if ["max", "maximize", "maximise"].iter().any(|it| is(word, it)) =>
            {
                self.draft.is_maximised = true
            }
            ("OBJSENSE", [word])
                if ["min", "minimize", "minimise"].iter().any(|it| is(word, it)) => {}
            ("OBJNAME", [name]) => self.objective = Some(name),
            ("ROWS", [kind, name]) => self.row(kind, name)?,
            ("COLUMNS", [_, marker, kind])
                if is(marker, "MARKER") && (is(kind, "INTORG") || is(kind, "INTEND")) =>
            {
                self.is_marked = is(kind, "INTORG")
            }
            ("COLUMNS", [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                let column = self.draft.column(name);
                self.draft.model.variables[column.0].is_integer |= self.is_marked;
                for pair in pairs.chunks(2) {
                    let (place, value) = (self.place(pair[0])?, coefficient(limit(pair[1])?)?);
                    match self.objective == Some(pair[0]) {
                        true => self.draft.model.variables[column.0].cost += value,
                        false => self.draft.rows[place].terms.push((column, value)),
                    }
                }
            }
            // The vector's own name may be left out.
            ("RHS" | "RANGES", [_, _, ..]) if fields.len() <= 5 => {
                for pair in fields[fields.len() % 2..].chunks(2) {
                    let (place, value) = (self.place(pair[0])?, limit(pair[1])?);
                    match section {
                        "RANGES" => self.sides[place].1 = Some(value),
                        _ if self.objective == Some(pair[0]) => {
                            self.draft.constant = -coefficient(value)?
                        }
                        _ => self.sides[place].0 = value,
                    }
                }
            }
            ("BOUNDS", [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.bound(&kind.to_ascii_uppercase(), rest)?
            }
            ("", _) => return Err(
                "an MPS file starts with NAME or ROWS, and an LP file with Minimize or Maximize"
                    .to_owned(),
            ),
            _ => {
                return Err(format!("this line does not have the fields of the section {section}"));
            }
        }
        Ok(())
    }

    fn row(&mut self, kind: &str, name: &'a str) -> Result<(), String> {
        let &[kind @ (b'N' | b'L' | b'G' | b'E')] = kind.to_ascii_uppercase().as_bytes() else {
            return Err(format!("a row's type is N, L, G or E, not `{}`", shown(kind)));
        };
        if self.rows.insert(name, (self.sides.len(), kind)).is_some() {
            return Err(format!("the row `{}` is there twice", shown(name)));
        }
        self.objective = self.objective.or((kind == b'N').then_some(name));
        self.sides.push((0.0, None));
        self.draft.rows.push(Row { name: name.to_owned(), low: 0.0, high: 0.0, terms: Vec::new() });
        Ok(())
    }

    fn place(&self, row: &str) -> Result<usize, String> {
        self.rows.get(row).map(|it| it.0).ok_or_else(|| format!("ROWS has no row `{}`", shown(row)))
    }

    fn bound(&mut self, kind: &str, fields: &[&str]) -> Result<(), String> {
        let is_known = |name: &str| self.draft.columns.contains_key(name);
        let (name, value) = match (["FR", "MI", "PL", "BV"].contains(&kind), fields) {
            (true, [name, value]) if !is_known(value) && limit(value).is_ok() => (name, 0.0),
            (true, [name] | [_, name, ..]) => (name, 0.0),
            (false, [.., name, value]) => (name, limit(value)?),
            _ => return Err("this bound lacks its value".to_owned()),
        };
        let column: Column = *self
            .draft
            .columns
            .get(name)
            .ok_or_else(|| format!("COLUMNS has no column `{}`", shown(name)))?;
        let (low, high) = match kind {
            "UP" | "UI" if value < 0.0 && !self.has_lower_bound.contains(&column.0) => {
                (Some(f64::NEG_INFINITY), Some(value))
            }
            "UP" | "UI" => (None, Some(value)),
            "LO" | "LI" => (Some(value), None),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            "MI" => (Some(f64::NEG_INFINITY), None),
            "PL" => (None, Some(f64::INFINITY)),
            "BV" => (Some(0.0), Some(1.0)),
            _ => return Err(format!("a bound of the type `{}` is not supported", shown(kind))),
        };
        self.draft.model.variables[column.0].is_integer |= matches!(kind, "UI" | "LI" | "BV");
        self.has_bound.insert(column.0);
        self.has_lower_bound.extend(low.map(|_| column.0));
        self.draft.bound(column, low, high)
    }

    fn finish(mut self) -> Result<Program, String> {
        self.objective.map(|name| self.place(name)).transpose()?;
        for (row, &(side, range)) in self.draft.rows.iter_mut().zip(&self.sides) {
            (row.low, row.high) = match (self.rows[&*row.name].1, range) {
                (b'N', _) => (f64::NEG_INFINITY, f64::INFINITY),
                (b'L', _) => (range.map_or(f64::NEG_INFINITY, |it| side - it.abs()), side),
                (b'G', _) => (side, range.map_or(f64::INFINITY, |it| side + it.abs())),
                (_, range) => {
                    (side + range.unwrap_or(0.0).min(0.0), side + range.unwrap_or(0.0).max(0.0))
                }
            };
            confirm_ends(row.low, row.high)
                .map_err(|cause| format!("row `{}`: {cause}", shown(&row.name)))?;
        }
        self.draft.rows.retain(|it| it.low.is_finite() || it.high.is_finite());
        let integers =
            self.draft.model.variables.iter_mut().enumerate().filter(|it| it.1.is_integer);
        integers.filter(|it| !self.has_bound.contains(&it.0)).for_each(|it| it.1.range = 0.0..=1.0);
        Ok(self.draft.finish())
    }
}
