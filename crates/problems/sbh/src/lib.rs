//! DNA sequencing by hybridisation: overlap as many oligonucleotides of a spectrum as possible in a
//! sequence of a given length. Section 2.3.3 of Caserta's survey states it as an orienteering problem.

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

use matheur_core::{About, Check, Facts, Problem, ReadOptions, Sense};
use matheur_text::ReadError;

pub use best::Best;
pub use corridor::Corridor;
pub use exact::Exact;
#[doc(hidden)]
pub use generator::generate;
pub use instance::{Instance, Solution};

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

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        format::read(text, options)
    }

    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || format::is_ours(text)
    }

    fn write(instance: &Instance) -> String {
        format::write(instance)
    }

    fn check(instance: &Instance, solution: &Solution) -> Check {
        checker::check(instance, solution)
    }

    fn stand_in(seed: u64) -> String {
        generate(12, 5, seed)
    }

    fn generate(id: &str) -> Option<String> {
        generator::of_id(id)
    }

    fn facts(instance: &Instance, Solution { order }: &Solution) -> Facts {
        let overlap: usize = order
            .windows(2)
            .map(|it| graph::overlap(&instance.oligos[it[0]], &instance.oligos[it[1]]))
            .sum();
        [("overlap".to_owned(), overlap as f64)].into()
    }

    matheur_mip::model_files!();
}
