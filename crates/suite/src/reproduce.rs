//! Regenerating the papers' tables.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use matheur_core::UnknownName;
use matheur_lab::{Archive, StudyRun};
use matheur_report::{Paper, PaperSummary, Report};
use serde::Deserialize;

use crate::estimate::{Prepared, estimate};
use crate::paper_folder::{ARCHIVE, PaperFolder};
use crate::placement::Workers;
use crate::study::{Ahead, prepare, settle, validate_whole};
use crate::{Ending, Execution, Failure, Suite, paper_tunings, printable};

#[derive(Deserialize)]
pub struct Reproduction {
    /// Ids and folders. Without any, all built-in papers are meant.
    pub papers: Vec<String>,
    pub profile: String,
    /// A MIP solver, or `paper` for the one that each paper used.
    pub solver: Option<String>,
    pub shows_archive: bool,
    pub execution: Execution,
}

impl Reproduction {
    pub const PROFILES: [&str; 4] = ["smoke", "quick", "full", "paper"];
}

impl Suite {
    /// Writes each paper's report, and hands it to `take` with the paper's id. It returns the summary of
    /// all, which it has written too.
    pub fn reproduce(
        &self,
        Reproduction { papers, profile, solver, shows_archive, execution }: &Reproduction,
        take: &mut dyn FnMut(&str, Report),
    ) -> Result<Ending<Report>, Failure> {
        UnknownName::unless_among("profile", profile, Reproduction::PROFILES)?;
        let named = named(self, papers)?;
        let workers = Workers::new(self, &execution.placement, &execution.out)?;
        let (mut papers, mut sources, mut prepared) = (Vec::new(), Vec::new(), Vec::new());
        for (paper, source, archive) in named {
            let solver = solver
                .as_deref()
                .and_then(|it| if it == "paper" { paper.solver() } else { Some(it) });
            // The archive's runs are of other solvers.
            let is_shown = *shows_archive && !archive.is_empty() && solver.is_none();
            let study = paper.study().clone().in_profile(profile, is_shown).with_solver(solver);
            prepared.push(prepare(self, &study, archive, execution, &workers)?);
            papers.push(paper);
            sources.push(source);
        }
        let mut ahead = Ahead::new(&prepared, workers.width);

        let mut estimate = estimate(&prepared, workers.width);
        for (tuning, effort) in papers.iter().flat_map(|it| it.tunings(profile)) {
            let each =
                effort.time_limit.map_or(String::new(), |it| format!(" of at most {} s", it.get()));
            estimate.text += &format!(
                "\nBesides, {} takes {} runs{each}, and a test.",
                tuning.id, effort.budget
            );
        }
        let programs: BTreeSet<String> = prepared
            .iter()
            .flat_map(|it| it.study_run.programs())
            .map(ToString::to_string)
            .collect();
        if !programs.is_empty() {
            let programs = Vec::from_iter(programs).join(", ");
            estimate.text += &format!(
                "\nThis starts the following programs, with your rights: {}.",
                printable(&programs)
            );
        }
        if execution.dry_run {
            return Ok(Ending::Forecast(estimate));
        }
        self.note(format_args!("{}\n", estimate.text));
        for (source, prepared) in sources.iter().zip(&prepared) {
            source.keep(prepared.study_run.folder())?;
        }
        if execution.shard.is_some() {
            for Prepared { mut study_run, forecasts } in prepared {
                forecasts
                    .iter()
                    .try_for_each(|it| ahead.run(self, &mut study_run, it, workers.pool()))?;
                settle(self, &mut study_run, workers.pool())?;
                validate_whole(&study_run)?;
            }
            return Ok(Ending::Shard);
        }
        let (mut paper_summaries, mut wholeness) = (Vec::new(), Ok(()));
        for (paper, mut prepared) in papers.iter().zip(prepared) {
            let (report, summary) = carry_out(self, paper, &mut prepared, &workers, &mut ahead)?;
            wholeness = wholeness.and(validate_whole(&prepared.study_run));
            take(paper.id(), report);
            paper_summaries.push(summary);
        }
        let summary = Report::of_paper_summaries(&paper_summaries);
        summary.write(&execution.out)?;
        wholeness.map(|()| Ending::Whole(summary))
    }
}

/// The built-in papers among `names`, or all if there are no names, and then those in folders.
fn named(suite: &Suite, names: &[String]) -> Result<Vec<(Paper, PaperFolder, Archive)>, Failure> {
    let is_folder = |name: &String| !suite.has_paper(name) && Path::new(name).is_dir();
    let (folders, ids): (Vec<String>, Vec<String>) = names.iter().cloned().partition(is_folder);
    let built_in =
        if ids.is_empty() && !folders.is_empty() { Vec::new() } else { suite.papers(&ids)? };
    let archives = Vec::from_iter(built_in.iter().map(|it| suite.archive(it.id())));
    let mut papers = Vec::from_iter(
        built_in.into_iter().zip(archives).map(|it| (it.0, PaperFolder::default(), it.1)),
    );
    for folder in folders {
        let source = PaperFolder::open(Path::new(&folder))?;
        let paper = source.paper(&suite.catalog)?.in_folder(Path::new(&folder))?;
        if papers.iter().any(|it| it.0.id() == paper.id()) {
            return Err(Failure::Usage(format!("two of these papers are named `{}`", paper.id())));
        }
        papers.push((paper, source, Archive::open(&Path::new(&folder).join(ARCHIVE))?));
    }
    Ok(papers)
}

/// Runs the experiments. Without an archive, whose audit comes first, it shows each table as soon as its runs end.
fn carry_out(
    suite: &Suite,
    paper: &Paper,
    prepared: &mut Prepared,
    workers: &Workers,
    ahead: &mut Ahead,
) -> Result<(Report, PaperSummary), Failure> {
    let Prepared { study_run, forecasts } = prepared;
    let show = |text: String| suite.frontend.show(&text);
    let report =
        |study_run: &StudyRun| Report::of_paper(paper, study_run.plan(), study_run.store());
    let (is_audited, mut shown) = (study_run.plan().archive.is_some(), HashSet::new());
    let mut show_new = |report: &Report| {
        let fresh = report
            .sections()
            .iter()
            .filter(|it| it.is_complete() && shown.insert(it.id().to_owned()));
        fresh.filter_map(|it| it.terminal()).try_for_each(show)
    };
    study_run.save()?;
    if !is_audited {
        show(report(study_run)?.0.opening())?;
    }
    for forecast in forecasts {
        ahead.run(suite, study_run, forecast, workers.pool())?;
        if !is_audited {
            show_new(&report(study_run)?.0)?;
        }
    }
    settle(suite, study_run, workers.pool())?;
    study_run.illustrate(&suite.registry)?;
    let (mut report, summary) = report(study_run)?;
    if is_audited {
        show(report.opening())?;
    }
    show_new(&report)?;
    let (plan, folder) = (study_run.plan(), study_run.folder());
    for tuning in paper.all_tunings() {
        paper_tunings::carry_out(suite, tuning, &plan.profile, folder, workers)?;
    }
    paper_tunings::add(&mut report, paper, plan, folder)?.into_iter().try_for_each(show)?;
    show(report.summary())?;
    suite.write(&report, study_run.folder())?;
    Ok((report, summary))
}
