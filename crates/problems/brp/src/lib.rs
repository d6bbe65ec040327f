//! Blocks relocation: take the blocks out of a bay in their order, with the fewest relocations. Only a
//! block above the next to leave may move.

mod arrays;
mod best;
mod bound;
mod checker;
mod corridor;
mod exact;
mod format;
mod generator;
mod greedy;
mod instance;
mod look_ahead;
mod mip;
mod recursion;
mod yard;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::{About, Check, Facts, Problem, ReadOption, ReadOptions, Registry, Sense};
use matheur_mip::{Mip, with_model};
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::ReadError;

pub use best::Best;
pub use corridor::Corridor;
pub use exact::Exact;
pub use generator::generate;
pub use instance::{Instance, Solution};
pub use recursion::CorridorDp;

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Brp, Mip>()
        .with::<Brp, Exact>()
        .with::<Brp, Best>()
        .with::<Brp, Corridor>()
        .with::<Brp, CorridorDp>();
    register_via_model::<Brp>(registry)
}

/// The problem `brp`.
pub struct Brp;

impl Problem for Brp {
    const NAME: &'static str = "brp";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About::new(
        "Blocks relocation",
        "the numbers of stacks and blocks, and the height limit; then a line for each stack, with its height and its blocks from the bottom",
        r#"{"moves": [2, 0]}"#,
        "with the stack that takes the block in each relocation, counted from 0",
    );
    const OPTIONS: &'static [ReadOption] = format::OPTIONS;

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options)
    }

    fn write(instance: &Instance) -> String {
        format::write(instance)
    }

    fn check(instance: &Instance, solution: &Solution) -> Check {
        checker::check(instance, solution)
    }

    fn abilities() -> Abilities<Self> {
        with_model(Abilities::none().detected().generated().described().tabulated())
    }
}

impl Detected for Brp {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Brp {
    fn stand_in(seed: u64) -> String {
        generate(3, 3, seed)
    }

    fn generate(id: &str) -> Option<String> {
        generator::of_id(id)
    }
}

impl Described for Brp {
    fn facts(instance: &Instance, _: &Solution) -> Facts {
        let yard = yard::Yard::new(instance);
        let choices = if yard.is_empty() { 0 } else { yard.destinations().count() };
        [
            ("blocking".to_owned(), yard.blocking as f64),
            ("first_choices".to_owned(), choices as f64),
        ]
        .into()
    }
}
