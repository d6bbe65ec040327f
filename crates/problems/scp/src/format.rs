//! OR-Library's two layouts: `scp` lists each row's columns, and `rail` each column's rows.

use std::fmt::Write;

use matheur_core::ReadOptions;
use matheur_text::{Lines, ReadError, Tokens};

use crate::Instance;

pub(crate) const MAX_ROWS: usize = 1_000_000;
const MAX_COLUMNS: usize = 10_000_000;
/// In numbers.
const NEAR: usize = 50;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    let is_rail =
        options.format.as_deref().map_or_else(|| starts_like_rail(text), |it| it == "rail");
    read_as(text, is_rail).or_else(|error| {
        if options.format.is_none() {
            read_as(text, !is_rail).map_err(|_| error)
        } else {
            Err(error)
        }
    })
}

/// Whether the file is in either layout, though perhaps damaged.
pub(crate) fn is_ours(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let sizes = tokens.size("rows", MAX_ROWS).and_then(|_| tokens.size("columns", MAX_COLUMNS));
    let Ok(columns) = sizes else { return false };
    let mut lines =
        Lines::new(text, b'#').skip(1).map(|line| line.rest().split_whitespace().count());
    let has_long_line = lines.next().is_some_and(|words| words > 2);
    let ends_in_costs = has_long_line && tokens.clone().nth(columns).is_none();
    ends_in_costs
        || has_long_line && starts_like_rail(text)
        || has_sorted_rows(tokens, columns)
        || read(text, &ReadOptions::default()).is_ok()
}

/// Whether, near the end of the costs, a line starts with a count of ascending columns, and then another.
fn has_sorted_rows(mut tokens: Tokens, columns: usize) -> bool {
    let skip_row = |tokens: &mut Tokens| {
        tokens.peek().filter(|token| token.starts_line)?;
        let count = tokens.size("a count", columns).ok().filter(|&count| count > 1)?;
        (0..count)
            .try_fold(0, |last, _| tokens.size("a column", columns).ok().filter(|&it| it > last))
    };
    tokens.nth(columns.saturating_sub(NEAR));
    (0..2 * NEAR).any(|_| {
        tokens.next();
        let mut rest = tokens.clone();
        skip_row(&mut rest).and_then(|_| skip_row(&mut rest)).is_some()
    })
}

/// Whether each of its first lines has a cost, a count and so many rows.
fn starts_like_rail(text: &str) -> bool {
    let lines = text.split(['\n', '\r']).filter(|it| !it.trim().is_empty()).skip(1).take(5);
    lines
        .map(|it| Vec::from_iter(it.split_whitespace()))
        .all(|it| it.get(1).and_then(|it| it.parse().ok()) == it.len().checked_sub(2))
}

fn read_as(text: &str, is_rail: bool) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    let (rows, columns) = (
        tokens.size("the number of rows", MAX_ROWS)?,
        tokens.size("the number of columns", MAX_COLUMNS)?,
    );
    let (mut costs, mut lists) = (Vec::new(), Vec::new());
    for column in 1..=columns {
        costs.push(tokens.amount(format_args!("the cost of column {column}"))?);
        if is_rail {
            lists.push(list(&mut tokens, "row", rows)?);
        }
    }
    for _ in 0..if is_rail { 0 } else { rows } {
        lists.push(list(&mut tokens, "column", columns)?);
    }
    tokens.finish(if is_rail { "the last column" } else { "the last row" })?;
    Ok(Instance::new(rows, costs, lists, !is_rail))
}

fn list(tokens: &mut Tokens, what: &str, limit: usize) -> Result<Vec<u32>, ReadError> {
    let count = match tokens.peek().is_some_and(|it| it.text == "0") {
        true => tokens.next().map_or(0, |_| 0),
        false => tokens.size(format_args!("a count of {what}s"), limit)?,
    };
    let mut items: Vec<u32> = (0..count)
        .map(|_| Ok(tokens.size(format_args!("a {what}"), limit)? as u32 - 1))
        .collect::<Result<_, _>>()?;
    items.sort_unstable();
    items.dedup();
    Ok(items)
}

pub(crate) fn write(instance: &Instance) -> String {
    let mut text = format!("{} {}\n", instance.rows(), instance.costs.len());
    instance.costs.iter().for_each(|cost| _ = write!(text, " {cost}"));
    for row in 0..instance.rows() {
        let _ = writeln!(text, "\n{}", instance.columns_of(row).len());
        instance.columns_of(row).for_each(|column| _ = write!(text, " {}", column + 1));
    }
    text + "\n"
}
