//! Every run and every trace as tidy CSV, and the runs as the JSON behind a page's cells.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use matheur_core::Stop;
use matheur_lab::{name_from, resolved};
use serde::Serialize;

use super::{Group, Numbering, Results, Run};
use crate::page::{self, number};

/// Each parameter, note and feature has a column after these.
pub(super) const RUN_COLUMNS: [&str; 17] = [
    "experiment",
    "instance",
    "algorithm",
    "repetition",
    "seed",
    "status",
    "stop",
    "objective",
    "bound",
    "gap_percent",
    "work",
    "seconds",
    "seconds_to_best",
    "error",
    "reading",
    "archived",
    "sense",
];
const TRACE_COLUMNS: [&str; 9] = [
    "experiment",
    "instance",
    "algorithm",
    "repetition",
    "seconds",
    "work",
    "objective",
    "bound",
    "gap_percent",
];
/// Of the notes, the first so many names get a column. The records have them all.
const MAX_NOTES: usize = 1000;

#[derive(Serialize)]
struct Shown<'a> {
    title: String,
    command: &'a Option<String>,
    runs: Vec<ShownRun<'a>>,
}

/// Seed, ending, objective, seconds, and the place of the record's folder with its name.
type ShownRun<'a> =
    (&'a Option<String>, String, Option<String>, Option<String>, Option<(usize, &'a str)>);

impl Results {
    /// The names of the tables that need no report.
    pub fn tables(&self) -> &'static [&'static str] {
        match (self.groups.is_empty(), &self.question) {
            (true, _) => &[],
            (_, None) => &["runs"],
            (_, Some(_)) => &["runs", "traces"],
        }
    }

    /// One of these, as CSV.
    pub fn table(&self, name: &str) -> Option<String> {
        let csv = if name == "runs" { Self::runs_csv } else { Self::traces_csv };
        self.tables().contains(&name).then(|| csv(self))
    }

    /// `compare --csv` reads this file, so a failed run has no objective in it.
    fn runs_csv(&self) -> String {
        let parameters: BTreeSet<&String> =
            self.groups.iter().flat_map(|group| &group.parameters).map(|(name, _)| name).collect();
        let notes: BTreeSet<&String> = self.runs().flat_map(|(_, run)| run.facts.keys()).collect();
        let notes: BTreeSet<&String> = notes.into_iter().take(MAX_NOTES).collect();
        let features: BTreeSet<&String> =
            self.instances.iter().flat_map(|instance| instance.features.keys()).collect();
        let header = header([("parameter", &parameters), ("note", &notes), ("feature", &features)]);
        let row = |(group, run): (&Group, &Run)| {
            let instance = &self.instances[group.instance];
            let fields = [
                run.seed.clone(),
                run.status.map(|it| it.to_string()),
                run.stop.map(|it| it.to_string()),
                run.objective().map(|it| it.to_string()),
                run.bound.map(|it| it.to_string()),
                instance.gap(run).map(number::full),
                run.work.map(|it| it.to_string()),
                run.seconds.map(number::full),
                run.seconds_to_best().map(number::full),
                run.error.clone(),
                self.variants[group.variant].planned.as_ref().and_then(|it| it.reading.clone()),
                Some(run.is_archived.to_string()),
                Some(instance.sense.word().to_owned()),
            ];
            let setting = |&name: &&String| {
                group.parameters.iter().find(|(own, _)| own == name).map(|(_, value)| value.clone())
            };
            let details = (parameters.iter().map(setting))
                .chain(notes.iter().map(|&name| run.facts.get(name).map(f64::to_string)))
                .chain(features.iter().map(|&name| Some(instance.features.get(name)?.to_string())));
            let fields = fields.into_iter().chain(details).map(Option::unwrap_or_default);
            self.names(group, run).into_iter().chain(fields).collect()
        };
        page::csv(header.iter().map(String::as_str), self.runs().map(row))
    }

    /// A row for each incumbent and each bound of a run that has no fault.
    fn traces_csv(&self) -> String {
        let rows = self.runs().flat_map(|(group, run)| {
            let steps = run.steps().iter().zip(&run.step_work);
            let incumbents =
                steps.map(|(&(seconds, objective), &work)| (seconds, work, Some(objective), None));
            let bounds = run.bounds.iter().filter(|_| !run.stop.is_some_and(Stop::is_fault));
            let bounds = bounds.map(|&(seconds, work, bound)| (seconds, work, None, Some(bound)));
            let mut points: Vec<(f64, u64, Option<f64>, Option<f64>)> =
                incumbents.chain(bounds).collect();
            points.sort_by(|one, other| one.0.total_cmp(&other.0));
            points.into_iter().map(move |(seconds, work, objective, bound)| {
                let gap = objective.and_then(|it| self.instances[group.instance].gap_of(it));
                let values = [objective, bound].map(|value| value.map(|it| it.to_string()));
                let values = values
                    .into_iter()
                    .chain([gap.map(number::full)])
                    .map(Option::unwrap_or_default);
                let place = [number::full(seconds), work.to_string()];
                self.names(group, run).into_iter().chain(place).chain(values).collect()
            })
        });
        page::csv(TRACE_COLUMNS, rows)
    }

    /// The first four columns of both tables.
    fn names(&self, group: &Group, run: &Run) -> [String; 4] {
        [
            group.experiment.clone(),
            self.instances[group.instance].name.clone(),
            self.variants[group.variant].label.clone(),
            run.repetition.to_string(),
        ]
    }

    /// For a page in `folder`, or else in its usual one.
    pub(crate) fn json(&self, folder: Option<&Path>) -> String {
        let (mut places, mut folders) = (Numbering::new(), Vec::new());
        let from = folder.and_then(|given| std::path::absolute(given).ok()).or(self.home.clone());
        let from = resolved(&from.unwrap_or_default());
        let mut groups = Vec::new();
        for group in &self.groups {
            let runs = group.runs.iter().map(|run| {
                let ending = run.ending()
                    + if run.is_archived { ", archived" } else { "" }
                    + &run.error.as_ref().map(|it| format!(": {it}")).unwrap_or_default();
                let record = run.record.as_ref().map(|(folder, name)| {
                    let way = || name_from(&from, &resolved(folder));
                    (places.place(folder, &mut folders, way), name.as_str())
                });
                let objective = run.last_objective.map(number::full);
                (&run.seed, ending, objective, run.seconds.map(number::short), record)
            });
            let title = format!(
                "{} on {}",
                self.variants[group.variant].label, self.instances[group.instance].name
            );
            let shown = Shown { title, command: &group.command, runs: runs.collect() };
            groups.push(serde_json::to_string(&shown).unwrap_or_default());
        }
        let folders = serde_json::Value::from(self.home.as_ref().map(|_| folders));
        format!("{{\"folders\":{folders},\"groups\":[{}]}}", groups.join(","))
    }
}

/// A name that is taken gets its kind before it.
fn header(details: [(&str, &BTreeSet<&String>); 3]) -> Vec<String> {
    let mut header = RUN_COLUMNS.map(str::to_owned).to_vec();
    let mut taken: HashSet<String> = header.iter().cloned().collect();
    for (kind, names) in details {
        for &name in names {
            let mut name = name.clone();
            while !taken.insert(name.clone()) {
                name = format!("{kind}_{name}");
            }
            header.push(name);
        }
    }
    header
}
