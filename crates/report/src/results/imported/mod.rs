//! Results from elsewhere: tables in CSV or xlsx, with a row for each run or a column for each algorithm.

mod header;
mod layout;
mod rows;
mod table;
mod words;
mod workbook;

use std::path::{Path, PathBuf};

use matheur_core::Sense;
use matheur_core::text::Notation;
use matheur_lab::LabError;

use super::Results;
use crate::page::number::{counted, series};
use rows::Collector;

/// What the user says of the tables. All that is left open is taken from their headers.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub instance: Vec<String>,
    pub algorithm: Option<String>,
    pub objective: Vec<String>,
    pub seconds: Option<String>,
    pub seed: Option<String>,
    pub best_known: Option<String>,
    pub sheets: Vec<String>,
    pub notation: Option<Notation>,
}

impl Results {
    /// Reads the tables as one.
    pub fn imported(paths: &[PathBuf], sense: Sense, given: &Columns) -> Result<Self, LabError> {
        let file_name =
            |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let title = series(&Vec::from_iter(paths.iter().map(|it| file_name(it))));
        let origin = "another tool, and checked by none of ours".to_owned();
        let mut collector = Collector::new(Self { title, origin, ..Self::default() }, sense);
        let mut notes = Vec::new();
        for (index, path) in paths.iter().enumerate() {
            if paths[..index].contains(path) {
                return Err(LabError::file(path, "is given twice"));
            }
            for table in table::open(path, given).map_err(|it| LabError::file(path, it))? {
                let sheet = table.sheet_name.as_ref();
                let label = sheet
                    .filter(|_| given.sheets.len() > 1)
                    .cloned()
                    .unwrap_or_else(|| label(path, paths));
                let own = collector.take(&table, &label, given).map_err(|error| match sheet {
                    Some(name) => {
                        LabError::file(path, error.noting(format_args!("in the sheet `{name}`")))
                    }
                    None => LabError::file(path, error),
                })?;
                notes.extend(own.into_iter().map(|it| format!("In {}, {it}.", file_name(path))));
                collector.results.legacy_files.extend(table.is_legacy.then(|| path.clone()));
            }
        }
        let Collector { mut results, repeats, unknown_times, .. } = collector;
        if results.groups.is_empty() {
            return Err(LabError::file(
                paths.first().map_or(Path::new(""), |it| it),
                "has no rows of runs below its header",
            ));
        }
        notes.extend((repeats > 0).then(|| format!(
            "{} of an instance and algorithm that came before count as repetitions. If further columns tell instances apart, \
             name each with `--instance-column`.", counted(repeats, "row")
        )));
        notes.extend((unknown_times > 0).then(|| {
            format!(
                "The time of {} is unknown or only a limit, and is left out of the means.",
                counted(unknown_times, "run")
            )
        }));
        results.fit_margins_to_tiny_objectives();
        Ok(Self { notes, ..results })
    }
}

/// A file's name without its extensions, or its folder's if others have that name too.
fn label(path: &Path, all: &[PathBuf]) -> String {
    let stem = |path: &Path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let plain = Path::new(name.trim_end_matches(".gz").trim_end_matches(".bz2"));
        plain.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    };
    let is_shared = all.iter().any(|it| it != path && stem(it) == stem(path));
    let folder = path.parent().filter(|it| is_shared && !it.as_os_str().is_empty());
    folder.map_or_else(|| stem(path), |it| it.display().to_string())
}
