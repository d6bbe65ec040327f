//! The solutions of the four problems. Blocks, periods and destinations count from 0.

use serde::{Deserialize, Serialize};

use crate::Cone;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pit {
    /// Those that are mined.
    pub blocks: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// None for a block that stays in the ground.
    pub period_of: Vec<Option<usize>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Phases {
    /// The centroids of each phase's cones, all in the order of mining.
    pub phases: Vec<Vec<usize>>,
    /// None for a block that stays in the ground.
    pub period_of: Vec<Option<usize>>,
    /// The shape that it was made for, unless that is the mine's default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cone: Option<Cone>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shares {
    /// Block, destination, period, and the share of the block that goes there then.
    pub shares: Vec<(usize, usize, usize, f64)>,
}
