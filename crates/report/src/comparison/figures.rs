//! The figures of a comparison, each with its heading and caption.

use matheur_lab::{Criterion, LabError};
use matheur_stats::{TimeToTarget, Wait};

use super::scores::column;
use super::{Study, heading};
use crate::page::Block;
use crate::plot::{self, Axis, Panel, Plot, staircase};
use crate::results::Run;
use crate::results::measures::Measures;

/// More curves than this cannot be told apart, so only the best are drawn.
const MAX_CURVES: usize = 7;
const MAX_BOXES: usize = 32;
const GRID_POINTS: usize = 120;
/// On logarithmic axes, smaller times and gaps are drawn at these.
const LEAST_SECONDS: f64 = 1e-5;
const LEAST_GAP_PERCENT: f64 = 1e-4;

type Figure = Result<Vec<Block>, LabError>;

pub(super) fn all(study: &Study) -> Result<Vec<Vec<Block>>, LabError> {
    let mut figures = Vec::new();
    if !study.scores.shared.is_empty() {
        figures.extend([critical_difference(study)?, boxes(study)?, profile(study)?]);
        if study.scores.has_traces {
            figures.extend([convergence(study)?, time_to_target(study)?]);
        }
    }
    figures.extend(plot::pictures(&study.results.pictures)?);
    Ok(figures)
}

fn figure(id: &str, title: &str, caption: String, plot: Plot) -> Figure {
    Ok([heading(title, caption), vec![plot.block(id, title)?]].concat())
}

/// The best variants in the study's own order, so that each keeps its colour, and a note if some
/// are left out.
fn leaders(study: &Study, most: usize) -> (Vec<usize>, String) {
    let mut shown: Vec<usize> = study.order.iter().copied().take(most).collect();
    shown.sort_unstable();
    let note = if study.order.len() > most {
        format!(" Only the best {most} are drawn.")
    } else {
        String::new()
    };
    (shown, note)
}

pub(super) fn curves(
    study: &Study,
    id: &str,
    title: &str,
    caption: &str,
    axes: [Axis; 2],
    curve: &dyn Fn(usize) -> Vec<(f64, f64)>,
) -> Figure {
    let (shown, note) = leaders(study, MAX_CURVES);
    let [across, up] = axes;
    let series: Vec<_> = shown.iter().map(|&variant| curve(variant)).collect();
    let are_flat = are_alike(series.iter().flatten().map(|&(_, height)| height));
    if are_flat || series.len() > 1 && are_alike(&series) {
        return Ok(Vec::new());
    }
    let panel = Panel { caption: String::new(), across, up, series };
    figure(
        id,
        title,
        format!("{caption}{note}"),
        plot::lines(None, &study.labels(&shown), vec![panel]),
    )
}

/// A figure of such values would show nothing.
fn are_alike<T: PartialEq>(values: impl IntoIterator<Item = T>) -> bool {
    let mut values = values.into_iter();
    values.next().is_none_or(|first| values.all(|other| other == first))
}

fn critical_difference(study: &Study) -> Figure {
    // With a control, the other pairs are not tested.
    let tests = study.tests.as_ref().filter(|tests| tests.control.is_none());
    let Some(tests) = tests.filter(|_| !study.scores.table.iter().all(are_alike)) else {
        return Ok(Vec::new());
    };
    let (ranks, mut order) = (&tests.friedman.mean_ranks, study.order.clone());
    order.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
    let ranked = Vec::from_iter(order.iter().map(|&it| (study.label(it), ranks[it])));
    let beaten = Vec::from_iter(order.iter().map(|&it| tests.beaten_by(it)));
    let differ =
        |a: usize, b: usize| beaten[a].contains(&order[b]) || beaten[b].contains(&order[a]);
    let caption = "Mean ranks; further left is better. A thick bar joins algorithms that the test behind the verdict cannot \
                   tell apart, and a thin one joins only its two ends. At most twelve thin ones are drawn.";
    let plot = plot::mean_ranks(&ranked, &differ);
    figure("critical-difference", "Critical difference", caption.to_owned(), plot)
}

/// Imported objectives as distances from the best on each instance: relative where that is defined.
fn distances(study: &Study) -> (&'static str, Vec<Vec<f64>>) {
    let best = |row: &[f64]| row.iter().copied().fold(f64::INFINITY, f64::min);
    let is_relative = study.scores.table.iter().all(|row| best(row) != 0.0);
    let row = |row: &Vec<f64>| {
        let unit = if is_relative { best(row).abs() / 100.0 } else { 1.0 };
        row.iter().map(|it| (it - best(row)) / unit).collect()
    };
    let label =
        if is_relative { "Distance from the best mean, %" } else { "Distance from the best mean" };
    (label, study.scores.table.iter().map(row).collect())
}

