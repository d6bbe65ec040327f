//! A study as one file, which another person can report on and audit.
//!
//! It is a ZIP file. `results` has the plans and runs, and `sources` the user's files as they lay under
//! one folder. In their paths, that is replaced by the one which `pack.json` names. `SHA256SUMS` has the checksum of every other file.

mod contents;
mod ties;
mod unpacking;

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use contents::{Content, Contents};
use matheur_lab::{LabError, Relocation};
use matheur_text::files::{sha256, write_atomically};
use serde::{Deserialize, Serialize};
pub use unpacking::Unpacked;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{Failure, Suite};

const VERSION: u32 = 1;
const MANIFEST: &str = "pack.json";
const CHECKSUMS: &str = "SHA256SUMS";
const RESULTS: &str = "results";
const SOURCES: &str = "sources";
const REQUIREMENTS: &str = "requirements.txt";
/// It takes the place of the author's folder.
const HOME: &str = "/pack/sources";
/// Of all its files, unpacked.
const MAX_BYTES: u64 = 8 << 30;

#[derive(Serialize, Deserialize)]
struct Manifest {
    format_version: u32,
    /// The folder that `sources` stands for in the records' paths.
    home: PathBuf,
}

pub struct Packed {
    pub runs: usize,
    /// The user's files, by their names in the pack.
    pub sources: Vec<String>,
    /// What would make an audit fail, or keep it from running on another machine.
    pub obstacles: Vec<String>,
}

impl Packed {
    /// In the working folder, with the name of the results' folder.
    pub fn usual_file(folder: &Path) -> PathBuf {
        let whole = folder.canonicalize().unwrap_or_default();
        PathBuf::from(whole.file_name().unwrap_or("study".as_ref())).with_added_extension("zip")
    }
}

impl Suite {
    pub(crate) fn write_pack(&self, folder: &Path, file: &Path) -> Result<Packed, Failure> {
        let Contents { mut files, home, runs, ties } = Contents::of(self, folder)?;
        let sources = Vec::from_iter(files.keys().filter(|it| it.starts_with(SOURCES)).cloned());
        let manifest =
            serde_json::to_string_pretty(&Manifest { format_version: VERSION, home: HOME.into() });
        let manifest = manifest.map_err(|it| LabError::file(folder, it))?;
        files.insert(MANIFEST.to_owned(), Content::Text(manifest));

        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |name: &str, bytes: &[u8], mode| {
            let options = SimpleFileOptions::default().unix_permissions(mode);
            zip.start_file(name, options).map_err(|it| LabError::file(file, it))?;
            zip.write_all(bytes).map_err(|it| LabError::file(file, it))
        };
        if files.values().map(Content::size).sum::<u64>() > MAX_BYTES {
            return Err(LabError::file(folder, "is past a pack's limit of 8 GiB").into());
        }
        let (mut checksums, relocation) = (String::new(), Relocation::new(&home, Path::new(HOME)));
        for (name, content) in &files {
            let (mut bytes, mode) = content.read()?;
            if name.starts_with(RESULTS)
                || name.starts_with(SOURCES) && matches!(content, Content::Text(_))
            {
                bytes = relocation.text(&String::from_utf8_lossy(&bytes)).into_bytes();
            }
            checksums += &format!("{}  {name}\n", sha256(&bytes));
            add(name, &bytes, mode)?;
        }
        add(CHECKSUMS, checksums.as_bytes(), 0o644)?;
        let bytes = zip.finish().map_err(|it| LabError::file(file, it))?.into_inner();
        write_atomically(file, &bytes).map_err(|it| LabError::file(file, it))?;
        Ok(Packed { runs, sources, obstacles: ties })
    }
}

/// The plans under a folder of results, with those of its papers' tunings.
pub(crate) fn plans(folder: &Path) -> Result<Vec<(PathBuf, matheur_lab::Plan)>, LabError> {
    let mut plans = matheur_lab::Plan::under(folder)?;
    let papers = plans.iter().filter(|it| it.1.kind.is_paper() && it.0 != folder);
    let inner = papers.map(|it| matheur_lab::Plan::under(&it.0)).collect::<Result<Vec<_>, _>>()?;
    plans.extend(inner.into_iter().flatten().filter(|it| !it.1.kind.is_paper()));
    Ok(plans)
}
