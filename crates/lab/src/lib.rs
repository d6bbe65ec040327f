//! From a study to stored runs: plan, execute each run in its own process, keep its record.

mod campaign;
pub mod check;
mod environment;
mod error;
mod executor;
mod instance_files;
mod parameter_file;
mod plan;
mod planner;
mod process;
mod program;
mod record;
pub mod replay;
mod shard;
pub mod slurm;
mod store;
mod study;
mod subject;
mod supervision;
mod system;
mod worker;

pub use campaign::{Campaign, Forecast};
pub use environment::{Environment, Machine};
pub use error::LabError;
pub use executor::{Executor, Local, Pool};
pub use parameter_file::{ParameterFile, read_toml, setting};
pub use plan::{Job, Plan, PlannedInstance, PlannedRun, PlannedVariant};
pub use planner::Sources;
pub use program::Program;
pub use record::{FORMAT_VERSION, InstanceTag, Record, TracePoint, Usage};
pub use shard::{Shard, merge};
pub use store::Store;
pub use study::{Criterion, Question, Study};
pub use subject::Subject;
pub use worker::serve;
