//! From the rows of tables to runs.

use std::collections::HashMap;

use matheur_core::Sense;
use matheur_core::text::{Cell, Notation, ReadError, Row};
use matheur_core::tolerance::TIE;
use matheur_data::{Reference, ReferenceKind};
use unicode_normalization::UnicodeNormalization;

use super::layout::{Layout, Series};
use super::table::Table;
use super::{Columns, words};
use crate::page::number::series;
use crate::results::{Group, Instance, Numbering, Results, Run, Variant};

/// The optional columns that tell under which conditions a run took place.
const CONDITIONS: [(&str, &str); 4] = [
    ("machine", "machines"),
    ("budget", "budgets"),
    ("timelimit", "budgets"),
    ("maxwork", "budgets"),
];
const MAX_ALGORITHMS: usize = 128;

pub(super) struct Collector {
    pub(super) results: Results,
    sense: Sense,
    instances: Numbering<String>,
    variants: Numbering<String>,
    groups: Numbering<(usize, usize)>,
    /// The line of each instance, algorithm and seed in the table at hand.
    lines: HashMap<(usize, usize, String), usize>,
    /// Rows that repeat an instance and an algorithm, and have no seed.
    pub(super) repeats: usize,
    pub(super) unknown_times: usize,
}

/// What is the same for all rows of a table.
struct Reading<'a> {
    table: &'a Table,
    layout: &'a Layout,
    notation: Notation,
    /// The algorithm, if no column names it.
    label: &'a str,
    conditions: Vec<(usize, &'static str)>,
}

/// Blanks and the form of accents differ between tools, and make no other name.
fn plain(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").nfc().collect()
}

fn text<'a>(row: Row<'a>, place: usize) -> &'a str {
    row.cell_at(Some(place), "").text
}

fn value(cell: Cell, notation: Notation) -> Result<Option<f64>, ReadError> {
    if words::is_no_result(cell.text) { Ok(None) } else { cell.number(notation) }
}

impl Collector {
    pub(super) fn new(results: Results, sense: Sense) -> Self {
        let (instances, variants, groups) = (Numbering::new(), Numbering::new(), Numbering::new());
        Self {
            results,
            sense,
            instances,
            variants,
            groups,
            lines: HashMap::new(),
            repeats: 0,
            unknown_times: 0,
        }
    }

    /// Takes a table's runs, and says how it read them.
    pub(super) fn take(
        &mut self,
        table: &Table,
        label: &str,
        given: &Columns,
    ) -> Result<Vec<String>, ReadError> {
        let header = &table.header;
        let is_header = |row: &Row| {
            let mut pairs =
                row.texts().zip(&header.columns).filter(|it| !it.0.is_empty()).peekable();
            pairs.peek().is_some()
                && pairs.all(|(text, it)| {
                    [&it.name, &it.group]
                        .iter()
                        .any(|it| words::key(it) == words::key(text) && !it.is_empty())
                })
        };
        let rows = Vec::from_iter(table.sheet.rows().skip(header.rows).filter(|it| !is_header(it)));
        if rows.is_empty() {
            return Err(ReadError::new("has no rows below its header"));
        }
        let layout = Layout::new(header, &rows, given)?;
        let (rows, left_out) = without_summaries(rows, &layout);
        let times = layout.series.iter().filter_map(|it| Some(it.seconds?.0));
        let places = Vec::from_iter(
            layout.series.iter().map(|it| it.objective).chain(times).chain(layout.best_known),
        );
        let cells = rows.iter().flat_map(|row| places.iter().map(|&it| row.cell_at(Some(it), "")));
        let condition = |(place, heading): (usize, &super::header::Heading)| {
            CONDITIONS.iter().find(|it| it.0 == words::key(&heading.name)).map(|it| (place, it.1))
        };
        let conditions = header.columns.iter().enumerate().filter_map(condition).collect();
        let notation = table.sheet.notation_of(cells, given.notation)?;
        let reading = Reading { table, layout: &layout, notation, label, conditions };
        self.lines.clear();
        rows.iter().try_for_each(|&row| self.row(row, &reading))?;

        let left_out = (!left_out.is_empty()).then(|| {
            format!("these rows are left out, as they seem to sum others up: {}", series(&left_out))
        });
        let is_longer = |row: &&Row| row.confirm_width(header.columns.len()).is_err();
        let unnamed = rows.iter().find(is_longer).filter(|_| table.sheet_name.is_none()).map(|it| {
            format!(
                "fields past the last named column are ignored, first on line {}; make sure that such rows are not shifted",
                it.line
            )
        });
        let notes = [table.note.clone(), layout.describe(header), left_out, unnamed];
        Ok(notes.into_iter().flatten().collect())
    }

