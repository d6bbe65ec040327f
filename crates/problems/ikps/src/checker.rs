//! The room and the value of a solution.

use matheur_core::Check;

use crate::{Instance, Solution};

pub(crate) fn check(instance: &Instance, solution: &Solution) -> Check {
    let Instance { items, capacity } = instance;
    let counts = &solution.counts;
    if counts.len() != items.len() {
        let violation = format!("there are {} counts for {} items", counts.len(), items.len());
        return Check { objective: None, violations: vec![violation] };
    }
    let mut value = 0.0;
    let mut load = 0.0;
    for (item, &count) in items.iter().zip(counts).filter(|&(_, &count)| count > 0) {
        value += count as f64 * item.value - item.setup_cost;
        load += count as f64 * item.weight as f64 + item.setup_weight as f64;
    }
    let mut violations = Vec::new();
    if load > *capacity as f64 {
        violations.push(format!("the load is {load}, over the capacity of {capacity}"));
    }
    Check { objective: Some(value), violations }
}
