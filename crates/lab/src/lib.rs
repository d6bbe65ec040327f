//! From a study to stored runs. Each module imports only those above it here:
//!
//! | module | job |
//! |---|---|
//! | `files`, `program`, `instance` | paths and checksums, outside programs, and instances that are ready for runs |
//! | `study` | what is to be run |
//! | `plan` | its jobs |
//! | `execute` | each job in its own process, which gives a record |
//! | `store`, `reuse` | keeping records, and telling which are still valid |
//! | `study_run` | taking a study through all of these |
//! | [`repeat`] | holding new runs against old ones |

mod error;
mod execute;
mod files;
mod instance;
mod plan;
mod program;
pub mod repeat;
mod reuse;
mod store;
mod study;
mod study_run;

pub use error::LabError;
pub use execute::record::{Record, TracePoint, Usage};
pub use execute::worker::{Licences, serve};
pub use execute::{Executor, Local, Pool, own_program, slurm};
pub use files::json::{FORMAT_VERSION, write_json};
pub use files::paths::{name_from, resolved};
pub use files::relocation::Relocation;
pub use instance::RunInstance;
pub use instance::id::InstanceId;
pub use instance::own_problem::OwnProblem;
pub use instance::tag::InstanceTag;
pub use plan::environment::{Environment, Machine};
pub use plan::instances::Sources;
pub use plan::job::Job;
pub use plan::line::{ArchiveState, Archived, Line};
pub use plan::{Plan, PlannedInstance, PlannedRun, PlannedVariant, Seeds};
pub use program::inputs::{Change, Inputs, Kind};
pub use program::secrets::{is_private, secret_variables};
pub use program::{Program, Words};
pub use reuse::{ATTEMPTS, Provenance, REPORT_LISTING};
pub use store::Store;
pub use store::archive::Archive;
pub use store::code::Code;
pub use store::shard::{Shard, merge};
pub use store::versions::Version;
pub use study::algorithm_entry::AlgorithmEntry;
pub use study::comparison::{Comparison, usual_time_limit};
pub use study::experiment::{Experiment, FULL};
pub use study::feature::{Feature, Features};
pub use study::kind::{Criterion, Question, StudyKind};
pub use study::limits::{Effort, Percent, Seconds, Tolerance};
pub use study::parameter_file::{ParameterFile, read_toml, setting};
pub use study::problems::Declared;
pub use study::published::{PublishedEntry, Rival};
pub use study::selector::Selector;
pub use study::{Declaration, Study};
pub use study_run::{Forecast, StudyRun};
