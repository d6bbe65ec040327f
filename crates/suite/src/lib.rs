//! The front door of the suite. The command line and the Python module each turn their arguments into
//! one of the requests here, and present what comes back. A [`Frontend`] hears what happens meanwhile.

mod archive;
mod audit;
mod best_known;
mod catalog;
mod check;
mod cite;
mod cluster;
mod error;
mod estimate;
mod frontend;
mod instance;
mod pack;
mod paper_folder;
mod paper_tunings;
mod placement;
mod progress;
mod rebuild;
mod replay;
mod reproduce;
mod solve;
mod study;
mod suite;
mod templates;
mod tune;
mod verify;

pub use archive::{Archiving, Filled};
pub use audit::{Audit, Auditing};
pub use best_known::{BestKnown, Records};
pub use catalog::Fetched;
pub use check::Checking;
pub use cluster::ClusterStatus;
pub use error::Failure;
pub use frontend::{Frontend, Meter};
pub use instance::InstanceName;
pub use pack::{Packed, Unpacked};
pub use placement::{Execution, Placement};
pub use progress::{RunProgress, printable};
pub use replay::Replayed;
pub use reproduce::Reproduction;
pub use solve::{Solved, Solving};
pub use study::{Ending, judge};
pub use suite::{Build, Suite, Templates, WORKER, temporary_folder};
pub use templates::Template;
pub use tune::Tuning;
pub use verify::Verification;
