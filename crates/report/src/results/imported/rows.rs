//! From the rows of tables to runs.

use std::collections::HashMap;

use matheur_core::Sense;
use matheur_data::typed_table::{cell, key};
use matheur_data::{Reference, ReferenceKind};
use matheur_text::{Cell, Notation, ReadError, Row};

use super::body::{self, Body};
use super::doubt::{Doubt, are_near};
use super::layout::{Layout, Series};
use super::signs::{self, Outcomes};
use super::table::{Table, plain, text};
use super::{Columns, Stacked, sense, words};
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
const NAMES_SHOWN: usize = 20;

pub(super) struct Collector {
    pub(super) results: Results,
    /// The sense of each instance that has one in the table.
    pub(super) senses: HashMap<usize, Sense>,
    pub(super) doubts: Vec<Doubt>,
    /// It counts only if some instance's sense is not stated.
    pub(super) hint_of_sense: Option<Doubt>,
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
    outcomes: Outcomes,
    /// The algorithm, if no column names it.
    label: &'a str,
    conditions: Vec<(usize, &'static str)>,
}

fn value(cell: Cell, notation: Notation) -> Result<Option<f64>, ReadError> {
    if words::is_no_result(cell.text) { Ok(None) } else { cell.number(notation) }
}

impl Collector {
    pub(super) fn new(results: Results) -> Self {
        let (instances, variants, groups) = (Numbering::new(), Numbering::new(), Numbering::new());
        Self {
            results,
            senses: HashMap::new(),
            doubts: Vec::new(),
            hint_of_sense: None,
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
        let below: Vec<Row> = table.sheet.rows().skip(header.rows).collect();
        let mut rows = below.clone();
        rows.retain(|&row| !body::is_header(row, header));
        if rows.is_empty() {
            return Err(ReadError::new("has no rows below its header"));
        }
        // The columns show which rows are runs, and those rows show better what the columns are.
        let mut body = Body::new(&below, header, &Layout::new(header, &rows, given)?, given);
        let mut layout =
            Layout::new(header, if body.rows.is_empty() { &rows } else { &body.rows }, given)?;
        self.doubts.extend(layout.doubts.drain(..).chain(body.doubts.drain(..)));
        let (rows, outcomes) = (&body.rows, Outcomes::new(header, &layout));
        if self.hint_of_sense.is_none() {
            let shows_larger = signs::marks_the_larger(rows, &layout, outcomes)
                || signs::counts_the_larger(&below, rows, &layout);
            let reason = "the values that it marks or counts as the best are the larger ones";
            self.hint_of_sense = sense::doubt_of_table(table, &layout, &body, label)
                .or_else(|| shows_larger.then(|| sense::doubt(reason, Some(Sense::Maximise))));
        }
        let solved = Vec::from_iter(rows.iter().copied().filter(|&row| !outcomes.has_failed(row)));
        self.doubts.extend(signs::doubt_of_minus_one(&solved, &layout, given));
        self.doubts.extend(signs::doubt_of_algorithms(rows, &layout, given));
        let times = layout.series.iter().filter_map(|it| Some(it.seconds?.0));
        let places = Vec::from_iter(
            layout.series.iter().map(|it| it.objective).chain(times).chain(layout.best_known),
        );
        let cells = rows
            .iter()
            .flat_map(|&row| places.iter().map(move |&place| cell(row, Some(place), "")));
        let condition = |(place, heading): (usize, &super::header::Heading)| {
            CONDITIONS.iter().find(|it| it.0 == key(&heading.name)).map(|it| (place, it.1))
        };
        let conditions = header.columns.iter().enumerate().filter_map(condition).collect();
        let notation = table.sheet.notation_of(cells, given.notation)?;
        let reading = Reading { table, layout: &layout, notation, outcomes, label, conditions };
        self.lines.clear();
        rows.iter().try_for_each(|&row| self.row(row, &reading))?;
        if layout.series.len() > 1 && self.doubts.is_empty() && given.stacked != Some(Stacked::All)
        {
            self.doubt_repetitions();
        }

        let shown = |name: &String| {
            if name.is_empty() { "one without a name".to_owned() } else { format!("`{name}`") }
        };
        let left_out: Vec<String> = body.summaries.iter().take(NAMES_SHOWN).map(shown).collect();
        let left_out = (!left_out.is_empty()).then(|| {
            format!("these rows are left out, as they seem to sum others up: {}", series(&left_out))
        });
        let titles: Vec<String> =
            body.titles.iter().take(NAMES_SHOWN).map(|(line, _)| line.to_string()).collect();
        let titles = (!titles.is_empty()
            && (layout.series.len() > 1 || layout.algorithm.is_some()))
        .then(|| {
            format!("these lines have no results, and are taken for titles: {}", series(&titles))
        });
        let unread = (0..header.columns.len()).filter(|&place| !layout.reads(place));
        let unread: Vec<String> = unread
            .map(|place| header.columns[place].title())
            .filter(|title| !title.is_empty())
            .map(|title| shown(&title))
            .collect();
        let unread = (layout.series.len() > 1 && !unread.is_empty())
            .then(|| format!("these columns are not taken for algorithms: {}", series(&unread)));
        let is_longer = |row: &&Row| row.validate_width(header.columns.len()).is_err();
        let unnamed = rows.iter().find(is_longer).filter(|_| table.sheet_name.is_none()).map(|it| {
            format!(
                "fields past the last named column are ignored, first on line {}; make sure that such rows are not shifted",
                it.line
            )
        });
        let notes =
            [table.note.clone(), layout.describe(header), unread, left_out, titles, unnamed];
        Ok(notes.into_iter().flatten().collect())
    }

    /// A wide table does not say what its numbers are, so repetitions must be like each other.
    fn doubt_repetitions(&mut self) {
        let pairs = self.results.groups.iter().filter_map(|group| match &group.runs[..] {
            [first, .., last] if first.seed == last.seed => first.objective().zip(last.objective()),
            _ => None,
        });
        let (near, far): (Vec<_>, Vec<_>) = pairs.partition(|&(first, new)| are_near(first, new));
        if far.len() > near.len() {
            let cause = "its values are unlike earlier ones of the same instances; keep only the objectives, \
                         or take all as repetitions with `--stacked all`";
            self.doubts.push(Doubt { cause: cause.to_owned(), options: Vec::new() });
        }
    }

    fn row(&mut self, row: Row, reading: &Reading) -> Result<(), ReadError> {
        let Reading { table, layout, notation, .. } = *reading;
        let name =
            |place: usize, role: &'static str| match cell(row, Some(place), role) {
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
            row.validate_width(if layout.reads(named - 1) { named } else { table.header.width })?;
            if let Some(it) = layout.series.iter().find(|it| it.objective >= row.texts().len()) {
                return Err(row
                    .cell_at(Some(it.objective), "")
                    .error("the row ends before its objective; is the file cut short?"));
            }
        }
        self.best_known(instance, cell(row, layout.best_known, "best known value"), notation)?;
        let stated = cell(row, layout.sense, "sense");
        if let Some(sense) = sense::stated(stated)?
            && *self.senses.entry(instance).or_insert(sense) != sense
        {
            return Err(stated.error("an earlier row gives this instance the other sense"));
        }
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
                self.validate_new(row, (instance, variant), layout)?;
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

    fn validate_new(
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
        let new = || Instance::new(name.clone(), Sense::Minimise);
        self.instances.place(name.clone(), &mut self.results.instances, new)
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
        let mut time = cell(row, place, "seconds");
        // `<0.01` is as good as that time, and `>3600` tells only the limit.
        time.text = time.text.trim_start_matches(['<', '≤']);
        let seconds =
            if time.text.starts_with(['>', '≥']) { None } else { value(time, reading.notation)? };
        if seconds.is_some_and(|it| it < 0.0) {
            return Err(time.error("the seconds must not be negative"));
        }
        let last_objective =
            value(cell(row, Some(series.objective), "objective"), reading.notation)?;
        self.unknown_times += usize::from(seconds.is_none() && !time.text.is_empty());
        Ok(Run {
            seed: Some(row.cell_at(reading.layout.seed, "seed").text.to_owned())
                .filter(|it| !it.is_empty()),
            last_objective: last_objective.filter(|_| !reading.outcomes.has_failed(row)),
            seconds: seconds.zip(unit).map(|(time, unit)| time * unit),
            ..Run::default()
        })
    }
}
