//! What a study still needs, and how long that takes.

use std::collections::BTreeMap;

use matheur_lab::{Change, Forecast, Plan, StudyRun};
use matheur_report::text_table;
use matheur_stats::fewest_instances;
use matheur_text::Argument;
use serde::Serialize;

use crate::progress::{duration, printable};

const CHANGES_SHOWN: usize = 10;

/// A study run, and what each of its experiments still needs.
pub(crate) struct Prepared {
    pub(crate) study_run: StudyRun,
    pub(crate) forecasts: Vec<Forecast>,
}

/// What a request would take.
#[derive(Serialize)]
pub struct Estimate {
    #[serde(skip)]
    pub text: String,
    runs: usize,
    to_run: usize,
}

/// The seconds that the archive's runs suggest for an experiment, with so many runs at a time.
pub(crate) fn expected(forecast: &Forecast, width: usize) -> f64 {
    forecast.expected_seconds / width.min(forecast.foreseen).max(1) as f64 + 0.0
}

/// Which changes make stored runs take place again, after a line break. It is empty if none does.
pub(crate) fn staleness<'a>(forecasts: impl Iterator<Item = &'a Forecast>) -> String {
    let (mut stale, mut changes) = (0, BTreeMap::<&Change, usize>::new());
    for forecast in forecasts {
        stale += forecast.stale;
        forecast
            .changes
            .iter()
            .for_each(|(change, runs)| *changes.entry(change).or_default() += runs);
    }
    let Some(first) = changes.keys().next() else { return String::new() };
    let line = |(change, runs): (&&Change, &usize)| {
        format!("\n  {} ({runs} run(s))", printable(&change.to_string()))
    };
    let lines: String = changes.iter().take(CHANGES_SHOWN).map(line).collect();
    let more = match changes.len().saturating_sub(CHANGES_SHOWN) {
        0 => String::new(),
        count => format!("\n  and {count} more"),
    };
    format!(
        "\n{stale} stored run(s) take place again:{lines}{more}\n\
         If a change is harmless, name it with {}, as `{}`. The report will say so.",
        Argument("vouch"),
        printable(&first.name)
    )
}

/// A sentence after a line break, if a comparison has too few instances for any significant result.
pub(crate) fn lack_of_instances(plan: &Plan) -> Option<String> {
    let others = plan.variants.len().checked_sub(1).filter(|&others| others > 0)?;
    let has_control = plan.kind.question()?.control.is_some();
    let needed = fewest_instances(if has_control { others } else { others * (others + 1) / 2 });
    let with_control = match fewest_instances(others) {
        fewer if fewer < needed => format!(", or {fewer} with a `{}`", Argument("control")),
        _ => String::new(),
    };
    let count = plan.instances.len();
    (count < needed).then(|| format!(
        "\nOn {count} instance(s), no difference can be significant, however many repetitions there are. That takes {needed} instances{with_control}."
    ))
}

/// What is left to run, and how long that takes: by the archive if it has the runs, and else at worst.
pub(crate) fn estimate(all: &[Prepared], width: usize) -> Estimate {
    let worst = |seconds: f64| match seconds.is_finite() {
        true => duration(seconds).to_string(),
        false => "not bounded by time limits".to_owned(),
    };
    let forecasts = || all.iter().flat_map(|it| &it.forecasts);
    // A few archived runs say nothing of a profile that spends its time on others.
    let unarchived = forecasts().filter(|it| it.foreseen == 0 && it.worst_seconds.is_finite());
    let is_foreseen = forecasts().map(|it| it.expected_seconds).sum::<f64>()
        > unarchived.map(|it| it.worst_seconds).sum();
    let (mut rows, mut total) = (Vec::new(), 0.0);
    for Prepared { study_run, forecasts } in all {
        for it in forecasts {
            let at_worst = it.worst_seconds / width.min(it.missing).max(1) as f64 + 0.0;
            let seconds = if is_foreseen { expected(it, width) } else { at_worst };
            let time = match (is_foreseen && it.foreseen < it.missing, it.foreseen) {
                (true, 0) => "unknown".to_owned(),
                (true, _) => format!("over {}", worst(seconds)),
                (false, _) => worst(seconds),
            };
            let counts = [it.runs, it.runs - it.missing, it.missing].map(|count| count.to_string());
            let names = [study_run.plan().study.clone(), it.experiment.clone()];
            rows.push([&names[..], &counts, &[time]].concat());
            total += seconds;
        }
    }
    let last = if is_foreseen { "expected" } else { "at worst" };
    let table = text_table(&["study", "experiment", "runs", "stored", "to run", last], &rows);
    let foreign = match all.first().map_or(0, |it| it.study_run.foreign_runs()) {
        0 => String::new(),
        count => format!(
            "\n{count} stored runs are from another build or machine; they are kept, but not used."
        ),
    };
    let failures = match forecasts().map(|it| it.reused_failures).sum::<usize>() {
        0 => String::new(),
        count => format!(
            "\n{count} stored run(s) had failed, and are reused as failures; {} runs them again.",
            Argument("retry-failed")
        ),
    };
    let (kind, remark) = match forecasts().map(|it| it.missing - it.foreseen).sum::<usize>() {
        _ if !is_foreseen => ("Worst-case", "Many runs end early.".to_owned()),
        0 => ("Expected", "That is the archive's time, scaled to this machine.".to_owned()),
        count => ("Expected", format!("That leaves out {count} run(s), which the archive lacks.")),
    };
    let text = format!(
        "{table}\n\n{kind} duration, with {width} at a time: {}. {remark}{foreign}{failures}{}",
        worst(total),
        staleness(forecasts())
    );
    let runs = forecasts().map(|forecast| forecast.runs).sum();
    Estimate { text, runs, to_run: forecasts().map(|forecast| forecast.missing).sum() }
}
