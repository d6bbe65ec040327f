//! What makes a comparison less than fair.

use std::collections::BTreeMap;

use matheur_core::tolerance::{SOLVER, margin};
use matheur_data::ReferenceKind;

use super::Study;
use crate::page::number::{counted, full, series};

pub(super) fn all(study: &Study) -> Vec<String> {
    let mut warnings = contradictions(study);
    warnings.extend(["budgets", "machines"].into_iter().filter_map(|kind| conditions(study, kind)));
    warnings.extend([instances(study), repetitions(study), spellings(study)].into_iter().flatten());
    warnings.extend(study.results.variants.iter().filter_map(tuning));
    if let missing @ 1.. = study.results.missing_runs() {
        warnings.push(format!("The study is cut short: it lacks {}.", counted(missing, "run")));
    }
    warnings.extend(study.results.timed_apart());
    warnings.extend(study.results.run_warnings());
    if study.scores.has_penalties {
        warnings.push(
            "A run without a solution counts as far worse than the worst run on its instance."
                .to_owned(),
        );
    }
    warnings.extend(study.results.total_failure());
    warnings
}

fn conditions(study: &Study, kind: &str) -> Option<String> {
    let mut users: BTreeMap<Vec<&String>, Vec<&str>> = BTreeMap::new();
    for variant in &study.results.variants {
        if let Some(conditions) = variant.conditions.get(kind) {
            users.entry(conditions.iter().collect()).or_default().push(&variant.label);
        }
    }
    let parts: Vec<String> =
        users.iter().map(|(it, labels)| format!("{} had {}", series(labels), series(it))).collect();
    (parts.len() > 1)
        .then(|| format!("The {kind} differ between algorithms: {}.", parts.join("; ")))
}

fn tuning(variant: &crate::results::Variant) -> Option<String> {
    let seen = Some(&variant.planned.as_ref()?.tuned_on).filter(|it| !it.is_empty())?;
    Some(format!(
        "{} is judged on {} that it was tuned on, which flatters it: {}.",
        variant.label,
        counted(seen.len(), "instance"),
        series(seen)
    ))
}

fn instances(study: &Study) -> Option<String> {
    let groups = &study.scores.groups;
    let lack = |&variant: &usize| {
        let absent = (0..groups.len()).filter(|&it| groups[it][variant].is_none());
        let names: Vec<&str> = absent.map(|it| &*study.results.instances[it].name).collect();
        (!names.is_empty())
            .then(|| format!("{} has no run on {}", study.label(variant), series(&names)))
    };
    let lacks: Vec<String> = study.order.iter().filter_map(lack).collect();
    let (shared, all) = (study.scores.shared.len(), counted(groups.len(), "instance"));
    (!lacks.is_empty()).then(|| {
        format!(
            "The instances differ between algorithms, so only {shared} of {all} are compared: {}.",
            lacks.join("; ")
        )
    })
}

fn repetitions(study: &Study) -> Option<String> {
    let counts = |&instance: &usize| {
        study.scores.groups[instance]
            .iter()
            .flatten()
            .map(|&it| study.results.groups[it].runs.len())
    };
    let uneven =
        study.scores.shared.iter().filter(|it| counts(it).min() != counts(it).max()).count();
    (uneven > 0).then(|| {
        format!("The number of runs differs between algorithms on {}.", counted(uneven, "instance"))
    })
}

/// Names that differ only in letter case were probably meant to be one.
fn spellings(study: &Study) -> Option<String> {
    let (variants, instances) = (&study.results.variants, &study.results.instances);
    let names = variants
        .iter()
        .map(|it| (true, &it.label))
        .chain(instances.iter().map(|it| (false, &it.name)));
    let mut seen = BTreeMap::new();
    let mut twins = names
        .filter_map(|(kind, name)| Some((seen.insert((kind, name.to_lowercase()), name)?, name)));
    twins.next().map(|(a, b)| {
        format!("`{a}` and `{b}` differ only in letter case, and count as two names.")
    })
}

/// Solutions that beat another run's bound, or a best-known value.
fn contradictions(study: &Study) -> Vec<String> {
    let results = study.results;
    let check = |(instance, groups): (&crate::results::Instance, &Vec<Option<usize>>)| {
        let groups = || groups.iter().flatten().map(|&it| &results.groups[it]);
        let runs = || {
            groups()
                .flat_map(|group| group.runs.iter().map(|run| (study.label(group.variant), run)))
        };
        let excess = |a: f64, b: f64| instance.sense.excess(a, b);
        let by_value = |a: &(&str, f64), b: &(&str, f64)| excess(a.1, b.1).total_cmp(&0.0);
        let (finder, best) =
            runs().filter_map(|(label, run)| Some((label, run.objective()?))).min_by(by_value)?;
        let bounds = runs()
            .filter_map(|(label, run)| Some((label, run.bound.filter(|_| !run.has_failed())?)));
        let found = format!("On {}, {finder} found {}", instance.name, full(best));
        match (bounds.max_by(by_value), &instance.reference) {
            (Some((prover, bound)), _) if excess(best, bound) < -margin(SOLVER, bound) => {
                Some(format!(
                    "{found}, which beats the bound {} of {prover}. One of the two is wrong.",
                    full(bound)
                ))
            }
            (_, Some(it))
                if it.kind == ReferenceKind::BestKnown
                    && !it.is_our_own()
                    && it.is_beaten_by(best, instance.sense, instance.tolerance) =>
            {
                Some(format!("{found}, a new record: the best known was {}.", full(it.value)))
            }
            _ => None,
        }
    };
    results.instances.iter().zip(&study.scores.groups).filter_map(check).take(20).collect()
}
