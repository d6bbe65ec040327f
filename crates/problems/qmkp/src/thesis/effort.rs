//! The limit on each quadratic knapsack that the bounds and heuristics solve.

use matheur_core::parameters;

parameters! {
    pub struct BoundLimits {
        /// Nodes for one quadratic knapsack, in place of the thesis's time limit QTL.
        qkp_nodes: u64 = 1000, Ours, Integer(1, 1_000_000_000);
    }
}
