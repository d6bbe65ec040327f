//! The files that a study names, besides its instances and programs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::Deserialize;

use super::problems::{ProblemKeys, declaring_file};
use crate::{Study, read_toml};

/// What a paper's `report.toml` says of its tables.
#[derive(Default, Deserialize)]
struct ReportFile {
    quantity: BTreeMap<String, Quantity>,
}

#[derive(Deserialize)]
struct Quantity {
    published: Option<Published>,
}

#[derive(Deserialize)]
struct Published {
    file: PathBuf,
}

impl Study {
    /// Its tables and parameter files, also those that it names through another study.
    pub fn named_files(&self) -> BTreeSet<PathBuf> {
        if self.declaration().is_none() {
            return BTreeSet::new();
        }
        let mut names: Vec<PathBuf> = self.problem_keys.references.iter().cloned().collect();
        names.extend(self.published.iter().map(|entry| entry.file.clone()));
        for experiment in &self.experiments {
            names.extend(experiment.algorithms.iter().filter_map(|entry| entry.parameters.clone()));
            let problems =
                experiment.selectors().filter_map(|selector| selector.problem.as_deref());
            let others: BTreeSet<_> = problems.filter_map(declaring_file).collect();
            for file in others.into_iter().map(|(file, _)| PathBuf::from(file)) {
                let other: ProblemKeys = read_toml(&self.folder.join(&file)).unwrap_or_default();
                names.extend(other.references.map(|table| file.with_file_name("").join(table)));
                names.push(file);
            }
        }
        if self.kind.is_paper() {
            let name = PathBuf::from("report.toml");
            let report: ReportFile = read_toml(&self.folder.join(&name)).unwrap_or_default();
            names.extend(report.quantity.into_values().filter_map(|it| Some(it.published?.file)));
            names.push(name);
        }
        names.iter().map(|name| self.folder.join(name)).filter(|path| path.is_file()).collect()
    }
}
