//! The catalog of public instances, and how their files get into the cache.

mod catalog;
mod download;
mod fetch;

pub use catalog::{
    Catalog, Coverage, Entry, Fingerprint, Reference, ReferenceKind, RemoteFile, Set,
};
pub use download::Patience;
pub use fetch::{FetchError, Fetched, Fetcher, News, Progress, confirm_generated};
