//! A comparison for programs: one JSON object, and tidy CSV files.

use matheur_core::Sense;
use matheur_stats::{AgainstControl, Pair};
use serde_json::{Map, Value, json};

use super::components::Effect;
use super::published::Published;
use super::tables::Summary;
use super::{Study, significance, verdict};
use crate::page;

pub(super) fn files(
    study: &Study,
    verdict: &str,
    method: &str,
    warnings: &[String],
    effects: &[Effect],
    published: &Published,
) -> Vec<(String, String)> {
    let tests = study.tests.as_ref();
    let pair = |it: &Pair| {
        json!({
            "a": study.label(it.a), "b": study.label(it.b),
            "wins": it.wilcoxon.wins, "ties": it.wilcoxon.ties, "losses": it.wilcoxon.losses,
            "wilcoxon_p": it.wilcoxon.p, "adjusted_p": it.holm_p, "hochberg_p": it.hochberg_p,
            "rank_biserial": it.wilcoxon.rank_biserial, "nemenyi_p": it.nemenyi_p,
            "tukey_p": it.tukey_p, "cohen_d": it.cohen_d, "better": it.winner.map(|it| study.label(it)),
        })
    };
    let against = |it: AgainstControl| {
        json!({
            "algorithm": study.label(it.column), "control": study.label(study.control()),
            "bonferroni_dunn_p": it.bonferroni_dunn_p, "holm_p": it.holm_p, "hochberg_p": it.hochberg_p,
            "dunnett_p": it.dunnett_p,
        })
    };
    let findings = json!({
        "verdict": verdict,
        "winner": verdict::winner(study).map(|it| study.label(it)),
        "method": method,
        "setup": super::setup::paragraph(study),
        "measure": study.scores.criterion.map_or(json!("objective"), |it| json!(it)),
        "warnings": warnings,
        "notes": study.results.notes,
        "budget": study.results.budgets(),
        "instances": study.scores.shared.len(),
        "algorithms": Vec::from_iter((0..study.order.len()).map(|it| Summary::new(study, it))),
        "friedman": tests.map(|it| &it.friedman),
        "pairwise": Vec::from_iter(tests.iter().flat_map(|it| &it.pairs).map(pair)),
        "against_control": Vec::from_iter(tests.iter().flat_map(|it| it.against(study.control())).map(against)),
        "anova": tests.and_then(|it| it.anova.as_ref()),
        "nested_anova": significance::nested(study),
        "assumptions": tests.and_then(|it| it.assumptions),
        "components": effects,
        "published": published.matches,
    });
    let tables = [
        ("summary.csv", "algorithms"),
        ("pairs.csv", "pairwise"),
        ("components.csv", "components"),
        ("against-published.csv", "published"),
    ];
    let tables = tables
        .into_iter()
        .filter_map(|(file, key)| Some((file.to_owned(), tidy(findings[key].as_array()?)?)));
    tables
        .chain([
            ("instances.csv".to_owned(), instances(study)),
            ("comparison.json".to_owned(), findings.to_string()),
        ])
        .collect()
}

/// JSON objects as rows, with an interval as two columns.
fn tidy(objects: &[Value]) -> Option<String> {
    let flatten = |object: &Map<String, Value>| -> Vec<(String, String)> {
        let text = |value: &Value| {
            value.as_str().map_or_else(|| value.to_string().replace("null", ""), str::to_owned)
        };
        let fields = |(key, value): (&String, &Value)| match key.as_str() {
            "interval" => ["low", "high"].map(|end| (end.to_owned(), text(&value[end]))).to_vec(),
            _ => vec![(key.clone(), text(value))],
        };
        object.iter().flat_map(fields).collect()
    };
    let rows: Vec<_> = objects.iter().filter_map(Value::as_object).map(flatten).collect();
    let values = rows.iter().map(|row| row.iter().map(|it| it.1.clone()).collect());
    Some(page::csv(rows.first()?.iter().map(|it| it.0.as_str()), values))
}

fn instances(study: &Study) -> String {
    let (results, scores) = (study.results, &study.scores);
    let rows = results.groups.iter().filter_map(|group| {
        let value = scores.shown(scores.score(scores.criterion, group.instance, group.variant)?);
        let failed = group.runs.iter().filter(|it| it.has_failed()).count();
        let names =
            [&results.instances[group.instance].name, study.label(group.variant), scores.names().0];
        // Every measure but the objective itself is better when it is smaller.
        let own_sense = results.instances[group.instance].sense;
        let sense = if scores.criterion.is_none() { own_sense } else { Sense::Minimise };
        let figures = [value.to_string(), group.runs.len().to_string(), failed.to_string()];
        Some([&names.map(str::to_owned)[..], &figures, &[sense.word().to_owned()]].concat())
    });
    page::csv(["instance", "algorithm", "measure", "value", "runs", "failed", "sense"], rows)
}
