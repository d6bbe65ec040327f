//! Paths, checksums and the lab's JSON files.

pub(crate) mod checksums;
mod comments;
pub(crate) mod json;
pub(crate) mod paths;
pub(crate) mod relocation;
