//! `matheur list`

use matheur_core::{About, AlgorithmInfo, Family, Origin};
use matheur_report::text_table;
use matheur_suite::{Failure, Suite};
use serde_json::{Value, json};

use crate::arguments::{List, Listing};
use crate::console::print;

pub(crate) fn run(suite: &Suite, arguments: &List) -> Result<(), Failure> {
    let problem = arguments.problem.as_deref().map(|it| suite.registry.family(it)).transpose()?;
    let filter = arguments.filter.as_deref().unwrap_or_default().to_lowercase();
    let is_named = |name: &str| name.to_lowercase().contains(&filter);
    let is_of = |name: &str| problem.is_none_or(|it| it.name == name);
    let families = suite.registry.families().filter(|it| is_of(it.name));
    let (items, text): (Vec<Value>, String) = match arguments.what {
        Listing::Algorithms => {
            let all = Vec::from_iter(
                families.flat_map(|family| &family.algorithms).filter(|it| is_named(it.name)),
            );
            let items = all.iter().map(|it| json!(it)).collect();
            let shown = all.into_iter().filter(|it| !it.is_adapter || problem.is_some());
            (
                items,
                if filter.is_empty() {
                    overview(shown)
                } else {
                    Vec::from_iter(shown.map(describe)).join("\n\n")
                },
            )
        }
        Listing::Problems => {
            let (items, texts): (Vec<_>, Vec<_>) =
                families.filter(|it| is_named(it.name)).map(explain).unzip();
            (items, texts.join("\n\n"))
        }
        Listing::Instances => {
            let entries =
                suite.catalog.entries().filter(|it| is_named(&it.id) && is_of(&it.problem));
            let items = entries.map(|entry| {
                let reference = entry.reference.as_ref();
                json!({
                    "id": entry.id, "problem": entry.problem, "file": entry.file.path,
                    "sha256": entry.file.sha256(), "generated": entry.is_generated(),
                    "value": reference.map(|it| it.value), "kind": reference.map(|it| it.kind),
                    "source": reference.map(|it| &it.source),
                })
            });
            tabulate(items.collect(), &["id", "problem", "value", "kind", "source"])
        }
        Listing::Papers if problem.is_some() => {
            return Err(Failure::Usage("`--problem` does not apply to papers".to_owned()));
        }
        Listing::Papers => {
            let papers = suite.papers(&[])?;
            let items = (papers.iter().filter(|it| is_named(it.id())))
                .map(|it| json!({"id": it.id(), "title": it.title(), "citation": it.citation()}));
            tabulate(items.collect(), &["id", "title", "citation"])
        }
    };
    match (arguments.json, items.is_empty()) {
        (true, _) => print(Value::from(items)),
        (false, true) => print("Nothing matches."),
        (false, false) => print(text),
    }
}

fn tabulate(items: Vec<Value>, columns: &[&str]) -> (Vec<Value>, String) {
    let row = |item: &Value| columns.iter().map(|&column| plain(&item[column])).collect();
    let table = text_table(columns, &Vec::from_iter(items.iter().map(row)));
    (items, table)
}

fn overview<'a>(algorithms: impl Iterator<Item = &'a AlgorithmInfo>) -> String {
    let rows = algorithms.map(|it| [it.problem, it.name, it.summary].map(str::to_owned).to_vec());
    text_table(&["problem", "algorithm", "method"], &Vec::from_iter(rows))
        + "\n\nThose of mip also run on every problem that has a MIP model. \
           `matheur list algorithms NAME` shows an algorithm's parameters."
}

/// As JSON, and as text.
fn explain(family: &Family) -> (Value, String) {
    let About { title, file, extension, example, meaning, .. } = family.about;
    let sense = if family.sense_varies { "as its file says" } else { family.sense.word() };
    let (name, formats) = (family.name, family.formats);
    let item = json!({
        "name": name, "title": title, "sense": sense, "formats": formats, "file": file, "extension": extension,
        "solution": example.parse::<Value>().ok(), "meaning": meaning,
    });
    let text = format!(
        "{name}\n  {title} ({sense}).\n  Formats: {}.\n  A program gets instance.{extension}: {file}.\n  A solution: {example}, {meaning}.",
        formats.join(", ")
    );
    (item, text)
}

fn describe(algorithm: &AlgorithmInfo) -> String {
    let AlgorithmInfo { name, problem, summary, work, .. } = algorithm;
    let mut text = format!("{name} ({problem})\n  {summary}.\n  Work: {work}.");
    for it in &algorithm.parameters() {
        let origin = if it.origin == Origin::Paper { "the paper's" } else { "our" };
        text += &format!(
            "\n  --set {}={}  ({origin} default; {})\n      {}",
            it.name,
            plain(&it.default),
            it.domain,
            it.about
        );
    }
    text
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
