//! Matheuristics for any MIP: section 2.3.5 of Caserta's survey. Each confines the model by fixing
//! columns or by a distance from a centre, and has a solver search what is left. `docs/problems/mip.md` lists our choices.

mod best;
mod corridor;
mod drt;
mod explorer;
mod kernel_search;
mod local_branching;
mod popmusic;
mod restriction;
mod rins;
mod structure;
mod vnds;

pub use best::Best;
pub use corridor::Corridor;
pub use drt::Drt;
pub use kernel_search::KernelSearch;
pub use local_branching::LocalBranching;
use matheur_core::Registry;
use matheur_mip::{AnyMip, Modelled, ViaModel};
pub use popmusic::Popmusic;
pub use rins::Rins;
pub use vnds::Vnds;

use crate::subproblems::restriction::{Blind, NextDescent, SteepestDescent, Tabu};

/// The algorithm `$name`, whose `search` gets an explorer and the `$settings`.
macro_rules! method {
    ($algorithm:ident, $name:literal, $summary:literal, $settings:ty, finite = $finite:literal) => {
        #[doc = concat!("The algorithm `", $name, "`.")]
        pub struct $algorithm;

        impl matheur_core::Algorithm<matheur_mip::AnyMip> for $algorithm {
            const NAME: &'static str = $name;
            const SUMMARY: &'static str = $summary;
            const WORK: &'static str = "subproblems";
            const FINITE: bool = $finite;
            const CHECK_WORK: u64 = 4;
            type Parameters = ($settings, super::explorer::Effort);

            fn solve(
                program: &matheur_mip::Program,
                (settings, effort): &Self::Parameters,
                run: &mut matheur_core::Run<matheur_mip::Point>,
            ) -> Result<matheur_core::Conclusion, Stop> {
                Explorer::lend(program, effort, run, |explorer| search(explorer, settings))
            }
        }
    };
}
use method;

macro_rules! register {
    ($($algorithm:ty),*) => {
        /// Registers them all for the problem `mip`.
        pub fn with_own(registry: Registry) -> Registry {
            registry$(.with::<AnyMip, $algorithm>())*
        }

        /// Registers them all for `P`, through its model.
        pub fn with_borrowed<P: Modelled>(registry: Registry) -> Registry {
            registry$(.with_borrowed::<P, ViaModel<$algorithm>>())*
        }
    };
}

register!(
    LocalBranching,
    Rins,
    KernelSearch,
    Corridor,
    Vnds,
    Drt,
    Popmusic,
    Blind,
    SteepestDescent,
    NextDescent,
    Tabu
);
