//! The rows that sum others up. One of them, taken for an instance, can make a difference significant.

use std::collections::{HashMap, HashSet};

use matheur_text::Row;

use super::body::Body;
use super::doubt::{Doubt, NEAR};
use super::layout::Layout;
use super::table::{plain, rough_number, text};
use super::{Columns, words};
use crate::page::number::series;
use crate::results::Numbering;

/// An algorithm, as its cell or its column tells it.
type Algorithm<'a> = (&'a str, usize);

/// The rows of one name.
#[derive(Default)]
struct NamedRows<'a> {
    name: String,
    last_line: usize,
    is_summary: bool,
    /// A row that states its sense is a run, whatever its name.
    has_sense: bool,
    has_best_known: bool,
    /// Each algorithm's first.
    values: HashMap<Algorithm<'a>, f64>,
}

/// One algorithm's objectives so far.
#[derive(Clone, Copy)]
struct Tally {
    count: f64,
    sum: f64,
    least: f64,
    most: f64,
}

#[derive(Default)]
struct Tallies<'a>(HashMap<Algorithm<'a>, Tally>);

impl<'a> Tallies<'a> {
    fn add(&mut self, entry: &NamedRows<'a>) {
        for (&algorithm, &value) in &entry.values {
            let none = Tally { count: 0.0, sum: 0.0, least: value, most: value };
            let Tally { count, sum, least, most } = self.0.entry(algorithm).or_insert(none);
            (*count, *sum) = (*count + 1.0, *sum + value);
            (*least, *most) = (least.min(value), most.max(value));
        }
    }

    fn hold_for(&self, entry: &NamedRows, test: impl Fn(Tally, f64) -> bool) -> bool {
        let holds =
            |(algorithm, &value)| self.0.get(algorithm).is_some_and(|&tally| test(tally, value));
        !entry.values.is_empty() && entry.values.iter().all(holds)
    }
}

fn is_mean_or_sum(tally: Tally, value: f64) -> bool {
    let rounding = if value.fract() == 0.0 { 0.5_f64 } else { 0.05 }.min(0.01 * value.abs());
    let is_value = |figure: f64| (figure - value).abs() <= rounding;
    tally.count >= 3.0
        && tally.least < tally.most
        && (is_value(tally.sum) || is_value(tally.sum / tally.count))
}

/// As a count, a rank or a percentage would be.
fn is_too_small(tally: Tally, value: f64) -> bool {
    value.abs() <= tally.count.max(100.0)
        && NEAR * value.abs() < tally.least.abs().min(tally.most.abs())
}

fn has_digit(name: &str) -> bool {
    name.contains(|letter: char| letter.is_ascii_digit())
}

pub(super) fn name_of(row: Row, layout: &Layout) -> String {
    let parts =
        layout.instance.iter().map(|&place| text(row, place)).filter(|part| !part.is_empty());
    plain(&Vec::from_iter(parts).join("/"))
}

/// The names that follow a numbered pattern with a third of all, as `p1` and `p20` do.
pub(super) fn usual_names(rows: &[Row], layout: &Layout) -> HashSet<String> {
    let names: HashSet<String> = rows.iter().map(|&row| name_of(row, layout)).collect();
    let mut patterns: HashMap<Vec<char>, Vec<&String>> = HashMap::new();
    for name in names.iter().filter(|name| has_digit(name)) {
        let kind = |letter: char| match letter {
            _ if letter.is_numeric() => '0',
            _ if letter.is_alphabetic() => 'a',
            sign => sign,
        };
        let mut pattern: Vec<char> = name.chars().map(kind).collect();
        pattern.dedup();
        patterns.entry(pattern).or_default().push(name);
    }
    patterns
        .into_values()
        .filter(|alike| 3 * alike.len() >= names.len())
        .flatten()
        .cloned()
        .collect()
}

fn entries<'a>(rows: &[Row<'a>], layout: &Layout) -> Vec<NamedRows<'a>> {
    let (mut entries, mut places) = (Vec::new(), Numbering::new());
    for &row in rows {
        let name = name_of(row, layout);
        let place =
            places.place(name.clone(), &mut entries, || NamedRows { name, ..NamedRows::default() });
        let entry = &mut entries[place];
        entry.last_line = row.line;
        entry.is_summary = layout.instance.iter().any(|&part| words::is_summary(text(row, part)));
        entry.has_sense |= !text(row, layout.sense).is_empty();
        entry.has_best_known |= rough_number(text(row, layout.best_known)).is_some();
        for series in &layout.series {
            if let Some(value) = rough_number(text(row, series.objective)) {
                entry
                    .values
                    .entry((text(row, layout.algorithm), series.objective))
                    .or_insert(value);
            }
        }
    }
    entries.retain(|entry| !entry.name.is_empty());
    entries
}

