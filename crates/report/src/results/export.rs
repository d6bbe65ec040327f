//! Every run, as tidy CSV and as the JSON behind a page's cells.

use serde::Serialize;

use super::{Group, Results, Run};
use crate::page::{self, number};

#[derive(Serialize)]
struct Shown<'a> {
    title: String,
    command: &'a Option<String>,
    runs: Vec<ShownRun<'a>>,
}

/// Seed, ending, objective, seconds and key.
type ShownRun<'a> = (&'a Option<String>, String, Option<String>, Option<String>, &'a str);

impl Results {
    /// `compare --csv` reads this file, so a failed run has no objective in it.
    pub(crate) fn csv(&self) -> String {
        let header = [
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
        let row = |(group, run): (&Group, &Run)| {
            let instance = &self.instances[group.instance];
            let fields = [
                Some(group.experiment.clone()),
                Some(instance.name.clone()),
                Some(self.variants[group.variant].label.clone()),
                Some(run.repetition.to_string()),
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
            fields.map(Option::unwrap_or_default).to_vec()
        };
        page::csv(header, self.runs().map(row))
    }

    pub(crate) fn json(&self) -> String {
        let groups = self.groups.iter().map(|group| {
            let runs = group.runs.iter().map(|run| {
                let ending = run.ending()
                    + if run.is_archived { ", archived" } else { "" }
                    + &run.error.as_ref().map(|it| format!(": {it}")).unwrap_or_default();
                (
                    &run.seed,
                    ending,
                    run.last_objective.map(number::full),
                    run.seconds.map(number::short),
                    &*run.key,
                )
            });
            let title = format!(
                "{} on {}",
                self.variants[group.variant].label, self.instances[group.instance].name
            );
            serde_json::to_string(&Shown { title, command: &group.command, runs: runs.collect() })
                .unwrap_or_default()
        });
        let folder = serde_json::Value::from(self.folder.clone());
        format!("{{\"folder\":{folder},\"groups\":[{}]}}", groups.collect::<Vec<_>>().join(","))
    }
}
