//! Algorithms for the constrained pit. Here a block that is never mined has the period after the last.

mod annealing;
mod best;
mod bound;
mod boundary;
mod cones;
mod critical;
mod decomposition;
mod exact;
mod expansion;
mod filling;
pub(crate) mod formulation;
mod master;
mod nesting;
mod prices;
mod reserve;
mod reshaping;
mod timetable;
mod toposort;
mod windows;

pub use bound::{Certificate, LpBound, certify};
use prices::Prices;
pub(crate) use timetable::Timetable;
pub use toposort::Toposort;
pub(crate) use windows::Windows;

pub(crate) type Period = u16;

/// A solution of the LP relaxation, or the last step towards one.
#[derive(Clone)]
struct Relaxation {
    /// No schedule within the windows earns more. Without a schedule it is minus infinity.
    bound: f64,
    /// The prices that give the bound.
    prices: Prices,
    /// By block, and within it by period: the share that is mined by then.
    mined_by: Vec<f64>,
}
