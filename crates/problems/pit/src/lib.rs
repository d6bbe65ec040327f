//! Open-pit mines as MineLib defines them (Espinoza, Goycoolea, Moreno and Newman 2013,
//! doi:10.1007/s10479-012-1258-3): which blocks to mine ([`Upit`]), when ([`Cpit`]), and where to send
//! them ([`Pcpsp`]); and the schedules in phases of Rey's thesis ([`CpitP`]).

mod arrays;
mod checker;
mod closure;
mod cpit;
mod format;
mod generator;
mod graph;
mod instance;
mod mip;
mod phases;
mod picture;
mod solution;
mod subsolvers;
mod upit;

use matheur_core::abilities::{
    Abilities, Companions, Described, Detected, Generated, SolutionForms,
};
use matheur_core::{
    About, Check, Facts, Picture, Problem, ReadOption, ReadOptions, Registry, Sense,
};
use matheur_mip::with_model;
use matheur_search::mip_heuristics::register_via_model;
use matheur_text::ReadError;

#[doc(hidden)]
pub use cpit::{Certificate, certify};
pub use cpit::{LpBound, Toposort};
use format::Kind;
pub use instance::{Cone, Mine};
pub use mip::Mip;
pub use phases::Pga;
pub use solution::{Phases, Pit, Schedule, Shares};
pub use subsolvers::{ClosureSolver, Precedences};

/// Registers its problems with their algorithms.
pub fn register(registry: Registry) -> Registry {
    let registry = registry
        .with::<Upit, Mip>()
        .with::<Upit, Exact>()
        .with::<Upit, Best>()
        .with::<Cpit, Mip>()
        .with::<Cpit, Exact>()
        .with::<Cpit, Best>()
        .with::<Cpit, LpBound>()
        .with::<Cpit, Toposort>()
        .with::<CpitP, Best>()
        .with::<CpitP, Pga>()
        .with_problem::<Pcpsp>();
    let registry = register_via_model::<Upit>(registry);
    register_via_model::<Cpit>(registry)
}

/// The algorithm `exact`.
pub struct Exact;
/// The algorithm `best`.
pub struct Best;

/// The ultimate pit, `upit`.
pub struct Upit;
/// The constrained pit, `cpit`.
pub struct Cpit;
/// The constrained pit with phases, `cpit-p`.
pub struct CpitP;
/// Scheduling with destinations, `pcpsp`. It has a checker, and no algorithm.
pub struct Pcpsp;

const fn about(
    title: &'static str,
    extension: &'static str,
    example: &'static str,
    meaning: &'static str,
) -> About {
    let file = "MineLib's, with the rows of its .prec and .blocks files as the sections `PRECEDENCES:` and `PLACES:`";
    About { extension, ..About::new(title, file, example, meaning) }
}

/// What the four problems say alike.
macro_rules! minelib {
    ($problem:ty, $kind:expr, $companions:expr) => {
        impl Companions for $problem {
            const EXTENSIONS: &'static [&'static str] = &$companions;

            fn read_with(
                text: &str,
                companions: &[(&str, &str)],
                options: &ReadOptions,
            ) -> Result<Mine, ReadError> {
                format::read($kind, text, companions, options)
            }
        }

        impl Detected for $problem {
            fn is_implied(text: &str, options: &ReadOptions) -> bool {
                format::implied(text, options) == Some($kind)
            }
        }

        impl Generated for $problem {
            fn stand_in(seed: u64) -> String {
                generator::stand_in(seed)
            }

            fn generate(id: &str) -> Option<String> {
                generator::file(id)
            }
        }
    };
}

minelib!(Upit, Kind::Upit, ["prec"]);
minelib!(Cpit, Kind::Cpit, ["prec", "blocks"]);
minelib!(CpitP, Kind::CpitP, ["prec", "blocks"]);
minelib!(Pcpsp, Kind::Pcpsp, ["prec"]);

impl Problem for Upit {
    const NAME: &'static str = "upit";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = about(
        "The ultimate pit",
        "upit",
        r#"{"blocks": [0, 1, 4]}"#,
        "with the blocks that are mined",
    );
    const FORMATS: &'static [&'static str] = &["minelib"];
    const OPTIONS: &'static [ReadOption] = &[format::SLOPE];

    type Instance = Mine;
    type Solution = Pit;

    fn read(text: &str, options: &ReadOptions) -> Result<Mine, ReadError> {
        Self::read_with(text, &[], options)
    }

    fn write(mine: &Mine) -> String {
        format::write(mine)
    }

    fn check(mine: &Mine, pit: &Pit) -> Check {
        checker::pit(mine, pit)
    }

    fn abilities() -> Abilities<Self> {
        with_model(
            Abilities::none()
                .detected()
                .generated()
                .with_companions()
                .described()
                .with_solution_forms()
                .tabulated(),
        )
    }
}

