//! Search components that know no problem. Caserta's survey sorts them into four kinds:
//!
//! - memory: [`memory`], and the tabu search in [`restriction`];
//! - populations: [`cross_entropy`], [`brkga`], [`swarm`], and the bees in [`subset`];
//! - constraints: [`corridor`], [`general`] and [`restriction`];
//! - relaxations: [`subgradient`], [`volume`] and [`bundle`].

pub mod brkga;
pub mod bundle;
pub mod corridor;
pub mod cross_entropy;
pub mod general;
pub mod knapsack;
pub mod memory;
pub mod restriction;
pub mod subgradient;
pub mod subset;
pub mod swarm;
pub mod tree;
pub mod volume;
