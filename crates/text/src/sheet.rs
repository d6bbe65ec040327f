//! A table with named columns, as spreadsheets save it: with any of the usual separators, and with
//! titles above the header, empty rows and repeated headers.

use std::path::Path;

use csv::{ReaderBuilder, StringRecord};

use crate::{Notation, ReadError, read_text, with_line_feeds};

pub const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header must be among this many first lines.
const HEADER_LINES: usize = 50;
/// What people write for "no value".
const NO_VALUE: [&str; 11] = ["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "inf"];

pub struct Sheet {
    separator: u8,
    /// In lower case.
    columns: Vec<String>,
    /// Each with its line.
    rows: Vec<(usize, StringRecord)>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    sheet: &'a Sheet,
    pub line: usize,
    fields: &'a StringRecord,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    /// Trimmed, and empty if the column is absent.
    pub text: &'a str,
    name: &'a str,
    line: usize,
    column: usize,
}

impl Sheet {
    pub fn open(path: &Path, required: &[&str]) -> Result<Self, ReadError> {
        Self::parse(&read_text(path)?, required)
    }

    /// All rows that hold anything, for a reader that finds its header itself.
    pub fn raw(text: &str, separator: u8) -> Self {
        let text = with_line_feeds(text);
        Self { separator, ..Self::of_rows(records(&text, separator)) }
    }

    /// The same from rows with their lines.
    pub fn of_rows(rows: impl Iterator<Item = (usize, impl Into<StringRecord>)>) -> Self {
        let rows = rows.map(|(line, fields)| (line, fields.into()));
        let rows = rows.filter(|it: &(_, StringRecord)| it.1.iter().any(|it| !trim(it).is_empty()));
        Self { separator: b'\t', columns: Vec::new(), rows: rows.collect() }
    }

    /// The header is the first line that names all the `required` columns, in any letter case.
    pub fn parse(text: &str, required: &[&str]) -> Result<Self, ReadError> {
        let text = with_line_feeds(text);
        let names = |fields: &StringRecord| -> Vec<String> {
            fields
                .iter()
                .map(|it| trim(it).trim_matches('"').to_lowercase().replace([' ', '-'], "_"))
                .collect()
        };
        let (mut offset, mut nearest) = (0, (0, String::new()));
        for (index, line) in text.split_inclusive('\n').take(HEADER_LINES).enumerate() {
            offset += line.len();
            for separator in SEPARATORS {
                let columns = records(line, separator).next().map_or(Vec::new(), |it| names(&it.1));
                let count = |name: &str| columns.iter().filter(|it| *it == name).count();
                let absent: Vec<&str> =
                    required.iter().copied().filter(|name| count(name) == 0).collect();
                if let Some(twice) =
                    columns.iter().find(|it| absent.is_empty() && !it.is_empty() && count(it) > 1)
                {
                    return Err(ReadError::at(
                        index + 1,
                        1,
                        format!("the column `{twice}` is there twice"),
                    ));
                }
                if absent.is_empty() {
                    let is_data = |fields: &StringRecord| {
                        fields.iter().any(|it| !trim(it).is_empty()) && names(fields) != columns
                    };
                    let rows = records(&text[offset..], separator).filter(|it| is_data(&it.1));
                    let rows = rows.map(|(line, fields)| (index + 1 + line, fields)).collect();
                    return Self { separator, columns, rows }.refuse_long_rows();
                }
                let found = required.len() - absent.len();
                if found > nearest.0 {
                    nearest =
                        (found, format!("; line {} lacks {}", index + 1, absent.join(" and ")));
                }
            }
        }
        Err(ReadError::new(format!(
            "has no header with the columns {}{}",
            required.join(", "),
            nearest.1
        )))
    }

    /// The columns' names, in lower case and with `_` for blanks and hyphens.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|it| it == column)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, fields)| Row { sheet: self, line: *line, fields })
    }

    /// The notation of the numbers in `columns`, unless it is `given`. One number that can be read
    /// in only one way settles it for all.
    pub fn notation(
        &self,
        columns: &[&str],
        given: Option<Notation>,
    ) -> Result<Notation, ReadError> {
        self.notation_of(
            self.rows().flat_map(|row| columns.iter().map(move |name| row.cell(name))),
            given,
        )
    }

    /// The same for any of its cells.
    pub fn notation_of<'a>(
        &self,
        cells: impl Iterator<Item = Cell<'a>>,
        given: Option<Notation>,
    ) -> Result<Notation, ReadError> {
        let mut doubtful = None;
        for cell in cells {
            match (
                given,
                Notation::Point.parse(cell.digits()),
                Notation::Comma.parse(cell.digits()),
            ) {
                (Some(given), ..) => return Ok(given),
                (_, Some(_), None) => return Ok(Notation::Point),
                (_, None, Some(_)) => return Ok(Notation::Comma),
                (_, point, comma) if point != comma => doubtful = doubtful.or(Some(cell)),
                _ => {}
            }
        }
        // A locale with decimal commas separates by semicolons, and one with points does not.
        match doubtful.map(|cell| (cell, cell.text.contains(','), self.separator == b';')) {
            None | Some((_, false, false)) => Ok(Notation::Point),
            Some((_, true, true)) => Ok(Notation::Comma),
            Some((cell, ..)) => Err(cell.error(format!(
                "`{}` may have decimals or thousands; write the numbers without a mark for thousands, or give \
                 `compare --csv` the option `--decimal point` or `--decimal comma`",
                cell.text
            ))),
        }
    }

    fn refuse_long_rows(self) -> Result<Self, ReadError> {
        let width = self.columns.iter().rposition(|it| !it.is_empty()).map_or(0, |last| last + 1);
        self.rows().try_for_each(|row| row.validate_width(width))?;
        Ok(self)
    }
}

