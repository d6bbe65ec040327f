//! An instance that is ready for runs: its file is on disk and its checksum is known.

mod detection;
pub(crate) mod files;
pub(crate) mod id;
pub(crate) mod own_problem;
pub(crate) mod tag;

use std::path::{Path, PathBuf};

use matheur_core::abilities::{ModelFormat, Sizes};
use matheur_core::tolerance::margin;
use matheur_core::{Family, Loaded, ReadOptions, Registry, Sense, derive_seed};
use matheur_data::{Catalog, Entry, Fetcher, Listener, Reference, ReferenceKind};
use matheur_text::files::{sha256, write_atomically};
use serde::{Deserialize, Serialize};

use crate::instance::detection::{MODEL, family_of_file, takes_models, validate_format};
use crate::instance::files::{InstanceFiles, joint_checksum};
use crate::{InstanceTag, LabError};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunInstance {
    pub tag: InstanceTag,
    pub path: PathBuf,
    pub sense: Sense,
    /// For the runner and the report. It is never sent to a worker.
    pub reference: Option<Reference>,
    /// The share within which its problem's objectives tie.
    #[serde(default)]
    pub tolerance: f64,
    /// What the reader chose where the file can be read in two ways.
    #[serde(skip)]
    pub notes: Vec<String>,
    /// Empty until it is measured.
    #[serde(skip)]
    pub(crate) sizes: Sizes,
}

impl RunInstance {
    /// `value`, made worse by as much as still counts as the same.
    pub fn loosened(&self, value: f64) -> f64 {
        let same = match &self.reference {
            Some(reference) => Reference { value, ..reference.clone() }.margin(self.tolerance),
            None => margin(self.tolerance, value),
        };
        self.sense.worsen(value, same)
    }

    /// The optimum that is said to be proved, if a solution of this objective beats it.
    pub fn disproved_optimum(&self, objective: f64) -> Option<f64> {
        let optimum = self.reference.as_ref().filter(|it| it.kind == ReferenceKind::Optimum)?;
        optimum.is_beaten_by(objective, self.sense, self.tolerance).then_some(optimum.value)
    }

    /// As [`Self::fetched`]. If it is read as a problem of MPS files, its own problem's model is meant.
    pub fn of_entry(
        entry: &Entry,
        registry: &Registry,
        fetcher: &mut Fetcher,
        progress: Listener,
    ) -> Result<Self, LabError> {
        let family = registry.family(&entry.problem)?;
        let unfit = |cause| LabError::file(Path::new(&entry.id), cause);
        if entry.problem == entry.listed_as || !takes_models(family) {
            registry.validate(family, &entry.options).map_err(unfit)?;
            return Self::fetched(entry, family, fetcher, progress);
        }
        let own = registry.family(&entry.listed_as)?;
        let source = Self::fetched(entry, own, fetcher, progress)?;
        if fetcher.only_plans && !source.path.exists() {
            return Ok(source);
        }
        let text = source.load(own)?.export(ModelFormat::Mps);
        let text =
            text.ok_or_else(|| LabError::Invalid(format!("{} has no MIP model", entry.id)))?;
        let path = fetcher.cache().join(format!("models/{}.mps", sha256(text.as_bytes())));
        write_atomically(&path, text.as_bytes()).map_err(|error| LabError::file(&path, error))?;
        let options = ReadOptions { format: Some(MODEL.to_owned()), ..ReadOptions::default() };
        let mut run_instance = Self::file(&path, family, &options)?.named(&entry.id);
        // Its id finds it again, on any machine.
        run_instance.tag.path = None;
        Ok(run_instance)
    }

    /// A catalog instance, fetched or generated if need be.
    pub fn fetched(
        entry: &Entry,
        family: &Family,
        fetcher: &mut Fetcher,
        progress: Listener,
    ) -> Result<Self, LabError> {
        validate_format(&[family], entry.options.format.as_deref())?;
        let own = match entry.is_generated() {
            true => {
                fetcher.make(&entry.file, || (family.generate)(&entry.id).unwrap_or_default())?
            }
            false => fetcher.fetch(&entry.file, progress)?,
        };
        let mut checksums = vec![own.sha256];
        for companion in entry.files(family.companions).skip(1) {
            checksums.push(fetcher.fetch(companion, progress)?.sha256);
        }
        let run_instance = Self::new(&entry.id, own.path, &checksums, family, &entry.options);
        Self { reference: entry.reference.clone(), ..run_instance }.with_own_sense(family)
    }

