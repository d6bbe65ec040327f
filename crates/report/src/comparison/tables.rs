//! The measures, for each algorithm and for each instance.

use matheur_lab::Criterion;
use matheur_stats::{Interval, TimeToTarget, bootstrap_mean, mean, shifted_geometric_mean};
use serde::Serialize;

use super::scores::column;
use super::{CONFIDENCE, Study, heading};
use crate::page::number::{ABSENT, full, maybe, short, with_interval};
use crate::page::{Block, Entry};
use crate::results::Run;

/// The shift of geometric means of times.
const SHIFT_SECONDS: f64 = 0.1;

/// One algorithm over the shared instances.
#[derive(Serialize)]
pub(super) struct Summary<'a> {
    pub(super) name: &'a str,
    pub(super) mean_rank: Option<f64>,
    /// Of the deciding measure.
    pub(super) mean: Option<f64>,
    pub(super) interval: Option<Interval>,
    pub(super) mean_gap_percent: Option<f64>,
    pub(super) hit_rate: Option<f64>,
    pub(super) seconds: Option<f64>,
    pub(super) seconds_to_best: Option<f64>,
    pub(super) median_seconds_to_target: Option<f64>,
    pub(super) primal_integral: Option<f64>,
    pub(super) runs: usize,
    pub(super) failed: usize,
}

impl<'a> Summary<'a> {
    pub(super) fn new(study: &'a Study, variant: usize) -> Self {
        let scores = &study.scores;
        let values: Vec<f64> =
            column(&scores.table, variant).into_iter().map(|it| scores.shown(it)).collect();
        let timed = |criterion| {
            let each =
                scores.shared.iter().filter_map(|&it| scores.score(Some(criterion), it, variant));
            let is_known = scores.has_traces || scores.criterion == Some(criterion);
            mean(&Vec::from_iter(each.take_while(|_| is_known)))
        };
        // Each instance weighs the same, however many runs it has.
        let by_instance = |value: &dyn Fn(usize, &Run) -> Option<f64>| -> Vec<f64> {
            let groups = scores.groups_of(variant).map(|it| &study.results.groups[it]);
            groups
                .filter_map(|it| {
                    mean(&Vec::from_iter(it.runs.iter().filter_map(|run| value(it.instance, run))))
                })
                .collect()
        };
        let time = |value: fn(&Run) -> Option<f64>| {
            shifted_geometric_mean(&by_instance(&|_, run| value(run)), SHIFT_SECONDS)
        };
        let waits = scores.runs(variant).map(|(measures, run)| measures.time_to_target(run));
        Self {
            name: study.label(variant),
            mean_rank: study.tests.as_ref().map(|it| it.friedman.mean_ranks[variant]),
            mean: mean(&values),
            interval: bootstrap_mean(&values, CONFIDENCE),
            mean_gap_percent: timed(Criterion::Gap),
            hit_rate: mean(&by_instance(&|instance, run| {
                Some(f64::from(scores.measures[instance].hits(run)))
            })),
            seconds: time(|run| run.seconds),
            seconds_to_best: time(Run::seconds_to_best),
            median_seconds_to_target: TimeToTarget::new(waits).median(),
            primal_integral: timed(Criterion::PrimalIntegral),
            runs: scores.runs(variant).count(),
            failed: scores.runs(variant).filter(|(_, run)| run.has_failed()).count(),
        }
    }
}