impl<'a> Row<'a> {
    pub fn cell(&self, name: &'a str) -> Cell<'a> {
        self.cell_at(self.sheet.columns.iter().position(|it| it == name), name)
    }

    /// The cell of a column by its place. `name` is for errors.
    pub fn cell_at(&self, column: Option<usize>, name: &'a str) -> Cell<'a> {
        let text = column.and_then(|it| self.fields.get(it)).map_or("", trim);
        // A quote after a blank does not start a quoted field.
        let text = text.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(text);
        Cell { text, name, line: self.line, column: column.unwrap_or(0) + 1 }
    }

    /// The text of each field.
    pub fn texts(self) -> impl ExactSizeIterator<Item = &'a str> + DoubleEndedIterator {
        (0..self.fields.len()).map(move |it| self.cell_at(Some(it), "").text)
    }

    /// More fields than columns most often means an unquoted comma, which would shift the rest.
    pub fn validate_width(self, width: usize) -> Result<(), ReadError> {
        let cause = "this row has more fields than the header; put a field that holds the separator in quotes";
        let fits = self.texts().skip(width).all(str::is_empty);
        if fits { Ok(()) } else { Err(ReadError::at(self.line, width + 1, cause)) }
    }

    /// Whether the row ends before the column, as the last row of a file that was cut short does.
    pub fn lacks(&self, name: &str) -> bool {
        self.sheet
            .columns
            .iter()
            .position(|it| it == name)
            .is_some_and(|it| it >= self.fields.len())
    }
}

impl Cell<'_> {
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.line, self.column, cause)
    }

    /// The number, or nothing for an empty cell or a word such as `NA`. A percent sign or a footnote's mark is ignored.
    pub fn number(&self, notation: Notation) -> Result<Option<f64>, ReadError> {
        if NO_VALUE.iter().any(|it| it.eq_ignore_ascii_case(self.text)) {
            return Ok(None);
        }
        let value = notation.parse(self.digits()).filter(|it| it.abs() <= 1e100);
        value.map(Some).ok_or_else(|| {
            let (name, mark) = (self.name, notation.decimal_mark());
            let shown: String = self.text.chars().take(40).flat_map(char::escape_debug).collect();
            self.error(format!("the {name} must be a number with `{mark}` as its decimal mark, or empty, but is `{shown}`"))
        })
    }

    fn digits(&self) -> &str {
        self.text.trim_end_matches('%').trim_matches(['*', '∗', '†', '‡']).trim()
    }
}

fn trim(text: &str) -> &str {
    text.trim_matches(|it: char| it.is_whitespace() || it == '\u{feff}' || it == '\u{200b}')
}

/// The records of `text`, each with the line on which it starts.
fn records(text: &str, separator: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Text that is valid UTF-8 cannot fail to parse. A record's position lies before any empty lines.
    reader.into_records().flatten().map(|fields| {
        let (line, byte) =
            fields.position().map_or((1, 0), |it| (it.line() as usize, it.byte() as usize));
        (line + text.as_bytes()[byte..].iter().take_while(|&&it| it == b'\n').count(), fields)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Result<Vec<(String, Option<f64>)>, String> {
        let read = || -> Result<_, ReadError> {
            let sheet = Sheet::parse(text, &["name", "value"])?;
            let notation = sheet.notation(&["value"], None)?;
            sheet
                .rows()
                .map(|row| {
                    Ok((row.cell("name").text.to_owned(), row.cell("value").number(notation)?))
                })
                .collect()
        };
        read().map_err(|error| error.to_string())
    }

    #[test]
    fn spreadsheets_habits_give_the_same_values() {
        for text in [
            "name,value\na,1234.5\nb,\n",
            "sep=;\r\nMy \"results, 2026;;\r\n\r\n Name ;VALUE;\r\na;1.234,5;\r\n;;\r\nb;NA;\r\n",
            "value\tname\r1 234,5\ta\rValue\tName\r-\tb",
            "\"name\",\"value\"\n\"a\",\"1,234.50\"\n\"b\",\"\"",
            "name, value\na, \"1234.5\"\nb, #N/A",
        ] {
            assert_eq!(
                values(text),
                Ok(vec![("a".into(), Some(1234.5)), ("b".into(), None)]),
                "{text}"
            );
        }
    }

    #[test]
    fn one_clear_number_settles_the_doubtful_ones() {
        assert_eq!(values("name;value\na;1.234\nb;0,5").unwrap()[0].1, Some(1234.0));
        assert_eq!(values("name;value\na;1.234\nb;0.5").unwrap()[0].1, Some(1.234));
        assert_eq!(values("name;value\na;1,234").unwrap()[0].1, Some(1.234));
    }

    #[test]
    fn what_cannot_be_read_safely_is_refused_with_its_place() {
        for (text, expected) in [
            (
                "title\nname;value\n\n\na;1.234",
                "line 5, column 2: `1.234` may have decimals or thousands",
            ),
            ("name,value\na,1,5", "line 2, column 3: this row has more fields"),
            ("name;value\na;0.5\nb;0,5", "line 3, column 2: the value must be a number with `.`"),
            ("name,valeu\na,1", "line 1 lacks value"),
            ("name,value,Value\n", "`value` is there twice"),
        ] {
            assert!(values(text).unwrap_err().contains(expected), "{:?}", values(text));
        }
    }
}
