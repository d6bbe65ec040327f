//! Matheuristics for any MIP: section 2.3.5 of Caserta's survey. Each confines the model by fixing
//! columns or by a distance from a centre, and has a solver search what is left. `docs/problems/mip.md` lists our choices.

mod best;
mod corridor;
mod drt;
mod explorer;
mod fix_and_optimize;
mod kernel_search;
mod local_branching;
mod parts;
mod popmusic;
mod proximity_search;
mod relax_and_fix;
mod restriction;
mod rins;
mod structure;
mod vnds;

pub use best::Best;
pub use corridor::Corridor;
pub use drt::Drt;
pub use fix_and_optimize::FixAndOptimize;
pub use kernel_search::KernelSearch;
pub use local_branching::LocalBranching;
use matheur_core::Registry;
use matheur_mip::{AnyMip, Mip, Modelled, ViaModel};
pub use popmusic::Popmusic;
pub use proximity_search::ProximitySearch;
pub use relax_and_fix::RelaxAndFix;
pub use rins::Rins;
pub use vnds::Vnds;

use crate::subproblems::restriction::{Blind, NextDescent, SteepestDescent, Tabu};

/// Registers the problem `mip` with its algorithms.
pub fn register(registry: Registry) -> Registry {
    registry
        .with::<AnyMip, Mip>()
        .with::<AnyMip, Best>()
        .with::<AnyMip, LocalBranching>()
        .with::<AnyMip, Rins>()
        .with::<AnyMip, KernelSearch>()
        .with::<AnyMip, Corridor>()
        .with::<AnyMip, Vnds>()
        .with::<AnyMip, Drt>()
        .with::<AnyMip, Popmusic>()
        .with::<AnyMip, RelaxAndFix>()
        .with::<AnyMip, FixAndOptimize>()
        .with::<AnyMip, ProximitySearch>()
        .with::<AnyMip, Blind>()
        .with::<AnyMip, SteepestDescent>()
        .with::<AnyMip, NextDescent>()
        .with::<AnyMip, Tabu>()
}

/// Registers these matheuristics for `P`, through its model.
pub fn register_via_model<P: Modelled>(registry: Registry) -> Registry {
    registry
        .with::<P, ViaModel<LocalBranching>>()
        .with::<P, ViaModel<Rins>>()
        .with::<P, ViaModel<KernelSearch>>()
        .with::<P, ViaModel<Corridor>>()
        .with::<P, ViaModel<Vnds>>()
        .with::<P, ViaModel<Drt>>()
        .with::<P, ViaModel<Popmusic>>()
        .with::<P, ViaModel<RelaxAndFix>>()
        .with::<P, ViaModel<FixAndOptimize>>()
        .with::<P, ViaModel<ProximitySearch>>()
        .with::<P, ViaModel<Blind>>()
        .with::<P, ViaModel<SteepestDescent>>()
        .with::<P, ViaModel<NextDescent>>()
        .with::<P, ViaModel<Tabu>>()
}
