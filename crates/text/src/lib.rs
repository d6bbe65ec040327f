//! Reading text files as people save them.

mod argument;
mod decode;
mod file_set;
pub mod files;
mod lines;
mod names;
mod notation;
mod sheet;
mod tokens;
mod toml_file;

pub use argument::{Argument, Spelling};
pub use decode::{decode, guessed_encoding, read_bytes, read_text, with_line_feeds};
pub use file_set::{FileSet, FileSetError};
pub use lines::{Line, Lines};
pub use names::UnknownName;
pub use notation::Notation;
pub use sheet::{Cell, Row, SEPARATORS, Sheet};
pub use tokens::{Token, Tokens};
pub use toml_file::TomlFile;

/// What is wrong with a file. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}{cause}", place.map(|(line, column)| format!("line {line}, column {column}: ")).unwrap_or_default())]
pub struct ReadError {
    place: Option<(usize, usize)>,
    cause: String,
    companion: Option<&'static str>,
}

impl ReadError {
    /// An error at a line and column, both counted from 1.
    pub fn at(line: usize, column: usize, cause: impl Into<String>) -> Self {
        Self { place: Some((line, column)), ..Self::new(cause) }
    }

    /// The same error, with a remark in brackets.
    #[must_use]
    pub fn noting(self, remark: impl std::fmt::Display) -> Self {
        Self { cause: format!("{} ({remark})", self.cause), ..self }
    }

    /// An error about the file as a whole.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into(), companion: None }
    }

    /// The same error, in the file of this extension that lies beside the one being read.
    #[must_use]
    pub fn in_companion(self, extension: &'static str) -> Self {
        Self { companion: Some(extension), ..self }
    }

    pub fn companion(&self) -> Option<&'static str> {
        self.companion
    }
}
