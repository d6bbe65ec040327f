//! The report of a comparison: who wins, by which test, and all that stands behind that.

mod components;
mod export;
mod figures;
mod groups;
mod published;
mod results_table;
mod scores;
mod setup;
mod significance;
mod tables;
mod verdict;
mod warnings;

use matheur_lab::LabError;
use matheur_stats::Comparison;

use crate::page::Block;
use crate::{Report, Results, Section};
use groups::Grouping;
use published::Published;
use scores::Scores;

/// The level of every interval.
const CONFIDENCE: f64 = 0.95;

/// What the parts of the report draw on.
struct Study<'a> {
    results: &'a Results,
    scores: Scores<'a>,
    /// Absent without two algorithms and an instance that they share.
    tests: Option<Comparison>,
    /// The variants, best first.
    order: Vec<usize>,
}

impl Study<'_> {
    fn label(&self, variant: usize) -> &str {
        &self.results.variants[variant].label
    }

    fn labels(&self, variants: &[usize]) -> Vec<&str> {
        variants.iter().map(|&it| self.label(it)).collect()
    }

    /// The variant that the others are tested against.
    fn control(&self) -> usize {
        self.results.control().unwrap_or(0)
    }
}

impl Report {
    pub fn of_comparison(results: Results) -> Result<Self, LabError> {
        let scores = Scores::new(&results);
        let tests = Comparison::new(&scores.table, scores.has_penalties)
            .map(|tests| results.control().into_iter().fold(tests, Comparison::with_control));
        let order =
            tests.as_ref().map_or_else(|| (0..results.variants.len()).collect(), Comparison::order);
        let study = Study { results: &results, scores, tests, order };

        let (verdict, method) = (verdict::sentence(&study), verdict::method(&study));
        let (published, grouping) = (Published::new(&study), Grouping::new(&study));
        let warnings = [warnings::all(&study), published.warnings.clone()].concat();
        let effects = components::effects(&study);
        let reading = results.question.is_none().then(|| results.reading(&study.scores.shared));
        let verdicts =
            Vec::from_iter([verdict].into_iter().chain(reading).chain(published.sentences()));
        let mut files =
            export::files(&study, &verdicts.join(" "), &method, &warnings, &effects, &published);
        files.extend(grouping.iter().map(|own| ("groups.csv".to_owned(), own.csv())));
        let mut summary = Vec::from_iter(components::sentence(&effects).map(Block::Verdict));
        summary.extend(verdicts.into_iter().map(Block::Verdict).chain([Block::Paragraph(method)]));
        summary
            .extend(results.budgets().iter().chain(&results.notes).cloned().map(Block::Paragraph));
        summary.extend(warnings.into_iter().map(Block::Warning));

        let brief = study.tests.iter().flat_map(Comparison::decided_pairs).count() <= 10;
        let mut sections = vec![
            section("summary", true, tables::summary(&study)),
            section("components", true, components::blocks(&study, &effects)),
            section("pairs", brief, significance::pairs(&study)),
        ];
        if study.tests.as_ref().is_some_and(|tests| tests.control.is_some()) {
            sections.rotate_right(1);
        }
        sections.push(section("published", true, published.tests()));
        for rival in &results.published {
            sections.push(section("rival", false, published.table(rival)));
        }
        if let Some(grouping) = &grouping {
            sections.push(section("groups", true, grouping.table()));
            sections.push(section("figure", false, grouping.figure()?));
        }
        sections.extend(
            results_table::sections(&study).into_iter().map(|it| section("results", false, it)),
        );
        sections.extend(
            figures::all(&study)?.into_iter().map(|blocks| section("figure", false, blocks)),
        );
        sections.extend([
            section("instances", false, tables::instances(&study)),
            section("tests", false, significance::details(&study)),
            section(
                "setup",
                false,
                vec![
                    Block::Heading(2, "Experimental set-up".to_owned()),
                    Block::Setup(setup::paragraph(&study)),
                ],
            ),
            section(
                "runs",
                true,
                [
                    results.overview(),
                    vec![Block::Paragraph(format!("Made by {}.", results.origin))],
                ]
                .concat(),
            ),
        ]);
        sections.retain(|it| !it.blocks.is_empty());
        Ok(Self {
            title: results.title.clone(),
            opening: Vec::new(),
            summary,
            sections,
            files,
            results,
            is_of_paper: false,
        })
    }
}

fn section(id: &str, suits_terminal: bool, blocks: Vec<Block>) -> Section {
    Section { id: id.to_owned(), is_complete: true, suits_terminal, blocks }
}

fn heading(text: &str, note: String) -> Vec<Block> {
    vec![Block::Heading(2, text.to_owned()), Block::Paragraph(note)]
}
