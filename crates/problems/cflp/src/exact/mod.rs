//! A branch and bound on the Lagrangian relaxation of the demand constraints, after Görtz and
//! Klose 2012, doi:10.1287/ijoc.1110.0468. `docs/problems/cflp.md` explains the method.

mod ascent;
mod branch;
mod certificate;
mod cover;
mod fixing;
pub mod kernels;
mod layout;
mod region;
mod relaxation;
mod transport;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

pub(crate) use ascent::Ascent;
pub(crate) use branch::{BranchAndBound, Start};
pub(crate) use cover::Cover;
pub(crate) use fixing::Fixing;
pub(crate) use layout::spreads;
pub(crate) use region::Regions;
pub(crate) use transport::Transport;

use crate::Solution;
use crate::formulation::Plain;

/// "Optimal" means that no solution is cheaper by more than this share: 0.002 on capa.
pub(crate) const OPTIMALITY_GAP: f64 = 0.1 * matheur_core::tolerance::TIE;

/// The algorithm `exact`.
pub struct Exact;

impl<P: Plain> Algorithm<P> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Native Lagrangian branch and bound";
    const WORK: &'static str = "branch-and-bound nodes";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = ();

    fn solve(instance: &P::Instance, (): &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let instance = P::plain(instance);
        let forbidden = vec![false; instance.sites()];
        BranchAndBound::new(instance).solve(&forbidden, None, Start::Cold, run)?;
        Ok(Conclusion::Proved)
    }
}
