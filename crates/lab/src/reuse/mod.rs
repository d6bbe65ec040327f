//! A stored run is reused when nothing that it used has changed, and only then. `docs/reference/reuse.md`
//! has the rules.
//!
//! An [`Intake`] gives each new record its [`Inputs`], and a [`Survey`] holds stored records against
//! the present.

mod assumed;
pub(crate) mod checksums;
mod comments;
mod inputs;
mod intake;
mod outputs;
mod packages;
pub(crate) mod paths;
mod present;
mod provenance;
mod secrets;
mod session;
mod survey;
mod variables;
mod visit;

pub use assumed::REPORT_LISTING;
pub(crate) use assumed::is_executable;
pub use inputs::{Change, Inputs, Kind};
pub(crate) use intake::Intake;
pub(crate) use present::{Bystanders, Present};
pub use provenance::Provenance;
pub use secrets::{is_private, secret_variables};
pub use session::ATTEMPTS;
pub(crate) use session::Session;
pub(crate) use survey::{Standing, Survey};
