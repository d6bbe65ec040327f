//! A claim as a reader sees it: the sentence with its verdict, a small table, and what it depends on.

use super::claim::{Bearing, Judgement, Kind};
use super::labels::DEFAULT;
use super::ruling::{Finding, Ruling};
use crate::page::{Block, Entry};

/// `label` names the claim's quantity.
pub(super) fn blocks(finding: &Finding, label: &str) -> Vec<Block> {
    let Finding { claim, ruling, default, doubt, .. } = finding;
    let mut blocks = vec![Block::ClaimVerdict(ruling.tone(), sentence(finding))];
    blocks.extend(
        claim.quote.as_ref().map(|quote| Block::Note(format!("The paper says: “{quote}”"))),
    );
    let mut notes = Vec::from_iter(doubt.clone());
    match table(finding, label) {
        Some(table) => blocks.push(table),
        None => notes.push(default.test.clone()),
    }
    if claim.kind == Kind::Claim && claim.control.is_none() {
        notes.push("It has no control.".to_owned());
    }
    notes.extend(match (default.basis.finished, default.basis.archived) {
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

fn sentence(finding: &Finding) -> String {
    let Finding { claim, ruling, depends_on_machine, is_on_our_instances, .. } = finding;
    let section = claim.section.as_ref().map(|it| {
        let noun = match it.contains([' ', ',']) {
            _ if it.chars().take(2).all(char::is_alphabetic) => "",
            true => "sections ",
            false => "section ",
        };
        format!(" ({noun}{it})")
    });
    let is_of_runs = matches!(ruling, Ruling::Holds | Ruling::NotReproduced);
    let is_qualified = is_of_runs && *is_on_our_instances && claim.kind == Kind::Claim;
    let instances = if is_qualified { " on our instances" } else { "" };
    let machine = if *depends_on_machine { ", and depends on the machine" } else { "" };
    let (section, verdict) = (section.unwrap_or_default(), ruling.word(claim.kind));
    format!("{}{section}: {verdict}{instances}{machine}", claim.statement)
}

/// A row for each reading, for the control, and for the paper's table. There is none without figures.
fn table(
    Finding { claim, default, control, table, others, .. }: &Finding,
    label: &str,
) -> Option<Block> {
    let own = if others.is_empty() { "ours".to_owned() } else { format!("ours, {DEFAULT}") };
    let mut tests: Vec<(String, &Judgement)> = vec![(own, default)];
    tests.extend(others.iter().map(|(reading, judgement)| {
        let remark = if reading.plausible { "" } else { " (not the paper's)" };
        (format!("ours, {}{remark}", reading.id), judgement)
    }));
    tests.extend(table.iter().map(|judgement| ("the paper's whole table".to_owned(), judgement)));
    // The control's own levels are named in its test, so that they do not widen the table.
    let mut columns: Vec<&String> = Vec::new();
    for (name, _) in tests.iter().flat_map(|(_, judgement)| &judgement.figures) {
        columns.extend(Some(name).filter(|it| !columns.contains(it)));
    }
    let control = claim.control.as_ref().zip(control.as_ref());
    tests.extend(
        control.map(|(control, judgement)| (format!("control: {}", control.name), judgement)),
    );

    let row = |(name, judgement): &(String, &Judgement)| {
        let figure = |column: &&String| {
            let found = judgement.figures.iter().find(|(name, _)| name == *column);
            found.map(|(_, figure)| figure.clone()).unwrap_or_default()
        };
        let texts = [name.clone()].into_iter().chain(columns.iter().map(figure));
        let mut row = Vec::from_iter(texts.chain([judgement.test.clone()]).map(Entry::from));
        row.push(bearing(judgement.bearing, name.starts_with("control: ")));
        row
    };
    let names = [label].into_iter().chain(columns.iter().map(|it| it.as_str()));
    let header = Vec::from_iter(names.chain(["test", "outcome"]));
    (!columns.is_empty()).then(|| Block::table(&header, tests.iter().map(row)))
}

/// What one test says, in words that do not pass for the verdict.
fn bearing(bearing: Bearing, is_control: bool) -> Entry {
    match bearing {
        Bearing::For if is_control => "passes".to_owned().into(),
        Bearing::Against | Bearing::Neither if is_control => "does not pass".to_owned().into(),
        _ => Entry { tone: Some(bearing.tone()), ..bearing.name().to_owned().into() },
    }
}
