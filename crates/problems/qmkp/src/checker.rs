//! Feasibility and profit of a solution, from the instance's raw numbers. No algorithm calls this
//! file, and it calls none of theirs.

use matheur_core::Check;

use crate::{Instance, Solution};

pub(crate) fn check(instance: &Instance, Solution { knapsack_of }: &Solution) -> Check {
    let (items, knapsacks) = (instance.weights.len(), instance.knapsacks);
    let malformed = |violation| Check { objective: None, violations: vec![violation] };
    if knapsack_of.len() != items {
        return malformed(format!(
            "`knapsack_of` has {} entries, but there are {items} items",
            knapsack_of.len()
        ));
    }
    let (mut loads, mut objective) = (vec![0; knapsacks], 0_i64);
    for (item, knapsack) in
        knapsack_of.iter().enumerate().filter_map(|(item, it)| Some((item, (*it)?)))
    {
        if knapsack >= knapsacks {
            return malformed(format!(
                "item {item} is in knapsack {knapsack}, but knapsacks are 0 to {}",
                knapsacks - 1
            ));
        }
        loads[knapsack] += instance.weights[item];
        objective += i64::from(instance.profits[item]);
        for other in (item + 1..items).filter(|&other| knapsack_of[other] == Some(knapsack)) {
            objective += i64::from(instance.pairs[item * items + other]);
        }
    }
    let overloaded = loads.iter().enumerate().filter(|it| *it.1 > instance.capacity);
    let violations = overloaded.map(|(knapsack, load)| {
        format!("knapsack {knapsack} holds {load}, over its capacity of {}", instance.capacity)
    });
    Check { objective: Some(objective as f64), violations: violations.collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_earns_once_and_only_in_one_knapsack() {
        let pairs = vec![0, 4, 20, 4, 0, 300, 20, 300, 0];
        let instance = Instance {
            weights: vec![2, 8, 5],
            profits: vec![1, 3, 1],
            pairs,
            knapsacks: 2,
            capacity: 8,
            unused_capacity: None,
        };
        let judge = |json: &str| {
            check(&instance, &Solution { knapsack_of: serde_json::from_str(json).unwrap() })
        };
        assert_eq!(judge("[0, 1, 0]").validate(None), Ok(25.0));
        assert_eq!(judge("[null, 1, null]").validate(None), Ok(3.0));
        for (json, expected) in [
            ("[1, 1, 0]", "knapsack 1 holds 10"),
            ("[0, 2, 0]", "are 0 to 1"),
            ("[0]", "has 1 entries"),
        ] {
            assert!(judge(json).validate(None).unwrap_err().contains(expected));
        }
    }
}
