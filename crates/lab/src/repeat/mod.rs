//! Holding new runs against old ones.

pub mod check;
mod fingerprint;
pub mod replay;

pub use fingerprint::{Aspect, Fact, Fingerprint};
