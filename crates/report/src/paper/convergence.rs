//! An exhibit's runs over time or work: for each column, the mean gap of the incumbents.

use matheur_stats::{gap_percent, mean};
use serde::Deserialize;

use super::grid::Grid;
use super::observation::Observation;
use crate::plot::{Axis, Panel, staircase};

/// The logarithmic axis shows smaller gaps, and earlier times, at these.
const LEAST_GAP: f64 = 1e-3;
const LEAST_SECONDS: f64 = 1e-2;

/// What the horizontal axis shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Course {
    Seconds,
    Work,
}

pub(super) fn panel(
    progress: Course,
    caption: &str,
    grid: &Grid,
    observations: &[&Observation],
) -> Panel {
    let curve = |column: usize| {
        let is_shown = |it: &&&Observation| {
            grid.rows.iter().any(|row| row.1[column].sample.groups.contains(&it.index))
        };
        let (mut runs, mut end) = (Vec::new(), 0.0_f64);
        for Observation { group, instance, .. } in observations.iter().filter(is_shown) {
            let gap = |(at, objective): (f64, f64)| {
                let reference = instance.reference.as_ref()?;
                Some((
                    at,
                    gap_percent(
                        objective,
                        reference.value,
                        instance.margin(reference.value),
                        instance.sense,
                    ),
                ))
            };
            for run in &group.runs {
                let (steps, last): (Vec<_>, _) = match progress {
                    Course::Seconds => (run.steps().to_vec(), run.seconds),
                    Course::Work => (
                        run.steps_by_work().map(|it| (it.0.max(1.0), it.1)).collect(),
                        run.work.map(|it| it as f64),
                    ),
                };
                runs.push(steps.into_iter().filter_map(gap).collect());
                end = end.max(last.unwrap_or(0.0));
            }
        }
        let steps = means(&runs);
        steps.first().map_or(Vec::new(), |&start| staircase(start, &steps[1..], end))
    };
    Panel {
        caption: caption.to_owned(),
        across: Axis::logarithmic(match (progress, observations.first()) {
            (Course::Work, Some(first)) => first.work_unit,
            (Course::Work, None) => "Work",
            (Course::Seconds, _) => "Seconds",
        }),
        up: Axis::logarithmic("Mean gap, %"),
        series: (0..grid.columns.len()).map(curve).collect(),
    }
}

/// The mean gap after each improvement, from when every run has a solution.
fn means(runs: &[Vec<(f64, f64)>]) -> Vec<(f64, f64)> {
    let mut times: Vec<f64> = runs.iter().flatten().map(|step| step.0).collect();
    times.sort_by(f64::total_cmp);
    let at = |seconds: f64| {
        let last = |steps: &Vec<(f64, f64)>| {
            Some(steps[..steps.partition_point(|it| it.0 <= seconds)].last()?.1)
        };
        let gap = mean(&runs.iter().map(last).collect::<Option<Vec<_>>>()?)?;
        Some((seconds.max(LEAST_SECONDS), gap.max(LEAST_GAP)))
    };
    times.into_iter().filter_map(at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_starts_when_every_run_has_a_solution() {
        let runs = [vec![(1.0, 8.0), (3.0, 2.0)], vec![(2.0, 4.0)]];
        assert_eq!(means(&runs), [(2.0, 6.0), (3.0, 3.0)]);
        assert_eq!(means(&[vec![(1.0, 8.0)], vec![]]), []);
    }
}
