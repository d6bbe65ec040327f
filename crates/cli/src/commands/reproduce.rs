//! `matheur reproduce`

use std::path::Path;

use matheur_lab::Pool;
use matheur_report::{Paper, Report};

use crate::arguments::Reproduce;
use crate::conduct::{self, Prepared};
use crate::console::{note, print};
use crate::error::Failure;
use crate::suite::{self, Suite};

pub(crate) fn run(suite: &Suite, arguments: &Reproduce) -> Result<(), Failure> {
    let Reproduce { papers, profile, execution } = arguments;
    let papers = suite.papers(papers)?;
    let out = execution.out.clone().unwrap_or_else(|| Path::new("results").join(profile));
    let prepare = |paper: &Paper| conduct::prepare(suite, &paper.study(profile)?, &out, execution);
    let prepared: Vec<Prepared> = papers.iter().map(prepare).collect::<Result<_, _>>()?;

    let width = conduct::width(&execution.jobs);
    let outlook = conduct::outlook(&prepared, width);
    if execution.dry_run {
        return print(outlook);
    }
    note(format_args!("{outlook}\n"));
    let pool = Pool { executor: &suite::executor()?, width };
    let mut outcome = Ok(());
    for (paper, prepared) in papers.iter().zip(prepared) {
        outcome = outcome.and(conduct::judge(&carry_out(suite, paper, prepared, pool)?));
    }
    outcome
}

/// Runs the experiments, and prints each table as soon as its runs end.
fn carry_out(
    suite: &Suite,
    paper: &Paper,
    prepared: Prepared,
    pool: Pool,
) -> Result<Report, Failure> {
    let Prepared { mut campaign, forecasts } = prepared;
    let mut report = Report::of_paper(paper, campaign.plan(), campaign.store())?;
    print(report.opening())?;
    let mut printed = std::collections::HashSet::new();
    for forecast in &forecasts {
        conduct::run(&mut campaign, forecast, pool)?;
        report = Report::of_paper(paper, campaign.plan(), campaign.store())?;
        let fresh = report
            .sections()
            .iter()
            .filter(|it| it.is_complete() && printed.insert(it.id().to_owned()));
        fresh.filter_map(|it| it.terminal()).try_for_each(print)?;
    }
    campaign.illustrate(&suite.registry)?;
    report = Report::of_paper(paper, campaign.plan(), campaign.store())?;
    print(report.summary())?;
    conduct::write(&report, campaign.folder())?;
    Ok(report)
}
