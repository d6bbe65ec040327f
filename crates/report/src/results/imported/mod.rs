//! Results from elsewhere: tables in CSV or xlsx, with a row for each run or a column for each algorithm.

mod body;
mod doubt;
mod header;
mod layout;
mod rivals;
mod rows;
pub(crate) mod sense;
mod signs;
mod summaries;
mod table;
mod words;
mod workbook;

use std::path::{Path, PathBuf};

use matheur_core::Sense;
use matheur_lab::LabError;
use matheur_text::Notation;

use super::Results;
use crate::page::number::{counted, series};
pub use doubt::{Doubt, ImportError};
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
    pub sense: Option<Sense>,
    /// The names of rows that sum others up, and of those that only seem to.
    pub skipped_rows: Vec<String>,
    pub kept_rows: Vec<String>,
    pub stacked: Option<Stacked>,
}

/// What to read of tables of the same instances that stand below each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stacked {
    First,
    /// As repetitions.
    All,
}

impl Results {
    /// Reads the tables as one, unless they leave something open that could change the winner.
    pub fn imported(paths: &[PathBuf], given: &Columns) -> Result<Self, ImportError> {
        let title = series(&Vec::from_iter(paths.iter().map(|it| file_name(it))));
        let origin = "another tool, and checked by none of ours".to_owned();
        let mut collector = Collector::new(Self { title, origin, ..Self::default() });
        let read = paths.iter().enumerate().try_for_each(|(index, path)| {
            if paths[..index].contains(path) {
                return Err(LabError::file(path, "is given twice"));
            }
            collector.take_file(path, paths, given)
        });
        // An error may only follow from a wrong guess.
        read.and_then(|()| collector.settle_senses(given.sense)).or_else(|error| {
            if collector.doubts.is_empty() {
                return Err(ImportError::Unreadable(error));
            }
            collector.doubts.push(Doubt { cause: error.to_string(), options: Vec::new() });
            Ok(())
        })?;
        let Collector { mut results, doubts, repeats, unknown_times, .. } = collector;
        if !doubts.is_empty() {
            return Err(ImportError::Open(doubts));
        } else if results.groups.is_empty() {
            let path = paths.first().map_or(Path::new(""), |first| first);
            return Err(ImportError::Unreadable(LabError::file(
                path,
                "has no rows of runs below its header",
            )));
        }
        let notes = &mut results.notes;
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
        Ok(results)
    }
}

impl Collector {
    fn take_file(&mut self, path: &Path, all: &[PathBuf], given: &Columns) -> Result<(), LabError> {
        for table in table::open(path, given).map_err(|error| LabError::file(path, error))? {
            let sheet = table.sheet_name.as_ref();
            let label = sheet
                .filter(|_| given.sheets.len() > 1)
                .cloned()
                .unwrap_or_else(|| label(path, all));
            let (earlier_doubts, had_hint) = (self.doubts.len(), self.hint_of_sense.is_some());
            let notes = self.take(&table, &label, given);
            let hint = self.hint_of_sense.as_mut().filter(|_| !had_hint);
            for doubt in self.doubts[earlier_doubts..].iter_mut().chain(hint) {
                doubt.cause = format!("{}: {}", path.display(), doubt.cause);
            }
            let notes = notes.map_err(|error| match sheet {
                Some(name) => {
                    LabError::file(path, error.noting(format_args!("in the sheet `{name}`")))
                }
                None => LabError::file(path, error),
            })?;
            self.results
                .notes
                .extend(notes.iter().map(|note| format!("In {}, {note}.", file_name(path))));
            self.results
                .guessed_encodings
                .extend(table.guessed_encoding.map(|name| (path.to_owned(), name)));
        }
        Ok(())
    }

    /// Gives each instance the sense of its rows, or else the `given` one.
    fn settle_senses(&mut self, given: Option<Sense>) -> Result<(), LabError> {
        for (place, instance) in self.results.instances.iter_mut().enumerate() {
            let stated = self.senses.get(&place).copied();
            if let Some((stated, given)) =
                stated.zip(given).filter(|(stated, given)| stated != given)
            {
                let (name, stated, given) = (&instance.name, stated.word(), given.word());
                return Err(LabError::Invalid(format!(
                    "the column `sense` says to {stated} {name}; leave out `--{given}`"
                )));
            }
            instance.sense = stated.or(given).unwrap_or(Sense::Minimise);
        }
        if given.is_none() && self.senses.len() < self.results.instances.len() {
            let maximises = self.senses.values().any(|&stated| stated == Sense::Maximise);
            let partial = maximises
                .then(|| sense::doubt("only some rows have a `sense`", Some(Sense::Maximise)));
            let numbers = sense::doubt_of_best_known(&self.results, |place| {
                !self.senses.contains_key(&place)
            });
            self.doubts.extend(numbers.or(self.hint_of_sense.take()).or(partial));
        }
        Ok(())
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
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
