//! Whether smaller objectives are better. They are, unless the user or the table says otherwise, or something hints at it.

use std::collections::HashMap;

use matheur_core::Sense;
use matheur_data::typed_table::{key, rank};
use matheur_text::{Cell, ReadError};

use super::body::Body;
use super::doubt::{Doubt, are_near};
use super::layout::Layout;
use super::table::{Table, rough_number, text};
use super::words;
use crate::Results;
use crate::page::number::{counted, series};

pub(super) fn stated(cell: Cell) -> Result<Option<Sense>, ReadError> {
    match key(cell.text) {
        _ if cell.text.is_empty() => Ok(None),
        word if word.starts_with("min") => Ok(Some(Sense::Minimise)),
        word if word.starts_with("max") => Ok(Some(Sense::Maximise)),
        _ => Err(cell.error("the sense must be `minimize` or `maximize`")),
    }
}

pub(super) fn doubt(reason: &str, likeliest: Option<Sense>) -> Doubt {
    let cause =
        format!("{reason}; say which objectives are better, with `--maximize` or `--minimize`");
    Doubt { cause, options: Vec::from_iter(likeliest.map(|sense| format!("--{}", sense.word()))) }
}

/// What a table's words, gaps and bounds hint at. `name` is that of its file.
pub(super) fn doubt_of_table(
    table: &Table,
    layout: &Layout,
    body: &Body,
    name: &str,
) -> Option<Doubt> {
    let column = |list: &str| {
        table.header.columns.iter().position(|heading| rank(&heading.title(), list).is_some())
    };
    let (smaller, larger) = signs(
        layout,
        body,
        column("gap gappercent"),
        column("bound dualbound ub upperbound lb lowerbound"),
    );
    if layout.sense.is_none() && column("secondstobest").and(column("gappercent")).is_some() {
        let reason = "this `runs.csv` has no column `sense`, which `matheur report` adds if you have its runs";
        let likeliest = if larger == 0 {
            Some(Sense::Minimise)
        } else {
            (smaller == 0).then_some(Sense::Maximise)
        };
        return Some(doubt(reason, likeliest));
    } else if larger > smaller {
        return Some(doubt(
            "its gaps or bounds suggest that larger is better",
            Some(Sense::Maximise),
        ));
    }
    let places = layout.series.iter().map(|series| series.objective).chain(layout.best_known);
    let headings = places.map(|place| table.header.columns[place].title());
    let titles = body
        .titles
        .iter()
        .map(|(_, title)| *title)
        .chain([name])
        .chain(table.sheet_name.as_deref());
    let mut texts =
        headings.chain(table.header.titles.iter().cloned()).chain(titles.map(str::to_owned));
    let hint = texts.find(|text| words::suggests_maximising(text))?;
    Some(doubt(&format!("`{hint}` suggests that larger is better"), Some(Sense::Maximise)))
}

/// How often the gaps and the bounds show that smaller is better, and how often that larger is.
fn signs(layout: &Layout, body: &Body, gap: Option<usize>, bound: Option<usize>) -> (usize, usize) {
    let (mut firsts, mut slopes) = (HashMap::new(), Vec::new());
    for &row in &body.rows {
        let number = |place: Option<usize>| rough_number(text(row, place));
        let Some(objective) = number(layout.series.first().map(|series| series.objective)) else {
            continue;
        };
        let is_apart = |other: &f64| (objective - other).abs() > 1e-5 * objective.abs();
        // Beside a column of gaps, a bound shows nothing.
        let is_near = |bound: &f64| are_near(objective, *bound) || layout.algorithm.is_some();
        slopes
            .extend(number(bound).filter(is_apart).filter(is_near).map(|bound| objective - bound));
        if let Some(gap) = number(gap) {
            let (first, first_gap) =
                *firsts.entry(text(row, layout.instance[0])).or_insert((objective, gap));
            slopes.push((objective - first) * (gap - first_gap));
        }
    }
    let count = |sign: f64| slopes.iter().filter(|&slope| sign * slope > 0.0).count();
    (count(1.0), count(-1.0))
}

/// A doubt if the objectives lie below their best known values at least as often as above.
pub(super) fn doubt_of_best_known(
    results: &Results,
    is_open: impl Fn(usize) -> bool,
) -> Option<Doubt> {
    let (mut below, mut far_below, mut above) = (0, 0, 0);
    for (group, run) in results.runs().filter(|(group, _)| is_open(group.instance)) {
        let instance = &results.instances[group.instance];
        let Some((objective, known)) = run.objective().zip(instance.reference.as_ref()) else {
            continue;
        };
        let beats = |sense| usize::from(known.is_beaten_by(objective, sense, instance.tolerance));
        below += beats(Sense::Minimise);
        above += beats(Sense::Maximise);
        far_below += usize::from(known.value > 0.0 && objective < 0.2 * known.value);
    }
    // Columns of gaps lie far below.
    let likeliest = if 2 * far_below > below { Sense::Minimise } else { Sense::Maximise };
    let reason =
        format!("the best known value is larger than the objective of {}", counted(below, "run"));
    (below > 0 && below >= above).then(|| doubt(&reason, Some(likeliest)))
}

impl Results {
    /// What was read from a table, for its verdict. Only so many instances are `shared` by all algorithms.
    pub(crate) fn reading(&self, shared: &[usize]) -> String {
        let is_larger = |place: &usize| self.instances[*place].sense == Sense::Maximise;
        let compared =
            if shared.is_empty() { &Vec::from_iter(0..self.instances.len()) } else { shared };
        let larger = compared.iter().filter(|place| is_larger(place)).count();
        let sense = match compared.len() - larger {
            _ if larger == 0 => "smaller is better".to_owned(),
            0 => "larger is better".to_owned(),
            smaller => format!(
                "smaller is better for {}, and larger for {larger}",
                counted(smaller, "instance")
            ),
        };
        let labels: Vec<&str> = self.variants.iter().map(|variant| &*variant.label).collect();
        let algorithms = if labels.len() > 6 { labels.join(", ") } else { series(&labels) };
        format!(
            "We read that {sense}, and compared {algorithms} on {}.",
            counted(shared.len(), "instance")
        )
    }
}
