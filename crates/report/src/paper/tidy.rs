//! CSV files with one row for each cell or claim.

use super::census::aside;
use super::claim::{Judgement, in_a_line};
use super::declaration::Exhibit;
use super::grid::Grid;
use super::quantity::Aside;
use super::ruling::Finding;

use crate::page::{self, number};

pub(crate) fn cells(exhibit: &Exhibit, grids: &[Grid], profile: &str) -> String {
    let factors = exhibit.rows.iter().chain(&exhibit.across).map(String::as_str);
    let fields = [
        "quantity",
        "ours",
        "low",
        "high",
        "repetitions",
        "published",
        "verdict",
        "reason",
        "profile",
        "on_other_instances",
        "depends_on_machine",
        "counted_apart",
        "runs_here",
        "runs_archived",
    ];
    let mut rows = Vec::new();
    for grid in grids {
        for (key, cells) in &grid.rows {
            for (column, cell) in grid.columns.iter().zip(cells) {
                let mut row = key.clone();
                row.extend(exhibit.across.as_ref().map(|_| column.clone()));
                row.extend([
                    grid.name.to_owned(),
                    number(cell.ours),
                    number(cell.interval.map(|it| it.low)),
                    number(cell.interval.map(|it| it.high)),
                    cell.sample.values.len().to_string(),
                    number(cell.published),
                    cell.verdict.to_string(),
                    cell.reason.clone().unwrap_or_default(),
                    profile.to_owned(),
                    grid.quantity.other_instances.is_some().to_string(),
                    cell.sample.depends_on_machine.to_string(),
                    aside(grid.quantity, cell).map_or("", Aside::name).to_owned(),
                    cell.sample.made_here().to_string(),
                    cell.sample.archived.to_string(),
                ]);
                rows.push(row);
            }
        }
    }
    page::csv(factors.chain(fields), rows)
}

pub(crate) fn claims(findings: &[Finding], profile: &str) -> String {
    let row = |it: &Finding| {
        let others =
            it.others.iter().map(|(reading, it)| format!("{}: {}", reading.id, it.bearing.name()));
        vec![
            it.claim.id.clone(),
            it.claim.statement.clone(),
            it.ruling.key().to_owned(),
            it.default.evidence(),
            it.table.as_ref().map(|table| in_a_line(&table.figures)).unwrap_or_default(),
            profile.to_owned(),
            it.claim.section.clone().unwrap_or_default(),
            it.doubt.clone().unwrap_or_default(),
            Vec::from_iter(others).join("; "),
            it.depends_on_machine.to_string(),
            it.default.basis.made_here().to_string(),
            it.default.basis.archived.to_string(),
            it.claim.control.as_ref().map(|control| control.name.clone()).unwrap_or_default(),
            it.control.as_ref().map(Judgement::evidence).unwrap_or_default(),
        ]
    };
    let header = [
        "claim",
        "statement",
        "verdict",
        "ours",
        "published",
        "profile",
        "section",
        "doubt",
        "other_readings",
        "depends_on_machine",
        "runs_here",
        "runs_archived",
        "control",
        "control_test",
    ];
    page::csv(header, findings.iter().map(row))
}

fn number(value: Option<f64>) -> String {
    value.map(number::full).unwrap_or_default()
}
