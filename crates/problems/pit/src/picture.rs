//! A schedule in plan and in section, and what each period takes.

use matheur_core::{Bars, Picture, Raster};

use crate::{Mine, Phases, Schedule};

/// A mine with more places along an axis is not drawn.
const MAX_CELLS: usize = 400;

pub(crate) fn of_schedule(mine: &Mine, Schedule { period_of }: &Schedule) -> Picture {
    let limit = |resource: usize, period: usize| *mine.limits(resource, period).end();
    let bars = bars(mine, period_of, mine.periods, limit);
    Picture { rasters: views(mine, "period", period_of), bars, ..Picture::default() }
}

pub(crate) fn of_phases(mine: &Mine, solution: &Phases) -> Picture {
    let Phases { period_of, .. } = solution;
    let periods = period_of.iter().flatten().max().map_or(1, |last| last + 1);
    let rasters = [
        views(mine, "period", period_of),
        views(mine, "phase", &crate::phases::phase_of(mine, solution)),
    ];
    let bars = bars(mine, period_of, periods, |resource, _| *mine.limits(resource, 0).end());
    Picture { rasters: rasters.concat(), bars, ..Picture::default() }
}

fn bars(
    mine: &Mine,
    period_of: &[Option<usize>],
    periods: usize,
    limit: impl Fn(usize, usize) -> f64,
) -> Vec<Bars> {
    let chart = |resource: usize| {
        let mut sums = [vec![0.0; periods], vec![0.0; periods]];
        for (block, period) in
            period_of.iter().enumerate().filter_map(|(block, it)| Some((block, (*it)?)))
        {
            sums[usize::from(mine.values[block] <= 0.0)][period] += mine.amount(resource, block);
        }
        let kind = if mine.is_mining(resource) { "mined" } else { "processed" };
        Bars {
            title: format!("tonnes {kind}"),
            across: "period".to_owned(),
            series: ["blocks that pay", "blocks that do not"]
                .map(str::to_owned)
                .into_iter()
                .zip(sums)
                .collect(),
            limits: (0..periods)
                .map(|period| Some(limit(resource, period)).filter(|it| it.is_finite()))
                .collect(),
        }
    };
    // MineLib puts the tonnages first, and any grades after them.
    (0..mine.resources().min(2)).map(chart).collect()
}

/// The bench, and the section from west to east, that have the most mined blocks.
fn views(mine: &Mine, legend: &str, number_of: &[Option<usize>]) -> Vec<Raster> {
    let axes = [0, 1, 2].map(|axis| {
        let mut levels = Vec::from_iter(mine.places.iter().map(|it| it[axis]));
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels
    });
    if axes.iter().any(|it| it.is_empty() || it.len() > MAX_CELLS) {
        return Vec::new();
    }
    let cell = |block: usize| {
        [0, 1, 2].map(|axis| axes[axis].partition_point(|&it| it < mine.places[block][axis]))
    };
    let view = |title: &str, fixed: usize, up: usize| {
        let mut counts = vec![0; axes[fixed].len()];
        (0..mine.blocks())
            .filter(|&it| number_of[it].is_some())
            .for_each(|it| counts[cell(it)[fixed]] += 1);
        let level = (0..counts.len()).max_by_key(|&it| counts[it]).unwrap_or(0);
        let mut rows = vec![vec![None; axes[0].len()]; axes[up].len()];
        for (block, cell) in
            (0..mine.blocks()).map(|it| (it, cell(it))).filter(|it| it.1[fixed] == level)
        {
            rows[axes[up].len() - 1 - cell[up]][cell[0]] =
                Some(number_of[block].map_or(0, |it| it as u32 + 1));
        }
        let most = number_of.iter().flatten().max().map_or(1, |&last| last as u32 + 1);
        Raster {
            title: format!("{title} = {}", axes[fixed][level]),
            legend: legend.to_owned(),
            most,
            rows,
        }
    };
    vec![view("Plan of the bench at z", 2, 1), view("Section at y", 1, 2)]
}
