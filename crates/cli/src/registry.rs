//! The suite's own algorithms, one line each.

use matheur_brp::{self as brp, Brp};
use matheur_cflp::{self as cflp, BoxCflp, Cflp, EllipsoidCflp, Sscflp, Uflp};
use matheur_clsp::{self as clsp, Clsp};
use matheur_continuous::{self as continuous, Continuous};
use matheur_core::Registry;
use matheur_ikps::{self as ikps, Ikps};
use matheur_lad::{self as lad, Lad, LadPattern};
use matheur_mip::{AnyMip, Mip};
use matheur_pit::{self as pit, Cpit, CpitP, Pcpsp, Upit};
use matheur_qmkp::{self as qmkp, Qkp, Qmkp};
use matheur_reliability::{self as reliability, Rap, Srp};
use matheur_sbh::{self as sbh, Sbh};
use matheur_scp::{self as scp, Scp};
use matheur_search::mip_heuristics;
use matheur_search::subproblems::corridor::Corridor;
use matheur_search::subproblems::{restriction, subset};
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
        .with::<Cflp, cflp::Lagrangian>()
        .with::<Cflp, cflp::WeakMip>()
        .with::<Sscflp, cflp::Mip>()
        .with::<Sscflp, cflp::Exact>()
        .with::<Sscflp, cflp::Best>()
        .with::<Sscflp, Corridor>()
        .with::<Uflp, cflp::Mip>()
        .with::<Uflp, cflp::Exact>()
        .with::<Uflp, cflp::Best>()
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
        .with::<Tsppdh, Mip>()
        .with::<Tsppdh, tsppdh::Exact>()
        .with::<Tsppdh, tsppdh::Best>()
        .with::<Tsppdh, tsppdh::Ils>()
        .with::<Tsppdh, tsppdh::IlsF>()
        .with::<Tsppdh, tsppdh::Gils>()
        .with::<AnyMip, Mip>()
        .with::<AnyMip, mip_heuristics::Best>()
        .with::<Scp, Mip>()
        .with::<Scp, scp::Exact>()
        .with::<Scp, scp::Best>()
        .with::<Scp, scp::Lagrangian>()
        .with::<Scp, scp::Tabu>()
        .with::<Srp, Mip>()
        .with::<Srp, reliability::Exact>()
        .with::<Srp, reliability::Best>()
        .with::<Srp, reliability::Tabu>()
        .with::<Srp, reliability::CrossEntropy>()
        .with::<Rap, Mip>()
        .with::<Rap, reliability::Exact>()
        .with::<Rap, reliability::Best>()
        .with::<Rap, reliability::Tabu>()
        .with::<Rap, reliability::CrossEntropy>()
        .with::<Ikps, Mip>()
        .with::<Ikps, ikps::Exact>()
        .with::<Ikps, ikps::Best>()
        .with::<Ikps, ikps::CrossEntropy>()
        .with::<Clsp, Mip>()
        .with::<Clsp, clsp::Exact>()
        .with::<Clsp, clsp::Best>()
        .with::<Clsp, clsp::CrossEntropy>()
        .with::<Lad, lad::Best>()
        .with::<Lad, lad::CrossEntropy>()
        .with::<Lad, lad::MaxPatterns>()
        .with::<LadPattern, Mip>()
        .with::<LadPattern, lad::Exact>()
        .with::<LadPattern, lad::Best>()
        .with::<LadPattern, lad::CrossEntropy>()
        .with::<Sbh, Mip>()
        .with::<Sbh, sbh::Exact>()
        .with::<Sbh, sbh::Best>()
        .with::<Sbh, sbh::Corridor>()
        .with::<Brp, Mip>()
        .with::<Brp, brp::Exact>()
        .with::<Brp, brp::Best>()
        .with::<Brp, brp::Corridor>()
        .with::<Brp, brp::CorridorDp>()
        .with::<Continuous, continuous::Best>()
        .with::<Continuous, continuous::Pso>();
    let borrowers = [
        mip_heuristics::with_borrowed::<Cflp>,
        mip_heuristics::with_borrowed::<Sscflp>,
        mip_heuristics::with_borrowed::<Uflp>,
        mip_heuristics::with_borrowed::<BoxCflp>,
        mip_heuristics::with_borrowed::<EllipsoidCflp>,
        mip_heuristics::with_borrowed::<Qkp>,
        mip_heuristics::with_borrowed::<Qmkp>,
        mip_heuristics::with_borrowed::<Upit>,
        mip_heuristics::with_borrowed::<Cpit>,
        mip_heuristics::with_borrowed::<Tsppdh>,
        mip_heuristics::with_borrowed::<Scp>,
        mip_heuristics::with_borrowed::<Srp>,
        mip_heuristics::with_borrowed::<Rap>,
        mip_heuristics::with_borrowed::<Ikps>,
        mip_heuristics::with_borrowed::<Clsp>,
        mip_heuristics::with_borrowed::<LadPattern>,
        mip_heuristics::with_borrowed::<Sbh>,
        mip_heuristics::with_borrowed::<Brp>,
    ];
    let built_in = borrowers
        .into_iter()
        .fold(mip_heuristics::with_own(built_in), |registry, add| add(registry));
    // The build's hash covers these.
    crate::algorithms::add_to(built_in.stamp(|| "built-in".to_owned()))
}

/// Declares the modules of `algorithms/`, and registers each with its revision: a hash of its file, and of
/// all that the files there may share.
macro_rules! algorithms {
    ($($file:ident::$algorithm:ident for $problem:ty,)*) => {
        $(mod $file;)*

        pub(crate) fn add_to(registry: matheur_core::Registry) -> matheur_core::Registry {
            registry$(.with::<$problem, $file::$algorithm>().stamp(|| {
                let source = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/algorithms/", stringify!($file), ".rs"));
                matheur_text::files::sha256([source, env!("MATHEUR_SHARED_ALGORITHMS")].concat().as_bytes())[..12].to_owned()
            }))*
        }
    };
}
pub(crate) use algorithms;
