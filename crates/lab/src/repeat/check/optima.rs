//! A user's own recorded optima: a table with the columns `instance` and `optimum`.

use std::path::Path;

use matheur_core::ReadOptions;
use matheur_data::{ReferenceKind, ReferenceRow, read_references};
use matheur_text::ReadError;

use crate::{LabError, RunInstance, Sources};

/// The instances that the file lists, by catalog id or by a path from the file's folder.
pub fn read_optima(path: &Path, sources: &mut Sources) -> Result<Vec<RunInstance>, LabError> {
    let rows = read_references(path, &path.display().to_string());
    let run_instance = |row: ReferenceRow| {
        let (id, problem) = (row.instance.as_str(), row.problem.as_deref());
        let Some(optimum) = row.reference.filter(|given| given.kind == ReferenceKind::Optimum)
        else {
            let cause = "the optimum is missing; it belongs in a column `optimum`";
            return Err(LabError::file(path, ReadError::at(row.line, 1, cause)));
        };
        let run_instance = match sources.catalog.entry(id, problem) {
            Ok(entry) => RunInstance::fetched(
                entry,
                sources.registry.family(&entry.problem)?,
                sources.fetcher,
                sources.progress,
            )?,
            Err(_) => {
                let file = path.with_file_name("").join(id);
                let options = ReadOptions::default();
                RunInstance::of_user(sources.registry, sources.catalog, &file, problem, options)?
                    .0
                    .named(id)
            }
        };
        Ok(RunInstance { reference: Some(optimum), ..run_instance })
    };
    rows.map_err(LabError::reading(path))?.into_iter().map(run_instance).collect()
}
