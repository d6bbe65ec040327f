//! A `.upit`, `.cpit` or `.pcpsp` file: keys with values, and then sections of rows.

use matheur_text::{Line, Lines, ReadError};

use super::tally::{Section, Tally};
use super::{COMMENT, Kind, StatedCone, blocks, precedences};
use crate::Mine;
use crate::instance::{Limit, Resource, SideRow};

pub(crate) const MAX_BLOCKS: usize = 20_000_000;
/// Of periods, resources and destinations each.
const MAX_COUNT: usize = 1000;
/// Of values and amounts together.
const MAX_NUMBERS: usize = 200_000_000;
const OPEN: Limit = Limit { least: f64::NEG_INFINITY, most: f64::INFINITY };

#[derive(Default)]
struct Reader {
    kind: Option<Kind>,
    blocks: usize,
    resources: usize,
    side_rows: usize,
    seen: Vec<String>,
    mine: Mine,
    cone: StatedCone,
}

/// The problem that the file states, and the mine and its cones as far as the file tells of them.
pub(super) fn read(text: &str) -> Result<(Kind, Mine, StatedCone), ReadError> {
    let mut section = Section::new(Lines::new(text, COMMENT));
    let mut reader =
        Reader { mine: Mine { destinations: 1, ..Mine::default() }, ..Reader::default() };
    let mut has_end = false;
    while let Some(mut line) = section.heading.take().or_else(|| section.lines.next()) {
        if line.rest().eq_ignore_ascii_case("EOF") {
            section.lines.next().map_or(Ok(()), |it| Err(it.error("this follows `EOF`")))?;
            has_end = true;
            break;
        }
        let name = line.until(':').map(key).ok_or_else(|| {
            line.error("a key and a colon should be here, as in `NBLOCKS: 1060`; for a mine, give its .upit or .cpit file")
        })?;
        if reader.seen.contains(&name) {
            return Err(line.error(format!("`{name}` is there twice")));
        }
        if !reader.header(&name, &mut line)? {
            line.finish()?;
            reader.section(&name, &line, &mut section)?;
        }
        reader.seen.push(name);
    }
    let sections = [
        ("OBJECTIVE_FUNCTION", true),
        ("RESOURCE_CONSTRAINT_LIMITS", reader.resources > 0),
        ("RESOURCE_CONSTRAINT_COEFFICIENTS", reader.resources > 0),
        ("GENERAL_CONSTRAINT_LIMITS", reader.side_rows > 0),
        ("GENERAL_CONSTRAINT_COEFFICIENTS", reader.side_rows > 0),
    ];
    match sections.iter().find(|(name, is_needed)| *is_needed && !reader.has(name)) {
        Some((name, _)) => {
            Err(section.lines.error(format!("the file ends without `{name}:`; is it cut short?")))
        }
        // Coefficients are sparse, so nothing else tells whether some are lost.
        None if !has_end && reader.seen.last().is_some_and(|it| it.ends_with("COEFFICIENTS")) => {
            Err(section.lines.error("the coefficients end without `EOF`; is the file cut short?"))
        }
        None => Ok((reader.kind.unwrap_or(Kind::Upit), reader.mine, reader.cone)),
    }
}

/// A key in its usual spelling.
pub(super) fn key(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join("_").to_uppercase()
}

pub(super) fn kind(text: &str) -> Option<Kind> {
    match &*text.to_uppercase() {
        "UPIT" => Some(Kind::Upit),
        "CPIT" => Some(Kind::Cpit),
        "CPIT-P" => Some(Kind::CpitP),
        "PCPSP" => Some(Kind::Pcpsp),
        _ => None,
    }
}

impl Reader {
    fn has(&self, name: &str) -> bool {
        self.seen.iter().any(|it| it == name)
    }

