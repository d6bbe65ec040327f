//! The page that ends `reproduce`, and `summary.json`: how each work stands.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::cell::Verdict::{
    self, Better, Consistent, Differs, Matches, NotComparable, NotRun, Worse,
};
use super::census::Counted;
use super::claim::Kind;
use super::column::{Agreement, Column};
use super::quantity::Aside;
use super::records::NewRecord;
use super::ruling::{Finding, Ruling};
use crate::page::number::{counted, full};
use crate::page::{Block, Share, Tone};
use crate::results::Audit;
use crate::{Report, Results, Section};

/// One work's verdicts and records.
#[derive(Clone)]
pub struct PaperSummary {
    pub(super) paper: String,
    pub(super) title: String,
    pub(super) citation: String,
    /// Each finding, if the runs bear it out.
    pub(super) headlines: Vec<Option<String>>,
    pub(super) made_by: String,
    pub(super) audit: Audit,
    pub(super) figures: Vec<Counted>,
    pub(super) columns: Vec<Column>,
    pub(super) claims: Vec<Ruled>,
    pub(super) theorems: Vec<Ruled>,
    pub(super) questions: Vec<Ruled>,
    pub(super) records: Vec<NewRecord>,
}

#[derive(Clone)]
pub(super) struct Ruled {
    id: String,
    section: Option<String>,
    ruling: Ruling,
    control: Option<String>,
    depends_on_machine: bool,
}

impl From<&Finding<'_>> for Ruled {
    fn from(finding: &Finding) -> Self {
        let Finding { claim, ruling, depends_on_machine, .. } = *finding;
        Self {
            id: claim.id.clone(),
            section: claim.section.clone(),
            ruling,
            control: claim.control.as_ref().map(|control| control.name.clone()),
            depends_on_machine,
        }
    }
}

impl PaperSummary {
    fn results(&self, test: impl Fn(&Counted) -> bool) -> usize {
        self.figures.iter().filter(|it| it.aside.is_none() && test(it)).count()
    }

    fn with_verdict(&self, verdicts: &[Verdict]) -> usize {
        self.results(|it| verdicts.contains(&it.verdict))
    }

    fn apart(&self, kind: Aside) -> usize {
        self.figures.iter().filter(|it| it.aside == Some(kind)).count()
    }

    fn with_ruling(&self, ruling: Ruling) -> usize {
        self.claims.iter().filter(|claim| claim.ruling == ruling).count()
    }

    fn with_agreement(&self, agreement: Agreement) -> usize {
        self.columns.iter().filter(|column| column.agreement == agreement).count()
    }

    /// Its findings, and a bar each for its claims and its columns.
    pub(super) fn at_a_glance(&self) -> Vec<Block> {
        let shown = Vec::from_iter(self.headlines.iter().flatten().cloned());
        let withheld = self.headlines.len() - shown.len();
        let mut blocks = Vec::from_iter((!shown.is_empty()).then_some(Block::Bullets(shown)));
        if withheld > 0 {
            let findings = counted(withheld, "further finding");
            blocks.push(Block::Note(format!(
                "This leaves out {findings}, which these runs do not show."
            )));
        }
        let claims = Ruling::ALL.map(|it| (it.tone(), it.word(Kind::Claim), self.with_ruling(it)));
        let columns = Agreement::ALL.map(|agreement| {
            let (count, name) = (self.with_agreement(agreement), agreement.name());
            (agreement.tone(), if count == 1 { name } else { name.trim_end_matches('s') }, count)
        });
        blocks
            .into_iter()
            .chain(bar("claim", &claims))
            .chain(bar("published column", &columns))
            .collect()
    }

    /// Its part of the summary.
    fn introduction(&self) -> Vec<Block> {
        let lead =
            [Block::Heading(2, self.title.clone()), Block::Note(format!("{}.", self.citation))];
        let link = Block::Link {
            text: format!("The report on {}", self.paper),
            folder: self.paper.clone(),
        };
        lead.into_iter().chain(self.at_a_glance()).chain([link]).collect()
    }

