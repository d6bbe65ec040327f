//! Binarisation and the choice of support features: cuts that tell the classes apart, picked greedily.

use crate::Observation;

/// So many supports with no cut in common. One alone is so small that its patterns generalise badly.
pub(crate) fn cuts(observations: &[&Observation], supports: usize) -> Vec<(usize, f64)> {
    let sorted = |attribute: usize| {
        let mut order = Vec::from_iter(
            observations.iter().map(|it| it.values[attribute]).zip(0..).filter(|it| !it.0.is_nan()),
        );
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        order
    };
    let (orders, mut cuts) =
        (Vec::from_iter((0..observations[0].values.len()).map(sorted)), Vec::new());
    for _ in 0..supports {
        // The observations of a group are not told apart yet.
        let mut groups = vec![0; observations.len()];
        while let Some((attribute, cut)) = best_cut(observations, &orders, &groups, &cuts) {
            let (mut numbers, mut count) = (vec![[None; 2]; groups.len()], 0);
            for (group, observation) in groups.iter_mut().zip(observations) {
                let number = &mut numbers[*group][usize::from(observation.values[attribute] < cut)];
                *group = *number.get_or_insert_with(|| (count, count += 1).0);
            }
            cuts.push((attribute, cut));
        }
    }
    cuts
}

/// The new cut that parts the most pairs of two classes within a group, if it parts any.
fn best_cut(
    observations: &[&Observation],
    orders: &[Vec<(f64, usize)>],
    groups: &[usize],
    taken: &[(usize, f64)],
) -> Option<(usize, f64)> {
    let (mut totals, mut best, mut most) = (vec![[0_i64; 2]; groups.len()], None, 0);
    groups.iter().zip(observations).for_each(|(&group, it)| totals[group][it.class] += 1);
    for (attribute, order) in orders.iter().enumerate() {
        let (mut below, mut parted) = (vec![[0; 2]; groups.len()], 0);
        for pair in order.windows(2) {
            let (group, class, cut) =
                (groups[pair[0].1], observations[pair[0].1].class, pair[0].0.midpoint(pair[1].0));
            parted += totals[group][1 - class] - 2 * below[group][1 - class];
            below[group][class] += 1;
            if parted > most && pair[0].0 < cut && !taken.contains(&(attribute, cut)) {
                (best, most) = (Some((attribute, cut)), parted);
            }
        }
    }
    best
}
