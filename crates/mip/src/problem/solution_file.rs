//! The solution files of Gurobi, CPLEX, SCIP, HiGHS, CBC, python-mip and MIPLIB.

use matheur_text::{Line, Lines, ReadError};
use serde_json::Value;

/// An XML file with more nodes would take gigabytes as a tree.
const MAX_NODES: u32 = 20_000_000;

#[derive(Default)]
pub(super) struct SolutionFile {
    pub(super) entries: Vec<ColumnValue>,
    pub(super) objective: Option<f64>,
    /// Whether its writer may state a maximum with the other sign.
    pub(super) may_negate: bool,
}

pub(super) struct ColumnValue {
    pub(super) name: String,
    pub(super) value: f64,
    /// XML and JSON give none.
    pub(super) line: Option<usize>,
}

type Read = Result<SolutionFile, ReadError>;

/// Nothing if the text is in none of the formats.
pub(super) fn read(text: &str) -> Option<Read> {
    let lines = || Lines::new(text, 0);
    let first = lines().next()?.rest();
    Some(match first.chars().next()? {
        '<' if text.contains("<CPLEXSolution") => cplex(text),
        '{' if text.contains("\"SolutionInfo\"") => gurobi_json(text),
        '<' | '{' | '[' => return None,
        _ if first == "Model status" || first.starts_with("# Primal solution values") => {
            highs_raw(lines())
        }
        _ if first == "Columns" => highs_table(lines()),
        _ if first.contains(" - objective ") => cbc(lines()),
        _ if is_pairs(lines()) => pairs(lines()),
        _ => return None,
    })
}

fn no_solution() -> ReadError {
    ReadError::new("says that the solver has no solution")
}

fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|it: &f64| it.is_finite())
}

fn last_number(line: &Line) -> Result<f64, ReadError> {
    let word = line.rest().rsplit([' ', '\t', '=', ':']).next().and_then(number);
    word.ok_or_else(|| line.error("this line should end in a number, with a decimal point"))
}

/// A line of a name, which may hold blanks, and a value.
fn entry(line: &Line, text: &str) -> Result<ColumnValue, ReadError> {
    let pair = text.trim().rsplit_once(char::is_whitespace);
    let pair = pair.and_then(|(name, value)| Some((name.trim_end().to_owned(), number(value)?)));
    let (name, value) =
        pair.ok_or_else(|| line.error("a column's name and its value should be here"))?;
    Ok(ColumnValue { name, value, line: Some(line.line()) })
}

fn starts(line: &Line, words: &str) -> bool {
    line.rest().get(..words.len()).is_some_and(|it| it.eq_ignore_ascii_case(words))
}

fn states_objective(line: &Line) -> bool {
    ["=obj=", "objective value:", "# objective value"].iter().any(|it| starts(line, it))
}

fn is_pairs(lines: Lines) -> bool {
    let mut telling = lines.filter(|it| states_objective(it) || !starts(it, "#"));
    telling.next().is_some_and(|line| {
        let words = Vec::from_iter(line.rest().split_whitespace().take(4));
        states_objective(&line)
            || ["solution status:", "no solution available", "=infeas="]
                .iter()
                .any(|it| starts(&line, it))
            || matches!(words[..], [name, value, ref rest @ ..] if !name.starts_with('%')
                && number(value).is_some()
                && rest.first().is_none_or(|it| it.starts_with("(obj:")))
    })
}

/// Gurobi's, SCIP's and MIPLIB's. A `#` starts a comment only at the start of a line.
fn pairs(lines: Lines) -> Read {
    let mut file = SolutionFile::default();
    for line in lines {
        if states_objective(&line) {
            file.objective = Some(last_number(&line)?);
        } else if starts(&line, "no solution available") || starts(&line, "=infeas=") {
            return Err(no_solution());
        } else if !starts(&line, "#") && !starts(&line, "solution status:") {
            let text = line.rest();
            file.entries.push(entry(&line, text.rsplit_once("(obj:").map_or(text, |it| it.0))?);
        }
    }
    Ok(file)
}

fn highs_raw(mut lines: Lines) -> Read {
    let mut file = SolutionFile::default();
    let count = loop {
        let mut line = lines.expect("`# Columns`")?;
        if line.rest() == "None" {
            return Err(no_solution());
        } else if starts(&line, "Objective ") {
            file.objective = Some(last_number(&line)?);
        } else if starts(&line, "# Columns ") {
            line.take("# Columns".len());
            break line.number("the number of columns")?;
        }
    };
    for _ in 0..count.abs() as usize {
        let line = lines.expect("a column")?;
        // A negative count marks the sparse form, whose lines end in an index.
        let text = line.rest().trim_end_matches(|it: char| count < 0.0 && it.is_ascii_digit());
        file.entries.push(entry(&line, text)?);
    }
    Ok(file)
}

