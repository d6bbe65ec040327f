//! A rival that exists only as a published table.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use matheur_data::{PublishedRow, read_published};
use serde::{Deserialize, Serialize};

use crate::LabError;

/// An entry of a study's `published`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PublishedEntry {
    #[serde(alias = "name")]
    pub file: PathBuf,
    pub label: Option<String>,
    /// The runs on each instance.
    pub runs: Option<NonZeroU32>,
    /// The headers of these columns, where they are not the usual ones.
    pub best: Option<String>,
    pub mean: Option<String>,
    pub seconds: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rival {
    pub label: String,
    pub runs: Option<NonZeroU32>,
    /// By the id of the study's instance.
    pub rows: BTreeMap<String, PublishedRow>,
}

impl PublishedEntry {
    /// Its rows for the instances with these `ids`. Its path starts in `folder`.
    pub fn read(&self, folder: &Path, ids: &[&str]) -> Result<Rival, LabError> {
        let path = folder.join(&self.file);
        let headers = [&self.best, &self.mean, &self.seconds].map(Option::as_deref);
        let table = read_published(&path, headers).map_err(LabError::reading(&path))?;
        let (mut takers, mut unmatched) = (BTreeMap::<&str, &str>::new(), Vec::new());
        for &id in ids {
            let short = [Path::new(id).file_name(), Path::new(id).file_stem()];
            let mut names =
                std::iter::once(id).chain(short.into_iter().filter_map(|it| it?.to_str()));
            match names.find(|name| table.contains_key(*name)) {
                Some(name) if let Some(other) = takers.insert(name, id) => {
                    let cause =
                        format!("the row `{name}` fits both {other} and {id}; name them in full");
                    return Err(LabError::file(&path, cause));
                }
                Some(_) => {}
                None => unmatched.push(id),
            }
        }
        // Either side may have more instances. If both have, their names probably differ.
        let spare = table.keys().find(|name| !takers.contains_key(name.as_str()));
        if let Some(id) = unmatched.first().filter(|_| spare.is_some() || takers.is_empty()) {
            let spare =
                spare.map_or(String::new(), |name| format!(", and its `{name}` is none of them"));
            return Err(LabError::file(
                &path,
                format!(
                    "has no row for {} of the study's {} instance(s), such as {id}{spare}; name them alike, or add a row without values",
                    unmatched.len(),
                    ids.len()
                ),
            ));
        }
        let stem = || self.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let rows = takers.into_iter().map(|(name, id)| (id.to_owned(), table[name])).collect();
        Ok(Rival { label: self.label.clone().unwrap_or_else(stem), runs: self.runs, rows })
    }
}
