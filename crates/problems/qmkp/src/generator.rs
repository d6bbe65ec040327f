//! HJ-like instances, by the description in section 3.7.1 of Rey's thesis.

use matheur_core::{Rng, derive_seed};

use crate::Instance;

/// An instance in which `density` percent of the pairs draw a profit.
pub fn generate(items: usize, knapsacks: usize, density: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    let profits = (0..items).map(|_| rng.below(101) as i32).collect();
    let mut pairs = vec![0; items * items];
    for (item, other) in
        (0..items).flat_map(|item| (item + 1..items).map(move |other| (item, other)))
    {
        if rng.below(100) < density {
            let profit = rng.below(101) as i32;
            (pairs[item * items + other], pairs[other * items + item]) = (profit, profit);
        }
    }
    let weights = (0..items).map(|_| 1 + rng.below(50) as i32).collect();
    Instance { weights, profits, pairs, knapsacks, capacity: 0, unused_capacity: None }
        .shared_among(knapsacks)
}

/// The instance of an id such as `hj/25-3-50-1`: items, knapsacks, density and number.
pub(crate) fn of_id(id: &str) -> Option<Instance> {
    let numbers = id.strip_prefix("hj/")?.split('-').map(|it| it.parse().ok());
    let [items, knapsacks, density, _] =
        numbers.collect::<Option<Vec<usize>>>()?.try_into().ok()?;
    Some(generate(items, knapsacks, density, derive_seed(0, id, 0)))
}
