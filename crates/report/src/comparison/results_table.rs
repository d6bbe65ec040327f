//! The table that papers print: the best known value, and each algorithm's best, mean, gap and time.

use matheur_core::Sense;
use matheur_stats::mean;

use super::{Study, heading};
use crate::page::number::ABSENT;
use crate::page::{Block, Entry, Layout};
use crate::results::Run;

const BEST: usize = 0;
const MEAN: usize = 1;
const GAP: usize = 2;
const TIME: usize = 3;
const NAMES: [&str; 4] = ["best", "mean", "gap, %", "time, s"];

/// An instance, or the mean of several.
struct Row {
    name: String,
    instances: Vec<usize>,
    reference: Option<f64>,
    /// For each variant, by the constants above.
    values: Vec<[Option<f64>; 4]>,
}

/// By instance, and by class if the names show any.
pub(super) fn sections(study: &Study) -> Vec<Vec<Block>> {
    let rows = Vec::from_iter(study.scores.shared.iter().map(|&it| Row::of_instance(study, it)));
    let mut classes: Vec<(&str, Vec<&Row>)> = Vec::new();
    for row in &rows {
        match classes.iter_mut().find(|it| it.0 == class(&row.name)) {
            Some((_, members)) => members.push(row),
            None => classes.push((class(&row.name), vec![row])),
        }
    }
    let name = |class: &str, size: usize| format!("{class} ({size})");
    let classes = Vec::from_iter(classes.iter().map(|it| Row::mean(name(it.0, it.1.len()), &it.1)));
    let total = Row::mean("mean".to_owned(), &Vec::from_iter(&rows));

    let time = if study.scores.has_traces {
        "the mean time to a run's best solution"
    } else {
        "the mean time"
    };
    let note = format!(
        "The best and the mean objective over the runs, their mean gap to the best known value, and {time}. Where no \
         value is recorded, the best of any run stands for it. The winners of a row are bold, and a failed run leaves no mean."
    );
    let means =
        "Each row is the mean of as many instances as it says, and the last is that of all.";
    let mut sections = Vec::new();
    if !rows.is_empty() {
        let blocks = vec![table(study, "instance", &rows, &total)];
        sections.push([heading("Results by instance", note.clone()), blocks].concat());
    }
    if (2..rows.len()).contains(&classes.len()) {
        let blocks = vec![table(study, "class", &classes, &total)];
        sections.push([heading("Results by class", format!("{note} {means}")), blocks].concat());
    }
    sections
}

/// An instance's name without its extension and its last number: `hj/20-3-25` of `hj/20-3-25-1`.
fn class(name: &str) -> &str {
    let is_extension = |it: &(&str, &str)| it.1.chars().all(|it| it.is_ascii_alphabetic());
    let stem = name.rsplit_once('.').filter(is_extension).map_or(name, |it| it.0);
    let is_numbered =
        |it: &(&str, &str)| !it.1.is_empty() && it.1.bytes().all(|it| it.is_ascii_digit());
    stem.rsplit_once(['-', '_']).filter(is_numbered).map_or(name, |it| it.0)
}

/// None if any is missing.
fn mean_of_all(values: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    mean(&values.collect::<Option<Vec<f64>>>()?)
}

impl Row {
    fn of_instance(study: &Study, instance: usize) -> Self {
        let measures = &study.scores.measures[instance];
        let has_scale = measures.reference.is_some();
        let values = |&variant: &usize| {
            let group = study.scores.groups[instance][variant];
            let runs = group.map_or(&[][..], |it| &study.results.groups[it].runs);
            let is_worse = |a: &f64, b: &f64| measures.sense.excess(*a, *b).total_cmp(&0.0);
            let gap = |run: &Run| run.objective().filter(|_| has_scale).map(|_| measures.gap(run));
            let time = |run: &Run| {
                if study.scores.has_traces { run.seconds_to_best() } else { run.seconds }
            };
            [
                runs.iter().filter_map(Run::objective).min_by(is_worse),
                mean_of_all(runs.iter().map(Run::objective)),
                mean_of_all(runs.iter().map(gap)),
                mean_of_all(runs.iter().map(time)),
            ]
        };
        Self {
            name: study.results.instances[instance].name.clone(),
            instances: vec![instance],
            reference: measures.reference,
            values: study.order.iter().map(values).collect(),
        }
    }