    fn json(&self) -> Value {
        let ruled = |it: &Ruled| {
            json!({
                "id": it.id,
                "section": it.section,
                "ruling": it.ruling.key(),
                "control": it.control,
                "depends_on_machine": it.depends_on_machine,
            })
        };
        json!({
            "id": self.paper,
            "title": self.title,
            "findings": Vec::from_iter(self.headlines.iter().flatten()),
            "result_cells": {
                "judged": self.with_verdict(&[Matches, Differs, Consistent, Better, Worse]),
                "not_comparable": self.with_verdict(&[NotComparable]),
                "not_run": self.with_verdict(&[NotRun]),
            },
            "judged_cells": {
                "agree": self.with_verdict(&[Matches, Consistent]),
                "better": self.with_verdict(&[Better]),
                "worse": self.with_verdict(&[Worse]),
                "differ": self.with_verdict(&[Differs]),
                "both_zero": self.results(|it| it.is_zero),
                "on_other_instances": self.results(|it| it.on_other_instances),
                "depend_on_machine": self.results(is_judged_by_the_clock),
            },
            "counted_apart": BTreeMap::from(Aside::ALL.map(|it| (it, self.apart(it)))),
            "columns": Vec::from_iter(self.columns.iter().map(Column::json)),
            "theorems": Vec::from_iter(self.theorems.iter().map(ruled)),
            "claims": Vec::from_iter(self.claims.iter().map(ruled)),
            "questions": Vec::from_iter(self.questions.iter().map(ruled)),
        })
    }
}

