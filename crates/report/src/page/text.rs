//! Plain text for the terminal, and Markdown.

use tabled::builder::Builder;
use tabled::settings::Style;

use super::{Block, Entry, shares_in_words};

/// A plain table for the terminal.
pub fn text_table(header: &[impl AsRef<str>], rows: &[Vec<String>]) -> String {
    let rows = rows.iter().map(|row| row.iter().map(|it| tame(it)).collect());
    let table =
        build(header.iter().map(|it| tame(it.as_ref())), rows).with(Style::psql()).to_string();
    table.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

pub(crate) fn terminal(blocks: &[Block]) -> String {
    join(blocks.iter().map(|block| match block {
        Block::Heading(depth, text) => {
            format!(
                "{}\n{}",
                tame(text),
                if *depth == 1 { "=" } else { "-" }.repeat(text.chars().count())
            )
        }
        Block::Verdict(text) | Block::Paragraph(text) | Block::Note(text) | Block::Setup(text) => {
            tame(text)
        }
        Block::ClaimVerdict(_, text) => format!("* {}", tame(text)),
        Block::Bullets(items) => bullets(items, tame),
        Block::Bar(whole, shares) => tame(&shares_in_words(whole, shares)),
        Block::Link { folder, .. } => format!("Its report is in {}/report.html.", tame(folder)),
        Block::Warning(text) => format!("Warning: {}", tame(text)),
        Block::Table { header, rows, .. } => text_table(
            header,
            &Vec::from_iter(rows.iter().map(|row| row.iter().map(|it| it.text.clone()).collect())),
        ),
        Block::List(items) => list(items, tame, |lead| format!("* {lead}"), "\n    "),
        Block::Image { file, .. } => format!("The figure is in {file}."),
    }))
}

pub(crate) fn markdown(blocks: &[&Block]) -> String {
    let entry = |it: &Entry| {
        if it.is_bold {
            format!("**{}**", markdown_text(&it.text))
        } else {
            markdown_text(&it.text)
        }
    };
    join(blocks.iter().map(|block| match block {
        Block::Heading(depth, text) => format!("{} {}", "#".repeat(*depth), markdown_text(text)),
        Block::Verdict(text) | Block::ClaimVerdict(_, text) => {
            format!("**{}**", markdown_text(text))
        }
        Block::Bullets(items) => bullets(items, markdown_text),
        Block::Bar(whole, shares) => markdown_text(&shares_in_words(whole, shares)),
        Block::Link { text, folder } => format!("[{}]({folder}/report.md)", markdown_text(text)),
        Block::Warning(text) => format!("> Warning: {}", markdown_text(text)),
        Block::Paragraph(text) | Block::Note(text) | Block::Setup(text) => markdown_text(text),
        Block::Table { header, rows, .. } => {
            let rows = rows.iter().map(|row| row.iter().map(entry).collect());
            build(header.iter().map(|it| markdown_text(it)), rows)
                .with(Style::markdown())
                .to_string()
        }
        Block::List(items) => list(items, markdown_text, |lead| format!("- **{lead}**"), "\n  - "),
        Block::Image { file, description, .. } => {
            format!("![{}]({file})", markdown_text(description))
        }
    }))
}

fn join(blocks: impl Iterator<Item = String>) -> String {
    blocks.collect::<Vec<_>>().join("\n\n") + "\n"
}

fn build(
    header: impl Iterator<Item = String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> tabled::Table {
    std::iter::once(header.collect()).chain(rows).collect::<Builder>().build()
}

fn bullets(items: &[String], text: fn(&str) -> String) -> String {
    Vec::from_iter(items.iter().map(|it| format!("- {}", text(it)))).join("\n")
}

fn list(
    items: &[(String, Vec<String>)],
    text: fn(&str) -> String,
    lead: fn(&str) -> String,
    indent: &str,
) -> String {
    let item = |(first, lines): &(String, Vec<String>)| {
        lines.iter().fold(lead(&text(first)), |item, line| item + indent + &text(line))
    };
    items.iter().map(item).collect::<Vec<_>>().join("\n")
}

/// Without control characters, which steer terminals and are illegal in XML.
pub(crate) fn tame(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in tame(text).chars() {
        if "\\`*_[]<>|&$~#".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let table = Block::table(&["a|b"], [vec!["<b>\n*x*".to_owned()]]);
        assert_eq!(markdown(&[&table]), "| a\\|b        |\n|-------------|\n| \\<b\\> \\*x\\* |\n");
        assert_eq!(terminal(&[Block::Paragraph("a\x1b[2Jb".into())]), "a [2Jb\n");
    }
}