/// Takes those out of the body that plainly are summaries, and doubts those that may be.
pub(super) fn leave_out(
    body: &mut Body,
    usual: &HashSet<String>,
    layout: &Layout,
    given: &Columns,
) {
    let entries = entries(&body.rows, layout);
    let is_kept = |entry: &NamedRows| entry.has_sense || given.kept_rows.contains(&entry.name);
    let summaries = entries.iter().filter(|entry| entry.is_summary && !is_kept(entry));
    let last_summary = summaries.map(|entry| entry.last_line).max().unwrap_or(usize::MAX);
    let first_run = entries.iter().find(|entry| !entry.is_summary);
    let first_line = first_run.map_or(0, |entry| entry.last_line);
    let is_wordy = |entry: &NamedRows| entry.is_summary || words::may_be_summary(&entry.name);
    let last_plain = entries.iter().rposition(|entry| !is_wordy(entry)).unwrap_or(usize::MAX);
    let last_numbered =
        entries.iter().rposition(|entry| has_digit(&entry.name) && !is_wordy(entry));

    let unnumbered =
        entries.iter().filter(|entry| !has_digit(&entry.name) && !is_wordy(entry)).count();
    let starts = usual.iter().filter_map(|name| name.split(char::is_numeric).next());
    let stems: HashSet<&str> = starts.filter(|stem| stem.len() > 1).collect();

    let (mut all, mut block, mut doubted) = (Tallies::default(), Tallies::default(), Vec::new());
    let (mut all_have_best_known, mut all_are_numbered, mut follows_summary) = (true, true, false);
    for (place, entry) in entries.iter().enumerate() {
        let is_odd = !usual.contains(&entry.name) && !all.0.is_empty();
        let is_below_summary = entry.last_line > last_summary && last_summary > first_line;
        let is_computed = [&all, &block].iter().any(|above| above.hold_for(entry, is_mean_or_sum));
        let is_small = all.hold_for(entry, is_too_small);
        let is_unlike_runs =
            is_computed || is_small || all_have_best_known && !entry.has_best_known;
        let is_sure = entry.is_summary
            || is_odd && is_wordy(entry) && (place > last_plain || follows_summary || is_computed)
            || is_odd && is_below_summary && is_unlike_runs;
        // `capa` belongs with `cap41`.
        let is_stray = !entry.values.is_empty()
            && !has_digit(&entry.name)
            && !stems.iter().any(|stem| entry.name.starts_with(stem));
        let closes_numbered = is_stray && all_are_numbered && last_numbered < Some(place);
        let opens_numbered = is_stray && place == 0 && usual.len() >= 3 && unnumbered == 1;
        let closes_with_counts = place >= last_plain
            && !has_digit(&entry.name)
            && is_small
            && all.hold_for(entry, |tally, value| value <= tally.count);
        let is_open = opens_numbered
            || is_below_summary && is_small
            || is_odd
                && (is_below_summary
                    || is_wordy(entry)
                    || is_computed
                    || closes_numbered
                    || closes_with_counts);

        follows_summary = given.skipped_rows.contains(&entry.name) || !is_kept(entry) && is_sure;
        if follows_summary {
            body.summaries.push(entry.name.clone());
            block = Tallies::default();
        } else if is_open && !is_kept(entry) {
            doubted.push(entry.name.clone());
            block = Tallies::default();
        } else {
            all.add(entry);
            block.add(entry);
            all_have_best_known &= entry.has_best_known;
            all_are_numbered &= has_digit(&entry.name);
        }
    }

    let left_out: HashSet<String> = body.summaries.iter().chain(&doubted).cloned().collect();
    body.rows.retain(|&row| !left_out.contains(&name_of(row, layout)));
    let is_nameless = |row: &Row| name_of(*row, layout).is_empty();
    let has_results =
        |row: Row| layout.series.iter().any(|own| !text(row, own.objective).is_empty());
    body.rows.retain(|row| !is_nameless(row) || has_results(*row));
    let end =
        body.rows.iter().rposition(|row| !is_nameless(row)).map_or(usize::MAX, |last| last + 1);
    if end < body.rows.len() {
        body.summaries.push(String::new());
        body.rows.truncate(end);
    }
    if !doubted.is_empty() {
        let names: Vec<String> = doubted.iter().map(|name| format!("`{name}`")).collect();
        let cause = format!(
            "{} may sum other rows up; `--skip-row` leaves such a row out, and `--keep-row` takes it for an instance",
            series(&names)
        );
        body.doubts.push(Doubt::new(cause, "skip-row", doubted));
    }
}