    fn mean(name: String, rows: &[&Self]) -> Self {
        let variants = 0..rows.first().map_or(0, |it| it.values.len());
        let values = |variant: usize| {
            std::array::from_fn(|kind| mean_of_all(rows.iter().map(|it| it.values[variant][kind])))
        };
        Self {
            name,
            instances: rows.iter().flat_map(|it| it.instances.clone()).collect(),
            reference: mean_of_all(rows.iter().map(|it| it.reference)),
            values: variants.map(values).collect(),
        }
    }

    /// Whether no variant beats this value by more than a tie.
    fn is_won_by(&self, study: &Study, kind: usize, value: f64) -> bool {
        let instances = || self.instances.iter().map(|&it| &study.results.instances[it]);
        let senses = Vec::from_iter(instances().map(|it| it.sense));
        let margin = mean_of_all(instances().map(|it| Some(it.margin(value)))).unwrap_or(0.0);
        let (sense, margin) = match kind {
            TIME => return false,
            GAP if self.instances.len() > 1 => (Sense::Minimise, 1e-9),
            GAP => return false,
            _ if senses.iter().any(|it| *it != senses[0]) => return false,
            _ => (senses[0], margin),
        };
        self.values.iter().filter_map(|it| it[kind]).all(|it| sense.excess(value, it) <= margin)
    }
}

fn table(study: &Study, first: &str, rows: &[Row], total: &Row) -> Block {
    let all = |kind: usize| {
        rows.iter().flat_map(move |row| row.values.iter().filter_map(move |it| it[kind]))
    };
    let largest = |kind: usize| all(kind).map(f64::abs).fold(0.0, f64::max);
    let fractions = if largest(BEST) < 10.0 { 4 } else { 2 };
    let is_whole =
        all(BEST).chain(rows.iter().filter_map(|it| it.reference)).all(|it| it.fract() == 0.0);
    let fine = |kind: usize| if largest(kind) < 1.0 { 3 } else { 2 };
    let decimals = match is_whole {
        true => [0, 1, fine(GAP), fine(TIME)],
        false => [fractions, fractions, fine(GAP), fine(TIME)],
    };
    let kinds = Vec::from_iter(
        [BEST, MEAN, GAP, TIME].into_iter().filter(|&it| it != TIME || all(it).count() > 0),
    );

    let entries = |row: &Row| {
        let show = |value: Option<f64>, kind: usize| {
            let decimals = decimals[kind].max(usize::from(row.instances.len() > 1));
            value.map_or(ABSENT.to_owned(), |it| format!("{it:.decimals$}"))
        };
        let mut entries = vec![row.name.clone().into(), show(row.reference, BEST).into()];
        for (&variant, values) in study.order.iter().zip(&row.values) {
            let groups = row.instances.iter().filter_map(|&it| study.scores.groups[it][variant]);
            entries.extend(kinds.iter().map(|&kind| Entry {
                text: show(values[kind], kind),
                groups: groups.clone().filter(|_| kind == MEAN).collect(),
                is_bold: values[kind].is_some_and(|it| row.is_won_by(study, kind, it)),
                tone: None,
            }));
        }
        entries
    };
    let mut columns = vec![("", first), ("", "best known")];
    for label in study.labels(&study.order) {
        columns.extend(kinds.iter().map(|&kind| (label, NAMES[kind])));
    }
    let name = |(group, name): &(&str, &str)| match *group {
        "" => (*name).to_owned(),
        _ => format!("{group} {name}"),
    };
    Block::Table {
        header: columns.iter().map(name).collect(),
        rows: rows.iter().chain([total]).map(entries).collect(),
        layout: Layout {
            groups: columns.iter().map(|it| it.0.to_owned()).collect(),
            has_total: true,
        },
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_class_is_a_name_without_its_last_number() {
        let names = ["hj/20-3-25-1", "in/town_12.cfl", "holmberg/p1", "gap-0.5"];
        assert_eq!(names.map(super::class), ["hj/20-3-25", "in/town", "holmberg/p1", "gap-0.5"]);
    }
}
