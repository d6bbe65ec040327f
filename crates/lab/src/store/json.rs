//! Writing the lab's JSON files.

use std::path::Path;

use matheur_text::files::write_atomically;
use serde::Serialize;

use crate::LabError;

/// Leaves the file either whole or untouched.
pub fn write_json(path: &Path, value: &impl Serialize) -> Result<(), LabError> {
    let bytes = serde_json::to_vec(value).map_err(|error| LabError::file(path, error))?;
    write_atomically(path, &bytes).map_err(|error| LabError::file(path, error))
}
