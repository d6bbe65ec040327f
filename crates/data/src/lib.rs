//! The catalog of public instances, how their files get into the cache, and reference values.

mod catalog;
mod download;
mod fetch;
mod proxy;
mod published_table;
mod reference;
mod reference_table;
pub mod typed_table;

pub use catalog::{Catalog, Coverage, Entry, Fingerprint, RemoteFile, Set};
pub use download::Patience;
pub use fetch::{FetchError, Fetched, Fetcher, Listener, News, validate_generated};
pub use published_table::{Printed, PublishedRow, read_published};
pub use reference::{Reference, ReferenceKind};
pub use reference_table::{ReferenceRow, read_references};
