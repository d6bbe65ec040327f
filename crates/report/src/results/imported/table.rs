//! From a file to its tables, each with its header found.

use std::path::Path;

use matheur_data::typed_table::cell;
use matheur_text::{
    Notation, ReadError, Row, SEPARATORS, Sheet, decode, guessed_encoding, read_bytes,
};
use unicode_normalization::UnicodeNormalization;

use super::header::{HEADER_ROWS, Header};
use super::workbook::Workbook;
use super::{Columns, words};
use crate::page::number::series;

pub(super) struct Table {
    pub(super) sheet: Sheet,
    pub(super) header: Header,
    /// In a workbook.
    pub(super) sheet_name: Option<String>,
    /// That of a file which is not Unicode.
    pub(super) guessed_encoding: Option<&'static str>,
    pub(super) note: Option<String>,
}

/// Blanks and the form of accents differ between tools, and make no other name.
pub(super) fn plain(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").replace("\\_", "_").nfc().collect()
}

pub(super) fn text(row: Row<'_>, place: impl Into<Option<usize>>) -> &str {
    cell(row, place.into(), "").text
}

/// The first number in a cell, whatever stands around it. It shows what a column or a row may be, and is never a result.
pub(super) fn rough_number(text: &str) -> Option<f64> {
    if words::is_no_result(text) {
        return None;
    }
    let start = text.find(|letter: char| letter.is_ascii_digit())?;
    let is_part =
        |letter: char| letter.is_ascii_digit() || ".,'’eE+- \u{a0}\u{202f}".contains(letter);
    let digits = text[start..].split(|letter| !is_part(letter)).next()?.trim();
    let whole = || digits.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok();
    let size = Notation::Point.parse(digits).or(Notation::Comma.parse(digits)).or_else(whole)?;
    Some(if text[..start].ends_with(['-', '−']) { -size } else { size })
}

fn no_header() -> ReadError {
    ReadError::new(format!(
        "has no header in its first {HEADER_ROWS} rows; it needs a column of instances, which `--instance-column` can name"
    ))
}

pub(super) fn open(path: &Path, given: &Columns) -> Result<Vec<Table>, ReadError> {
    let bytes = read_bytes(path)?;
    if let Some(workbook) = Workbook::open(&bytes) {
        return sheets(workbook?, given);
    }
    let text = decode(&bytes)?;
    let end = text.match_indices(['\n', '\r']).nth(8 * HEADER_ROWS).map_or(text.len(), |it| it.0);
    // Under a wrong separator, a header has fewer known names and fewer columns.
    let found = SEPARATORS
        .into_iter()
        .rev()
        .filter_map(|it| Some((it, Header::find(&Sheet::raw(&text[..end], it), given)?)));
    let (separator, header) =
        found.max_by_key(|(_, it)| (it.is_sure, it.columns.len())).ok_or_else(no_header)?;
    let (sheet, guessed_encoding) = (Sheet::raw(&text, separator), guessed_encoding(&bytes));
    Ok(vec![Table { sheet, header, sheet_name: None, guessed_encoding, note: None }])
}

/// Those that are named, or else the first that has a column of instances.
fn sheets(mut workbook: Workbook, given: &Columns) -> Result<Vec<Table>, ReadError> {
    let names = workbook.names();
    let listed = series(&Vec::from_iter(names.iter().map(|it| format!("`{it}`"))));
    let mut table = |name: &String, note: Option<String>| -> Result<Option<Table>, ReadError> {
        let sheet = workbook.sheet(name)?;
        let header = Header::find(&sheet, given);
        Ok(header.map(|header| Table {
            sheet,
            header,
            sheet_name: Some(name.clone()),
            guessed_encoding: None,
            note,
        }))
    };
    if !given.sheets.is_empty() {
        let named = given.sheets.iter().map(|name| match names.contains(name) {
            true => table(name, None)?
                .ok_or_else(|| no_header().noting(format_args!("in the sheet `{name}`"))),
            false => Err(ReadError::new(format!("has no sheet `{name}`, only {listed}"))),
        });
        return named.collect();
    }
    let mut guessed = None;
    for name in &names {
        let note = (names.len() > 1).then(|| {
            format!("only the sheet `{name}` is read, of {listed}; `--sheet` takes others")
        });
        match table(name, note)? {
            Some(found) if found.header.is_sure => return Ok(vec![found]),
            found => guessed = guessed.or(found),
        }
    }
    Ok(vec![guessed.ok_or_else(no_header)?])
}
