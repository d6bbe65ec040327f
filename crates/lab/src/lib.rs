//! From a study to stored runs. The folders follow the way of a run: `plan` turns a study into jobs,
//! `execute` runs each job in its own process, and `store` keeps its record. A [`StudyRun`] takes a
//! study through all three, and [`check`] and [`replay`] hold new runs against old ones.

pub mod check;
mod error;
mod execute;
mod plan;
pub mod replay;
mod reuse;
mod store;
mod study_run;

pub use error::LabError;
pub use execute::own_problem::OwnProblem;
pub use execute::program::{Program, Words};
pub use execute::worker::{Licences, serve};
pub use execute::{Executor, Local, Pool, own_program, slurm};
pub use plan::parameter_file::{ParameterFile, read_toml, setting};
pub use plan::planner::Sources;
pub use plan::run_instance::RunInstance;
pub use plan::study::{Criterion, Declared, FULL, Question, Study};
pub use plan::{Effort, Job, Plan, PlannedInstance, PlannedRun, PlannedVariant, Seeds};
pub use reuse::paths::{name_from, resolved};
pub use reuse::{
    ATTEMPTS, Change, Inputs, Kind, Provenance, REPORT_LISTING, is_private, secret_variables,
};
pub use store::Store;
pub use store::archive::{Archive, ArchiveState, Archived, Line};
pub use store::environment::{Environment, Machine};
pub use store::json::write_json;
pub use store::record::{FORMAT_VERSION, InstanceTag, Record, TracePoint, Usage};
pub use store::relocation::Relocation;
pub use store::shard::{Shard, merge};
pub use study_run::{Forecast, StudyRun};
