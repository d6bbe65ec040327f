//! The paragraph on the experimental set-up, for an article. All that it says comes from the records.

use std::collections::{BTreeMap, BTreeSet};

use matheur_stats::ALPHA;

use super::{Study, verdict};
use crate::page::number::{counted, series, whole_series};
use crate::results::Variant;

/// Outside programs get their seeds modulo this.
const SEEDS: u64 = 2_000_000_000;

pub(super) fn paragraph(study: &Study) -> String {
    let results = study.results;
    let counts = BTreeSet::from_iter(results.groups.iter().map(|it| it.runs.len()));
    let runs = match (counts.first(), counts.last()) {
        (Some(least), Some(most)) if least < most => format!("{least} to {most} runs"),
        (least, _) => counted(least.copied().unwrap_or(0), "run"),
    };
    let labels = Vec::from_iter(results.variants.iter().map(|it| &it.label));
    let instances = counted(study.scores.shared.len(), "instance");
    let mut sentences =
        vec![format!("We ran {} on {instances}, with {runs} on each.", series(&labels))];
    if results.question.is_some() {
        sentences.extend(seeds(study));
        sentences.extend(results.budgets());
        sentences.push(format!("The runs were made by {}.", results.origin));
        sentences.extend(packages(study));
        sentences.extend(results.variants.iter().filter_map(tuning));
        let programs = results.programs();
        if !programs.is_empty() {
            sentences
                .push(format!("Any solver that {} called is not recorded.", series(&programs)));
        }
        sentences.extend(results.taken_on_trust());
        sentences.push(
            "Each run took place in a process of its own, and a separate checker verified every solution."
                .to_owned(),
        );
        sentences.extend(results.runs().any(|it| it.1.stop == Some(matheur_core::Stop::Target)).then(|| {
            "A run was stopped once it reached a proven optimum, which the algorithms were not told.".to_owned()
        }));
    }
    let failed = results.runs().filter(|it| it.1.has_failed()).count();
    sentences.extend((failed > 0).then(|| {
        format!(
            "No solution came from {}; such a run ranks below every solution.",
            counted(failed, "run")
        )
    }));
    sentences.extend(verdict::test(study).map(|test| {
        format!(
            "We compare the algorithms by {}, averaged over the runs on each instance, and use {test} at the {}% level.",
            study.scores.names().0,
            100.0 * ALPHA
        )
    }));
    sentences.join(" ")
}

fn packages(study: &Study) -> Option<String> {
    let others = study.results.packages.iter().filter(|(name, _)| *name != "matheur");
    let named = |(name, versions): (&String, &BTreeSet<String>)| {
        let numbers = BTreeSet::from_iter(versions.iter().filter_map(|it| it.split(' ').next()));
        format!("{name} {}", Vec::from_iter(numbers).join(" or "))
    };
    let packages: Vec<String> = others.map(named).collect();
    (!packages.is_empty()).then(|| format!("They used {}.", whole_series(&packages)))
}

fn tuning(variant: &Variant) -> Option<String> {
    let planned = variant.planned.as_ref()?;
    let tuning = planned.tuning.as_ref()?;
    let value = |name: &String| Some(format!("{name} = {}", planned.settings.get(name)?));
    let values: Vec<String> = tuning.parameters.iter().filter_map(value).collect();
    Some(format!(
        "For {}, we tuned {} on {}.",
        variant.label,
        whole_series(&values),
        whole_series(&tuning.instances)
    ))
}

fn seeds(study: &Study) -> Option<String> {
    let mut seen: BTreeMap<_, BTreeSet<u64>> = BTreeMap::new();
    for (group, run) in study.results.runs() {
        let seed: u64 = run.seed.as_ref()?.parse().ok()?;
        seen.entry((group.instance, run.repetition)).or_default().insert(seed % SEEDS);
    }
    let source =
        study.results.seed.map_or(String::new(), |it| format!(", derived from the seed {it}"));
    Some(match seen.values().all(|it| it.len() == 1) {
        true => format!("All algorithms had the same random seeds{source}."),
        false => "The algorithms had different random seeds.".to_owned(),
    })
}
