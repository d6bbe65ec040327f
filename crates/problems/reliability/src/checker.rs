//! The budgets, the counts, and the reliability, by its definition.

use matheur_core::Check;

use crate::{Instance, Solution};

pub(crate) fn check(instance: &Instance, Solution { counts }: &Solution) -> Check {
    if !counts.iter().map(Vec::len).eq(instance.subsystems.iter().map(Vec::len))
        || counts.iter().flatten().any(|&it| it > 1_000_000)
    {
        return Check {
            objective: None,
            violations: vec![
                "each subsystem needs a count, up to a million, for each of its choices".to_owned(),
            ],
        };
    }
    let (mut violations, mut failures, mut used) = (Vec::new(), Vec::new(), [0; 2]);
    for (subsystem, (counts, choices)) in counts.iter().zip(&instance.subsystems).enumerate() {
        let total: usize = counts.iter().sum();
        if total == 0 || instance.most.is_some_and(|most| total > most) {
            violations.push(format!("subsystem {subsystem} has {total} components"));
        } else if instance.most.is_none() && counts.iter().any(|&it| it > 1) {
            violations.push(format!("module {subsystem} has a version twice"));
        }
        let mut failure = 1.0;
        for (&count, choice) in counts.iter().zip(choices) {
            (0..count).for_each(|_| failure *= 1.0 - choice.reliability);
            used = [used[0] + count * choice.uses[0], used[1] + count * choice.uses[1]];
        }
        failures.push(failure);
    }
    for (index, (used, budget)) in
        used.into_iter().zip(instance.budgets).enumerate().filter(|it| it.1.0 > it.1.1)
    {
        violations.push(format!("it uses {used} of budget {index}, which is {budget}"));
    }
    let works = |(share, members): &(f64, Vec<usize>)| {
        members.iter().fold(*share, |chance, &it| chance * (1.0 - failures[it]))
    };
    Check { objective: Some(instance.programs.iter().map(works).sum()), violations }
}
