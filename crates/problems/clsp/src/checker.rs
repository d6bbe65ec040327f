//! Stock and capacity, period by period.

use matheur_core::Check;

use crate::{Instance, Solution};

/// Of the capacity, or of an item's demand so far.
const TOLERANCE: f64 = 1e-7;

pub(crate) fn check(
    Instance { items, periods, capacity }: &Instance,
    Solution { production }: &Solution,
) -> Check {
    if production.len() != items.len()
        || production
            .iter()
            .any(|row| row.len() != *periods || row.iter().any(|it| !(0.0..1e15).contains(it)))
    {
        return Check {
            objective: None,
            violations: vec![format!(
                "each of {} items needs {periods} amounts of at least 0",
                items.len()
            )],
        };
    }
    let (mut cost, mut loads, mut violations) = (0.0, vec![0.0; *periods], Vec::new());
    for (index, (item, amounts)) in items.iter().zip(production).enumerate() {
        let (mut made, mut asked) = (0.0, 0.0);
        for (period, (&amount, demand)) in amounts.iter().zip(&item.demands).enumerate() {
            (made, asked) = (made + amount, asked + demand);
            if amount > 0.0 {
                cost += item.setup_cost;
                loads[period] += item.setup_time + item.unit_time * amount;
            }
            cost += item.holding_cost * (made - asked).max(0.0);
            if made < asked * (1.0 - TOLERANCE) {
                violations
                    .push(format!("item {index} is {} short in period {period}", asked - made));
            }
        }
    }
    let over = loads.iter().enumerate().filter(|it| *it.1 > capacity * (1.0 + TOLERANCE));
    violations.extend(over.map(|(period, load)| {
        format!("period {period} takes {load}, over the capacity of {capacity}")
    }));
    Check { objective: Some(cost), violations }
}
