//! Bounds and trees: three ascents of a Lagrangian dual, the 0-1 knapsack, and branch and bound.

pub mod bundle;
pub mod knapsack;
pub mod pseudocosts;
pub mod subgradient;
pub mod tree;
pub mod volume;
