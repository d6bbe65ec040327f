//! Why a request did not do its job, and the exit code that says so.

use matheur_core::{ParameterError, UnknownName};
use matheur_lab::LabError;
use matheur_text::FileSetError;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A check or verification failed.
    #[error("{0}")]
    Check(String),
    #[error("{0}")]
    Usage(String),
    #[error("interrupted")]
    Interrupted,
    #[error(transparent)]
    Lab(#[from] LabError),
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error(transparent)]
    Parameter(#[from] ParameterError),
}

impl From<FileSetError> for Failure {
    fn from(error: FileSetError) -> Self {
        LabError::from(error).into()
    }
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Check(_) | Self::Lab(LabError::Fetch(_)) => 1,
            Self::Interrupted | Self::Lab(LabError::Interrupted) => 130,
            _ => 2,
        }
    }
}
