//! A drawing of a solution, in terms that know no problem.

use serde::{Deserialize, Serialize};

/// A map in the instance's own coordinates, and charts. Any part may be empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    /// Named points of the map. Later groups are drawn on top, and larger.
    pub groups: Vec<(String, Vec<(f64, f64)>)>,
    pub lines: Vec<[(f64, f64); 2]>,
    #[serde(default)]
    pub rasters: Vec<Raster>,
    #[serde(default)]
    pub bars: Vec<Bars>,
}

/// A grid of square cells, coloured by a count.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Raster {
    pub title: String,
    /// What the counts are.
    pub legend: String,
    /// The highest count on the scale, which starts at 1.
    pub most: u32,
    /// From the top. A cell of 0 is there, but has no count.
    pub rows: Vec<Vec<Option<u32>>>,
}

/// Stacked bars, numbered from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bars {
    /// What the bars measure.
    pub title: String,
    /// What each bar stands for.
    pub across: String,
    pub series: Vec<(String, Vec<f64>)>,
    /// The most that each bar may be, where there is a limit.
    pub limits: Vec<Option<f64>>,
}
