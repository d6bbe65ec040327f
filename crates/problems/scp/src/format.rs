//! OR-Library's two layouts: `scp` lists each row's columns, and `rail` each column's rows.

use std::fmt::Write;

use matheur_core::ReadOptions;
use matheur_core::text::{ReadError, Tokens};

use crate::Instance;

const MAX_ROWS: usize = 1_000_000;
const MAX_COLUMNS: usize = 10_000_000;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    options.counts("scp", [])?;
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
