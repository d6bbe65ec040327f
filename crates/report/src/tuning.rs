//! A tuning: what it found, before the comparison that tests it.

use matheur_lab::LabError;
use matheur_tune::{Outcome, Surface};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::page::Block;
use crate::page::number::{counted, maybe, short};
use crate::{Report, Results, Section, plot};

/// A tuning and the result of its test, which is all that a paper's report shows of it.
#[derive(Serialize, Deserialize)]
pub struct Tuned {
    outcome: Outcome,
    made_by: String,
    /// The test's table, with its header first.
    table: Vec<Vec<String>>,
    verdict: Vec<String>,
    #[serde(skip)]
    is_archived: bool,
}

impl Tuned {
    /// `results` are those of its test.
    pub fn new(outcome: Outcome, results: Results) -> Result<Self, LabError> {
        let (made_by, test) = (results.origin.clone(), Report::of_comparison(results)?);
        let table = test.sections.iter().flat_map(|it| &it.blocks).find_map(|block| {
            let Block::Table { header, rows, .. } = block else { return None };
            let rows = rows.iter().map(|row| row.iter().map(|it| it.text.clone()).collect());
            Some([header.clone()].into_iter().chain(rows).collect())
        });
        let verdict = test.summary.iter().filter_map(|block| match block {
            Block::Verdict(text) | Block::Paragraph(text) | Block::Warning(text) => {
                Some(text.clone())
            }
            _ => None,
        });
        Ok(Self {
            outcome,
            made_by,
            table: table.unwrap_or_default(),
            verdict: verdict.collect(),
            is_archived: false,
        })
    }

    pub fn archived(entry: &Value) -> Option<Self> {
        Some(Self { is_archived: true, ..Self::deserialize(entry).ok()? })
    }

    /// What the archive keeps.
    pub fn entry(&self) -> Value {
        json!(self)
    }

    fn blocks(&self, id: &str, title: &str) -> Result<Vec<Block>, LabError> {
        let mut all = blocks(id, title, &self.outcome)?;
        if self.is_archived {
            all.insert(
                1,
                Block::Paragraph(format!(
                    "From the archive, and not rerun here. It was made by {}.",
                    self.made_by
                )),
            );
        }
        if let Some((header, rows)) = self.table.split_first() {
            all.push(Block::Paragraph("On the test instances:".to_owned()));
            all.push(Block::table(
                &Vec::from_iter(header.iter().map(String::as_str)),
                rows.to_vec(),
            ));
        }
        all.extend(self.verdict.iter().cloned().map(Block::Paragraph));
        Ok(all)
    }
}

impl Report {
    /// `results` are those of its test.
    pub fn of_tuning(outcome: &Outcome, results: Results) -> Result<Self, LabError> {
        let costlier_work = results.costlier_work();
        let mut report = Self::of_comparison(results)?;
        report.summary.extend(costlier_work.clone().map(Block::Warning));
        report.sections.insert(
            0,
            Section {
                id: "tuning".to_owned(),
                is_complete: true,
                suits_terminal: true,
                blocks: blocks("surface", "The parameters", outcome)?,
            },
        );
        for (_, text) in report.files.iter_mut().filter(|it| it.0.ends_with(".json")) {
            let mut findings: Value = text.parse().unwrap_or_default();
            let Outcome { method, seed, budget, runs, training, test, .. } = outcome;
            let tuned = Value::from_iter(outcome.tuned());
            findings["tuning"] = json!({ "method": method, "seed": seed, "budget": budget, "runs": runs, "training": training, "test": test, "parameters": tuned });
            if let Some(warnings) = findings["warnings"].as_array_mut() {
                warnings.extend(costlier_work.clone().map(Value::from));
            }
            *text = findings.to_string();
        }
        Ok(report)
    }

    /// Adds a tuning to a paper's report; without `found`, that it has not taken place.
    pub fn add_tuning(
        &mut self,
        id: &str,
        title: &str,
        note: &str,
        found: Option<&Tuned>,
    ) -> Result<&Section, LabError> {
        let mut all = match found {
            Some(tuned) => tuned.blocks(id, title)?,
            None => vec![
                Block::Heading(2, title.to_owned()),
                Block::Paragraph("It has not been run.".to_owned()),
            ],
        };
        all.insert(1, Block::Paragraph(note.to_owned()));
        self.sections.push(Section {
            id: id.to_owned(),
            is_complete: true,
            suits_terminal: true,
            blocks: all,
        });
        Ok(&self.sections[self.sections.len() - 1])
    }
}

fn blocks(id: &str, title: &str, outcome: &Outcome) -> Result<Vec<Block>, LabError> {
    let Outcome { algorithm, method, seed, budget, failures, .. } = outcome;
    let runs =
        outcome.runs.map_or(format!("at most {budget}"), |it| format!("{it} of its {budget}"));
    let failed = match failures {
        0 => String::new(),
        _ => format!(" Of these runs, {failures} found no solution."),
    };
    let [training, test] =
        [&outcome.training, &outcome.test].map(|it| counted(it.len(), "instance"));
    let mut blocks = vec![
        Block::Heading(2, title.to_owned()),
        Block::Paragraph(format!(
            "The method {} tuned {algorithm} with seed {seed}. It made {runs} runs on {training}, and never saw the {test} of the test.{failed}",
            method.name()
        )),
        Block::table(
            &["parameter", "range", "default", "tuned"],
            outcome.parameters.iter().map(|parameter| parameter.row()),
        ),
    ];
    if let Some(Surface { path, terms, residual, contour }) = &outcome.surface {
        let centres = path.iter().map(|it| Vec::from_iter(it.iter().map(|it| &*it.1)).join(", "));
        blocks.push(Block::Paragraph(format!(
            "Steepest descent went through ({}). The second-order fit of the gap, in coded units:",
            Vec::from_iter(centres).join("), (")
        )));
        let rows = terms.iter().map(|it| {
            let figures = [it.test.map(|it| it.1), it.test.map(|it| it.2), it.test.map(|it| it.3)]
                .map(|it| maybe(it, short));
            [
                vec![
                    it.name.clone(),
                    maybe(it.coefficient, short),
                    maybe(it.test.map(|it| it.0 as f64), |it| it.to_string()),
                ],
                figures.into(),
            ]
            .concat()
        });
        let last = [
            "residual".to_owned(),
            String::new(),
            residual.0.to_string(),
            short(residual.1),
            String::new(),
            String::new(),
        ];
        blocks.push(Block::table(
            &["term", "coefficient", "freedom", "sum of squares", "F", "p"],
            rows.chain([last.into()]),
        ));
        blocks.push(plot::contour(contour).block(id, "The fitted surface")?);
    }
    Ok(blocks)
}
