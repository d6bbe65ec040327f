//! How the runs ended, with the failures in plain sight.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use matheur_core::Stop;

use super::{Results, Run};
use crate::page::number::{counted, series};
use crate::page::{Block, Entry};

/// At most this many kinds of failure are listed; `runs.csv` has every run.
const FAILURES_SHOWN: usize = 40;

impl Results {
    /// The section on the runs themselves.
    pub(crate) fn overview(&self) -> Vec<Block> {
        let planned: usize = self.groups.iter().map(|it| it.planned).sum();
        let waiting = std::iter::repeat_n("not run".to_owned(), planned - self.runs().count());
        let endings = tally(self.runs().map(|(_, run)| run.ending()).chain(waiting));
        let mut text = format!("{}, by how they ended: {endings}.", counted(planned, "run"));
        if !self.simd_levels.is_empty() {
            let levels = series(&Vec::from_iter(&self.simd_levels));
            let those = if self.audit.archived > 0 { "Those made here" } else { "They" };
            let seconds = self.cpu_seconds;
            text += &format!(" {those} took {seconds:.1} s of CPU time, with SIMD {levels}.");
        }
        let mut blocks = vec![Block::Heading(2, "Runs".to_owned()), Block::Paragraph(text)];
        blocks.extend(self.audit.makers());
        blocks.extend(self.failures());
        blocks
    }

    /// The budgets and memory limits, as a sentence.
    pub(crate) fn budgets(&self) -> Option<String> {
        let mut users: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        for variant in &self.variants {
            let memory =
                variant.planned.as_ref()?.memory_limit_mb.map(|it| format!(", within {it} MB"));
            let budget = series(&Vec::from_iter(variant.conditions.get("budgets")?));
            users.entry(budget + &memory.unwrap_or_default()).or_default().push(&variant.label);
        }
        let parts = users.iter().map(|(budget, labels)| match users.len() {
            1 => budget.clone(),
            _ => format!("{budget} for {}", series(labels)),
        });
        Some(format!(
            "Each run had one thread, and a budget of {}.",
            Vec::from_iter(parts).join("; ")
        ))
    }

    pub(crate) fn total_failure(&self) -> Option<String> {
        let count = self.runs().count();
        (count > 0 && self.runs().all(|it| it.1.has_failed())).then(|| {
            format!(
                "All runs failed: none of the {count} has a solution, so this compares nothing."
            )
        })
    }

    /// What a reader must know before trusting the times or the means.
    pub(crate) fn run_warnings(&self) -> Vec<String> {
        let by_variant = |test: &dyn Fn(&Run) -> bool, what: &str| {
            // A paper's experiments may each have a variant of the same name.
            let first = |variant: usize| {
                let label = &self.variants[variant].label;
                self.variants.iter().position(|it| it.label == *label).unwrap_or(variant)
            };
            let mut counts = BTreeMap::new();
            self.runs()
                .filter(|it| test(it.1))
                .for_each(|(group, _)| *counts.entry(first(group.variant)).or_insert(0) += 1);
            let parts = counts.iter().map(|(&it, &count)| {
                format!("{} of {}", counted(count, "run"), self.variants[it].label)
            });
            (!counts.is_empty()).then(|| format!("{} {what}", series(&Vec::from_iter(parts))))
        };
        let warnings = [
            by_variant(&Run::has_failed, "failed or found no solution."),
            by_variant(
                &|run| run.stop == Some(Stop::Killed) && !run.has_failed(),
                "did not end by the time limit and had to be killed; the last solution counts.",
            ),
            by_variant(
                &|run| run.was_busy,
                "had to wait for a core for over a fifth of the time: the machine was busy.",
            ),
            by_variant(
                &|run| run.took_more_cores,
                "took more CPU time than wall time, and so used more cores than the one that is allowed.",
            ),
            by_variant(&|run| run.overworked, "reported more work than the budget allows."),
        ];
        let others = BTreeSet::from_iter(self.runs().flat_map(|it| &it.1.warnings));
        let others = others
            .into_iter()
            .map(|it| by_variant(&|run| run.warnings.contains(it), &format!("{it}.")));
        warnings.into_iter().chain(others).flatten().chain(self.taken_on_trust()).collect()
    }

    /// One row for each variant and way of failing, and below them any cause of several lines.
    fn failures(&self) -> Vec<Block> {
        let mut kinds: BTreeMap<(usize, String), (usize, Vec<usize>, &Run)> = BTreeMap::new();
        for (index, group) in self.groups.iter().enumerate() {
            for run in group.runs.iter().filter(|run| run.has_failed()) {
                let (count, groups, _) =
                    kinds.entry((group.variant, run.ending())).or_insert((0, Vec::new(), run));
                *count += 1;
                groups.extend(Some(index).filter(|it| groups.last() != Some(it)));
            }
        }
        let mut tracebacks = Vec::new();
        let rows: Vec<Vec<Entry>> = (kinds.into_iter().take(FAILURES_SHOWN))
            .map(|((variant, ending), (count, groups, first))| {
                let instance = self.instances[self.groups[groups[0]].instance].name.clone();
                let cause = first.error.clone().unwrap_or_else(|| "no solution".to_owned());
                let lines = Vec::from_iter(cause.lines().map(str::to_owned));
                let cause = match &lines[..] {
                    [first, rest @ ..] if let Some(last) = rest.last() => {
                        let lead = format!(
                            "The end of the error output of {} on {instance}",
                            self.variants[variant].label
                        );
                        tracebacks.push((lead, rest.to_vec()));
                        format!("{first} … {last}")
                    }
                    _ => cause,
                };
                let count = Entry { text: count.to_string(), groups, ..Entry::default() };
                vec![
                    self.variants[variant].label.clone().into(),
                    count,
                    ending.into(),
                    instance.into(),
                    cause.into(),
                ]
            })
            .collect();
        let header = ["algorithm", "failed runs", "end", "first on", "cause"];
        let table = (!rows.is_empty()).then(|| Block::table(&header, rows));
        table
            .into_iter()
            .chain((!tracebacks.is_empty()).then_some(Block::List(tracebacks)))
            .collect()
    }
}

/// "3 a, 1 b".
pub(crate) fn tally<T: Ord + Display>(items: impl Iterator<Item = T>) -> String {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_insert(0) += 1);
    counts.iter().map(|(name, count)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
}
