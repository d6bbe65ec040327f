//! The runs that were made here, held against their lines in the archive.

use std::collections::{BTreeMap, BTreeSet};

use matheur_lab::{ArchiveState, Archived, Record};

use crate::page::Block;
use crate::page::number::counted;

#[derive(Clone, Default)]
pub(crate) struct Audit {
    /// Absent if the report does not draw on an archive.
    state: Option<ArchiveState>,
    /// Runs that must repeat their lines, and those that did.
    pub(crate) rerun: usize,
    pub(crate) identical: usize,
    /// For each algorithm whose lines cannot be trusted, the first reason.
    pub(crate) distrusted: BTreeMap<String, String>,
    /// The runs that are shown: those made here, and those from the archive.
    pub(crate) here: usize,
    pub(crate) archived: usize,
    /// The ids of the machines that made the latter.
    pub(super) machines: BTreeSet<String>,
}

impl Audit {
    pub(super) fn new(state: Option<&ArchiveState>) -> Self {
        let distrusted = state.map(|it| it.faults.clone()).unwrap_or_default();
        Self { state: state.cloned(), distrusted, ..Self::default() }
    }

    pub(super) fn hold(&mut self, record: &Record, Archived { algorithm, line }: &Archived) {
        if !line.is_repeatable() {
            return;
        }
        self.rerun += 1;
        let Some(difference) = line.difference(record) else { return self.identical += 1 };
        let reason = || {
            format!("a rerun on {} with seed {} differs: {difference}", line.instance, line.seed)
        };
        self.distrusted.entry(algorithm.clone()).or_insert_with(reason);
    }

    /// That of several papers.
    pub(crate) fn sum<'a>(audits: impl Iterator<Item = &'a Self>) -> Self {
        let mut sum = Self::default();
        for audit in audits {
            (sum.rerun, sum.identical) = (sum.rerun + audit.rerun, sum.identical + audit.identical);
            (sum.here, sum.archived) = (sum.here + audit.here, sum.archived + audit.archived);
            sum.distrusted.extend(audit.distrusted.clone());
            if let Some(ArchiveState { lacking, missing_files, .. }) = &audit.state {
                let state = sum.state.get_or_insert_default();
                state.lacking += lacking;
                state.missing_files.extend(missing_files.clone());
            }
        }
        sum
    }

    pub(crate) fn has_archive(&self) -> bool {
        self.state.is_some()
    }

    /// A sentence for each algorithm that the archive and this program disagree on.
    pub(crate) fn dissent(&self) -> impl Iterator<Item = String> {
        let sentence =
            |(name, reason)| format!("No archived run of {name} is used, because {reason}.");
        self.distrusted.iter().map(sentence)
    }

    /// Where the runs come from, in a sentence or two.
    pub(crate) fn outcome(&self) -> String {
        let shown =
            format!("{} made here, and {} come from the archive.", were(self.here), self.archived);
        match self.rerun {
            0 => format!("{shown} No archived run was redone."),
            rerun => format!(
                "{shown} {} redone, of which {} {} identical to the archive.",
                were(rerun),
                self.identical,
                if self.identical == 1 { "is" } else { "are" }
            ),
        }
    }

    /// What is wrong or missing, which a reader must know first.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.dissent());
        let Some(ArchiveState { lacking, missing_files, .. }) = &self.state else {
            return warnings;
        };
        if let Some(first) = missing_files.first() {
            warnings.push(format!(
                "Nothing could be rerun on {}, such as {first}, so those values rest on the archive alone. Run \
                 matheur fetch, or put the files in a folder and name it in MATHEUR_MIRROR.",
                counted(missing_files.len(), "missing public file")
            ));
        }
        if *lacking > 0 {
            warnings.push(format!(
                "The archive is not complete: it lacks {} of the full profile. matheur archive adds them.",
                counted(*lacking, "run")
            ));
        }
        warnings
    }

    pub(crate) fn makers(&self) -> Option<Block> {
        let known = &self.state.as_ref()?.machines;
        let descriptions = self.machines.iter().map(|it| known.get(it).map_or("", String::as_str));
        (self.archived > 0).then(|| {
            Block::Paragraph(format!(
                "The archived runs were made by {}. Their seconds are CPU seconds, unless they had a time limit.",
                makers(descriptions)
            ))
        })
    }
}

/// Descriptions that differ only in their build are said once, with the number of builds.
fn makers<'a>(descriptions: impl Iterator<Item = &'a str>) -> String {
    let mut builds: BTreeMap<(&str, &str), BTreeSet<&str>> = BTreeMap::new();
    for description in descriptions {
        let (program, rest) = description.split_once(" (").unwrap_or(("an unknown build", ""));
        let (build, machine) = rest.split_once(')').unwrap_or_default();
        builds.entry((program, machine)).or_default().insert(build);
    }
    let maker = |((program, machine), builds): ((&str, &str), BTreeSet<&str>)| match builds.first()
    {
        Some(&"") | None => program.to_owned(),
        Some(build) if builds.len() == 1 => format!("{program} ({build}){machine}"),
        Some(_) => format!("{} builds of {program}{machine}", builds.len()),
    };
    Vec::from_iter(builds.into_iter().map(maker)).join(", and by ")
}

fn were(runs: usize) -> String {
    format!("{} {}", counted(runs, "run"), if runs == 1 { "was" } else { "were" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn builds_on_one_kind_of_machine_are_counted() {
        let descriptions = [
            "matheur 1 (build a), on Arm (linux)",
            "matheur 1 (build b), on Arm (linux)",
            "matheur 1 (build b), on Xeon (linux)",
            "",
        ];
        assert_eq!(
            makers(descriptions.into_iter()),
            "an unknown build, and by 2 builds of matheur 1, on Arm (linux), and by matheur 1 (build b), on Xeon (linux)"
        );
    }
}
