//! Reading and writing the lab's JSON files.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use matheur_text::files::write_atomically;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::LabError;

/// The version of stored records and plans.
pub const FORMAT_VERSION: u32 = 1;

/// What a stored file turned out to hold.
pub(crate) enum Stored<T> {
    Whole(T),
    Absent,
    Damaged(String),
}

/// Leaves the file either whole or untouched.
pub fn write_json(path: &Path, value: &impl Serialize) -> Result<(), LabError> {
    let bytes = serde_json::to_vec(value).map_err(|error| LabError::file(path, error))?;
    write_atomically(path, &bytes).map_err(|error| LabError::file(path, error))
}

/// Reads a versioned JSON file. One from a later release is an error, never overwritten as damaged.
pub(crate) fn read<T: DeserializeOwned>(path: &Path) -> Result<Stored<T>, LabError> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: u32,
    }

    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Stored::Absent),
        other => other.map_err(|error| LabError::file(path, error))?,
    };
    // Nearly every file starts so, and is then parsed only once.
    if !bytes.starts_with(b"{\"format_version\":1,")
        && let Ok(Versioned { format_version }) = serde_json::from_slice(&bytes)
        && format_version > FORMAT_VERSION
    {
        let cause = format!("has format version {format_version}; upgrade matheur to read it");
        return Err(LabError::file(path, cause));
    }
    Ok(serde_json::from_slice(&bytes)
        .map_or_else(|it| Stored::Damaged(it.to_string()), Stored::Whole))
}
