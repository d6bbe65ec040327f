//! `matheur reproduce`

use std::path::Path;

use matheur_suite::{Failure, Reproduction, Suite, judge};

use crate::arguments::Reproduce;
use crate::presentation::{present, whole};

pub(crate) fn run(suite: &Suite, arguments: &Reproduce) -> Result<(), Failure> {
    let Reproduce { papers, profile, solver, no_archive, execution } = arguments;
    let reproduction = Reproduction {
        papers: papers.clone(),
        profile: profile.clone(),
        solver: solver.clone(),
        shows_archive: !no_archive,
        execution: execution.request(&Path::new("results").join(profile))?,
    };
    let mut outcomes = Vec::new();
    let ending = suite.reproduce(&reproduction, &mut |_, report| {
        outcomes.push(judge(suite, &report, execution.strict));
    })?;
    if let Some(summary) = whole(ending)?.filter(|_| outcomes.len() > 1) {
        present(suite, &summary, None, false)?;
        suite.note_report(&reproduction.execution.out);
    }
    outcomes.into_iter().collect()
}
