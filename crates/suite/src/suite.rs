//! What the program brings along: algorithms, catalog and papers, and facts about its build.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use include_dir::Dir;
use matheur_core::{Registry, UnknownName};
use matheur_data::{Catalog, Fetcher, News, RemoteFile};
use matheur_lab::{Archive, Environment, LabError, Local, Machine, Sources, own_program};
use matheur_mip::Solver;
use matheur_report::Paper;
use matheur_text::FileSet;
use matheur_text::files::sha256;

use crate::paper_folder::ARCHIVE;
use crate::{Failure, Frontend};

/// The argument that makes the program a worker.
pub const WORKER: &str = "worker";

/// What is compiled into the program.
pub struct Build {
    pub version: &'static str,
    pub commit: Option<&'static str>,
    /// Of the code that can change any result.
    pub hash: &'static str,
    pub data: Dir<'static>,
    pub baselines: Dir<'static>,
    /// The recorded trajectories, as CSV.
    pub trajectories: &'static str,
    /// BibTeX, in which an entry's keywords say what it is to be cited for.
    pub references: &'static str,
    pub templates: Templates,
}

/// The examples from which `new` starts.
pub struct Templates {
    pub algorithm: Dir<'static>,
    pub towns: Dir<'static>,
    pub problem: Dir<'static>,
    pub paper: Dir<'static>,
    pub workflow: &'static str,
}

impl Build {
    pub fn environment(&self) -> Environment {
        Environment {
            version: self.version.to_owned(),
            commit: self.commit.map(str::to_owned),
            build: self.hash.to_owned(),
            solvers: Solver::versions(),
            machine: Machine::this(),
        }
    }
}

#[derive(Clone)]
pub struct Suite {
    pub registry: Arc<Registry>,
    pub catalog: Arc<Catalog>,
    pub(crate) frontend: Arc<dyn Frontend>,
    pub(crate) build: &'static Build,
}

impl Suite {
    /// It reads only as much of the catalog as it is asked for.
    pub fn new(
        build: &'static Build,
        registry: Registry,
        frontend: Arc<dyn Frontend>,
    ) -> Result<Self, Failure> {
        let levels = matheur_core::simd::levels();
        let wanted = std::env::var("MATHEUR_SIMD").unwrap_or_default().to_lowercase();
        if !wanted.is_empty() && levels.iter().all(|(name, _)| *name != wanted) {
            let names = levels.iter().map(|(name, _)| *name);
            return Err(UnknownName::new("MATHEUR_SIMD level", &wanted, names).into());
        }
        let registry =
            registry.with_revision(program_revision).with_solver_versions(Solver::loaded_version);
        let catalog = Catalog::new(file_set(&build.data));
        Ok(Self { registry: registry.into(), catalog: catalog.into(), frontend, build })
    }

    /// The same for another caller.
    #[must_use]
    pub fn for_frontend(&self, frontend: Arc<dyn Frontend>) -> Self {
        Self { frontend, ..self.clone() }
    }

    pub fn environment(&self) -> Environment {
        self.build.environment()
    }

    /// An executor on this machine.
    pub fn executor(&self) -> Result<Local, Failure> {
        Ok(Local::new(&[WORKER], self.frontend.interruption()?)?)
    }

    pub fn note(&self, text: impl Display) {
        self.frontend.note(&text.to_string());
    }

    pub(crate) fn warn(&self, text: impl Display) {
        self.frontend.warn(&text.to_string());
    }

    pub(crate) fn has_paper(&self, id: &str) -> bool {
        self.build.baselines.dirs().any(|it| it.path().as_os_str() == id)
    }

    /// The text of a built-in paper's study.
    pub(crate) fn built_in_study(&self, id: &str) -> Option<&'static str> {
        self.build.baselines.get_file(Path::new(id).join("study.toml"))?.contents_utf8()
    }

    /// That of a built-in paper.
    pub fn archive(&self, id: &str) -> Archive {
        let files = self
            .build
            .baselines
            .get_dir(Path::new(id).join(ARCHIVE))
            .into_iter()
            .flat_map(Dir::files);
        Archive::parse(
            files.filter_map(|it| it.path().file_name()?.to_str().zip(it.contents_utf8())),
        )
    }

    /// The named papers, or all of them.
    pub fn papers(&self, names: &[String]) -> Result<Vec<Paper>, Failure> {
        let baselines = file_set(&self.build.baselines);
        let known = baselines.folders();
        names
            .iter()
            .try_for_each(|name| UnknownName::unless_among("paper", name, known.clone()))?;
        let wanted =
            known.into_iter().filter(|id| names.is_empty() || names.iter().any(|it| it == id));
        Ok(wanted.map(|id| Paper::new(&baselines, id, &self.catalog)).collect::<Result<_, _>>()?)
    }

    /// A listener that shows each download for as long as it is kept.
    pub fn download_progress(&self) -> impl FnMut(&RemoteFile, News) {
        let mut shown = None;
        move |file, news| match news {
            News::Bytes(bytes) => {
                shown.take_if(|(path, _)| *path != file.path);
                let (_, meter) =
                    shown.get_or_insert_with(|| (file.path.clone(), self.frontend.download(file)));
                meter.iter().for_each(|it| it.update(bytes, ""));
            }
            News::Unconfirmed { source, sha256 } => {
                shown = None;
                self.warn(format_args!(
                    "the catalog has no checksum for {}. The file from {source} has SHA-256 {sha256}.",
                    file.path
                ));
            }
        }
    }

    /// Lends `task` the algorithms and instances.
    pub fn with_sources<T>(&self, scratch: &Path, task: impl FnOnce(&mut Sources) -> T) -> T {
        let (fetcher, progress) = (&mut Fetcher::from_environment(), &mut self.download_progress());
        task(&mut Sources {
            registry: &self.registry,
            catalog: &self.catalog,
            fetcher,
            progress,
            scratch,
        })
    }
}

/// A folder that goes when it is dropped.
pub fn temporary_folder() -> Result<tempfile::TempDir, LabError> {
    tempfile::tempdir().map_err(|error| LabError::file(&std::env::temp_dir(), error))
}

/// The revision of a user's own algorithms. Their sources are unknown, so the whole program counts.
fn program_revision() -> String {
    let program = own_program::path().and_then(std::fs::read).unwrap_or_default();
    sha256(&program)[..12].to_owned()
}

fn file_set(folder: &Dir<'static>) -> FileSet {
    let files = folder.dirs().flat_map(Dir::files);
    FileSet::new(files.filter_map(|file| file.path().to_str().zip(file.contents_utf8())))
}
