//! Whether each row is covered, and at what cost.

use matheur_core::Check;

use crate::{Instance, Solution};

pub(crate) fn check(instance: &Instance, Solution { columns }: &Solution) -> Check {
    let (mut is_chosen, mut cost, mut violations) =
        (vec![false; instance.costs.len()], 0.0, Vec::new());
    for &column in columns {
        match is_chosen.get_mut(column).map(|it| std::mem::replace(it, true)) {
            None => {
                return Check {
                    objective: None,
                    violations: vec![format!("there is no column {column}; they count from 0")],
                };
            }
            Some(true) => violations.push(format!("column {column} is there twice")),
            Some(false) => cost += instance.costs[column],
        }
    }
    let bare =
        (0..instance.rows()).filter(|&row| instance.columns_of(row).all(|it| !is_chosen[it]));
    violations.extend(bare.map(|row| format!("row {row} is not covered")));
    Check { objective: Some(cost), violations }
}
