//! Instances as files: fetched, generated, or as a MIP model.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use matheur_core::abilities::ModelFormat;
use matheur_data::{Entry, Fetcher, validate_generated};
use matheur_lab::{LabError, RunInstance};
use matheur_text::files::{sha256, write_atomically};

use crate::{Failure, InstanceName, Suite};

/// Files by their paths in the cache.
pub struct Fetched<'a> {
    pub cache: PathBuf,
    /// Each with whether the catalog has its checksum.
    pub ready: BTreeMap<&'a String, bool>,
    pub failed: BTreeMap<&'a str, LabError>,
}

impl Suite {
    /// Sets or ids. Without any, all public files are meant.
    pub fn fetch(&self, sets: &[String]) -> Result<Fetched<'_>, Failure> {
        let catalog = &self.catalog;
        // Each with whether it must come. A file that we have never seen need not, if others were meant too.
        let mut wanted: Vec<(&Entry, bool)> = Vec::new();
        if sets.is_empty() {
            let public =
                catalog.entries().filter(|it| !it.is_generated() && it.file.known.is_some());
            wanted.extend(public.map(|it| (it, true)));
        }
        for name in sets {
            let named = match name.contains('/') {
                true => Vec::from_iter(catalog.entries_of(&catalog.entry(name, None)?.id)),
                false => Vec::from_iter(&catalog.set(name)?.entries),
            };
            let has_known = named.iter().any(|it| it.file.known.is_some());
            wanted.extend(named.into_iter().map(|it| (it, it.file.known.is_some() || !has_known)));
        }
        let mut seen = BTreeSet::new();
        wanted.retain(|(it, _)| {
            seen.insert((&it.file.path, it.companions.first().map(|_| &it.problem)))
        });

        let (mut fetcher, mut bar) = (Fetcher::from_environment(), self.download_progress());
        let (mut ready, mut failed, mut absent) =
            (BTreeMap::new(), BTreeMap::new(), BTreeSet::new());
        for (entry, is_needed) in wanted {
            let family = self.registry.family(&entry.problem)?;
            match RunInstance::fetched(entry, family, &mut fetcher, &mut bar) {
                Ok(_) => ready.extend(
                    entry.files(family.companions).map(|it| (&it.path, it.known.is_some())),
                ),
                Err(error) if is_needed => drop(failed.insert(&*entry.file.path, error)),
                Err(_) => drop(absent.insert(&*entry.file.path)),
            }
        }
        drop(bar);
        if !absent.is_empty() {
            let paths = Vec::from_iter(absent).join(", ");
            self.warn(format_args!(
                "these have no checksum in the catalog, and could not be had: {paths}"
            ));
        }
        Ok(Fetched { cache: fetcher.cache().to_owned(), ready, failed })
    }

    /// Writes the file of a generated instance, and returns its checksum.
    pub fn generate(&self, id: &str, out: &Path) -> Result<String, Failure> {
        let listed = self.catalog.entry(id, None);
        let open =
            id.split_once('/').and_then(|it| self.catalog.set(it.0).ok()).filter(|it| it.is_open);
        let entry = listed
            .clone()
            .or_else(|unknown| open.and_then(|it| it.entries.first()).ok_or(unknown))?;
        let text = (self.registry.family(&entry.problem)?.generate)(id).ok_or_else(|| {
            Failure::Usage(match listed {
                Ok(_) => format!("{id} is a public file, not a generated one; see `matheur fetch`"),
                Err(_) => {
                    format!(
                        "{id} is not an id like {}, or is too large; see docs/reference/data.md",
                        entry.id
                    )
                }
            })
        })?;
        let checksum = match entry.id == id {
            true => validate_generated(&entry.file, &text)
                .map_err(|it| Failure::Check(it.to_string()))?,
            false => sha256(text.as_bytes()),
        };
        write_atomically(out, text.as_bytes()).map_err(|error| LabError::file(out, error))?;
        Ok(checksum)
    }

    /// Writes an instance's MIP model, in the format that the file's name says.
    pub fn export(&self, instance: &InstanceName, out: &Path) -> Result<(), Failure> {
        let format = match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("mps") => ModelFormat::Mps,
            Some("lp") => ModelFormat::Lp,
            _ => return Err(LabError::file(out, "the name must end in .mps or .lp").into()),
        };
        let (run_instance, family) = self.run_instance(instance)?;
        self.note_reading(&run_instance);
        let text = (run_instance.load(family)?.export(format))
            .ok_or_else(|| Failure::Usage(format!("`{}` has no MIP model", family.name)))?;
        write_atomically(out, text.as_bytes()).map_err(|error| LabError::file(out, error))?;
        self.note(format_args!("The {} model is in {}.", family.name, out.display()));
        Ok(())
    }
}