/// A row has an index, two bounds and the value as its first numbers, and the name last.
fn highs_table(lines: Lines) -> Read {
    let (mut file, mut has_ended) = (SolutionFile::default(), false);
    for line in lines.skip(2) {
        has_ended |= line.rest() == "Rows";
        if states_objective(&line) {
            file.objective = Some(last_number(&line)?);
        } else if !has_ended {
            let (numbers, name) = line.rest().rsplit_once(' ').unwrap_or_default();
            let value = numbers.split_whitespace().filter(|it| it.parse::<f64>().is_ok()).nth(3);
            file.entries.push(entry(&line, &format!("{name} {}", value.unwrap_or_default()))?);
        }
    }
    if has_ended { Ok(file) } else { Err(ReadError::new("ends before its rows; is it cut short?")) }
}

/// A line has an index, a name, a value and a price. Rows may come first, with indices of their own.
fn cbc(mut lines: Lines) -> Read {
    let status = lines.expect("the status")?;
    // python-mip leaves out the word `value`, and always writes 0.0.
    let has_objective = status.rest().contains(" - objective value");
    let objective = has_objective.then(|| last_number(&status)).transpose()?;
    let (mut entries, mut last) = (Vec::new(), -1.0);
    for mut line in lines {
        if starts(&line, "**") {
            line.take(2);
        }
        let index = line.number("the index")?;
        if std::mem::replace(&mut last, index) >= index {
            entries.clear();
        }
        let (name, value) = (line.word("the name")?.to_owned(), line.number("the value")?);
        line.number("the reduced cost")?;
        entries.push(ColumnValue { name, value, line: Some(line.line()) });
    }
    Ok(SolutionFile { entries, objective, may_negate: true })
}

/// The entries of a file that gives each variable's name and value as attributes.
fn attributes<'a>(
    variables: impl Iterator<Item = (Option<&'a str>, Option<f64>)>,
) -> Result<Vec<ColumnValue>, ReadError> {
    let entry = |(place, (name, value)): (usize, (Option<&str>, Option<f64>))| {
        let entry = name.zip(value).map(|(name, value)| ColumnValue {
            name: name.to_owned(),
            value,
            line: None,
        });
        entry.ok_or_else(|| ReadError::new(format!("variable {place} lacks its name or its value")))
    };
    (1..).zip(variables).map(entry).collect()
}

fn cplex(text: &str) -> Read {
    // The parser takes a stack frame for each open element.
    let depths = text.split('<').skip(1).scan(0_i64, |depth, tag| {
        let is_empty = tag.starts_with(['?', '!']) || tag.trim_end().ends_with("/>");
        *depth += if tag.starts_with('/') { -1 } else { i64::from(!is_empty) };
        Some(*depth)
    });
    if depths.max() > Some(50) {
        return Err(ReadError::new("is nested more deeply than a CPLEX solution"));
    }
    let options = roxmltree::ParsingOptions { nodes_limit: MAX_NODES, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text.trim_start(), options)
        .map_err(|error| ReadError::new(format!("is XML that is damaged or cut short: {error}")))?;
    let named = |name: &'static str| document.descendants().filter(move |it| it.has_tag_name(name));
    if named("CPLEXSolution").count() > 1 {
        return Err(ReadError::new("holds a pool of several solutions; write one of them alone"));
    }
    let variables =
        named("variable").map(|it| (it.attribute("name"), it.attribute("value").and_then(number)));
    let objective = named("header").find_map(|it| number(it.attribute("objectiveValue")?));
    Ok(SolutionFile { entries: attributes(variables)?, objective, may_negate: false })
}

fn gurobi_json(text: &str) -> Read {
    let file: Value =
        text.parse().map_err(|error| ReadError::new(format!("is not JSON: {error}")))?;
    // Older versions write numbers as strings.
    let real = |value: &Value| value.as_f64().or_else(|| number(value.as_str()?));
    let objective = Some(real(&file["SolutionInfo"]["ObjVal"]).ok_or_else(no_solution)?);
    let variables = file["Vars"].as_array().into_iter().flatten();
    let entries = attributes(variables.map(|it| (it["VarName"].as_str(), real(&it["X"]))))?;
    Ok(SolutionFile { entries, objective, may_negate: false })
}
