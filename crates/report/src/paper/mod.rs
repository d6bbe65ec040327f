//! The report on a published work: its tables beside ours, and its claims judged.

mod cell;
mod census;
mod claim;
mod claim_verdicts;
mod column;
mod convergence;
mod declaration;
mod figure;
#[cfg(test)]
mod fixture;
mod grid;
mod headline;
mod labels;
mod observation;
mod paper_summary;
mod published;
mod quantity;
mod reading;
mod records;
mod rivals;
mod ruling;
mod sample;
mod section;
mod table;
mod tidy;
mod validation;
mod work;

use std::collections::BTreeSet;

use matheur_lab::{LabError, Plan, Store};

use census::Census;
use claim::Claim;
use column::Tested;
use declaration::Declaration;
pub use declaration::Tuning;
use grid::Grid;
use headline::{TableVerdicts, Verdicts};
use labels::DEFAULT;
use observation::{Observation, observe, under};
pub use paper_summary::PaperSummary;
use ruling::Finding;
pub use work::Paper;

use crate::page::Block;
use crate::results::tally;
use crate::{Report, Results, Section, plot};

impl Report {
    pub fn of_paper(
        paper: &Paper,
        plan: &Plan,
        store: &Store,
    ) -> Result<(Self, PaperSummary), LabError> {
        let results = Results::stored(plan, store)?;
        let all = observe(&results, &plan.profile);
        let default = under(DEFAULT, &all);
        let source = Source { paper, profile: &plan.profile, results: &results };
        let (mut sections, mut files, mut verdicts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut census, mut by_table) = (Census::default(), Verdicts::new());
        let (mut tested, mut columns) = (Tested::default(), Vec::new());
        for exhibit in &paper.declaration.exhibits {
            let observations = if paper.shows_readings(exhibit) { &all } else { &default };
            let grid =
                |name| Grid::new(exhibit, name, &paper.declaration.quantities[name], observations);
            let grids: Vec<Grid> =
                exhibit.quantities.iter().map(String::as_str).map(grid).collect();
            sections.push(source.section(exhibit, &grids, observations)?);
            files
                .push((format!("{}.csv", exhibit.id), tidy::cells(exhibit, &grids, &plan.profile)));
            for grid in grids.iter().filter(|_| !paper.shows_readings(exhibit)) {
                columns.extend(tested.columns(exhibit, grid, &default));
            }
            let (mut own, mut apart) = (Vec::new(), Vec::new());
            let mut worse_with_less_effort = 0;
            for grid in &grids {
                for cell in
                    grid.cells().filter(|it| it.published.is_some() && !it.sample.has_other_reading)
                {
                    census.add(grid.quantity, cell);
                    match census::aside(grid.quantity, cell) {
                        Some(kind) => apart.push((kind.name(), cell.verdict)),
                        None => {
                            own.push(cell.verdict);
                            worse_with_less_effort += usize::from(cell.is_worse_with_less_effort());
                        }
                    }
                }
            }
            if !own.is_empty() || !apart.is_empty() {
                let kinds = tally(apart.iter().map(|it| it.0));
                verdicts.push(vec![exhibit.title.clone(), tally(own.iter()), kinds]);
            }
            if own.is_empty() {
                own.extend(apart.iter().map(|it| it.1));
            }
            by_table.insert(&exhibit.id, TableVerdicts { cells: own, worse_with_less_effort });
        }
        for blocks in plot::pictures(&results.pictures)? {
            let id = format!("solution{}", sections.len());
            sections.push(Section { id, is_complete: true, suits_terminal: false, blocks });
        }
        let Declaration { claims, theorems, questions, open_points, headlines, .. } =
            &paper.declaration;
        let [claims, theorems, questions] =
            [claims, theorems, questions].map(|list| source.findings(list, &all));
        files.push(("claims.csv".to_owned(), tidy::claims(&claims, &plan.profile)));
        files.push(("questions.csv".to_owned(), tidy::claims(&questions, &plan.profile)));
        // An exhibit may have taken either name.
        for (name, text, is_empty) in [
            ("theorems.csv", tidy::claims(&theorems, &plan.profile), theorems.is_empty()),
            ("columns.csv", column::csv(&columns), columns.is_empty()),
        ] {
            if !is_empty && files.iter().all(|(taken, _)| taken != name) {
                files.push((name.to_owned(), text));
            }
        }

        let judged = Vec::from_iter(claims.iter().chain(&theorems).chain(&questions));
        let paper_summary = PaperSummary {
            paper: paper.id().to_owned(),
            title: paper.title().to_owned(),
            citation: paper.citation().to_owned(),
            headlines: headlines
                .iter()
                .map(|it| it.sentence(&judged, &columns, &by_table))
                .collect(),
            made_by: format!("Profile {}, made by {}", plan.profile, results.origin),
            audit: results.audit.clone(),
            figures: census.figures(),
            claims: claims.iter().map(Into::into).collect(),
            theorems: theorems.iter().map(Into::into).collect(),
            columns: columns.clone(),
            questions: questions.iter().map(Into::into).collect(),
            records: records::records(
                &results,
                &Vec::from_iter(paper.declaration.quantities.values()),
            ),
        };
        let mut summary = vec![Block::Heading(2, "Findings".to_owned())];
        summary.extend(paper_summary.at_a_glance());
        summary.extend(paper.declaration.note.clone().map(Block::Paragraph));
        summary.extend(column::blocks(&columns));
        summary.extend(source.list("Claims", &claims));
        summary.extend(source.list("Theorems, which check our code", &theorems));
        summary.extend(source.list("Our own questions", &questions));
        summary.extend(reading::describe(open_points, &all));
        if !verdicts.is_empty() {
            summary.extend([
                Block::Heading(2, "Cells".to_owned()),
                Block::table(&["table or figure", "result cells", "counted apart"], verdicts),
            ]);
        }
        summary.extend(results.overview());
        summary.extend(results.run_warnings().into_iter().map(Block::Warning));
        let report = Self {
            is_of_paper: true,
            title: paper.title().to_owned(),
            opening: source.opening(),
            summary,
            sections,
            files,
            results,
        };
        Ok((report, paper_summary))
    }
}

