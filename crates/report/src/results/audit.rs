//! The runs that were made here, held against their lines in the archive.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use matheur_lab::repeat::Fingerprint;
use matheur_lab::{ArchiveState, Archived, LabError, Plan, Record, Store};

use crate::page::Block;
use crate::page::number::{counted, series};

#[derive(Clone, Default)]
pub(crate) struct Audit {
    /// Absent if the report does not draw on an archive.
    state: Option<ArchiveState>,
    /// Runs that must repeat their lines, and those that did.
    pub(crate) rerun: usize,
    pub(crate) identical: usize,
    /// For each algorithm whose lines cannot be trusted, the first reason.
    pub(crate) distrusted: BTreeMap<String, String>,
    /// The algorithms with a run that was made here and has no line, and those with one that repeated its line.
    run_here: BTreeSet<String>,
    confirmed: BTreeSet<String>,
    /// The algorithms whose lines are shown, though none was rerun.
    unconfirmed: BTreeSet<String>,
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

    /// Holds each run that was made here against its line, and then decides on the other lines.
    pub(super) fn examine(&mut self, plan: &Plan, store: &Store) -> Result<(), LabError> {
        if self.state.is_none() {
            return Ok(());
        }
        let (mut seen, mut shown) = (HashSet::new(), Vec::new());
        for run in plan.runs.iter().filter(|run| seen.insert(&run.key)) {
            match (store.load(&run.key)?, run.archived.as_deref()) {
                (Some(record), Some(archived)) => self.hold(&record, archived),
                (Some(record), None) if record.request.budget.seconds.is_none() => {
                    self.run_here.insert(Archived::name(&record.instance, &record.request));
                }
                (None, Some(archived)) => shown.push(archived),
                _ => {}
            }
        }
        shown.into_iter().for_each(|archived| self.admit(archived));
        Ok(())
    }

    fn hold(&mut self, record: &Record, Archived { algorithm, line }: &Archived) {
        let fingerprint = Fingerprint::of_line(line);
        if !fingerprint.must_repeat || !Fingerprint::of(record).must_repeat {
            return;
        }
        self.rerun += 1;
        let Some(difference) = fingerprint.difference(record) else {
            self.confirmed.insert(algorithm.clone());
            return self.identical += 1;
        };
        let reason = || {
            format!(
                "a rerun on {} with seed {} differs: {difference} in the archive",
                line.instance, line.seed
            )
        };
        self.distrusted.entry(algorithm.clone()).or_insert_with(reason);
    }

    /// Decides on a line that is to be shown, once every rerun has been held against its own.
    fn admit(&mut self, archived: &Archived) {
        let Archived { algorithm, line } = archived;
        let reason = if !archived.is_sealed() {
            format!(
                "the plan's line for {} with seed {} is not as the program wrote it",
                line.instance, line.seed
            )
        } else if !Fingerprint::of_line(line).must_repeat || self.confirmed.contains(algorithm) {
            return;
        } else if self.run_here.contains(algorithm) {
            "none of its runs that were made here has a line, so nothing confirms the others"
                .to_owned()
        } else {
            self.unconfirmed.insert(algorithm.clone());
            return;
        };
        self.distrusted.entry(algorithm.clone()).or_insert(reason);
    }

    /// That of several papers.
    pub(crate) fn sum<'a>(audits: impl Iterator<Item = &'a Self>) -> Self {
        let mut sum = Self::default();
        for audit in audits {
            (sum.rerun, sum.identical) = (sum.rerun + audit.rerun, sum.identical + audit.identical);
            (sum.here, sum.archived) = (sum.here + audit.here, sum.archived + audit.archived);
            sum.distrusted.extend(audit.distrusted.clone());
            sum.unconfirmed.extend(audit.unconfirmed.clone());
            if let Some(ArchiveState { lacking, missing_files, stale, .. }) = &audit.state {
                let state = sum.state.get_or_insert_default();
                state.lacking += lacking;
                state.stale.extend(stale.clone());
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
        let stale = self.state.iter().flat_map(|state| &state.stale);
        let stale =
            stale.map(|cause| format!("Some runs in the archive are not used, because {cause}."));
        self.distrusted.iter().map(sentence).chain(stale)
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
        let unconfirmed: Vec<&String> =
            self.unconfirmed.iter().filter(|name| !self.distrusted.contains_key(*name)).collect();
        if !unconfirmed.is_empty() && missing_files.is_empty() {
            warnings.push(format!(
                "No archived run of {} was redone, so those values rest on the archive alone.",
                series(&unconfirmed)
            ));
        }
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