    /// Takes a key's value, and says whether `name` is a key.
    fn header(&mut self, name: &str, line: &mut Line) -> Result<bool, ReadError> {
        let mut count = |least: usize, most: usize| match line.number(name)? {
            it if it.fract() == 0.0 && (least as f64..=most as f64).contains(&it) => {
                Ok(it as usize)
            }
            it => Err(line.error(format!(
                "{name} must be a whole number from {least} to the limit of {most}, but is {it}"
            ))),
        };
        match name {
            "NAME" => return Ok(true),
            "NBLOCKS" => self.blocks = count(1, MAX_BLOCKS)?,
            "NPERIODS" => self.mine.periods = count(1, MAX_COUNT)?,
            "NDESTINATIONS" => self.mine.destinations = count(1, MAX_COUNT)?,
            "NRESOURCE_SIDE_CONSTRAINTS" => self.resources = count(0, MAX_COUNT)?,
            "NGENERAL_SIDE_CONSTRAINTS" => self.side_rows = count(0, MAX_COUNT * MAX_COUNT)?,
            "BASAL_RADIUS" => self.cone.radius = Some(amount(line, name)?),
            "SLOPE" => self.cone.slope = Some(amount(line, name)?),
            "DISCOUNT_RATE" => {
                self.mine.discount_rate = amount(line, name)?;
                if self.mine.discount_rate < 0.0 {
                    return Err(line.error("DISCOUNT_RATE must not be negative"));
                }
            }
            "TYPE" => {
                let stated = kind(line.word("the type")?);
                self.kind =
                    Some(stated.ok_or_else(|| line.error("TYPE must be UPIT, CPIT or PCPSP"))?);
            }
            _ => return Ok(false),
        }
        if !self.mine.values.is_empty() {
            return Err(line.error(format!("{name} must come before the sections")));
        }
        line.finish().map(|()| true)
    }

    /// Makes room for all that the header announces.
    fn open(&mut self, line: &Line) -> Result<(), ReadError> {
        let keys = [
            "TYPE",
            "NBLOCKS",
            "NPERIODS",
            "NRESOURCE_SIDE_CONSTRAINTS",
            "DISCOUNT_RATE",
            "NDESTINATIONS",
        ];
        let needed = match self.kind {
            None | Some(Kind::Upit) => 2,
            Some(Kind::Cpit | Kind::CpitP) => 5,
            Some(Kind::Pcpsp) => 6,
        };
        if let Some(name) = keys[..needed].iter().find(|it| !self.has(it)) {
            return Err(line.error(format!("the header ends without `{name}:`")));
        }
        if needed < 6 && (self.mine.destinations > 1 || self.side_rows > 0)
            || needed == 2 && self.resources > 0
        {
            return Err(line
                .error("the header has destinations or constraints that its TYPE does not allow"));
        }
        let cells = self.blocks * self.mine.destinations;
        if cells * (1 + self.resources) > MAX_NUMBERS {
            return Err(line.error(format!(
                "the header announces more than the limit of {MAX_NUMBERS} values and amounts"
            )));
        }
        let resource =
            |_| Resource { amounts: vec![0.0; cells], limits: vec![OPEN; self.mine.periods] };
        self.mine.resources = (0..self.resources).map(resource).collect();
        self.mine.side_rows = vec![SideRow { terms: Vec::new(), limit: OPEN }; self.side_rows];
        self.mine.values = vec![0.0; cells];
        Ok(())
    }

    fn section(&mut self, name: &str, heading: &Line, rows: &mut Section) -> Result<(), ReadError> {
        let read = match name {
            "OBJECTIVE_FUNCTION" => Self::values,
            "RESOURCE_CONSTRAINT_LIMITS" => Self::limits,
            "RESOURCE_CONSTRAINT_COEFFICIENTS" => Self::amounts,
            "GENERAL_CONSTRAINT_LIMITS" => Self::side_limits,
            "GENERAL_CONSTRAINT_COEFFICIENTS" => Self::side_terms,
            "PRECEDENCES" => Self::precedences,
            "PLACES" => Self::places,
            _ => return Err(heading.error("MineLib has no such key")),
        };
        if self.mine.values.is_empty() {
            self.open(heading)?;
        }
        read(self, rows)
    }

