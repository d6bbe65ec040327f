//! Reports from stored runs, and the union of shards.

use std::path::{Path, PathBuf};

use matheur_lab::{LabError, Plan};
use matheur_report::{PaperSummary, Report, Results};

use crate::paper_folder::PaperFolder;
use crate::{Failure, Suite, judge, paper_tunings, tune};

/// Shows a report, and writes it to its folder.
type Take<'a> = &'a mut dyn FnMut(&Report, &Path) -> Result<(), Failure>;

impl Suite {
    /// Hands `take` the report of each plan under `folder`, and the summary of several papers.
    pub fn rebuild_all(
        &self,
        folder: &Path,
        tolerance: Option<f64>,
        take: Take,
    ) -> Result<(), Failure> {
        let (mut outcome, mut paper_summaries) = (Ok(()), Vec::new());
        for (own, mut plan) in Plan::under(folder)? {
            plan.kind.set_tolerance(tolerance);
            let (report, paper_summary) = self.rebuild(&plan, &own)?;
            take(&report, &own)?;
            outcome = outcome.and(judge(self, &report, false));
            // In a paper's own folder, a summary would take the place of its report.
            paper_summaries.extend(paper_summary.filter(|_| own != folder));
        }
        match paper_summaries.len() {
            0 => {}
            1 => Report::of_paper_summaries(&paper_summaries).write(folder)?,
            _ => take(&Report::of_paper_summaries(&paper_summaries), folder)?,
        }
        outcome
    }

    /// The report of the plan that is stored in `folder`.
    pub(crate) fn rebuild(
        &self,
        plan: &Plan,
        folder: &Path,
    ) -> Result<(Report, Option<PaperSummary>), Failure> {
        let store = plan.store(folder);
        let has_only_archived_runs = plan.archive.is_some() && plan.own_runs().next().is_none();
        if !has_only_archived_runs && plan.runs.iter().all(|run| store.file(&run.key).is_none()) {
            // An empty report would overwrite one that was copied here without its runs.
            return Err(LabError::file(
                folder,
                format!("none of its runs is in {}", store.folder().display()),
            )
            .into());
        }
        if let Some((outcome, results)) = tune::stored(folder)? {
            return Ok((Report::of_tuning(&outcome, results)?, None));
        } else if !plan.kind.is_paper() {
            return Ok((Report::of_comparison(Results::stored(plan, &store)?)?, None));
        }
        let paper = match PaperFolder::kept(folder)? {
            Some(source) => source.paper(&self.catalog)?,
            None => self.papers(std::slice::from_ref(&plan.study))?.remove(0),
        };
        let (mut report, summary) = Report::of_paper(&paper, plan, &store)?;
        paper_tunings::add(&mut report, &paper, plan, folder)?;
        Ok((report, Some(summary)))
    }

    /// Joins the runs of the `shards` in `out`.
    pub fn merge(&self, shards: &[PathBuf], out: &Path) -> Result<(), Failure> {
        let (done, planned) = matheur_lab::merge(shards, out, &self.environment())?;
        for (folder, plan) in
            shards.iter().map(|it| Plan::under(it)).collect::<Result<Vec<_>, _>>()?.concat()
        {
            PaperFolder::kept(&folder)?.map_or(Ok(()), |it| it.keep(&out.join(&plan.study)))?;
        }
        if done < planned {
            self.warn(format_args!("{} of {planned} runs are in no shard; the command without `--shard` adds them to {}",
            planned - done,
            out.display()
        ));
        }
        Ok(())
    }
}
