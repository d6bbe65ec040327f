//! `matheur status`, `cancel` and `merge`

use std::path::Path;

use matheur_lab::slurm;
use matheur_report::text_table;
use matheur_suite::{ClusterStatus, Failure, Suite};

use crate::arguments::Merge;
use crate::console::print;

pub(crate) fn status(suite: &Suite, folder: &Path) -> Result<(), Failure> {
    let ClusterStatus { studies, tasks: states } = suite.status(folder)?;
    let row = |(study, runs, done): (String, usize, usize)| {
        vec![study, runs.to_string(), done.to_string(), (runs - done).to_string()]
    };
    print(text_table(
        &["study", "runs", "done", "left"],
        &Vec::from_iter(studies.into_iter().map(row)),
    ))?;
    let tasks =
        Vec::from_iter(states.iter().map(|(state, count)| format!("{count} {state}"))).join(", ");
    print(format_args!(
        "Tasks in Slurm's queue: {}.",
        if tasks.is_empty() { "none" } else { &tasks }
    ))
}

pub(crate) fn cancel(folder: &Path) -> Result<(), Failure> {
    slurm::cancel(folder)?;
    print(
        "The tasks are cancelled. Finished runs are kept, and the command that submitted them resumes.",
    )
}

pub(crate) fn merge(suite: &Suite, Merge { shards, out }: &Merge) -> Result<(), Failure> {
    suite.merge(shards, out)?;
    super::report::write_all(suite, out, None)
}