    /// A catalog instance that is only named, for runs that the archive has. Its file need not be there.
    pub(crate) fn listed(entry: &Entry, registry: &Registry) -> Result<Self, LabError> {
        let family = registry.family(&entry.problem)?;
        let checksums =
            entry.files(family.companions).map(|it| it.sha256().unwrap_or_default().to_owned());
        let run_instance = Self::new(
            &entry.id,
            PathBuf::new(),
            &Vec::from_iter(checksums),
            family,
            &entry.options,
        );
        let sense = if family.sense_varies {
            registry.family(&entry.listed_as)?.sense
        } else {
            run_instance.sense
        };
        Ok(Self { reference: entry.reference.clone(), sense, ..run_instance })
    }

    /// A user's own file, with its problem: the one named, or else the only one that the file implies.
    pub fn of_user<'a>(
        registry: &'a Registry,
        catalog: &Catalog,
        path: &Path,
        problem: Option<&str>,
        mut options: ReadOptions,
    ) -> Result<(Self, &'a Family), LabError> {
        let files = InstanceFiles::open(path)?;
        if options.format.is_none() {
            let known = catalog.format_of(&files.checksums[0]);
            options.format =
                known.or_else(|| catalog.format_of(&files.unix_checksum()?)).map(str::to_owned);
        }
        let family = family_of_file(registry, path, &files.bytes, problem, &options)?;
        registry.validate(family, &options).map_err(LabError::reading(path))?;
        Ok((Self::of_files(path, files, family, &options)?, family))
    }

    pub(crate) fn file(
        path: &Path,
        family: &Family,
        options: &ReadOptions,
    ) -> Result<Self, LabError> {
        Self::of_files(path, InstanceFiles::open(path)?, family, options)
    }

    fn of_files(
        path: &Path,
        files: InstanceFiles,
        family: &Family,
        options: &ReadOptions,
    ) -> Result<Self, LabError> {
        let checksums = files.with_companions(family)?.checksums;
        let mut run_instance =
            Self::new(&path.to_string_lossy(), path.to_owned(), &checksums, family, options);
        run_instance.tag.path = std::path::absolute(path).ok();
        if !options.values.is_empty() && !family.sense_varies {
            // What the reader made of the options.
            run_instance.notes = run_instance.load(family)?.notes();
        }
        run_instance.with_own_sense(family)
    }

    fn with_own_sense(mut self, family: &Family) -> Result<Self, LabError> {
        if family.sense_varies && self.path.exists() {
            let instance = self.load(family)?;
            (self.sense, self.notes) = (instance.sense(), instance.notes());
            self.sizes = instance.sizes();
        }
        Ok(self)
    }

    /// The same with its sizes. It fails on a bad file.
    pub(crate) fn measured(mut self, registry: &Registry) -> Result<Self, LabError> {
        if self.sizes.is_empty() && self.path.exists() {
            self.sizes = self.load(registry.family(&self.tag.problem)?)?.sizes();
        }
        Ok(self)
    }

    /// The same instance under another id.
    pub(crate) fn named(mut self, id: &str) -> Self {
        self.tag.id = id.to_owned();
        self
    }

    /// A small instance that depends on `id` alone, written under `folder`, if its problem makes any.
    pub(crate) fn generated(
        id: &str,
        family: &Family,
        folder: &Path,
    ) -> Result<Option<Self>, LabError> {
        let Some(stand_in) = family.stand_in else { return Ok(None) };
        let (path, text) = (folder.join(format!("{id}.txt")), stand_in(derive_seed(0, id, 0)));
        write_atomically(&path, text.as_bytes()).map_err(|error| LabError::file(&path, error))?;
        let format = family.formats.first().map(|&it| it.to_owned());
        let options = ReadOptions { format, ..ReadOptions::default() };
        Ok(Some(Self::file(&path, family, &options)?.named(id)))
    }

    fn new(
        id: &str,
        path: PathBuf,
        checksums: &[String],
        family: &Family,
        options: &ReadOptions,
    ) -> Self {
        let (id, problem, sha256) =
            (id.to_owned(), family.name.to_owned(), joint_checksum(checksums));
        let tag = InstanceTag {
            id,
            problem,
            sha256,
            options: options.clone(),
            path: None,
            own_problem: None,
        };
        Self {
            tag,
            path,
            sense: family.sense,
            reference: None,
            tolerance: family.tolerance,
            notes: Vec::new(),
            sizes: Sizes::new(),
        }
    }

    /// Reads the instance into memory.
    pub fn load<'a>(&self, family: &'a Family) -> Result<Box<dyn Loaded + 'a>, LabError> {
        load(&self.path, &self.tag.sha256, &self.tag.options, family)
    }
}

pub(crate) fn load<'a>(
    path: &Path,
    checksum: &str,
    options: &ReadOptions,
    family: &'a Family,
) -> Result<Box<dyn Loaded + 'a>, LabError> {
    let files = InstanceFiles::open(path)?.with_companions(family)?;
    if joint_checksum(&files.checksums) != checksum {
        return Err(LabError::file(path, "changed while the command was running; run it again"));
    }
    files.load(family, options)
}
