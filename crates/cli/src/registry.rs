//! The suite's own algorithms, one line each.

use matheur_cflp::{self as cflp, BoxCflp, Cflp, EllipsoidCflp, Sscflp};
use matheur_core::Registry;
use matheur_pit::{self as pit, Cpit, CpitP, Pcpsp, Upit};
use matheur_qmkp::{self as qmkp, Qkp, Qmkp};
use matheur_search::corridor::Corridor;
use matheur_search::{restriction, subset};
use matheur_tsppdh::{self as tsppdh, Tsppdh};

/// Every algorithm of the suite, those in `algorithms/` among them.
pub fn registry() -> Registry {
    let built_in = Registry::default()
        .with::<Cflp, cflp::Mip>()
        .with::<Cflp, cflp::Exact>()
        .with::<Cflp, cflp::Best>()
        .with::<Cflp, restriction::Blind>()
        .with::<Cflp, restriction::SteepestDescent>()
        .with::<Cflp, restriction::NextDescent>()
        .with::<Cflp, restriction::Tabu>()
        .with::<Cflp, subset::Bees>()
        .with::<Cflp, subset::BeesMip>()
        .with::<Cflp, subset::LocalSearchMip>()
        .with::<Cflp, subset::CrossEntropy>()
        .with::<Cflp, Corridor>()
        .with::<Sscflp, cflp::Mip>()
        .with::<Sscflp, cflp::Exact>()
        .with::<Sscflp, cflp::Best>()
        .with::<Sscflp, Corridor>()
        .with::<BoxCflp, cflp::Mip>()
        .with::<BoxCflp, cflp::Exact>()
        .with::<BoxCflp, cflp::Best>()
        .with::<BoxCflp, Corridor>()
        .with::<EllipsoidCflp, cflp::Mip>()
        .with::<EllipsoidCflp, cflp::Best>()
        .with::<EllipsoidCflp, Corridor>()
        .with::<Qkp, qmkp::Mip>()
        .with::<Qkp, qmkp::Exact>()
        .with::<Qkp, qmkp::Best>()
        .with::<Qmkp, qmkp::Mip>()
        .with::<Qmkp, qmkp::Exact>()
        .with::<Qmkp, qmkp::Best>()
        .with::<Qmkp, qmkp::MsIls>()
        .with::<Qmkp, qmkp::Matheuristic1>()
        .with::<Qmkp, qmkp::Matheuristic2>()
        .with::<Qmkp, qmkp::Surrogate>()
        .with::<Qmkp, qmkp::Lagrangian>()
        .with::<Qmkp, qmkp::LagrangianDrlt1>()
        .with::<Upit, pit::Mip>()
        .with::<Upit, pit::Exact>()
        .with::<Upit, pit::Best>()
        .with::<Cpit, pit::Mip>()
        .with::<Cpit, pit::Exact>()
        .with::<Cpit, pit::Best>()
        .with::<Cpit, pit::LpBound>()
        .with::<Cpit, pit::Toposort>()
        .with::<CpitP, pit::Best>()
        .with::<CpitP, pit::Pga>()
        .with_problem::<Pcpsp>()
        .with::<Tsppdh, tsppdh::Mip>()
        .with::<Tsppdh, tsppdh::Exact>()
        .with::<Tsppdh, tsppdh::Best>()
        .with::<Tsppdh, tsppdh::Ils>()
        .with::<Tsppdh, tsppdh::IlsF>()
        .with::<Tsppdh, tsppdh::Gils>();
    // The build's hash covers these.
    crate::algorithms::add_to(built_in.stamp(|| "built-in".to_owned()))
}

/// Declares the modules of `algorithms/`, and registers each with its file's hash as its revision.
macro_rules! algorithms {
    ($($file:ident::$algorithm:ident for $problem:ty,)*) => {
        $(mod $file;)*

        pub(crate) fn add_to(registry: matheur_core::Registry) -> matheur_core::Registry {
            registry$(.with::<$problem, $file::$algorithm>().stamp(|| {
                let source = include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/algorithms/", stringify!($file), ".rs"));
                matheur_core::files::sha256(source)[..12].to_owned()
            }))*
        }
    };
}
pub(crate) use algorithms;
