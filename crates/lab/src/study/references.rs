//! A study's own reference values: beside an instance, or in a table.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use matheur_data::{Reference, ReferenceKind, ReferenceRow, read_references};
use matheur_text::ReadError;

use crate::LabError;

#[derive(Clone, Debug, Default)]
pub(crate) struct References {
    path: PathBuf,
    rows: BTreeMap<String, Reference>,
}

pub(super) fn inline(
    optimum: Option<f64>,
    best_known: Option<f64>,
) -> Result<Option<Reference>, LabError> {
    let (value, kind) = match (optimum, best_known) {
        (None, None) => return Ok(None),
        (Some(a), Some(b)) if a != b => {
            return Err(LabError::Invalid(
                "`optimum` and `best_known` differ; give one of them".to_owned(),
            ));
        }
        (Some(value), _) => (value, ReferenceKind::Optimum),
        (_, Some(value)) => (value, ReferenceKind::BestKnown),
    };
    if !value.is_finite() {
        return Err(LabError::Invalid("a reference value must be a finite number".to_owned()));
    }
    Ok(Some(Reference::written(value, &value.to_string(), '.', kind, "the study")))
}

impl References {
    pub(super) fn open(folder: &Path, name: &Path) -> Result<Self, LabError> {
        let path = folder.join(name);
        let rows = read_references(&path, &name.to_string_lossy()).and_then(by_instance);
        let rows = rows.map_err(LabError::reading(&path))?;
        Ok(Self { path, rows })
    }

    /// The name and value of an instance's row. That has its id, its path from the table's folder, or
    /// its file's name with or without the extension.
    pub(crate) fn find(&self, id: &str, file: Option<&Path>) -> Option<(&str, &Reference)> {
        let home = self.path.parent().unwrap_or(&self.path);
        let relative = file.and_then(|it| it.strip_prefix(home).ok()).map(Path::as_os_str);
        let others = [relative, file.and_then(Path::file_name), file.and_then(Path::file_stem)];
        let mut names = std::iter::once(id).chain(others.into_iter().filter_map(|it| it?.to_str()));
        names.find_map(|it| self.rows.get_key_value(it)).map(|it| (it.0.as_str(), it.1))
    }

    /// The table's file, if there is one.
    pub(crate) fn file(&self) -> Option<&Path> {
        Some(&*self.path).filter(|it| !it.as_os_str().is_empty())
    }
}

fn by_instance(rows: Vec<ReferenceRow>) -> Result<BTreeMap<String, Reference>, ReadError> {
    let mut references = BTreeMap::new();
    for ReferenceRow { line, instance, reference, .. } in rows {
        if let Some(reference) = reference
            && references.insert(instance, reference).is_some()
        {
            return Err(ReadError::at(line, 1, "an earlier row has this instance too"));
        }
    }
    Ok(references)
}
