//! Opening a pack. Nothing is written until all its checksums are found right.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use matheur_lab::{LabError, Relocation, resolved};
use matheur_text::files::{sha256, write_atomically};
use zip::ZipArchive;

use super::{CHECKSUMS, MANIFEST, MAX_BYTES, Manifest, RESULTS, SOURCES, VERSION};
use crate::Failure;

pub struct Unpacked {
    folder: PathBuf,
    home: PathBuf,
    /// How many had a checksum.
    pub files: usize,
}

struct Pack<'a> {
    path: &'a Path,
    zip: ZipArchive<File>,
}

impl Pack<'_> {
    /// With whether it is a program.
    fn read(&mut self, name: &str) -> Result<(Vec<u8>, bool), LabError> {
        let damaged =
            |cause: String| LabError::file(self.path, format!("is no whole pack: {name}: {cause}"));
        let entry = self.zip.by_name(name).map_err(|it| damaged(it.to_string()))?;
        let (size, mut bytes) = (entry.size(), Vec::new());
        let is_program = entry.unix_mode().is_some_and(|it| it & 0o100 != 0);
        entry.take(size).read_to_end(&mut bytes).map_err(|it| damaged(it.to_string()))?;
        Ok((bytes, is_program))
    }

    fn checksums(&mut self) -> Result<BTreeMap<String, String>, LabError> {
        let text = String::from_utf8_lossy(&self.read(CHECKSUMS)?.0).into_owned();
        let is_inside =
            |name: &str| Path::new(name).components().all(|it| matches!(it, Component::Normal(_)));
        let entry = |(number, line): (usize, &str)| match line.split_once("  ") {
            Some((checksum, name)) if is_inside(name) => Ok((name.to_owned(), checksum.to_owned())),
            _ => Err(LabError::file(
                self.path,
                format!(
                    "{CHECKSUMS}, line {number}: a checksum and a name inside the pack should be here"
                ),
            )),
        };
        (1..).zip(text.lines()).map(entry).collect()
    }
}

impl Unpacked {
    /// Into `folder`, or else beside the pack. It replaces no file that differs.
    pub fn new(path: &Path, folder: Option<&Path>) -> Result<Self, Failure> {
        let file = File::open(path).map_err(|it| LabError::file(path, it))?;
        let not_one =
            |it| LabError::file(path, format!("is no file that `matheur pack` wrote: {it}"));
        let mut pack = Pack { path, zip: ZipArchive::new(file).map_err(not_one)? };
        let sizes =
            (0..pack.zip.len()).map(|it| pack.zip.by_index_raw(it).map_or(0, |it| it.size()));
        if sizes.fold(0, u64::saturating_add) > MAX_BYTES {
            return Err(LabError::file(path, "is past a pack's limit of 8 GiB").into());
        }
        let manifest: Manifest = serde_json::from_slice(&pack.read(MANIFEST)?.0)
            .map_err(|it| LabError::file(path, format!("{MANIFEST}: {it}")))?;
        if manifest.format_version > VERSION {
            return Err(LabError::file(
                path,
                "is from a later release; upgrade matheur to read it",
            )
            .into());
        }
        let folder = folder.map_or_else(|| path.with_extension("unpacked"), Path::to_owned);
        let checksums = pack.checksums()?;
        for (name, checksum) in &checksums {
            let (bytes, target) = (pack.read(name)?.0, folder.join(name));
            if sha256(&bytes) != *checksum {
                return Err(Failure::Check(format!(
                    "{}: {name} has not its checksum",
                    path.display()
                )));
            } else if fs::read(&target).is_ok_and(|it| it != bytes) {
                return Err(
                    LabError::file(&target, "would be replaced; choose another `--out`").into()
                );
            }
        }
        for name in checksums.keys().map(String::as_str).chain([CHECKSUMS]) {
            let ((bytes, is_program), target) = (pack.read(name)?, folder.join(name));
            let mode = Permissions::from_mode(if is_program { 0o755 } else { 0o644 });
            write_atomically(&target, &bytes)
                .and_then(|()| fs::set_permissions(&target, mode))
                .map_err(|it| LabError::file(&target, it))?;
        }
        let folder = std::path::absolute(&folder).map_err(|it| LabError::file(&folder, it))?;
        Ok(Self { folder: resolved(&folder), home: manifest.home, files: checksums.len() })
    }

    pub fn results(&self) -> PathBuf {
        self.folder.join(RESULTS)
    }

    /// From the paths in its texts to where those files are now.
    pub(crate) fn relocation(&self) -> Relocation {
        Relocation::new(&self.home, &self.folder.join(SOURCES))
    }
}
