//! Printing finished reports.

use std::path::Path;

use matheur_report::Report;
use matheur_suite::{Ending, Failure, Suite};

use crate::console::print;

/// Prints a report, as text or as JSON, and writes its files if there is a folder.
pub(crate) fn present(
    suite: &Suite,
    report: &Report,
    folder: Option<&Path>,
    as_json: bool,
) -> Result<(), Failure> {
    match report.json().filter(|_| as_json) {
        Some(json) => print(json)?,
        None => report.terminal().try_for_each(print)?,
    }
    folder.map_or(Ok(()), |folder| suite.write(report, folder))
}

/// The result of all the runs, or else nothing, once it has printed why.
pub(crate) fn whole<T>(ending: Ending<T>) -> Result<Option<T>, Failure> {
    match ending {
        Ending::Forecast(estimate) => print(estimate.text)?,
        Ending::Shard => print(
            "This shard is done. `matheur merge` joins the shards' folders, and writes the report.",
        )?,
        Ending::Whole(result) => return Ok(Some(result)),
    }
    Ok(None)
}