    fn row(&mut self, row: Row, reading: &Reading) -> Result<(), ReadError> {
        let Reading { table, layout, notation, .. } = *reading;
        let name =
            |place: usize, role: &'static str| match row.cell_at(Some(place), role) {
                cell if cell.text.is_empty() => Err(cell
                    .error(format!("the {role} is empty; every row below the header needs one"))),
                cell => Ok(plain(cell.text)),
            };
        let parts: Vec<String> =
            layout.instance.iter().map(|&it| name(it, "instance")).collect::<Result<_, _>>()?;
        let (instance, own) = (
            self.instance(parts.join("/")),
            layout.algorithm.map(|it| name(it, "algorithm")).transpose()?,
        );
        if table.sheet_name.is_none() {
            // After a column that is read, a further field may be the decimals of its number.
            let named = table.header.columns.len();
            row.confirm_width(if layout.reads(named - 1) { named } else { table.header.width })?;
            if let Some(it) = layout.series.iter().find(|it| it.objective >= row.texts().len()) {
                return Err(row
                    .cell_at(Some(it.objective), "")
                    .error("the row ends before its objective; is the file cut short?"));
            }
        }
        self.best_known(instance, row.cell_at(layout.best_known, "best known value"), notation)?;
        for (index, series) in layout.series.iter().enumerate() {
            let label = own
                .clone()
                .unwrap_or_else(|| plain(series.label.as_deref().unwrap_or(reading.label)));
            let new = || Variant { label: label.clone(), ..Variant::default() };
            let variant = self.variants.place(label.clone(), &mut self.results.variants, new);
            if variant == MAX_ALGORITHMS {
                let cell = row.cell_at(layout.algorithm.or(Some(series.objective)), "");
                return Err(
                    cell.error(format!("this is past the limit of {MAX_ALGORITHMS} algorithms"))
                );
            }
            for &(place, kind) in &reading.conditions {
                let condition =
                    format!("{} {}", table.header.columns[place].name, text(row, place));
                self.results.variants[variant]
                    .conditions
                    .entry(kind)
                    .or_default()
                    .insert(condition);
            }
            let run = self.run(row, series, reading)?;
            if index == 0 {
                self.confirm_new(row, (instance, variant), layout)?;
            }
            let new = || Group { instance, variant, ..Group::default() };
            let place = self.groups.place((instance, variant), &mut self.results.groups, new);
            let group = &mut self.results.groups[place];
            self.repeats += usize::from(index == 0 && run.seed.is_none() && group.planned > 0);
            group.runs.push(Run { repetition: group.planned as u32, ..run });
            group.planned += 1;
        }
        Ok(())
    }

    fn confirm_new(
        &mut self,
        row: Row,
        (instance, variant): (usize, usize),
        layout: &Layout,
    ) -> Result<(), ReadError> {
        let seed = row.cell_at(layout.seed, "seed");
        match self.lines.insert((instance, variant, seed.text.to_owned()), row.line) {
            Some(line) if !seed.text.is_empty() => {
                Err(seed.error(format!("this instance, algorithm and seed are in line {line} too")))
            }
            _ => Ok(()),
        }
    }

    fn instance(&mut self, name: String) -> usize {
        let (sense, options) = (self.sense, [].into());
        self.instances.place(name.clone(), &mut self.results.instances, || Instance {
            name,
            sense,
            reference: None,
            missing_file: None,
            options,
            tolerance: TIE,
            least_size: 1.0,
            reveals: None,
        })
    }

    fn best_known(
        &mut self,
        instance: usize,
        cell: Cell,
        notation: Notation,
    ) -> Result<(), ReadError> {
        let Some(value) = value(cell, notation)? else { return Ok(()) };
        let new = Reference {
            value,
            kind: ReferenceKind::BestKnown,
            tolerance: 0.0,
            source: "the table".to_owned(),
        };
        match self.results.instances[instance].reference.get_or_insert(new).value {
            earlier if earlier == value => Ok(()),
            earlier => Err(cell.error(format!(
                "an earlier row gives this instance the best known value {earlier}"
            ))),
        }
    }

    fn run(&mut self, row: Row, series: &Series, reading: &Reading) -> Result<Run, ReadError> {
        let (place, unit) = series.seconds.unzip();
        let mut time = row.cell_at(place, "seconds");
        // `<0.01` is as good as that time, and `>3600` tells only the limit.
        time.text = time.text.trim_start_matches(['<', '≤']);
        let seconds =
            if time.text.starts_with(['>', '≥']) { None } else { value(time, reading.notation)? };
        if seconds.is_some_and(|it| it < 0.0) {
            return Err(time.error("the seconds must not be negative"));
        }
        let last_objective =
            value(row.cell_at(Some(series.objective), "objective"), reading.notation)?;
        self.unknown_times += usize::from(seconds.is_none() && !time.text.is_empty());
        Ok(Run {
            seed: Some(row.cell_at(reading.layout.seed, "seed").text.to_owned())
                .filter(|it| !it.is_empty()),
            last_objective,
            seconds: seconds.zip(unit).map(|(time, unit)| time * unit),
            ..Run::default()
        })
    }
}

/// The rows of runs, and the names of those that sum them up. A row without a name does so after the last with one.
fn without_summaries<'a>(mut rows: Vec<Row<'a>>, layout: &Layout) -> (Vec<Row<'a>>, Vec<String>) {
    let names = |row: Row<'a>| layout.instance.iter().map(move |&it| text(row, it));
    let summary = |row: Row<'a>| names(row).find(|it| words::is_summary(it));
    let is_nameless = |row: Row<'a>| names(row).all(str::is_empty);
    let has_results = |row: Row| layout.series.iter().any(|it| !text(row, it.objective).is_empty());
    let last_named = rows
        .iter()
        .rposition(|&it| !is_nameless(it) && summary(it).is_none())
        .map(|it| rows[it].line);
    let mut left_out = Vec::new();
    rows.retain(|&row| {
        let name = match summary(row) {
            Some(name) => format!("`{name}`"),
            None if is_nameless(row) && !has_results(row) => return false,
            None if is_nameless(row) && last_named.is_some_and(|it| it < row.line) => row
                .texts()
                .find(|it| words::is_summary(it))
                .map_or("one without a name".to_owned(), |it| format!("`{it}`")),
            None => return true,
        };
        if left_out.len() < 20 && !left_out.contains(&name) {
            left_out.push(name);
        }
        false
    });
    (rows, left_out)
}
