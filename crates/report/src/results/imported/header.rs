//! Where a table's header is. It may have titles above it, and a row of algorithms over their columns.

use matheur_data::typed_table::{INSTANCE, is_rule, key, rank, unmarked};
use matheur_text::{Notation, Row, Sheet};
use wildmatch::WildMatch;

use super::table::plain;
use super::{Columns, words};
use crate::results::export::RUN_COLUMNS;

/// The header must be among this many first rows.
pub(super) const HEADER_ROWS: usize = 50;
const MAX_COLUMNS: usize = 2000;
/// A longer cell is no header.
const MAX_LENGTH: usize = 200;

#[derive(Clone)]
pub(super) struct Heading {
    /// What the row above says of it, if there are two.
    pub(super) group: String,
    pub(super) name: String,
}

pub(super) struct Header {
    pub(super) line: usize,
    /// How many of the sheet's rows it takes, with those above it.
    pub(super) rows: usize,
    /// The text above it.
    pub(super) titles: Vec<String>,
    pub(super) columns: Vec<Heading>,
    /// Its fields, with the empty ones at its end.
    pub(super) width: usize,
    /// Whether it names a column of instances.
    pub(super) is_sure: bool,
}

impl Heading {
    pub(super) fn title(&self) -> String {
        format!("{} {}", self.group, self.name).trim().to_owned()
    }

    /// Whether an option names it. Only letters and digits count, and `*` is wild.
    pub(super) fn is_named(&self, pattern: &str) -> bool {
        let parts = Vec::from_iter(pattern.split('*').map(key));
        let pattern = WildMatch::new(&parts.join("*"));
        !self.name.is_empty()
            && [key(&self.name), key(&self.title())].iter().any(|it| pattern.matches(it))
    }
}

pub(super) fn is_number(text: &str) -> bool {
    let digits = text.trim_matches(['*', '%', ' ']);
    [Notation::Point, Notation::Comma].iter().any(|it| it.parse(digits).is_some())
}

fn headings(names: &[String]) -> Vec<Heading> {
    names.iter().map(|it| Heading { group: String::new(), name: it.clone() }).collect()
}

/// Each text of the upper row holds until the next, as in merged cells.
fn stacked(upper: &[String], lower: &[String]) -> Vec<Heading> {
    let mut group = String::new();
    let heading = |place: usize| {
        let [above, name] = [upper, lower].map(|it| it.get(place).cloned().unwrap_or_default());
        if name.is_empty() {
            return Heading { group: String::new(), name: above };
        } else if !above.is_empty() {
            group = above;
        }
        Heading { group: group.clone(), name }
    };
    (0..upper.len().max(lower.len())).map(heading).collect()
}

impl Header {
    pub(super) fn find(sheet: &Sheet, given: &Columns) -> Option<Self> {
        let short = |text: &str| plain(unmarked(text)).chars().take(MAX_LENGTH).collect();
        let texts = |row: Row| row.texts().take(MAX_COLUMNS).map(short).collect();
        let numbered = sheet.rows().enumerate().filter(|(_, row)| !is_rule(*row));
        let (places, rows): (Vec<usize>, Vec<Vec<String>>) =
            numbered.take(HEADER_ROWS + 1).map(|(place, row)| (place, texts(row))).unzip();
        let filled = |row: usize| rows[row].iter().filter(|it| !it.is_empty());
        let place = |row: usize, list: &str, pattern: Option<&String>| {
            let is_meant = |it: &Heading| {
                pattern
                    .map_or_else(|| rank(&it.name, list).is_some(), |pattern| it.is_named(pattern))
            };
            headings(&rows[row]).iter().position(is_meant)
        };
        let instance = |row: usize| place(row, INSTANCE, given.instance.first());
        let has_number = |row: usize| filled(row).any(|it| is_number(it));
        let candidates = || (0..rows.len().min(HEADER_ROWS)).filter(|&it| filled(it).count() >= 2);
        let is_over_numbers = |row: usize| row + 1 < rows.len() && has_number(row + 1);
        let is_long = |row: usize| place(row, words::ALGORITHM, given.algorithm.as_ref()).is_some();
        let row = (candidates().find(|&it| instance(it).is_some() && is_long(it)))
            .or_else(|| candidates().find(|&it| instance(it).is_some()))
            .or_else(|| candidates().find(|&it| !has_number(it) && is_over_numbers(it)))?;

        let has_twins =
            filled(row).enumerate().any(|(at, it)| filled(row).take(at).any(|other| other == it));
        let goes_on = row + 1 < rows.len()
            && !has_number(row + 1)
            && filled(row + 1).count() >= 2
            && rows[row + 1].get(instance(row).unwrap_or(0)).is_none_or(String::is_empty);
        let (last, mut columns) = match row {
            _ if goes_on => (row + 1, stacked(&rows[row], &rows[row + 1])),
            1.. if has_twins && !is_long(row) => (row, stacked(&rows[row - 1], &rows[row])),
            _ => (row, headings(&rows[row])),
        };
        // In our own table, a parameter or a note may have any name, such as `optimum`.
        if columns.iter().map(|heading| &heading.name).take(RUN_COLUMNS.len()).eq(RUN_COLUMNS) {
            columns[RUN_COLUMNS.len()..].iter_mut().for_each(|it| it.name.insert_str(0, "detail "));
        }
        let width = columns.len();
        columns.truncate(columns.iter().rposition(|it| !it.name.is_empty()).map_or(0, |it| it + 1));
        Some(Self {
            line: sheet.rows().nth(places[row])?.line,
            rows: places[last] + 1,
            titles: rows[..row].concat(),
            columns,
            width,
            is_sure: instance(row).is_some(),
        })
    }
}
