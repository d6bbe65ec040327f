//! The files of one instance: its own, and those beside it that its problem needs.

use std::path::{Path, PathBuf};

use matheur_core::{Family, Loaded, ReadOptions};
use matheur_text::files::sha256;
use matheur_text::{ReadError, decode, read_bytes};

use crate::LabError;

pub(crate) struct InstanceFiles<'a> {
    path: &'a Path,
    pub(crate) bytes: Vec<u8>,
    companions: Vec<(&'static str, Vec<u8>)>,
    /// The instance's own first.
    pub(crate) checksums: Vec<String>,
}

impl<'a> InstanceFiles<'a> {
    /// The instance's own file alone.
    pub(crate) fn open(path: &'a Path) -> Result<Self, LabError> {
        let bytes = read(path)?;
        Ok(Self { path, checksums: vec![sha256(&bytes)], bytes, companions: Vec::new() })
    }

    /// The checksum that a small file had before Windows saved it again, if it did.
    pub(crate) fn unix_checksum(&self) -> Option<String> {
        let bytes = self.bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.bytes);
        let text = str::from_utf8(bytes).ok().filter(|it| {
            it.len() < 10_000_000 && (it.contains('\r') || it.len() < self.bytes.len())
        })?;
        Some(sha256(text.replace("\r\n", "\n").as_bytes()))
    }

    pub(crate) fn with_companions(mut self, family: &Family) -> Result<Self, LabError> {
        for &extension in family.companions {
            let path = companion(self.path, extension);
            if path.exists() && path != self.path {
                let bytes = read(&path)?;
                self.checksums.push(sha256(&bytes));
                self.companions.push((extension, bytes));
            }
        }
        Ok(self)
    }

    pub(crate) fn load<'f>(
        &self,
        family: &'f Family,
        options: &ReadOptions,
    ) -> Result<Box<dyn Loaded + 'f>, LabError> {
        let load = || -> Result<_, ReadError> {
            let texts = self.companions.iter().map(|(extension, bytes)| {
                Ok((*extension, decode(bytes).map_err(|it| it.in_companion(extension))?))
            });
            let texts: Vec<_> = texts.collect::<Result<_, ReadError>>()?;
            let companions = Vec::from_iter(texts.iter().map(|it| (it.0, &*it.1)));
            family.load_with(&decode(&self.bytes)?, &companions, options)
        };
        load().map_err(|error| match error.companion() {
            Some(extension) => LabError::file(&companion(self.path, extension), error),
            None => LabError::file(self.path, error),
        })
    }
}

/// One checksum for an instance's files. That of a single file is its own.
pub(crate) fn joint_checksum(checksums: &[String]) -> String {
    match checksums {
        [only] => only.clone(),
        _ => sha256(checksums.concat().as_bytes()),
    }
}

pub(crate) fn companion(path: &Path, extension: &str) -> PathBuf {
    let (usual, loud) =
        (path.with_extension(extension), path.with_extension(extension.to_uppercase()));
    if !usual.exists() && loud.exists() { loud } else { usual }
}

fn read(path: &Path) -> Result<Vec<u8>, LabError> {
    if path.metadata().is_ok_and(|it| !it.is_file()) {
        // A worker opens the path again, and would find a pipe empty.
        return Err(LabError::file(path, "is not a regular file"));
    }
    read_bytes(path).map_err(LabError::reading(path))
}
