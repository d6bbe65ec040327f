//! A report's files take the place of the last report's, and of nothing else in their folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use matheur_lab::{LabError, REPORT_LISTING as LISTING};
use matheur_text::files::{sha256, write_atomically};

pub(crate) const ARTICLE: &str = "article";

/// `files` have their paths from `folder`.
pub(crate) fn replace_report(
    folder: &Path,
    files: &BTreeMap<String, Vec<u8>>,
) -> Result<(), LabError> {
    let earlier = fs::read_to_string(folder.join(LISTING)).unwrap_or_default();
    for (checksum, name) in earlier.lines().filter_map(|line| line.split_once("  ")) {
        let path = folder.join(name);
        // A file that the user has edited or replaced since is theirs.
        let is_ours =
            || path.is_file() && fs::read(&path).is_ok_and(|bytes| sha256(&bytes) == checksum);
        if !files.contains_key(name) && is_place_of_report(name) && is_ours() {
            fs::remove_file(&path).map_err(|error| LabError::file(&path, error))?;
        }
    }
    let write = |name: &str, bytes: &[u8]| {
        let path = folder.join(name);
        write_atomically(&path, bytes).map_err(|error| LabError::file(&path, error))
    };
    let lines = files.iter().map(|(name, bytes)| format!("{}  {name}\n", sha256(bytes)));
    write(LISTING, String::from_iter(lines).as_bytes())?;
    files.iter().try_for_each(|(name, bytes)| write(name, bytes))
}

/// A listing may come with somebody else's results, and must not reach beyond them.
fn is_place_of_report(name: &str) -> bool {
    let parent = Path::new(name).parent();
    [Path::new(""), Path::new(ARTICLE)].map(Some).contains(&parent)
}
