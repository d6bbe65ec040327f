//! A table with an observation in each row, and its class last.

use std::collections::BTreeSet;

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{Argument, Notation, ReadError, with_line_feeds};

use crate::{Instance, Observation};

const SEPARATORS: [char; 3] = [';', '\t', ','];
const MISSING: [&str; 6] = ["", "?", "na", "n/a", "nan", "null"];
const MAX_ROWS: usize = 20_000;
const MAX_ATTRIBUTES: usize = 1000;
const FOLDS: usize = 10;

/// With its line.
type Row = (usize, Vec<String>);

/// The one that most of its last lines have.
fn separator(text: &str) -> Option<char> {
    let last = || text.rsplit(['\n', '\r']).filter(|it| it.contains(char::is_alphanumeric)).take(5);
    let in_all_but = |spare: usize| {
        SEPARATORS.into_iter().find(|&mark| {
            last().count() > 1 + 2 * spare
                && last().filter(|it| !it.contains(mark)).count() <= spare
        })
    };
    in_all_but(0).or_else(|| in_all_but(1))
}

/// Other problems' files have tabs too, or decimal commas by mistake.
pub(crate) fn is_ours(text: &str) -> bool {
    let first = text.trim_start().split(['\n', '\r']).next().unwrap_or("");
    separator(text).is_some_and(|it| it != '\t' && first.contains(it))
        || read(text, &ReadOptions::default()).is_ok()
}

fn is_missing(field: &str) -> bool {
    MISSING.iter().any(|it| it.eq_ignore_ascii_case(field))
}

fn rows(text: &str, separator: char) -> Result<Vec<Row>, ReadError> {
    let mut rows = Vec::new();
    for (number, line) in (1..).zip(with_line_feeds(text).split('\n')) {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator as u8)
            .has_headers(false)
            .buffer_capacity(line.len() + 1)
            .from_reader(line.as_bytes());
        let fields = Vec::from_iter(
            reader
                .records()
                .flatten()
                .next()
                .iter()
                .flatten()
                .map(|it| it.trim().trim_matches('"').to_owned()),
        );
        // A line with one field, above the table, is a title.
        if fields.iter().filter(|it| !it.is_empty()).count() > usize::from(rows.is_empty()) {
            rows.push((number, fields));
        }
        if rows.len() > MAX_ROWS {
            return Err(ReadError::at(number, 1, format!("the limit is {MAX_ROWS} rows")));
        }
    }
    // Spreadsheets save empty columns too.
    let width = rows
        .iter()
        .filter_map(|it| it.1.iter().rposition(|it| !it.is_empty()))
        .max()
        .map_or(0, |it| it + 1);
    rows.iter_mut().for_each(|it| it.1.truncate(width));
    match rows.iter().find(|it| it.1.len() != rows[0].1.len()) {
        Some((line, fields)) => Err(ReadError::at(
            *line,
            1,
            format!("this row has {} fields, and the first has {}", fields.len(), rows[0].1.len()),
        )),
        None => Ok(rows),
    }
}

