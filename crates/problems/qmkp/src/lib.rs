//! Quadratic knapsacks: items have a weight and a profit, and each pair that shares a knapsack earns
//! a profit of its own. [`Qkp`] has one knapsack, and [`Qmkp`] several of equal capacity.

mod annealing;
mod arrays;
mod best;
mod branch_and_price;
mod breeding;
mod checker;
mod exact;
mod format;
mod formulation;
mod generator;
mod instance;
mod mip;
mod packing;
mod penalty_annealing;
mod qkp;
mod subsolvers;
mod thesis;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::{About, Check, Problem, ReadOption, ReadOptions, Registry, Sense};
use matheur_mip::with_model;
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::{Argument, ReadError};

pub use best::Best;
pub use exact::Exact;
pub use generator::generate;
pub use instance::{Instance, Solution};
pub use mip::Mip;
pub use subsolvers::PairSolver;
pub use thesis::{Lagrangian, LagrangianDrlt1, Matheuristic1, Matheuristic2, MsIls, Surrogate};

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Qkp, Mip>()
        .with::<Qkp, Exact>()
        .with::<Qkp, Best>()
        .with::<Qmkp, Mip>()
        .with::<Qmkp, Exact>()
        .with::<Qmkp, Best>()
        .with::<Qmkp, MsIls>()
        .with::<Qmkp, Matheuristic1>()
        .with::<Qmkp, Matheuristic2>()
        .with::<Qmkp, Surrogate>()
        .with::<Qmkp, Lagrangian>()
        .with::<Qmkp, LagrangianDrlt1>();
    let registry = register_via_model::<Qkp>(registry);
    register_via_model::<Qmkp>(registry)
}

/// The problem `qkp`.
pub type Qkp = Knapsacks<false>;
/// The problem `qmkp`.
pub type Qmkp = Knapsacks<true>;

/// The two problems differ in whether there are `MANY` knapsacks.
pub struct Knapsacks<const MANY: bool>;

impl<const MANY: bool> Problem for Knapsacks<MANY> {
    const NAME: &'static str = if MANY { "qmkp" } else { "qkp" };
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = About::new(
        if MANY { "The quadratic multiple knapsack" } else { "The quadratic knapsack" },
        "a line with a name, which is `knapsacks` and their number if there are several; the number of items; their profits; the upper triangle of the pairs' profits; a 0; the capacity; then the weights",
        r#"{"knapsack_of": [0, null, 0]}"#,
        "with the knapsack of each item, counted from 0, or null if it is left out",
    );
    const FORMATS: &'static [&'static str] = &[format::NAME];
    const OPTIONS: &'static [ReadOption] = if MANY { format::OPTIONS } else { &[] };

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options, MANY)
    }

    fn write(instance: &Instance) -> String {
        format::write(instance, MANY)
    }

    fn check(instance: &Instance, solution: &Solution) -> Check {
        checker::check(instance, solution)
    }

    fn abilities() -> Abilities<Self> {
        with_model(Abilities::none().detected().generated().described().tabulated())
    }
}

impl<const MANY: bool> Detected for Knapsacks<MANY> {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        let has_many = options.values.contains_key("knapsacks") || format::names_knapsacks(text);
        (options.format.is_some() || format::is_named(text)) && has_many == MANY
    }
}

impl<const MANY: bool> Generated for Knapsacks<MANY> {
    fn stand_in(seed: u64) -> String {
        let instance = generate(if MANY { 16 } else { 30 }, 3, 50, seed);
        format::write(&instance, MANY)
    }

    fn generate(id: &str) -> Option<String> {
        generator::of_id(id).map(|instance| format::write(&instance, true))
    }
}

impl<const MANY: bool> Described for Knapsacks<MANY> {
    fn notes(instance: &Instance) -> Vec<String> {
        Vec::from_iter(instance.unused_capacity.map(|unused| {
            format!(
                "each knapsack holds {}, its part of 80% of the total weight, and not the file's {unused}; `{}` gives another",
                instance.capacity, Argument("capacity")
            )
        }))
    }
}
