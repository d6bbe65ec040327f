//! What a paper's tunings found, as a JSON file each. A tuner's own runs get no lines.

use std::path::Path;

use matheur_text::files::{sha256, write_atomically};
use serde_json::{Value, json};

use super::Archive;
use crate::LabError;

fn seal(tuning: &Value) -> String {
    sha256(tuning.to_string().as_bytes())[..6].to_owned()
}

impl Archive {
    pub fn write_tuning(folder: &Path, id: &str, tuning: &Value) -> Result<(), LabError> {
        let (path, file) =
            (folder.join(format!("{id}.json")), json!({"seal": seal(tuning), "tuning": tuning}));
        write_atomically(&path, format!("{file:#}\n").as_bytes())
            .map_err(|error| LabError::file(&path, error))
    }

    pub(super) fn read_tuning(&mut self, id: &str, text: &str) {
        let file: Value = text.parse().unwrap_or_default();
        if file["seal"] == seal(&file["tuning"]) {
            self.tunings.insert(id.to_owned(), file["tuning"].clone());
        } else {
            self.faults
                .insert(id.to_owned(), format!("archive/{id}.json is not as the program wrote it"));
        }
    }
}