    fn values(&mut self, rows: &mut Section) -> Result<(), ReadError> {
        let Mine { values, destinations, .. } = &mut self.mine;
        rows.by_block(self.blocks, |block, line| {
            for value in &mut values[block * *destinations..][..*destinations] {
                *value = line.number("the block's value")?;
                if *value > 1e15 {
                    return Err(line.error("a value must be at most 1e15"));
                }
            }
            line.finish()
        })
    }

    fn limits(&mut self, rows: &mut Section) -> Result<(), ReadError> {
        let periods = self.mine.periods;
        let name =
            |index: usize| format!("resource {} in period {}", index / periods, index % periods);
        let mut tally = Tally::new(self.resources * periods);
        for mut line in rows.by_ref() {
            let (resource, period) =
                (line.index("the resource", self.resources)?, line.index("the period", periods)?);
            tally.mark(resource * periods + period, &line, name(resource * periods + period))?;
            self.mine.resources[resource].limits[period] = limit(&mut line)?;
        }
        tally.finish(rows, name)
    }

    fn amounts(&mut self, rows: &mut Section) -> Result<(), ReadError> {
        let mut tally = Tally::new(self.mine.values.len() * self.resources);
        for mut line in rows {
            let block = line.index("the block", self.blocks)?;
            let mut cell = block * self.mine.destinations;
            if self.kind == Some(Kind::Pcpsp) {
                cell += line.index("the destination", self.mine.destinations)?;
            }
            let resource = line.index("the resource", self.resources)?;
            tally.mark(
                cell * self.resources + resource,
                &line,
                format_args!("resource {resource} of block {block}"),
            )?;
            self.mine.resources[resource].amounts[cell] = amount(&mut line, "the amount")?;
            line.finish()?;
        }
        Ok(())
    }

    fn side_limits(&mut self, rows: &mut Section) -> Result<(), ReadError> {
        let (mut tally, name) = (Tally::new(self.side_rows), |row| format!("constraint {row}"));
        for mut line in rows.by_ref() {
            let row = line.index("the constraint", self.side_rows)?;
            tally.mark(row, &line, name(row))?;
            self.mine.side_rows[row].limit = limit(&mut line)?;
        }
        tally.finish(rows, name)
    }

    fn side_terms(&mut self, rows: &mut Section) -> Result<(), ReadError> {
        for mut line in rows {
            let place = [
                line.index("the block", self.blocks)?,
                line.index("the destination", self.mine.destinations)?,
                line.index("the period", self.mine.periods)?,
            ];
            let row = line.index("the constraint", self.side_rows)?;
            self.mine.side_rows[row].terms.push((place, amount(&mut line, "the coefficient")?));
            line.finish()?;
        }
        Ok(())
    }

    fn precedences(&mut self, rows: &mut Section) -> Result<(), ReadError> {
        precedences::read(rows, self.blocks).map(|it| (self.mine.needs, self.mine.order) = it)
    }

    fn places(&mut self, rows: &mut Section) -> Result<(), ReadError> {
        blocks::places(rows, self.blocks).map(|it| self.mine.places = it)
    }
}

fn amount(line: &mut Line, what: &str) -> Result<f64, ReadError> {
    match line.number(what)? {
        it if it.abs() <= 1e15 => Ok(it),
        _ => Err(line.error(format!("{what} must be from -1e15 to 1e15"))),
    }
}

/// `L most`, `G least` or `I least most`. A number past 1e15 leaves its end open.
fn limit(line: &mut Line) -> Result<Limit, ReadError> {
    let end = |line: &mut Line| {
        line.number("the limit").map(|it| if it.abs() > 1e15 { it * f64::INFINITY } else { it })
    };
    let limit = match line.word("L, G or I")? {
        "L" | "l" => Limit { most: end(line)?, ..OPEN },
        "G" | "g" => Limit { least: end(line)?, ..OPEN },
        "I" | "i" => Limit { least: end(line)?, most: end(line)? },
        _ => return Err(line.error("the kind of limit must be L, G or I")),
    };
    if limit.least > limit.most || limit.least == f64::INFINITY || limit.most == f64::NEG_INFINITY {
        return Err(line.error("no amount can meet this limit"));
    }
    line.finish().map(|()| limit)
}
