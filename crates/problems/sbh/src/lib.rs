//! DNA sequencing by hybridisation: overlap as many oligonucleotides of a spectrum as possible in a
//! sequence of a given length. Section 2.3.3 of Caserta's survey states it as an orienteering problem.

mod arrays;
mod best;
mod checker;
mod corridor;
mod exact;
mod format;
mod generator;
mod graph;
mod instance;
mod mip;
mod walks;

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

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Sbh, Mip>()
        .with::<Sbh, Exact>()
        .with::<Sbh, Best>()
        .with::<Sbh, Corridor>();
    register_via_model::<Sbh>(registry)
}

/// The problem `sbh`.
pub struct Sbh;

impl Problem for Sbh {
    const NAME: &'static str = "sbh";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = About::new(
        "Sequencing by hybridisation",
        "`LENGTH:` and the sequence's length; then an oligo on each line",
        r#"{"order": [2, 0, 1]}"#,
        "with oligos by their place in the file, counted from 0",
    );
    const FORMATS: &'static [&'static str] = &["spectrum"];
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

impl Detected for Sbh {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }
}

impl Generated for Sbh {
    fn stand_in(seed: u64) -> String {
        generate(12, 5, seed)
    }

    fn generate(id: &str) -> Option<String> {
        generator::of_id(id)
    }
}

impl Described for Sbh {
    fn facts(instance: &Instance, Solution { order }: &Solution) -> Facts {
        let overlap: usize = order
            .windows(2)
            .map(|it| graph::overlap(&instance.oligos[it[0]], &instance.oligos[it[1]]))
            .sum();
        [("overlap".to_owned(), overlap as f64)].into()
    }
}
