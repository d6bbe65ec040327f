//! One exhibit: where its runs come from, its plots and its tables.

use std::collections::BTreeSet;

use matheur_core::Budget;
use matheur_lab::LabError;

use super::declaration::Exhibit;
use super::grid::Grid;
use super::observation::Observation;
use super::{Source, convergence, figure, rivals, table};
use crate::page::Block;
use crate::page::number::counted;
use crate::{Section, plot};

impl Source<'_> {
    pub(super) fn section(
        &self,
        exhibit: &Exhibit,
        grids: &[Grid],
        observations: &[Observation],
    ) -> Result<Section, LabError> {
        let shown: Vec<&Observation> = (observations.iter())
            .filter(|it| grids.iter().any(|grid| it.counts_for(grid.quantity)))
            .filter(|it| exhibit.filter.passes(&it.labels))
            .collect();
        let has_stand_ins = shown.iter().any(|it| it.instance.missing_file.is_some());
        let runs = || shown.iter().flat_map(|it| &it.group.runs);
        let made_by = match (runs().any(|it| it.is_archived), runs().all(|it| it.is_archived)) {
            (true, true) => "archive".to_owned(),
            (true, false) => format!("{} profile and the archive", self.profile),
            _ if has_stand_ins => format!("{} profile, on stand-ins", self.profile),
            _ => format!("{} profile", self.profile),
        };

        let mut blocks = vec![Block::Heading(2, exhibit.title.clone())];
        let is_complete = shown.iter().all(|it| it.group.runs.len() == it.group.planned);
        let section =
            |blocks| Section { id: exhibit.id.clone(), is_complete, suits_terminal: true, blocks };
        // Some of these need no run of ours.
        let rival_tests = exhibit.against.as_ref().and_then(|it| rivals::tests(grids.first()?, it));
        if !grids.iter().flat_map(Grid::cells).any(table::has_runs) {
            blocks.extend(table::tabulate(exhibit, grids));
            if blocks.len() == 1 {
                blocks.push(Block::Note(format!(
                    "Not run: the {} profile has no runs for it.",
                    self.profile
                )));
            }
            blocks.extend(rival_tests);
            return Ok(section(blocks));
        }
        let note = exhibit.note.as_ref().map(|it| format!(" {it}")).unwrap_or_default();
        blocks.push(Block::Paragraph(match shown.is_empty() {
            true => format!("This report makes no runs for this table.{note}"),
            false => format!("From the {made_by}: {}.{note}", self.protocol(&shown)),
        }));
        let caption = format!("Ours ({made_by})");
        let panels = match (&exhibit.figure, grids.first()) {
            (Some(axis), _) => figure::panels(axis, &caption, grids),
            (None, Some(grid)) if let Some(progress) = exhibit.convergence => {
                vec![convergence::panel(progress, &caption, grid, &shown)]
            }
            (None, Some(grid)) if exhibit.distribution => {
                vec![figure::distribution(&caption, grid)]
            }
            _ => Vec::new(),
        };
        if panels.is_empty() {
            blocks.extend(figure::agreement(exhibit, grids)?);
        } else {
            let names: Vec<&str> = grids[0].columns.iter().map(String::as_str).collect();
            blocks.push(
                plot::lines(Some(&exhibit.title), &names, panels)
                    .block(&exhibit.id, &exhibit.title)?,
            );
        }
        if let Some(grid) = grids.first().filter(|_| exhibit.boxes) {
            blocks.extend(figure::boxes(exhibit, grid)?);
        }
        // Quantities stand side by side unless each already has several columns.
        for group in grids.chunks(if exhibit.across.is_some() { 1 } else { grids.len().max(1) }) {
            if group.len() < grids.len() {
                blocks.push(Block::Paragraph(format!("{}:", group[0].quantity.label)));
            }
            blocks.extend(table::tabulate(exhibit, group));
        }
        blocks.extend(rival_tests);
        Ok(section(blocks))
    }

    /// The repetitions and budget of these runs, in words.
    fn protocol(&self, observations: &[&Observation]) -> String {
        let budgets = observations.iter().map(|it| {
            let planned = self.results.variants[it.group.variant].planned.as_ref();
            (it.group.planned, planned.map(|it| it.budget).unwrap_or_default())
        });
        let instances = BTreeSet::from_iter(observations.iter().map(|it| it.group.instance));
        format!("{}, {}", counted(instances.len(), "instance"), efforts(budgets))
    }
}

/// Repetitions and budgets in words. Those that differ only in their work share a phrase.
fn efforts(budgets: impl Iterator<Item = (usize, Budget)>) -> String {
    let mut kinds: Vec<(_, BTreeSet<u64>)> = Vec::new();
    for (repetitions, budget) in budgets {
        let kind = (repetitions, budget.seconds, budget.work.is_some());
        match kinds.iter_mut().find(|it| it.0 == kind) {
            Some((_, works)) => works.extend(budget.work),
            None => kinds.push((kind, BTreeSet::from_iter(budget.work))),
        }
    }
    let phrases = kinds.into_iter().map(|((repetitions, seconds, _), mut works)| {
        let work = works.pop_last().map(|most| {
            let less = Vec::from_iter(works.iter().map(u64::to_string)).join(", ");
            let or = if less.is_empty() { "" } else { " or " };
            format!("{less}{or}{} of work", counted(most as usize, "unit"))
        });
        let limits = Vec::from_iter(work.into_iter().chain(seconds.map(|it| format!("{it} s"))));
        let limit = match limits.is_empty() {
            true => "no limit".to_owned(),
            false => format!("at most {}", limits.join(" and ")),
        };
        format!("{} with {limit}", counted(repetitions, "repetition"))
    });
    Vec::from_iter(phrases).join(", or ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn budgets_that_differ_only_in_work_share_a_phrase() {
        let work = |units| Budget { work: Some(units), ..Budget::default() };
        let budgets = [(10, work(150)), (10, work(15)), (1, Budget::default()), (10, work(30))];
        assert_eq!(
            efforts(budgets.into_iter()),
            "10 repetitions with at most 15, 30 or 150 units of work, or 1 repetition with no limit"
        );
    }
}
