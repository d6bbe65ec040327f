//! What every other crate shares: the [`Problem`] and [`Algorithm`] traits, the [`Run`] through
//! which an algorithm meets the world, parameters and tolerances.

mod algorithm;
mod event;
mod parameters;
mod picture;
mod problem;
mod registry;
mod rng;
mod run;
mod sense;
pub mod simd;
pub mod solver_use;
pub mod tolerance;

pub use algorithm::Algorithm;
pub use event::{Conclusion, Event, Facts, Outcome, Status, Stop};
pub use matheur_text::UnknownName;
pub use parameters::{Domain, Origin, Parameter, ParameterError, Parameters, Values, is_name_of};
pub use picture::{Bars, Picture, Raster};
pub use problem::{
    About, Array, ArrayError, Arrays, Check, Element, OptionKind, Problem, ReadOption, ReadOptions,
    abilities,
};
pub use registry::{AlgorithmInfo, Family, Loaded, Registry, Request, Start};
pub use rng::{Rng, derive_seed};
pub use run::{Budget, Fork, Run};
pub use sense::Sense;
