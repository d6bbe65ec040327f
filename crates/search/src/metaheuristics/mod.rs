//! Local search and populations.

pub mod annealing;
pub mod brkga;
pub mod cross_entropy;
pub mod swarm;
pub mod tabu;
