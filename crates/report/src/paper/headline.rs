//! A work's findings in plain sentences. Each is shown only if the runs of the report bear it out.

use std::collections::BTreeMap;

use matheur_core::UnknownName;
use serde::Deserialize;

use super::cell::Verdict;
use super::column::{Agreement, Column};
use super::labels::fits;
use super::ruling::{Finding, Ruling};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Headline {
    /// It may have `{judged}`, `{agree}`, `{better}` and `{worse}`, which count the result cells of `tables`.
    text: String,
    #[serde(default)]
    tables: Vec<String>,
    /// The claims and questions that it rests on, by the verdict that each must have.
    #[serde(default)]
    holds: Vec<String>,
    #[serde(default)]
    not_reproduced: Vec<String>,
    #[serde(default)]
    does_not_hold: Vec<String>,
    #[serde(default)]
    undecided: Vec<String>,
    /// The same for columns. The text may have a column's id in braces, for its difference.
    #[serde(default)]
    agrees: Vec<String>,
    #[serde(default)]
    differs: Vec<String>,
}

/// The verdicts of each table's result cells, or of its other values if it has none, by its id.
pub(super) type Verdicts<'a> = BTreeMap<&'a str, TableVerdicts>;

pub(super) struct TableVerdicts {
    pub(super) cells: Vec<Verdict>,
    /// The cells that are not judged, since ours are worse but had less effort.
    pub(super) worse_with_less_effort: usize,
}

impl Headline {
    /// Fails unless all that it names is among these ids.
    pub(super) fn validate(&self, claims: &[&str], tables: &[&str]) -> Result<(), UnknownName> {
        let (claims, tables) = (|| claims.iter().copied(), || tables.iter().copied());
        if let Some((id, _)) = self.premises().find(|it| !claims().any(|id| id == it.0)) {
            return Err(UnknownName::new("claim", id, claims()));
        }
        let unknown = self.tables.iter().find(|&it| !tables().any(|id| id == it));
        unknown.map_or(Ok(()), |id| Err(UnknownName::new("exhibit", id, tables())))
    }

    /// Its text with the counts, if every verdict that it names is as it says, and its tables have verdicts.
    pub(super) fn sentence(
        &self,
        findings: &[&Finding],
        columns: &[Column],
        verdicts: &Verdicts,
    ) -> Option<String> {
        let is_met = |(id, ruling): (&str, Ruling)| {
            findings.iter().any(|it| {
                it.claim.id == id
                    && it.ruling == ruling
                    && (it.default.basis.finished > 0 || ruling == Ruling::DoesNotHold)
            })
        };
        let all_are = |patterns: &[String], agreement: Agreement| {
            patterns.iter().all(|pattern| {
                let mut named =
                    columns.iter().filter(|column| fits(&column.id, pattern)).peekable();
                named.peek().is_some() && named.all(|column| column.agreement == agreement)
            })
        };
        let is_shown = self.premises().all(is_met)
            && all_are(&self.agrees, Agreement::Agrees)
            && all_are(&self.differs, Agreement::Differs);
        let fill = |text: String, column: &Column| {
            text.replace(&format!("{{{}}}", column.id), &column.shown_difference())
        };
        Some(columns.iter().fold(self.with_counts(verdicts).filter(|_| is_shown)?, fill))
    }

    fn with_counts(&self, verdicts: &Verdicts) -> Option<String> {
        let tables = || self.tables.iter().filter_map(|id| verdicts.get(id.as_str()));
        let cells = || tables().flat_map(|table| &table.cells);
        let count = |kinds: &[Verdict]| cells().filter(|it| kinds.contains(it)).count();
        let agree = count(&[Verdict::Matches, Verdict::Consistent]);
        let (better, worse) =
            (count(&[Verdict::Better]), count(&[Verdict::Worse, Verdict::Differs]));
        let judged = agree + better + worse;
        let counts =
            [("{judged}", judged), ("{agree}", agree), ("{better}", better), ("{worse}", worse)];
        let fill =
            |text: String, (name, count): (&str, usize)| text.replace(name, &count.to_string());
        let mut text = counts.into_iter().fold(self.text.clone(), fill);
        // Being better counts at any effort, so a count of the worse ones must not hide these.
        let excused: usize = tables().map(|table| table.worse_with_less_effort).sum();
        if excused > 0 {
            text += &format!(
                " Ours are also worse on {excused} more, which are not judged, since we gave them less effort than the paper did."
            );
        }
        (self.tables.is_empty() || judged > 0).then_some(text)
    }

    fn premises(&self) -> impl Iterator<Item = (&str, Ruling)> {
        let kinds = [
            (&self.holds, Ruling::Holds),
            (&self.not_reproduced, Ruling::NotReproduced),
            (&self.does_not_hold, Ruling::DoesNotHold),
            (&self.undecided, Ruling::Undecided),
        ];
        kinds.into_iter().flat_map(|(ids, ruling)| ids.iter().map(move |it| (it.as_str(), ruling)))
    }
}

#[cfg(test)]
mod tests {
    use matheur_text::TomlFile;

    use super::*;

    fn sentence(keys: &str) -> Option<String> {
        use Verdict::{Better, Consistent, Matches, NotRun};
        let verdicts = [
            ("a", vec![Consistent, Better, NotRun]),
            ("b", vec![Matches]),
            ("c", vec![NotRun]),
            ("d", vec![Better]),
        ];
        let verdicts = verdicts.map(|(id, cells)| {
            (id, TableVerdicts { cells, worse_with_less_effort: if id == "d" { 3 } else { 0 } })
        });
        let text = format!("text = '{{agree}} of {{judged}}'\n{keys}");
        TomlFile::new("", &text).parse::<Headline>().unwrap().sentence(&[], &[], &verdicts.into())
    }

    #[test]
    fn a_finding_counts_its_tables_and_needs_its_runs() {
        assert_eq!(sentence("tables = ['a', 'b']").as_deref(), Some("2 of 3"));
        assert_eq!(sentence("tables = ['c']"), None);
        assert!(sentence("tables = ['d']").unwrap().contains("also worse on 3 more"));
        assert_eq!(sentence("tables = ['a']\nholds = ['x']"), None);
        assert_eq!(sentence("tables = ['a']\nagrees = ['a/*']"), None);
    }
}
