//! The published system of `rap`, and random ones.

use matheur_core::Rng;

use crate::{Component, Instance};

/// Percent reliability, cost and weight (Fyffe, Hines and Lee 1968, doi:10.1109/TR.1968.5217517).
const FYFFE: [&[[usize; 3]]; 14] = [
    &[[90, 1, 3], [93, 1, 4], [91, 2, 2], [95, 2, 5]],
    &[[95, 2, 8], [94, 1, 10], [93, 1, 9]],
    &[[85, 2, 7], [90, 3, 5], [87, 1, 6], [92, 4, 4]],
    &[[83, 3, 5], [87, 4, 6], [85, 5, 4]],
    &[[94, 2, 4], [93, 2, 3], [95, 3, 5]],
    &[[99, 3, 5], [98, 3, 4], [97, 2, 5], [96, 2, 4]],
    &[[91, 4, 7], [92, 4, 8], [94, 5, 9]],
    &[[81, 3, 4], [90, 5, 7], [91, 6, 6]],
    &[[97, 2, 8], [99, 3, 9], [96, 4, 7], [91, 3, 8]],
    &[[83, 4, 6], [85, 4, 5], [90, 5, 6]],
    &[[94, 3, 5], [95, 4, 6], [96, 5, 6]],
    &[[79, 2, 4], [82, 3, 5], [85, 4, 6], [90, 5, 7]],
    &[[98, 2, 5], [99, 3, 5], [97, 2, 6]],
    &[[90, 4, 6], [92, 4, 7], [95, 5, 6], [99, 6, 9]],
];
const PROGRAMS: usize = 4;

/// Of an id such as `rap/fyffe-w159`, by its weight, or `srp/12-1`, by its modules and seed.
pub(crate) fn of_id(id: &str) -> Option<Instance> {
    if let Some(weight) = id.strip_prefix("rap/fyffe-w") {
        let subsystems =
            FYFFE.iter().map(|it| it.iter().copied().map(component).collect()).collect();
        let budgets = [130, weight.parse().ok().filter(|&it| it <= 1000)?];
        return Some(Instance {
            subsystems,
            programs: vec![(1.0, (0..14).collect())],
            budgets,
            most: Some(8),
        });
    }
    let (modules, seed) = id.strip_prefix("srp/")?.split_once('-')?;
    Some(random(
        true,
        modules.parse().ok().filter(|it| (1..=1000).contains(it))?,
        seed.parse().ok()?,
    ))
}

fn component([percent, cost, weight]: [usize; 3]) -> Component {
    Component { reliability: percent as f64 / 100.0, uses: [cost, weight] }
}

/// Better components cost more, and the budgets pay for about two in each subsystem.
pub(crate) fn random(is_software: bool, count: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    let choice = |rng: &mut Rng| {
        let grade = rng.below(25);
        component([70 + grade, 1 + grade / 5 + rng.below(4), 1 + rng.below(5)])
    };
    let subsystems =
        (0..count).map(|_| (0..2 + rng.below(3)).map(|_| choice(&mut rng)).collect()).collect();
    let program = |number: usize| {
        (
            (number + 1) as f64 / 10.0,
            (0..count).filter(|it| rng.below(2) == 0 || it % PROGRAMS == number % count).collect(),
        )
    };
    let programs = if is_software {
        (0..PROGRAMS).map(program).collect()
    } else {
        vec![(1.0, (0..count).collect())]
    };
    Instance {
        subsystems,
        programs,
        budgets: [8 * count, 6 * count],
        most: (!is_software).then_some(4),
    }
}
