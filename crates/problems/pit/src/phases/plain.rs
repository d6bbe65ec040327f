//! Algorithm 17 as it is printed, with sets, and with each cone made anew. It is the oracle of the
//! tests, and the baseline of the benchmark.

use std::collections::HashSet;

use super::clusters::ROUNDS;
use super::cone_test;
use crate::{Mine, Phases};

/// The net present value of mining `phases` in turn, and their schedule.
pub(super) fn evaluate(mine: &Mine, phases: Vec<Vec<usize>>) -> (f64, Phases) {
    let (is_in_cone, capacities) = (cone_test(mine), Vec::from_iter(mine.capacities()));
    let (mut period, mut value, mut mined) = (0, 0.0, HashSet::new());
    let (mut loads, mut period_of) = (vec![0.0; capacities.len()], vec![None; mine.blocks()]);
    let (mut earned, mut discount) = (0.0, 1.0);
    for &centroid in phases.iter().flatten() {
        let cone =
            (0..mine.blocks()).filter(|&it| is_in_cone(&mine.places[it], &mine.places[centroid]));
        let mut fresh = Vec::from_iter(cone.filter(|it| !mined.contains(it)));
        fresh.sort_by(|&a, &b| mine.places[b][2].total_cmp(&mine.places[a][2]));
        for &block in &fresh {
            if loads
                .iter()
                .zip(&capacities)
                .any(|(load, (_, amounts, most))| load + amounts[block] > *most)
            {
                (period, value) = (period + 1, value + discount * earned);
                (earned, discount) = (0.0, discount / (1.0 + mine.discount_rate));
                loads.fill(0.0);
            }
            loads
                .iter_mut()
                .zip(&capacities)
                .for_each(|(load, (_, amounts, _))| *load += amounts[block]);
            earned += mine.values[block];
            period_of[block] = Some(period);
        }
        mined.extend(fresh);
    }
    (value + discount * earned, Phases { phases, period_of, cone: mine.stated_cone() })
}

/// Lloyd's algorithm, with the choices that [`super::clusters`] states.
pub(super) fn k_means(mine: &Mine, centroids: &[usize], clusters: usize) -> Vec<Vec<usize>> {
    let (place, count) =
        (|block: usize| mine.places[block].map(|it| it as f32), clusters.min(centroids.len()));
    let mut centres =
        Vec::from_iter((0..count).map(|it| place(centroids[it * centroids.len() / count])));
    let mut phases: Vec<Vec<usize>> = Vec::new();
    for _ in 0..ROUNDS {
        let mut next = vec![Vec::new(); count];
        for &centroid in centroids {
            let distance = |&cluster: &usize| -> f32 {
                place(centroid).iter().zip(centres[cluster]).map(|(a, b)| (a - b) * (a - b)).sum()
            };
            next[(0..count).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)]
                .push(centroid);
        }
        if next == phases {
            break;
        }
        phases = next;
        for (centre, members) in centres.iter_mut().zip(&phases).filter(|it| !it.1.is_empty()) {
            let mean = |axis: usize| {
                members.iter().map(|&it| mine.places[it][axis]).sum::<f64>() / members.len() as f64
            };
            *centre = [0, 1, 2].map(|axis| mean(axis) as f32);
        }
    }
    let mut phases = Vec::from_iter(phases.into_iter().zip(centres).filter(|it| !it.0.is_empty()));
    phases.sort_by(|a, b| b.1[2].total_cmp(&a.1[2]));
    for (members, _) in &mut phases {
        members.sort_by(|&a, &b| place(b)[2].total_cmp(&place(a)[2]));
    }
    phases.into_iter().map(|it| it.0).collect()
}
