//! `matheur run`

use std::path::Path;

use matheur_lab::{Study, Tolerance};
use matheur_suite::{Failure, Suite, judge};

use crate::arguments::{Execution, Run};
use crate::presentation::{present, whole};

pub(crate) fn run(suite: &Suite, arguments: &Run) -> Result<(), Failure> {
    let study =
        Study::open(&arguments.study)?.with_tolerance(arguments.tolerance.map(Tolerance::get));
    let name = arguments.study.file_stem().unwrap_or_default();
    carry_out(suite, &study, &Path::new("results").join(name), &arguments.execution, arguments.json)
}

pub(super) fn carry_out(
    suite: &Suite,
    study: &Study,
    usual_out: &Path,
    execution: &Execution,
    as_json: bool,
) -> Result<(), Failure> {
    let request = execution.request(usual_out)?;
    let Some(report) = whole(suite.run(study, &request)?)? else { return Ok(()) };
    present(suite, &report, Some(&request.out), as_json)?;
    judge(suite, &report, execution.strict)
}
