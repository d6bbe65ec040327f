//! MPS files, free or in fixed columns. `docs/problems/mip.md` says how we read what solvers disagree on.

use std::collections::{BTreeMap, HashMap, HashSet};

use matheur_text::{Line, Lines, ReadError};

use super::Program;
use super::draft::{Draft, Row, Set, coefficient, limit, shown, validate_ends};
use crate::Column;

const SECTIONS: [&str; 13] = [
    "NAME",
    "OBJSENSE",
    "OBJNAME",
    "ROWS",
    "LAZYCONS",
    "USERCUTS",
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    "SOS",
    "INDICATORS",
    "ENDATA",
];
const NOT_LINEAR: [&str; 6] = ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "GENCONS"];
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
    /// For each section, the name of its first vector.
    vectors: HashMap<&'static str, &'a str>,
    /// The places of the rows that each of RHS and RANGES has set.
    given: HashSet<(&'static str, usize)>,
    /// The columns that got a negative upper bound before any lower one.
    negative: Vec<(usize, &'a str)>,
    /// By the places of their rows.
    indicators: BTreeMap<usize, (Column, bool)>,
    has_sense: bool,
    /// What the comments above NAME tell of the file's writer.
    is_pulp_maximum: bool,
    is_glpk: bool,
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
    lines(text).take(12).any(|it| it.rest().eq_ignore_ascii_case("ROWS"))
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
    for comment in Lines::new(text, 0).map(|it| it.whole()).take_while(|it| it.starts_with('*')) {
        reader.is_pulp_maximum |= comment.eq_ignore_ascii_case("*SENSE:Maximize");
        reader.is_glpk |= comment.starts_with("* Non-zeros:");
    }
    for line in lines(text) {
        let (is_flush, words) = (line.whole().len() == line.rest().len(), || {
            Vec::from_iter(line.rest().split_whitespace())
        });
        let is_alone = !line.rest().contains(char::is_whitespace);
        let result = match keyword(&line, &SECTIONS) {
            Some("ENDATA") if is_alone => {
                return reader.finish().map_err(|cause| line.error(cause));
            }
            // Gurobi may add how lazy they are.
            Some("LAZYCONS") if is_flush && matches!(words()[..], [_, "1" | "2" | "3"]) => {
                section = "LAZYCONS";
                Ok(())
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
    fn entry(&mut self, section: &'static str, fields: &[&'a str]) -> Result<(), String> {
        let is =
            |word: &str, known: &str| word.trim_matches(['\'', '"']).eq_ignore_ascii_case(known);
        self.has_sense |= section == "OBJSENSE";
        match (section, self.without_comment(section, fields)) {
            ("NAME", _) => {}
            ("OBJSENSE", [word])
                if ["max", "maximize", "maximise"].iter().any(|it| is(word, it)) =>
            {
                self.draft.is_maximised = true
            }
            ("OBJSENSE", [word])
                if ["min", "minimize", "minimise"].iter().any(|it| is(word, it)) => {}
            ("OBJNAME", [name]) => self.objective = Some(name),
            ("ROWS" | "LAZYCONS", [kind, name]) => self.row(kind, name)?,
            ("USERCUTS", [kind, name]) => {
                self.row(kind, name)?;
                self.rows.entry(name).and_modify(|it| it.1 = b'N');
                self.draft.note_cuts();
            }
            // GLPK writes an empty column as its name and a comment.
            ("COLUMNS", [name]) if fields.len() > 1 => drop(self.draft.column(name)),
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
                    let terms = &mut self.draft.rows[place].terms;
                    let is_repeated = terms.last().is_some_and(|it| it.0 == column);
                    terms.push((column, value));
                    if self.objective == Some(pair[0]) {
                        self.draft.model.variables[column.0].cost += value;
                    }
                    if is_repeated {
                        self.draft.note("repeated", || format!(
                            "`{}` is in the row `{}` twice; we add the two, where some readers keep one",
                            shown(name), shown(pair[0])
                        ));
                    }
                }
            }
            // The vector's own name may be left out.
            ("RHS" | "RANGES", fields @ [_, _, ..]) if fields.len() <= 5 => {
                let (vector, pairs) = fields.split_at(fields.len() % 2);
                if self.is_first_vector(section, vector.first()) {
                    pairs.chunks(2).try_for_each(|it| self.side(section, it[0], limit(it[1])?))?;
                }
            }
            ("BOUNDS", [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.bound(&kind.to_ascii_uppercase(), rest)?
            }
            ("SOS", fields) => self.set_entry(fields)?,
            ("INDICATORS", [word, row, switch, value @ ("0" | "1")]) if is(word, "IF") => {
                if self
                    .indicators
                    .insert(self.place(row)?, (self.known(switch)?, *value == "1"))
                    .is_some()
                {
                    return Err(format!("the row `{}` has two indicators", shown(row)));
                }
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

    /// A set's head, as in `S2 SOS name`, or a member with its weight, as in `x 1` or `name x:1`.
    fn set_entry(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let is_member =
            matches!(fields, [name, weight] if self.known(name).is_ok() && limit(weight).is_ok());
        if let [kind @ ("S1" | "S2" | "s1" | "s2"), rest @ ..] = fields
            && !is_member
            && !rest.iter().any(|field| {
                field.contains(':')
                    || rest.len() == 2 && self.known(field).is_ok() && rest[0] != "SOS"
            })
        {
            let name = rest.iter().find(|&&word| word != "SOS");
            let name =
                name.map_or(format!("s{}", self.draft.sets.len() + 1), |&name| name.to_owned());
            self.draft.sets.push(Set {
                name,
                width: if kind.ends_with('1') { 1 } else { 2 },
                members: Vec::new(),
            });
            return Ok(());
        }
        let (name, weight) = match fields {
            [.., last] if let Some(pair) = last.rsplit_once(':') => pair,
            [.., name, weight] => (*name, *weight),
            _ => return Err("a set's member needs its weight".to_owned()),
        };
        let member = (self.known(name)?, limit(weight)?);
        self.draft.sets.last_mut().ok_or("a set starts with S1 or S2")?.members.push(member);
        Ok(())
    }

    fn known(&self, column: &str) -> Result<Column, String> {
        self.draft
            .columns
            .get(column)
            .copied()
            .ok_or_else(|| format!("COLUMNS has no column `{}`", shown(column)))
    }

    /// A `$` starts a comment where the name of a row could stand, or after the last field.
    fn without_comment<'f>(&self, section: &str, fields: &'f [&'a str]) -> &'f [&'a str] {
        let first = match section {
            "COLUMNS" | "RHS" | "RANGES" => 1,
            "BOUNDS" => 3,
            _ => 2,
        };
        let is_comment = |word: &str| word.starts_with('$') && !self.rows.contains_key(word);
        &fields[..(first..fields.len()).find(|&it| is_comment(fields[it])).unwrap_or(fields.len())]
    }

    /// Only the first vector of a section counts. A line without a name belongs to it.
    fn is_first_vector(&mut self, section: &'static str, name: Option<&&'a str>) -> bool {
        let Some(&name) = name else { return true };
        let first = *self.vectors.entry(section).or_insert(name);
        if first != name {
            self.draft.note(section, || {
                format!(
                    "{section} has several vectors; the first, `{}`, counts, and `{}` is left out",
                    shown(first),
                    shown(name)
                )
            });
        }
        first == name
    }

    fn side(&mut self, section: &'static str, row: &str, value: f64) -> Result<(), String> {
        let place = self.place(row)?;
        if !self.given.insert((section, place)) {
            self.draft.note("twice", || format!(
                "{section} has the row `{}` twice; we take the last value, and some readers the first", shown(row)
            ));
        }
        match section {
            "RANGES" => self.sides[place].1 = Some(value),
            _ if self.objective == Some(row) && self.is_glpk => {
                self.draft.constant = coefficient(value)?;
                self.draft.note("constant", || {
                    "the objective's right-hand side is its constant, as in GLPK; other readers take minus that".to_owned()
                });
            }
            _ if self.objective == Some(row) => self.draft.constant = -coefficient(value)?,
            _ => self.sides[place].0 = value,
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

    fn bound(&mut self, kind: &str, fields: &[&'a str]) -> Result<(), String> {
        let is_known = |name: &str| self.draft.columns.contains_key(name);
        let (vector, name, value) = match (["FR", "MI", "PL", "BV"].contains(&kind), fields) {
            (true, [name, value]) if !is_known(value) && limit(value).is_ok() => (None, name, 0.0),
            (true, [name]) => (None, name, 0.0),
            (true, [vector, name, ..]) => (Some(vector), name, 0.0),
            (false, [vector @ .., name, value]) => (vector.first(), name, limit(value)?),
            _ => return Err("this bound lacks its value".to_owned()),
        };
        let is_new = !is_known(name);
        if !self.is_first_vector("BOUNDS", vector) {
            return Ok(());
        } else if is_new {
            self.draft.note("new", || format!(
                "`{}` is in BOUNDS but not in COLUMNS; it is a column without entries, unless it is misspelt", shown(name)
            ));
        }
        let column = self.draft.column(name);
        let (low, high) = match kind {
            "UP" | "UI" if value < 0.0 && !self.has_lower_bound.contains(&column.0) => {
                self.negative.push((column.0, name));
                (None, Some(value))
            }
            "UP" | "UI" => (None, Some(value)),
            "SC" | "SI" => {
                self.draft.semis.push(column);
                if value == 0.0 {
                    self.draft.note("semi", || format!(
                        "the semi-continuous `{}` has the upper bound 0, as in Gurobi; some readers take that for none", shown(name)
                    ));
                }
                (None, Some(value))
            }
            "LO" | "LI" => (Some(value), None),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            "MI" => (Some(f64::NEG_INFINITY), None),
            "PL" => (None, Some(f64::INFINITY)),
            "BV" => (Some(0.0), Some(1.0)),
            _ => return Err(format!("a bound of the type `{}` is not supported", shown(kind))),
        };
        self.draft.model.variables[column.0].is_integer |=
            matches!(kind, "UI" | "LI" | "SI" | "BV");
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
            validate_ends(row.low, row.high)
                .map_err(|cause| format!("row `{}`: {cause}", shown(&row.name)))?;
        }
        for (place, row) in std::mem::take(&mut self.draft.rows).into_iter().enumerate() {
            match self.indicators.get(&place) {
                Some(&(switch, value)) => self.draft.indicators.push((row, switch, value)),
                None if row.low.is_finite() || row.high.is_finite() => self.draft.rows.push(row),
                None => {}
            }
        }
        self.assume_bounds();
        self.assume_sense();
        self.draft.finish()
    }

    fn assume_bounds(&mut self) {
        for &(column, name) in
            self.negative.iter().filter(|it| !self.has_lower_bound.contains(&it.0))
        {
            let range = &mut self.draft.model.variables[column].range;
            *range = f64::NEG_INFINITY..=*range.end();
            self.draft.note("negative", || format!(
                "`{}` has a negative upper bound and no lower one; we take -inf for that, and some readers 0", shown(name)
            ));
        }
        let integers =
            self.draft.model.variables.iter_mut().enumerate().filter(|it| it.1.is_integer);
        let bare = integers.filter(|it| !self.has_bound.contains(&it.0));
        if bare.map(|it| it.1.range = 0.0..=1.0).count() > 0 {
            self.draft.note("binary", || {
                "integer columns without any bound are binary here; some readers give them no upper bound".to_owned()
            });
        }
    }

    fn assume_sense(&mut self) {
        let text = match self {
            Self { has_sense: true, .. } => return,
            Self { is_pulp_maximum: true, .. } => {
                "PuLP's comment says to maximise, and we do; other readers ignore its sense, and minimise"
            }
            Self { is_glpk: true, .. } => {
                "GLPK writes no sense, so we minimise; add `OBJSENSE MAX` to maximise"
            }
            _ => return,
        };
        self.draft.is_maximised = self.is_pulp_maximum;
        self.draft.note("sense", || text.to_owned());
    }
}
