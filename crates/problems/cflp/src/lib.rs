//! Capacitated facility location: open sites at a fixed cost, and serve every customer's demand
//! from open sites within their capacities, at least total cost. [`Cflp`] may split a demand;
//! [`Sscflp`] may not, and [`BoxCflp`] and [`EllipsoidCflp`] do not know it exactly.
//! [`Uflp`] has no capacities.

mod arrays;
mod best;
mod checker;
mod corridor;
mod ds1;
mod exact;
mod format;
mod formulation;
mod generator;
mod greedy;
mod instance;
mod lagrangian;
mod mip;
mod picture;
mod robust;
mod single;
mod solution;
mod subproblems;
mod subsolvers;
mod uncapacitated;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::{About, Check, Picture, Problem, ReadOption, ReadOptions, Registry, Sense};
use matheur_mip::{Mip, with_model};
use matheur_search::mip_heuristics::register_via_model;
use matheur_search::subproblems::corridor::Corridor;
use matheur_search::subproblems::{restriction, subset};
use matheur_text::ReadError;

pub use best::Best;
pub use exact::Exact;
#[doc(hidden)]
pub use exact::kernels;
use formulation::{Plain, Shape, Variant};
pub use generator::generate;
pub use instance::Instance;
pub use lagrangian::Lagrangian;
pub use mip::WeakMip;
pub use robust::{BoxCflp, EllipsoidCflp, Risk, Uncertain, simulate};
pub use single::{Assignment, Sscflp};
pub use solution::{Flow, Solution};
pub use subsolvers::{FlowSolver, SiteSolver};
pub use uncapacitated::Uflp;

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Cflp, Mip>()
        .with::<Cflp, Exact>()
        .with::<Cflp, Best>()
        .with::<Cflp, restriction::Blind>()
        .with::<Cflp, restriction::SteepestDescent>()
        .with::<Cflp, restriction::NextDescent>()
        .with::<Cflp, restriction::Tabu>()
        .with::<Cflp, subset::Bees>()
        .with::<Cflp, subset::BeesMip>()
        .with::<Cflp, subset::LocalSearchMip>()
        .with::<Cflp, subset::CrossEntropy>()
        .with::<Cflp, Corridor>()
        .with::<Cflp, Lagrangian>()
        .with::<Cflp, WeakMip>()
        .with::<Sscflp, Mip>()
        .with::<Sscflp, Exact>()
        .with::<Sscflp, Best>()
        .with::<Sscflp, Corridor>()
        .with::<Uflp, Mip>()
        .with::<Uflp, Exact>()
        .with::<Uflp, Best>()
        .with::<BoxCflp, Mip>()
        .with::<BoxCflp, Exact>()
        .with::<BoxCflp, Best>()
        .with::<BoxCflp, Corridor>()
        .with::<EllipsoidCflp, Mip>()
        .with::<EllipsoidCflp, Best>()
        .with::<EllipsoidCflp, Corridor>();
    let registry = register_via_model::<Cflp>(registry);
    let registry = register_via_model::<Sscflp>(registry);
    let registry = register_via_model::<Uflp>(registry);
    let registry = register_via_model::<BoxCflp>(registry);
    register_via_model::<EllipsoidCflp>(registry)
}

/// The problem `cflp`.
pub struct Cflp;

impl Problem for Cflp {
    const NAME: &'static str = "cflp";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About::new(
        "Capacitated facility location",
        "the numbers of sites and customers; each site's capacity and fixed cost; then each customer's demand, and the cost of all of it at each site",
        r#"{"open": [0, 1], "flows": [[0, 0, 1], [1, 0, 0.25], [1, 1, 0.75]]}"#,
        "in which a flow is a customer, a site and a share, counted from 0. Without flows, the checker takes the cheapest",
    );
    const FORMATS: &'static [&'static str] = format::NAMES;
    const OPTIONS: &'static [ReadOption] = &[format::CAPACITY];

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options)
    }

    fn write(instance: &Instance) -> String {
        instance.to_orlib()
    }

    fn check(instance: &Instance, solution: &Solution) -> Check {
        checker::check(instance, solution)
    }

    fn abilities() -> Abilities<Self> {
        with_model(Abilities::none().detected().generated().described().tabulated())
    }
}

impl Detected for Cflp {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        (options.format.is_some() || format::begins_like_one(text))
            && !format::is_for_single_source(text, options.format.as_deref())
    }
}

impl Generated for Cflp {
    fn stand_in(seed: u64) -> String {
        // About ten of the sites are needed, as in capa, capb and capc.
        generate(60, 200, 8.0, seed).to_orlib()
    }

    fn generate(id: &str) -> Option<String> {
        ds1::file(id)
    }
}

impl Described for Cflp {
    fn picture(instance: &Instance, solution: &Solution) -> Option<Picture> {
        picture::draw(instance, solution)
    }
}

impl Plain for Cflp {
    fn plain(instance: &Instance) -> &Instance {
        instance
    }
}

impl Variant for Cflp {
    fn modelled(instance: &Instance) -> (&Instance, Shape) {
        (instance, Shape::Split)
    }

    // A solver's shares are right only to its tolerance, which is worth more than a cent on capa.
    // So its open sites are taken, with their exact cheapest flows.
    fn decode(data: &Instance, _: Shape, open: &[usize], _: Vec<Flow>) -> Option<(f64, Solution)> {
        data.serve_from(open)
    }
}
