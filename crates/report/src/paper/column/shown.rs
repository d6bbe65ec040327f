//! The columns' verdicts as a table, as CSV and as JSON.

use serde_json::{Value, json};

use super::{Agreement, Column};
use crate::page::number::{counted, full};
use crate::page::{self, Block, Entry};

impl Column {
    /// Such as `+0.66%`.
    pub(crate) fn shown_difference(&self) -> String {
        format!("{:+.2}{}", self.difference, self.unit())
    }

    fn unit(&self) -> &'static str {
        if self.is_in_points { " points" } else { "%" }
    }

    fn verdict(&self) -> String {
        let side = match (self.agreement, self.is_better) {
            (Agreement::Differs, Some(true)) => ": ours is better",
            (Agreement::Differs, Some(false)) if self.lacks_effort => {
                ": ours is worse, with less effort"
            }
            (Agreement::Differs, Some(false)) => ": ours is worse",
            (Agreement::Inconclusive, _) if self.failed > 0 => {
                &format!(": our runs gave no value in {}", counted(self.failed, "more row"))
            }
            _ => "",
        };
        format!("{}{side}", self.agreement.name())
    }

    pub(crate) fn json(&self) -> Value {
        json!({
            "id": self.id,
            "difference": self.difference,
            "interval": [self.interval.low, self.interval.high],
            "margin": self.margin,
            "verdict": self.agreement.name(),
        })
    }
}

pub(crate) fn blocks(columns: &[Column]) -> Vec<Block> {
    let row = |column: &Column| {
        let Column { title, rows, both_zero, interval, margin, margin_source, .. } = column;
        let zeros =
            if *both_zero > 0 { format!(" and {both_zero} of zeros") } else { String::new() };
        let texts = [
            title.clone(),
            format!("{rows}{zeros}"),
            column.shown_difference(),
            format!("{:+.3} to {:+.3}", interval.low, interval.high),
            format!("{margin:.3}, {margin_source}"),
        ];
        let verdict = Entry { tone: Some(column.agreement.tone()), ..column.verdict().into() };
        Vec::from_iter(texts.map(Entry::from).into_iter().chain([verdict]))
    };
    if columns.is_empty() {
        return Vec::new();
    }
    let header = ["column", "rows", "ours less published", "95% interval", "margin", "verdict"];
    vec![
        Block::Heading(2, "Columns".to_owned()),
        Block::Paragraph(
            "Each published column has one paired test over its rows. It agrees if the interval lies within the \
             margin, and differs if it lies outside. Rows in which both values are zero are left out."
                .to_owned(),
        ),
        Block::table(&header, columns.iter().map(row)),
    ]
}

pub(crate) fn csv(columns: &[Column]) -> String {
    let row = |column: &Column| {
        let Column { id, rows, both_zero, difference, interval, margin, margin_source, .. } =
            column;
        let mut row = vec![id.clone(), rows.to_string(), both_zero.to_string()];
        row.extend([*difference, interval.low, interval.high, *margin].map(full));
        row.extend(
            [column.unit().trim(), margin_source, column.agreement.name()].map(str::to_owned),
        );
        row
    };
    let header = [
        "column",
        "rows",
        "both_zero",
        "difference",
        "low",
        "high",
        "margin",
        "unit",
        "margin_source",
        "verdict",
    ];
    page::csv(header, columns.iter().map(row))
}
