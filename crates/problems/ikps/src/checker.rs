//! The room and the value of a solution.

use matheur_core::Check;

use crate::{Instance, Solution};

pub(crate) fn check(
    Instance { items, capacity }: &Instance,
    Solution { counts }: &Solution,
) -> Check {
    if counts.len() != items.len() {
        return Check {
            objective: None,
            violations: vec![format!(
                "there are {} counts for {} items",
                counts.len(),
                items.len()
            )],
        };
    }
    let (mut value, mut load) = (0.0, 0.0);
    for (item, &count) in items.iter().zip(counts).filter(|it| *it.1 > 0) {
        value += count as f64 * item.value - item.setup_cost;
        load += count as f64 * item.weight as f64 + item.setup_weight as f64;
    }
    let violation = (load > *capacity as f64)
        .then(|| format!("the load is {load}, over the capacity of {capacity}"));
    Check { objective: Some(value), violations: violation.into_iter().collect() }
}
