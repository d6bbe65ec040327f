//! Telling the problem of a user's file.

use std::collections::BTreeSet;
use std::path::Path;

use matheur_core::{Family, ReadOptions, Registry, UnknownName};
use matheur_text::{Argument, decode};

use crate::LabError;

/// The format in which any problem exports its model.
pub(super) const MODEL: &str = "mps";

pub(super) fn takes_models(family: &Family) -> bool {
    family.formats.contains(&MODEL)
}

pub(super) fn family_of_file<'a>(
    registry: &'a Registry,
    path: &Path,
    bytes: &[u8],
    problem: Option<&str>,
    options: &ReadOptions,
) -> Result<&'a Family, LabError> {
    let format = options.format.as_deref();
    let mut candidates: Vec<&Family> = match problem {
        Some(problem) => vec![registry.family(problem)?],
        None => registry.families().collect(),
    };
    validate_format(&candidates, format)?;
    candidates.retain(|family| format.is_none_or(|it| family.formats.contains(&it)));
    // Else a damaged model might pass for a file of some looser format.
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let extension = name.trim_end_matches(".gz").trim_end_matches(".bz2").rsplit_once('.');
    let is_model = |family: &&Family| takes_models(family);
    if matches!(extension, Some((_, MODEL | "lp"))) && candidates.iter().any(is_model) {
        candidates.retain(is_model);
    }
    let mut names: Vec<&str> = candidates.iter().map(|it| it.name).collect();
    if candidates.len() > 1 {
        let text = decode(bytes).map_err(LabError::reading(path))?;
        if text.is_empty() {
            return Err(LabError::file(path, "is empty"));
        }
        candidates.retain(|family| (family.is_implied)(&text, options));
        if candidates.iter().any(|family| family.takes(options)) {
            candidates.retain(|family| family.takes(options));
        }
        if candidates.is_empty() && format.is_none() {
            return Err(LabError::file(
                path,
                format!(
                    "is in no format that matheur reads; docs/reference/formats.md lists them. If it is a \
                 damaged file of one, `{}` shows where",
                    Argument("problem")
                ),
            ));
        }
        if let [_, .., last] = candidates[..] {
            // If none can read it, the last says why: the first problems take the loosest formats.
            candidates.retain(|family| family.load(&text, options).is_ok());
            candidates.extend(candidates.is_empty().then_some(last));
            names = candidates.iter().map(|it| it.name).collect();
        }
    }
    match candidates[..] {
        [only] => Ok(only),
        _ => {
            Err(LabError::file(path, format!("say which problem this is: {}", names.join(" or "))))
        }
    }
}

/// Fails unless one of the `families` has the format.
pub(super) fn validate_format(
    families: &[&Family],
    format: Option<&str>,
) -> Result<(), UnknownName> {
    let known: BTreeSet<&str> = families.iter().flat_map(|it| it.formats).copied().collect();
    format.map_or(Ok(()), |format| UnknownName::unless_among("format", format, known))
}
