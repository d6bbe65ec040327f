//! The sheets of an xlsx workbook, as rows of text.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use matheur_text::{ReadError, Sheet};

const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// Of one sheet, with the empty ones to the left of a filled one.
const MAX_CELLS: usize = 10_000_000;

pub(super) struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

fn damaged(error: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("is not an xlsx workbook, or is damaged or cut short: {error}"))
}

impl<'a> Workbook<'a> {
    /// Nothing if the bytes are no workbook's.
    pub(super) fn open(bytes: &'a [u8]) -> Option<Result<Self, ReadError>> {
        if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Some(Err(ReadError::new(
                "is an xls workbook, or has a password; save it as plain xlsx or as CSV",
            )));
        }
        let open = || {
            validate_size(bytes)
                .and_then(|()| Xlsx::new(Cursor::new(bytes)).map(Self).map_err(damaged))
        };
        bytes.starts_with(b"PK\x03\x04").then(open)
    }

    /// Those that are shown, and hold cells.
    pub(super) fn names(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        let shown = sheets
            .filter(|it| it.visible == SheetVisible::Visible && it.typ == SheetType::WorkSheet);
        shown.map(|it| it.name.clone()).collect()
    }

    /// It takes the cells one by one, since one far from the others would make a range of billions.
    pub(super) fn sheet(&mut self, name: &str) -> Result<Sheet, ReadError> {
        let (mut rows, mut cells, mut bytes) = (BTreeMap::<usize, Vec<String>>::new(), 0, 0);
        let mut fill = |(row, column): (u32, u32), text: String| {
            let (row, column) = (rows.entry(row as usize + 1).or_default(), column as usize);
            (cells, bytes) =
                (cells + (column + 1).saturating_sub(row.len()), bytes + text.len() as u64);
            if cells > MAX_CELLS || bytes > MAX_UNPACKED_BYTES {
                return Err(ReadError::new(format!(
                    "the sheet `{name}` is past the limit of {MAX_CELLS} cells or 256 MiB"
                )));
            }
            row.resize(row.len().max(column + 1), String::new());
            row[column] = text;
            Ok(())
        };
        // A formula that was never computed has no value, and must not pass for an empty cell.
        let mut formulas = self.0.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = formulas.next_formula().map_err(damaged)? {
            if !cell.get_value().is_empty() {
                fill(cell.get_position(), "=a formula that was never computed".to_owned())?;
            }
        }
        drop(formulas);
        let mut values = self.0.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = values.next_cell().map_err(damaged)? {
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                DataRef::DateTime(it) => format!("a date or time ({})", it.as_f64()),
                DataRef::Float(it) if it.abs() >= 1e20 => format!("{it:e}"),
                other => calamine::Data::from(other.clone()).to_string(),
            };
            fill(cell.get_position(), text)?;
        }
        Ok(Sheet::of_rows(rows.into_iter()))
    }
}

/// Unpacks everything once, since the sizes that an archive states may be false.
fn validate_size(bytes: &[u8]) -> Result<(), ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut member.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left
            .checked_sub(size)
            .ok_or_else(|| ReadError::new("unpacks to more than the limit of 256 MiB"))?;
    }
    Ok(())
}
