//! Centroids become phases by k-means (Lloyd 1982, doi:10.1109/TIT.1982.1056489).
//!
//! The first centres are evenly spaced among the centroids by number, so an individual always has
//! the same fitness. The phase with the highest centre comes first, and in it the highest cone.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use matheur_core::simd::{self, Block, LANES};

use crate::Mine;

/// The most rounds, if the clusters do not settle before.
pub(super) const ROUNDS: usize = 10;

/// The phases of ascending `centroids`.
pub(super) fn phases(mine: &Mine, centroids: &[usize], clusters: usize) -> Vec<Vec<usize>> {
    let (places, count) = (
        Vec::from_iter(centroids.iter().map(|&it| mine.places[it])),
        clusters.min(centroids.len()),
    );
    let axes = [0, 1, 2].map(|axis| Block::pack(places.iter().map(|it| it[axis] as f32), 0.0));
    let mut centres =
        Vec::from_iter((0..count).map(|it| places[it * places.len() / count].map(|it| it as f32)));
    let (mut nearest, mut cluster_of) =
        (vec![Block::default(); axes[0].len()], vec![count; places.len()]);
    // Whole coordinates add up exactly, so a sum can be kept as members come and go.
    let mut sums = vec![[0.0; 4]; count + 1];
    for _ in 0..ROUNDS {
        assign(&axes, &centres, &mut nearest);
        let mut has_changed = false;
        for (index, (old, &[x, y, z])) in cluster_of.iter_mut().zip(&places).enumerate() {
            let new = nearest[index / LANES].0[index % LANES] as usize;
            if new != *old {
                for (axis, amount) in [x, y, z, 1.0].into_iter().enumerate() {
                    sums[*old][axis] -= amount;
                    sums[new][axis] += amount;
                }
                (*old, has_changed) = (new, true);
            }
        }
        if !has_changed {
            break;
        }
        for (centre, sum) in centres.iter_mut().zip(&sums).filter(|it| it.1[3] > 0.0) {
            *centre = [0, 1, 2].map(|axis| (sum[axis] / sum[3]) as f32);
        }
    }
    let mut phases =
        Vec::from_iter(sums.iter().take(count).map(|it| Vec::with_capacity(it[3] as usize)));
    centroids
        .iter()
        .zip(cluster_of)
        .for_each(|(&centroid, cluster)| phases[cluster].push(centroid));
    let mut phases = Vec::from_iter(phases.into_iter().zip(centres).filter(|it| !it.0.is_empty()));
    phases.sort_by(|a, b| b.1[2].total_cmp(&a.1[2]));
    for (members, _) in &mut phases {
        members.sort_by_key(|&it| -(mine.places[it][2] as i64));
    }
    phases.into_iter().map(|it| it.0).collect()
}

/// For each point, the number of the first centre that is nearest to it.
fn assign([xs, ys, zs]: &[Vec<Block>; 3], centres: &[[f32; 3]], nearest: &mut [Block]) {
    dispatch!(simd::current().1, simd => {
        for (index, nearest) in nearest.iter_mut().enumerate() {
            let (xs, ys, zs) = (xs[index].load(simd), ys[index].load(simd), zs[index].load(simd));
            let (mut least, mut best) = (f32x16::splat(simd, f32::INFINITY), f32x16::splat(simd, 0.0));
            let mut number = best;
            for &[x, y, z] in centres {
                let (east, north, up) = (xs - x, ys - y, zs - z);
                let distance = east * east + north * north + up * up;
                let is_nearer = distance.simd_lt(least);
                (least, best) = (is_nearer.select(distance, least), is_nearer.select(number, best));
                number += 1.0;
            }
            nearest.store(best);
        }
    })
}
