//! The accuracy of theories on the folds that they leave out, and the purity of a pattern.

use matheur_core::Check;

use crate::{Instance, Observation, Pattern, Solution};

fn covers(pattern: &Pattern, observation: &Observation) -> bool {
    pattern.conditions.iter().all(|it| {
        if it.is_above {
            observation.values[it.attribute] > it.cut
        } else {
            observation.values[it.attribute] < it.cut
        }
    })
}

fn malformed(instance: &Instance, pattern: &Pattern) -> Option<Check> {
    let count = instance.observations[0].values.len();
    let cause = format!("a pattern's class is 0 or 1, and its attributes are below {count}");
    (pattern.class > 1 || pattern.conditions.iter().any(|it| it.attribute >= count))
        .then(|| Check { objective: None, violations: vec![cause] })
}

pub(crate) fn pattern(instance: &Instance, pattern: &Pattern) -> Check {
    malformed(instance, pattern).unwrap_or_else(|| {
        let covered =
            || instance.observations.iter().enumerate().filter(|it| covers(pattern, it.1));
        let mut violations = Vec::from_iter(
            covered()
                .filter(|it| it.1.class != 0)
                .map(|it| format!("it covers observation {} of the other class", it.0)),
        );
        if pattern.class != 0 || !covers(pattern, &instance.observations[0]) {
            violations.push("it is not a pattern of the first observation".to_owned());
        }
        Check { objective: Some(covered().count() as f64), violations }
    })
}

pub(crate) fn check(instance: &Instance, Solution { theories }: &Solution) -> Check {
    if theories.len() != instance.folds {
        return Check {
            objective: None,
            violations: vec![format!(
                "there are {} theories for {} folds",
                theories.len(),
                instance.folds
            )],
        };
    } else if let Some(check) = theories.iter().flatten().find_map(|it| malformed(instance, it)) {
        return check;
    }
    let mut correct = 0;
    for (fold, theory) in theories.iter().enumerate() {
        let part = |is_test: bool| {
            instance
                .observations
                .iter()
                .zip(&instance.fold_of)
                .filter(move |it| (*it.1 == fold) == is_test)
                .map(|it| it.0)
        };
        let weights = Vec::from_iter(theory.iter().map(|pattern| {
            part(false).filter(|it| it.class == pattern.class && covers(pattern, it)).count()
        }));
        let vote = |class: usize, counts: &dyn Fn(&Pattern) -> bool| {
            theory
                .iter()
                .zip(&weights)
                .filter(|it| it.0.class == class && counts(it.0))
                .map(|it| it.1)
                .sum::<usize>()
        };
        let totals = [0, 1].map(|class| vote(class, &|_| true).max(1));
        let sizes = [0, 1].map(|class| part(false).filter(|it| it.class == class).count());
        for observation in part(true) {
            let [first, second] = [0, 1].map(|class| {
                (vote(class, &|it| covers(it, observation)) * totals[1 - class], sizes[class])
            });
            correct += usize::from(observation.class == usize::from(second > first));
        }
    }
    Check {
        objective: Some(100.0 * correct as f64 / instance.observations.len() as f64),
        violations: Vec::new(),
    }
}
