//! A claim as a reader sees it: the sentence with its verdict, a small table, and what it depends on.

use super::claim::{ClaimVerdict, Figures, Judgement};
use super::labels::DEFAULT;
use super::reading::Finding;
use crate::page::{Block, Entry};

/// `label` names the claim's quantity.
pub(super) fn blocks(finding: &Finding, label: &str) -> Vec<Block> {
    let mut blocks = vec![Block::ClaimVerdict(finding.claim_verdict.tone(), sentence(finding))];
    let mut notes = Vec::from_iter(finding.doubt.clone());
    match table(finding, label) {
        Some(table) => blocks.push(table),
        None => notes.push(finding.default.test.clone()),
    }
    let basis = &finding.default.basis;
    notes.extend(match (basis.finished, basis.archived) {
        (_, 0) => None,
        (1, _) => Some("Its run comes from the archive.".to_owned()),
        (runs, 1) => Some(format!("Of its {runs} runs, one comes from the archive.")),
        (runs, archived) if runs == archived => {
            Some(format!("All its {runs} runs come from the archive."))
        }
        (runs, archived) => Some(format!("Of its {runs} runs, {archived} come from the archive.")),
    });
    blocks.extend((!notes.is_empty()).then(|| Block::Note(notes.join(" "))));
    blocks
}

fn sentence(Finding { claim, claim_verdict, depends_on_machine, .. }: &Finding) -> String {
    let section = claim.section.as_ref().map(|it| {
        let noun = match it.contains([' ', ',']) {
            _ if it.chars().take(2).all(char::is_alphabetic) => "",
            true => "sections ",
            false => "section ",
        };
        format!(" ({noun}{it})")
    });
    let machine = if *depends_on_machine { ", and depends on the machine" } else { "" };
    format!("{}{}: {claim_verdict}{machine}", claim.statement, section.unwrap_or_default())
}

/// A row for each reading, and one for the paper's table. There is none without figures.
fn table(Finding { default, others, doubt, .. }: &Finding, label: &str) -> Option<Block> {
    let mut columns: Vec<&String> = Vec::new();
    let ours = || [default].into_iter().chain(others.iter().map(|it| &it.1));
    for (name, _) in ours().flat_map(|it| &it.figures) {
        columns.extend(Some(name).filter(|it| !columns.contains(it)));
    }
    let has_bearings = !others.is_empty() || doubt.is_some();
    let row = |name: String, figures: &Figures, judgement: Option<&Judgement>| {
        let figure =
            |column: &&String| figures.iter().find(|it| it.0 == **column).map(|it| it.1.clone());
        let texts =
            [name].into_iter().chain(columns.iter().map(|it| figure(it).unwrap_or_default()));
        let mut row = Vec::from_iter(texts.map(Entry::from));
        row.push(judgement.map(|it| it.test.clone()).unwrap_or_default().into());
        row.extend(has_bearings.then(|| judgement.map(bearing).unwrap_or_default()));
        row
    };
    let name = if others.is_empty() { "ours".to_owned() } else { format!("ours, {DEFAULT}") };
    let mut rows = vec![row(name, &default.figures, Some(default))];
    rows.extend(others.iter().map(|(reading, it)| {
        let remark = if reading.plausible { "" } else { " (not the paper's)" };
        row(format!("ours, {}{remark}", reading.id), &it.figures, Some(it))
    }));
    if !default.published.is_empty() {
        rows.push(row("the paper".to_owned(), &default.published, None));
    }
    let names = [label].into_iter().chain(columns.iter().map(|it| it.as_str())).chain(["test"]);
    let header = Vec::from_iter(names.chain(has_bearings.then_some("these runs are")));
    (!columns.is_empty()).then(|| Block::table(&header, rows))
}

/// What one reading's runs say, in words that do not pass for the verdict.
fn bearing(judgement: &Judgement) -> Entry {
    let text = match judgement.claim_verdict {
        ClaimVerdict::Holds => "for the claim",
        ClaimVerdict::DoesNotHold => "against the claim",
        ClaimVerdict::Undecided => "neither for nor against",
    };
    Entry { tone: Some(judgement.claim_verdict.tone()), ..text.to_owned().into() }
}