struct Source<'a> {
    paper: &'a Paper,
    profile: &'a str,
    results: &'a Results,
}

impl<'a> Source<'a> {
    fn opening(&self) -> Vec<Block> {
        let audit = &self.results.audit;
        let mut blocks = Vec::from_iter(audit.warnings().into_iter().map(Block::Warning));
        blocks.push(Block::Paragraph(format!(
            "{}. Profile {}, made by {}. A cell shows our value, a slash, the published value, and then the verdict.",
            self.paper.citation(),
            self.profile,
            self.results.origin
        )));
        blocks.extend(audit.has_archive().then(|| Block::Paragraph(audit.outcome())));
        let missing: BTreeSet<&str> =
            self.results.instances.iter().filter_map(|it| it.missing_file.as_deref()).collect();
        if !missing.is_empty() {
            blocks.push(Block::Warning(format!(
                "Small generated stand-ins replace these public files, and their cells are not comparable: {}. To get the \
                 real values, run matheur fetch, or put the files at these paths in a folder and name it in MATHEUR_MIRROR.",
                Vec::from_iter(missing).join(", ")
            )));
        }
        blocks
    }

    fn findings(&self, claims: &'a [Claim], all: &[Observation]) -> Vec<Finding<'a>> {
        claims.iter().map(|claim| Finding::new(claim, &self.paper.declaration, all)).collect()
    }

    fn list(&self, title: &str, findings: &[Finding]) -> Vec<Block> {
        let quantities = &self.paper.declaration.quantities;
        let heading = (!findings.is_empty()).then(|| Block::Heading(2, title.to_owned()));
        let each = findings
            .iter()
            .flat_map(|it| claim_verdicts::blocks(it, &quantities[&it.claim.quantity].label));
        heading.into_iter().chain(each).collect()
    }
}
