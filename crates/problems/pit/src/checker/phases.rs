//! The checker of `cpit-p`: the cones make the pit, one is finished before the next begins, walls
//! stand within each, and no period is over a capacity.

use std::collections::{BTreeMap, HashSet};

use matheur_core::Check;
use matheur_core::tolerance::Sum;
use matheur_text::Argument;

use super::{Violations, discounted, malformed, miscounted};
use crate::instance::{Cone, Limit};
use crate::{Mine, Phases};

pub(crate) fn phases(mine: &Mine, Phases { phases, period_of, cone: stated }: &Phases) -> Check {
    let (centroids, mut seen) = (phases.concat(), HashSet::new());
    let Some(cone) = mine.cone else { return malformed("the mine has no cones".to_owned()) };
    if let Some(check) = miscounted(mine, period_of) {
        return check;
    } else if let Some(block) =
        centroids.iter().find(|&&it| it >= mine.blocks() || !seen.insert(it))
    {
        return malformed(format!("centroid {block} is no block, or is there twice"));
    } else if phases.iter().any(Vec::is_empty) {
        return malformed("a phase has no cone".to_owned());
    }
    if let Some(Cone { radius, slope }) = stated.filter(|&stated| stated != cone) {
        return malformed(format!(
            "it was made for other cones than those of radius {} and slope {}; give `{}` and `{}`",
            cone.radius,
            cone.slope,
            Argument("radius").with(radius),
            Argument("slope").with(slope)
        ));
    }
    let mut violations = Violations::default();
    geometry(mine, cone, &centroids, period_of, &mut violations);

    let mut by_period: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (block, period) in
        period_of.iter().enumerate().filter_map(|(block, it)| Some((block, (*it)?)))
    {
        by_period.entry(period).or_default().push(block);
    }
    let total = |numbers: &[f64], blocks: &[usize]| Sum::of(blocks.iter().map(|&it| numbers[it]));
    for (index, amounts, most) in mine.capacities() {
        for (period, blocks) in &by_period {
            let what = format_args!("resource {index} in period {period}");
            violations.limit(what, total(amounts, blocks), Limit { least: 0.0, most }, 0.0);
        }
    }
    let values = by_period
        .iter()
        .map(|(&period, blocks)| discounted(mine, total(&mine.values, blocks), period));
    violations.with_objective(values.sum::<f64>() + 0.0)
}

fn geometry(
    mine: &Mine,
    cone: Cone,
    centroids: &[usize],
    period_of: &[Option<usize>],
    violations: &mut Violations,
) {
    let angle = cone.slope.to_radians();
    let widening = libm::cos(angle) / libm::sin(angle);
    let is_over = |block: usize, base: usize, radius: f64| {
        let [east, north, up] =
            [0, 1, 2].map(|axis| mine.places[block][axis] - mine.places[base][axis]);
        up >= 0.0 && (east * east + north * north).sqrt() <= radius + up * widening + 1e-9
    };
    let (mut left, mut reached) = (Vec::from_iter(0..mine.blocks()), 0);
    for &centroid in centroids {
        let mut benches: BTreeMap<i64, Vec<(usize, usize)>> = BTreeMap::new();
        for block in left.extract_if(.., |&mut block| is_over(block, centroid, cone.radius)) {
            match period_of[block] {
                None => violations.add(format_args!("block {block} is in the cone of {centroid}, but is not mined")),
                Some(period) if period < reached => violations.add(format_args!(
                    "block {block} of the cone of {centroid} is mined before an earlier cone is finished"
                )),
                Some(period) => benches.entry(mine.places[block][2] as i64).or_default().push((period, block)),
            }
        }
        // What stands over a cone's block is in that cone or in an earlier one.
        benches.values_mut().for_each(|it| it.sort_unstable());
        for (level, bench) in &benches {
            for &(period, block) in bench {
                let mut later = benches
                    .get(&(level + 1))
                    .into_iter()
                    .flatten()
                    .rev()
                    .take_while(|it| it.0 > period);
                if let Some((_, above)) = later.find(|it| is_over(it.1, block, 0.0)) {
                    violations.add(format_args!(
                        "block {block} is mined before block {above}, which rests on it"
                    ));
                }
                reached = reached.max(period);
            }
        }
    }
    for block in left.into_iter().filter(|&it| period_of[it].is_some()) {
        violations.add(format_args!("block {block} is mined, but is in no cone"));
    }
}