fn boxes(study: &Study) -> Figure {
    let (label, table) = match study.scores.criterion {
        Some(_) => (study.scores.names().1, study.scores.table.clone()),
        None => distances(study),
    };
    if are_alike(table.iter().flatten()) {
        return Ok(Vec::new());
    }
    let (shown, note) = leaders(study, MAX_BOXES);
    let caption = format!(
        "One value for each instance. A box spans the quartiles, and its thick line is the median.{note}"
    );
    let samples = shown.iter().map(|&it| column(&table, it)).collect();
    figure(
        "boxes",
        "Spread over instances",
        caption,
        plot::boxes(label, &study.labels(&shown), samples),
    )
}

/// Dolan and Moré 2002, doi:10.1007/s101070100263.
fn profile(study: &Study) -> Figure {
    let scores = &study.scores;
    let (axis, start, caption, table) = if scores.has_traces {
        let (criterion, goal) = match scores.criterion {
            Some(Criterion::TimeToProof) => (Criterion::TimeToProof, "a proof"),
            _ => (Criterion::TimeToTarget, "the target"),
        };
        let ratios = |(times, &instance): (Vec<f64>, &usize)| {
            // A mean at the horizon says that no run arrived.
            let time = |it: &f64| {
                if *it < scores.measures[instance].horizon {
                    it.max(LEAST_SECONDS)
                } else {
                    f64::INFINITY
                }
            };
            let least = times.iter().map(time).fold(f64::INFINITY, f64::min);
            times.iter().map(|it| time(it) / least).collect()
        };
        let table: Vec<Vec<f64>> =
            scores.table_of(Some(criterion)).into_iter().zip(&scores.shared).map(ratios).collect();
        let caption = format!(
            "The share of instances on which an algorithm reaches {goal} within a factor of the fastest one's time."
        );
        (Axis::logarithmic("Factor of the fastest time"), 1.0, caption, table)
    } else {
        let (label, table) = distances(study);
        let caption =
            "The share of instances on which an algorithm comes within a distance of the best one.";
        (Axis::linear(label, &[0.0]), 0.0, caption.to_owned(), table)
    };
    let widest = table.iter().flatten().copied().filter(|it| it.is_finite()).fold(start, f64::max);
    let end = if scores.has_traces {
        (1.3 * widest).max(10.0)
    } else if widest > 0.0 {
        1.05 * widest
    } else {
        1.0
    };
    let curve = |variant| {
        let waits = column(&table, variant)
            .into_iter()
            .map(|it| if it.is_finite() { Wait::Reached(it) } else { Wait::Censored(end) });
        staircase((start, 0.0), &TimeToTarget::new(waits).steps, end)
    };
    let axes = [axis, Axis::linear("Share of instances", &[0.0, 1.0])];
    curves(
        study,
        "performance-profile",
        "Performance profile",
        &format!("{caption} Higher is better."),
        axes,
        &curve,
    )
}

/// From just before the first incumbent of any run to the longest horizon.
fn time_span(study: &Study) -> (f64, f64) {
    let firsts = study.results.runs().filter_map(|(_, run)| Some(run.steps().first()?.0));
    let end =
        study.scores.measures.iter().map(|it| it.horizon).fold(10.0 * LEAST_SECONDS, f64::max);
    (10_f64.powf(firsts.fold(end / 10.0, f64::min).max(LEAST_SECONDS).log10().floor()), end)
}

fn convergence(study: &Study) -> Figure {
    let (start, end) = time_span(study);
    let times: Vec<f64> = (0..=GRID_POINTS)
        .map(|it| start * (end / start).powf(it as f64 / GRID_POINTS as f64))
        .collect();
    let curve = |variant| {
        // Each incumbent lowers the sum of gaps from its time on.
        let (mut falls, mut runs) = (vec![0.0; times.len() + 1], 0.0);
        for (measures, run) in study.scores.runs(variant) {
            runs += 1.0;
            measures.primal_gaps(run).fold(1.0, |before, (seconds, gap)| {
                falls[times.partition_point(|&it| it < seconds.min(times[GRID_POINTS]))] +=
                    before - gap;
                gap
            });
        }
        let mut total = runs;
        let point = |(&time, fall): (&f64, f64)| {
            total -= fall;
            (time, (100.0 * total / runs).max(LEAST_GAP_PERCENT))
        };
        times.iter().zip(falls).map(point).collect()
    };
    let caption = "The mean primal gap over all runs. A run without a solution yet counts as 100%, and a mean below 0.0001% \
                   is drawn there. Lower is better.";
    curves(
        study,
        "convergence",
        "Convergence",
        caption,
        [Axis::logarithmic("Seconds"), Axis::logarithmic("Mean gap, %")],
        &curve,
    )
}

fn time_to_target(study: &Study) -> Figure {
    let (start, end) = time_span(study);
    let wait = |(measures, run): (&Measures, &Run)| measures.time_to_target(run);
    let curve = |variant| {
        staircase((start, 0.0), &TimeToTarget::new(study.scores.runs(variant).map(wait)).steps, end)
    };
    let caption = "The probability that a run has reached its target, by Kaplan and Meier's estimate: a run that its budget cut \
                   off is censored, not dropped. Higher is better.";
    let axes = [Axis::logarithmic("Seconds"), Axis::linear("Share of runs", &[0.0, 1.0])];
    curves(study, "time-to-target", "Time to target", caption, axes, &curve)
}