impl Described for Upit {
    fn notes(mine: &Mine) -> Vec<String> {
        mine.notes.clone()
    }
}

impl SolutionForms for Upit {
    fn read_solution(mine: &Mine, text: &str) -> Option<Result<Pit, ReadError>> {
        Some(format::sol::pit(mine, text))
    }
}

impl Problem for Cpit {
    const NAME: &'static str = "cpit";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = about(
        "Open-pit scheduling",
        "cpit",
        r#"{"period_of": [0, 1, null]}"#,
        "with the period of each block, counted from 0, or null if it stays in the ground",
    );
    const FORMATS: &'static [&'static str] = &["minelib"];

    type Instance = Mine;
    type Solution = Schedule;

    fn read(text: &str, options: &ReadOptions) -> Result<Mine, ReadError> {
        Self::read_with(text, &[], options)
    }

    fn write(mine: &Mine) -> String {
        format::write(mine)
    }

    fn check(mine: &Mine, schedule: &Schedule) -> Check {
        checker::schedule(mine, schedule)
    }

    fn abilities() -> Abilities<Self> {
        with_model(
            Abilities::none()
                .detected()
                .generated()
                .with_companions()
                .described()
                .with_solution_forms()
                .tabulated(),
        )
    }
}

impl Described for Cpit {
    fn notes(mine: &Mine) -> Vec<String> {
        mine.notes.clone()
    }

    fn picture(mine: &Mine, schedule: &Schedule) -> Option<Picture> {
        Some(picture::of_schedule(mine, schedule))
    }
}

impl SolutionForms for Cpit {
    fn read_solution(mine: &Mine, text: &str) -> Option<Result<Schedule, ReadError>> {
        Some(format::sol::schedule(mine, text))
    }
}

impl Problem for CpitP {
    const NAME: &'static str = "cpit-p";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = about(
        "Open-pit scheduling in phases",
        "cpit",
        r#"{"phases": [[4], [7, 2]], "period_of": [0, 1, null]}"#,
        "with the centroids of each phase's cones in the order of mining, and the period of each block",
    );
    const FORMATS: &'static [&'static str] = &["minelib"];
    const OPTIONS: &'static [ReadOption] = format::PHASE_OPTIONS;

    type Instance = Mine;
    type Solution = Phases;

    fn read(text: &str, options: &ReadOptions) -> Result<Mine, ReadError> {
        Self::read_with(text, &[], options)
    }

    fn write(mine: &Mine) -> String {
        format::write(mine)
    }

    fn check(mine: &Mine, phases: &Phases) -> Check {
        checker::phases(mine, phases)
    }

    fn abilities() -> Abilities<Self> {
        Abilities::none().detected().generated().with_companions().described().tabulated()
    }
}

impl Described for CpitP {
    fn notes(mine: &Mine) -> Vec<String> {
        mine.notes.clone()
    }

    fn facts(mine: &Mine, phases: &Phases) -> Facts {
        phases::facts(mine, phases)
    }

    fn picture(mine: &Mine, phases: &Phases) -> Option<Picture> {
        Some(picture::of_phases(mine, phases))
    }
}

impl Problem for Pcpsp {
    const NAME: &'static str = "pcpsp";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About = about(
        "Open-pit scheduling with destinations",
        "pcpsp",
        r#"{"shares": [[0, 1, 0, 1.0]]}"#,
        "in which each entry is a block, a destination, a period and a share",
    );
    const TOLERANCE: f64 = matheur_core::tolerance::SOLVER;
    const FORMATS: &'static [&'static str] = &["minelib"];

    type Instance = Mine;
    type Solution = Shares;

    fn read(text: &str, options: &ReadOptions) -> Result<Mine, ReadError> {
        Self::read_with(text, &[], options)
    }

    fn write(mine: &Mine) -> String {
        format::write(mine)
    }

    fn check(mine: &Mine, shares: &Shares) -> Check {
        checker::shares(mine, shares)
    }

    fn abilities() -> Abilities<Self> {
        Abilities::none()
            .detected()
            .generated()
            .with_companions()
            .described()
            .with_solution_forms()
            .tabulated()
    }
}

impl Described for Pcpsp {
    fn notes(mine: &Mine) -> Vec<String> {
        mine.notes.clone()
    }
}

impl SolutionForms for Pcpsp {
    fn read_solution(mine: &Mine, text: &str) -> Option<Result<Shares, ReadError>> {
        Some(format::sol::shares(mine, text))
    }
}
