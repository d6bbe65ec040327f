//! The files that a study's text names, besides its instances and programs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use toml::Value;

use crate::{Plan, read_toml};

const NAMING_KEYS: [&str; 3] = ["references", "parameters", "problem"];

impl Plan {
    /// The tables and parameter files that its study names, also through another study.
    pub fn declared_files(&self) -> BTreeSet<PathBuf> {
        let mut files = BTreeSet::new();
        if let Some(declaration) = &self.declaration
            && let Ok(table) = declaration.text.parse::<toml::Table>()
        {
            collect("", &table.into(), &declaration.path, &NAMING_KEYS, &mut files);
            // A paper's report names its published tables.
            let report = Value::from("report.toml");
            if self.question.is_none() {
                collect("file", &report, &declaration.path, &["file"], &mut files);
            }
        }
        files
    }
}

fn collect(key: &str, value: &Value, study: &Path, keys: &[&str], files: &mut BTreeSet<PathBuf>) {
    match value {
        Value::Table(table) => {
            table.iter().for_each(|(key, it)| collect(key, it, study, keys, files))
        }
        Value::Array(items) => items.iter().for_each(|it| collect(key, it, study, keys, files)),
        Value::String(text) if keys.contains(&key) => {
            let name =
                text.rsplit_once(".toml:").map_or(text.clone(), |it| format!("{}.toml", it.0));
            let path = study.with_file_name("").join(name);
            if path.is_file()
                && files.insert(path.clone())
                && let Ok(table) = read_toml::<toml::Table>(&path)
            {
                collect("", &table.into(), &path, keys, files);
            }
        }
        _ => {}
    }
}
