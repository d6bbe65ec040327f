//! A stored run is reused when nothing that it used has changed, and only then. `docs/reference/reuse.md`
//! has the rules.
//!
//! An [`Intake`] gives each new record its [`Inputs`], and a [`Survey`] holds stored records against
//! the present.

mod assumed;
mod intake;
mod outputs;
mod packages;
mod present;
mod provenance;
mod session;
mod survey;
mod variables;
mod visit;

pub use assumed::REPORT_LISTING;
pub(crate) use intake::Intake;
pub(crate) use present::{Bystanders, Present};
pub use provenance::Provenance;
pub use session::ATTEMPTS;
pub(crate) use session::Session;
pub(crate) use survey::{Standing, Survey};
