//! What can go wrong in the lab itself. An algorithm's failure is a record, not an error.

use std::io;
use std::path::{Path, PathBuf};

use matheur_core::{ParameterError, UnknownName};
use matheur_data::FetchError;
use matheur_text::{FileSetError, ReadError};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LabError {
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    FileSet(#[from] FileSetError),
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    /// A study or a command asks for something that cannot be done.
    #[error("{0}")]
    Invalid(String),
    #[error("cannot run a worker process: {0}")]
    Worker(io::Error),
    #[error(
        "{0} while the runs took place, so they do not belong together. Repeat the command. \
         If a program writes that file, have git ignore it, or name the program's inputs in `sources`"
    )]
    Unsteady(String),
    #[error("interrupted; the finished runs are kept, and the same command resumes")]
    Interrupted,
}

impl LabError {
    pub fn file(path: &Path, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), cause: cause.to_string() }
    }

    /// This error, as caused by what stands at `place` in a study file.
    pub(crate) fn at(self, place: &str) -> Self {
        match self {
            Self::Fetch(_) => self,
            _ if place.is_empty() => self,
            other => Self::Invalid(format!("{place}: {other}")),
        }
    }

    pub fn reading(path: &Path) -> impl Fn(ReadError) -> Self {
        move |cause| Self::file(path, cause)
    }
}