pub(super) fn summary(study: &Study) -> Vec<Block> {
    type Show = fn(&Summary) -> String;
    let (criterion, has_traces) = (study.scores.criterion, study.scores.has_traces);
    let measure = format!("{} (95% interval)", study.scores.names().1);
    let columns: [(&str, bool, Show); 9] = [
        ("mean rank", study.tests.is_some(), |it| {
            it.mean_rank.map(|it| format!("{it:.2}")).unwrap_or_default()
        }),
        (&measure, true, |it| {
            it.mean.map_or(ABSENT.to_owned(), |mean| with_interval(mean, it.interval))
        }),
        ("Gap, %", criterion.is_some_and(|it| it != Criterion::Gap), |it| {
            maybe(it.mean_gap_percent, short)
        }),
        ("hits, %", true, |it| maybe(it.hit_rate, |it| format!("{:.1}", 100.0 * it))),
        ("seconds", !has_traces, |it| maybe(it.seconds, short)),
        ("s to best", has_traces, |it| maybe(it.seconds_to_best, short)),
        ("s to target", has_traces, |it| maybe(it.median_seconds_to_target, short)),
        ("primal integral", has_traces && criterion != Some(Criterion::PrimalIntegral), |it| {
            maybe(it.primal_integral, short)
        }),
        ("failed", true, |it| format!("{} of {}", it.failed, it.runs)),
    ];
    let shown = || columns.iter().filter(|it| it.1);
    let row = |&variant: &usize| {
        let (summary, groups) =
            (Summary::new(study, variant), study.scores.groups_of(variant).collect());
        let name = Entry { text: summary.name.to_owned(), groups, ..Entry::default() };
        std::iter::once(name).chain(shown().map(|it| it.2(&summary).into())).collect()
    };
    let target = match study.results.question.as_ref().map(|it| it.target_gap) {
        None if criterion.is_none() => "the best objective of any run on its instance".to_owned(),
        None | Some(0.0) => {
            "the recorded value, or where there is none the best of any run".to_owned()
        }
        Some(gap) => format!("a gap of {gap}%"),
    };
    let times = match has_traces {
        true => {
            "Seconds to best are a geometric mean, shifted by 0.1 s. Seconds to target are the median over all runs, \
                    with unfinished ones censored."
        }
        false => "Seconds are a geometric mean, shifted by 0.1 s.",
    };
    let note = format!(
        "Means are over instances, and the interval is a bootstrap over them. A run hits when it reaches {target}. {times}"
    );
    let header: Vec<&str> = std::iter::once("algorithm").chain(shown().map(|it| it.0)).collect();
    [heading("Summary", note), vec![Block::table::<Entry>(&header, study.order.iter().map(row))]]
        .concat()
}

pub(super) fn instances(study: &Study) -> Vec<Block> {
    let scores = &study.scores;
    let show = if scores.criterion.is_some() { short } else { full };
    let row = |(index, instance): (usize, &crate::results::Instance)| {
        let values: Vec<Option<f64>> =
            study.order.iter().map(|&it| scores.score(scores.criterion, index, it)).collect();
        let best = values.iter().flatten().copied().reduce(f64::min);
        let stands_out = values.iter().any(|&it| it != best);
        let entry = |(&variant, &value): (&usize, &Option<f64>)| {
            let group = scores.groups[index][variant];
            let runs = group.map_or(&[][..], |it| &study.results.groups[it].runs);
            let text = match (runs.iter().filter(|it| it.has_failed()).count(), value) {
                (_, None) => "not run".to_owned(),
                (0, Some(value)) => show(scores.shown(value)),
                (failed, _) => format!("failed {failed} of {}", runs.len()),
            };
            Entry {
                text,
                groups: group.into_iter().collect(),
                is_bold: stands_out && value == best && !runs.iter().any(Run::has_failed),
                tone: None,
            }
        };
        let lead =
            [instance.name.clone(), maybe(scores.measures[index].reference, full)].map(Entry::from);
        lead.into_iter().chain(study.order.iter().zip(&values).map(entry)).collect()
    };
    let reference = if study.results.instances.iter().any(|it| it.reference.is_some()) {
        "reference"
    } else {
        "best seen"
    };
    let header = [&["instance", reference], &study.labels(&study.order)[..]].concat();
    let note =
        format!("{}, as the mean over the seeds. The best of a row is bold.", scores.names().1);
    [
        heading("Instances", note),
        vec![Block::table::<Entry>(&header, study.results.instances.iter().enumerate().map(row))],
    ]
    .concat()
}