fn bar(noun: &str, parts: &[(Tone, &'static str, usize)]) -> Option<Block> {
    let shares =
        parts.iter().filter(|it| it.2 > 0).map(|&(tone, name, count)| Share { tone, name, count });
    let total = parts.iter().map(|it| it.2).sum();
    (total > 0).then(|| Block::Bar(counted(total, noun), shares.collect()))
}

fn is_judged_by_the_clock(figure: &Counted) -> bool {
    figure.depends_on_machine && figure.verdict < NotComparable
}

/// One row of counts for each work.
fn counts(
    paper_summaries: &[PaperSummary],
    header: &[&str],
    count: impl Fn(&PaperSummary) -> Vec<usize>,
) -> Block {
    let row = |it: &PaperSummary| {
        Vec::from_iter([it.paper.clone()].into_iter().chain(count(it).iter().map(usize::to_string)))
    };
    Block::table(&[&["work"], header].concat(), paper_summaries.iter().map(row))
}

fn cell_blocks(paper_summaries: &[PaperSummary]) -> Vec<Block> {
    let kinds =
        [&[Matches, Consistent][..], &[Better], &[Differs, Worse], &[NotComparable], &[NotRun]];
    vec![
        Block::Heading(2, "Result cells".to_owned()),
        Block::Paragraph(
            "A result cell is a value that the paper's own experiments produced. A single cell's test is weak, so these \
             counts are no measure of what reproduces. Each counts once, under \
             the default reading. A work has none if we lack its tables, and its report says why a cell is \
             not comparable or not run."
                .to_owned(),
        ),
        counts(paper_summaries, &["agree", "ours better", "ours worse or other", "not comparable", "not run"], |it| {
            kinds.map(|kind| it.with_verdict(kind)).into()
        }),
        Block::Paragraph("Some of the judged cells say less than the others:".to_owned()),
        counts(paper_summaries, &["zero against zero", "on other instances", "depend on the machine"], |it| {
            let tests: [fn(&Counted) -> bool; 3] =
                [|it| it.is_zero, |it| it.on_other_instances, is_judged_by_the_clock];
            tests.map(|test| it.results(test)).into()
        }),
        Block::Paragraph("The other published values are shown, and counted apart:".to_owned()),
        counts(paper_summaries, &Aside::ALL.map(Aside::name), |it| Aside::ALL.map(|kind| it.apart(kind)).into()),
    ]
}

fn verdict_blocks(paper_summaries: &[PaperSummary]) -> Vec<Block> {
    let rulings = Ruling::ALL.map(|ruling| ruling.word(Kind::Claim));
    let header =
        [&rulings[..], &["of all these, depend on the machine", "theorems confirmed"]].concat();
    let claims = counts(paper_summaries, &header, |paper| {
        let timed = paper.claims.iter().filter(|claim| claim.depends_on_machine).count();
        let confirmed = paper.theorems.iter().filter(|it| it.ruling == Ruling::Holds).count();
        [&Ruling::ALL.map(|ruling| paper.with_ruling(ruling))[..], &[timed, confirmed]].concat()
    });
    let columns = counts(paper_summaries, &["agree", "differ", "inconclusive"], |paper| {
        Agreement::ALL.map(|agreement| paper.with_agreement(agreement)).into()
    });
    vec![
        Block::Heading(2, "Claims".to_owned()),
        Block::Paragraph(
            "A claim is reproduced if our runs are for it, and the same test does not pass its control. \
             “Not reproduced” speaks of our runs, and the report names what may explain them. A claim is \
             contradicted only if nothing may, or if the paper's own table is against it."
                .to_owned(),
        ),
        claims,
        Block::Heading(2, "Published columns".to_owned()),
        columns,
    ]
}

fn record_blocks(records: &[NewRecord]) -> Vec<Block> {
    let row = |it: &NewRecord| {
        let objective = format!("{:.2}", it.objective);
        vec![
            it.instance.clone(),
            full(it.best_known),
            it.source.clone(),
            objective,
            it.algorithm.clone() + if it.archived { " (archived)" } else { "" },
        ]
    };
    vec![
        Block::Heading(2, "New records".to_owned()),
        match records.is_empty() {
            true => Block::Paragraph("No run beats the best published value.".to_owned()),
            false => Block::table(
                &["instance", "best known", "from", "ours", "by"],
                records.iter().map(row),
            ),
        },
    ]
}

impl Report {
    pub fn of_paper_summaries(paper_summaries: &[PaperSummary]) -> Self {
        let records = Vec::from_iter(paper_summaries.iter().flat_map(|it| it.records.clone()));
        let works = paper_summaries.iter().flat_map(PaperSummary::introduction);
        let blocks =
            works.chain(verdict_blocks(paper_summaries)).chain(cell_blocks(paper_summaries));
        let blocks = blocks.chain(record_blocks(&records)).collect();
        let audit = Audit::sum(paper_summaries.iter().map(|it| &it.audit));
        let summary = json!({
            "papers": Vec::from_iter(paper_summaries.iter().map(PaperSummary::json)),
            "audit": {
                "rerun": audit.rerun,
                "identical": audit.identical,
                "made_here": audit.here,
                "archived": audit.archived,
                "distrusted": audit.distrusted,
            },
            "records": records,
        });
        let mut made_by = Vec::from_iter(paper_summaries.iter().map(|it| &*it.made_by));
        made_by.sort_unstable();
        made_by.dedup();
        let mut opening = Vec::from_iter(audit.warnings().into_iter().map(Block::Warning));
        opening.extend(audit.has_archive().then(|| Block::Paragraph(audit.outcome())));
        opening.push(Block::Paragraph(format!("{}.", made_by.join(". "))));
        Self {
            title: "What reproduces".to_owned(),
            opening,
            summary: Vec::new(),
            sections: vec![Section {
                id: "summary".to_owned(),
                is_complete: true,
                suits_terminal: true,
                blocks,
            }],
            files: vec![("summary.json".to_owned(), format!("{summary:#}\n"))],
            results: Results::default(),
            is_of_paper: false,
        }
    }
}