pub(crate) const OPTIONS: &[ReadOption] = &[
    ReadOption::new("folds", OptionKind::Count, "the folds of the cross-validation [default: 10]"),
    ReadOption::new("id-columns", OptionKind::Count, "so many first columns are left out"),
];

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    let (folds, skipped) = (options.count("folds"), options.count("id-columns"));
    let separator = separator(text)
        .ok_or_else(|| ReadError::new("is not a table with commas, semicolons or tabs"))?;
    let mut rows = rows(text, separator)?;
    let class = |row: &Row| row.1[row.1.len() - 1].to_lowercase();
    // A header's last field is no row's class, and its others are names, or count the columns.
    let is_header = |first: &Row| {
        let numbers = Vec::from_iter(first.1.iter().map(|it| it.parse::<f64>().ok()));
        let counts =
            numbers.windows(2).all(|it| it[0].is_some() && it[0].map(|it| it + 1.0) == it[1]);
        rows[1..].iter().all(|it| class(it) != class(first))
            && (counts || numbers[..numbers.len() - 1].contains(&None))
    };
    if rows.first().is_some_and(is_header) {
        rows.remove(0);
    }
    let (mut names, mut observations, mut fold_of, mut sizes) =
        (Vec::new(), Vec::new(), Vec::new(), [0; 2]);
    let folds = folds.unwrap_or(FOLDS.min(rows.len() / 2).max(2));
    for row in &rows {
        names.extend((!names.contains(&class(row))).then(|| class(row)));
        let Some(class) = names.iter().take(2).position(|it| *it == class(row) && !is_missing(it))
        else {
            return Err(ReadError::at(
                row.0,
                row.1.len(),
                "the last field is the class, and there must be two classes; this one is missing, or a third",
            ));
        };
        observations.push(Observation { values: Vec::new(), class });
        fold_of.push(sizes[class] % folds.max(1));
        sizes[class] += 1;
    }
    if sizes[0].min(sizes[1]) < 2 || !(2..=rows.len()).contains(&folds) {
        return Err(ReadError::new(
            "needs two rows of each of two classes, and from two folds to one for each row",
        ));
    }
    for column in skipped.unwrap_or(0)..rows[0].1.len() - 1 {
        add_column(&rows, column, separator, &mut observations)?;
    }
    match observations[0].values.len() {
        0 => Err(ReadError::new("has no attribute")),
        _ => Ok(Instance { observations, fold_of, folds }),
    }
}

/// Numbers are one attribute. Words are one for each word, in alphabetical order.
fn add_column(
    rows: &[Row],
    column: usize,
    separator: char,
    observations: &mut [Observation],
) -> Result<(), ReadError> {
    let present = || rows.iter().filter(|it| !is_missing(&it.1[column]));
    let has_commas = separator != ',' && present().any(|it| it.1[column].contains(','));
    // Semicolons come with decimal commas, but tabs with either notation.
    let with_commas = || present().filter(|it| separator == '\t' && it.1[column].contains(','));
    let is_open = |row: &Row| {
        [Notation::Comma, Notation::Point].iter().all(|it| it.parse(&row.1[column]).is_some())
    };
    if let Some(row) = with_commas().next().filter(|_| with_commas().all(is_open)) {
        return Err(ReadError::at(
            row.0,
            column + 1,
            format!(
                "the comma of `{}` may mark decimals or thousands; save the column with decimal points, and without grouping",
                row.1[column]
            ),
        ));
    }
    let number = |row: &Row| {
        if has_commas { Notation::Comma } else { Notation::Point }
            .parse(&row.1[column])
            .filter(|it| it.abs() <= 1e100)
    };
    let is_numeric = 2 * present().filter_map(number).count() > present().count();
    let words = BTreeSet::from_iter(
        present().filter(|_| !is_numeric).map(|it| it.1[column].to_lowercase()),
    );
    if observations[0].values.len() + words.len().max(1) > MAX_ATTRIBUTES {
        return Err(ReadError::at(
            rows[0].0,
            column + 1,
            format!(
                "the limit is {MAX_ATTRIBUTES} attributes, and each word is one; for names, see `{}`",
                Argument("id-columns")
            ),
        ));
    }
    for (row, Observation { values, .. }) in rows.iter().zip(observations) {
        match (is_missing(&row.1[column]), is_numeric) {
            (true, _) => values.extend(vec![f64::NAN; words.len() + usize::from(is_numeric)]),
            (_, true) => values.push(number(row).ok_or_else(|| ReadError::at(row.0, column + 1, "this is not a number, as the rest of its column is; write `?` if it is missing"))?),
            _ => values.extend(words.iter().map(|it| f64::from(*it == row.1[column].to_lowercase()))),
        }
    }
    Ok(())
}

pub(crate) fn write(instance: &Instance) -> String {
    let field = |value: &f64| if value.is_nan() { "?,".to_owned() } else { format!("{value},") };
    instance
        .observations
        .iter()
        .map(|it| format!("{}{}\n", String::from_iter(it.values.iter().map(field)), it.class))
        .collect()
}
