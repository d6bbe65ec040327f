//! What every other crate shares: the [`Problem`] and [`Algorithm`] traits, the [`Run`] through
//! which an algorithm meets the world, parameters, and the reading of text files.

mod event;
mod file_set;
pub mod files;
#[doc(hidden)]
pub mod magnitudes;
mod names;
mod parameters;
mod picture;
mod problem;
mod registry;
mod rng;
mod run;
pub mod simd;
pub mod solver_use;
pub mod text;
pub mod tolerance;
mod toml_file;
#[doc(hidden)]
pub mod trial;

pub use event::{Event, Facts, Outcome, Status, Stop};
pub use file_set::{FileSet, FileSetError};
pub use names::UnknownName;
pub use parameters::{Domain, Origin, Parameter, ParameterError, Parameters, Values, is_name_of};
pub use picture::{Bars, Picture, Raster};
pub use problem::{
    About, Algorithm, Check, Conclusion, Imported, ModelFormat, Problem, ReadOptions, Risk, Sense,
};
pub use registry::{AlgorithmInfo, Family, Loaded, Registry, Request};
pub use rng::{Rng, derive_seed};
pub use run::{Budget, Fork, Run};
pub use toml_file::TomlFile;
