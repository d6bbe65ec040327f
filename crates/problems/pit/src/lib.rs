//! Open-pit mines as MineLib defines them (Espinoza, Goycoolea, Moreno and Newman 2013,
//! doi:10.1007/s10479-012-1258-3): which blocks to mine ([`Upit`]), when ([`Cpit`]), and where to send
//! them ([`Pcpsp`]); and the schedules in phases of Rey's thesis ([`CpitP`]).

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

use matheur_core::{About, Check, Facts, Picture, Problem, ReadOptions, Sense};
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
    About { title, file, extension, example, meaning }
}

/// What the four problems say alike.
macro_rules! minelib {
    ($name:literal, $kind:expr, $solution:ty, $companions:expr) => {
        const NAME: &'static str = $name;
        const SENSE: Sense = Sense::Maximise;
        const FORMATS: &'static [&'static str] = &["minelib"];
        const COMPANIONS: &'static [&'static str] = &$companions;

        type Instance = Mine;
        type Solution = $solution;

        fn read(text: &str, options: &ReadOptions) -> Result<Mine, ReadError> {
            Self::read_with(text, &[], options)
        }

        fn read_with(
            text: &str,
            companions: &[(&str, &str)],
            options: &ReadOptions,
        ) -> Result<Mine, ReadError> {
            format::read($kind, text, companions, options)
        }

        fn notes(mine: &Mine) -> Vec<String> {
            mine.notes.clone()
        }

        fn is_implied(text: &str, options: &ReadOptions) -> bool {
            format::implied(text, options) == Some($kind)
        }

        fn write(mine: &Mine) -> String {
            format::write(mine)
        }

        fn stand_in(seed: u64) -> String {
            generator::stand_in(seed)
        }

        fn generate(id: &str) -> Option<String> {
            generator::file(id)
        }
    };
}

impl Problem for Upit {
    minelib!("upit", Kind::Upit, Pit, ["prec"]);
    const ABOUT: About = about(
        "The ultimate pit",
        "upit",
        r#"{"blocks": [0, 1, 4]}"#,
        "with the blocks that are mined",
    );

    fn read_solution(mine: &Mine, text: &str) -> Option<Result<Pit, ReadError>> {
        Some(format::sol::pit(mine, text))
    }

    fn check(mine: &Mine, pit: &Pit) -> Check {
        checker::pit(mine, pit)
    }

    matheur_mip::model_files!();
}

impl Problem for Cpit {
    minelib!("cpit", Kind::Cpit, Schedule, ["prec", "blocks"]);
    const ABOUT: About = about(
        "Open-pit scheduling",
        "cpit",
        r#"{"period_of": [0, 1, null]}"#,
        "with the period of each block, counted from 0, or null if it stays in the ground",
    );

    fn read_solution(mine: &Mine, text: &str) -> Option<Result<Schedule, ReadError>> {
        Some(format::sol::schedule(mine, text))
    }

    fn check(mine: &Mine, schedule: &Schedule) -> Check {
        checker::schedule(mine, schedule)
    }

    fn picture(mine: &Mine, schedule: &Schedule) -> Option<Picture> {
        Some(picture::of_schedule(mine, schedule))
    }

    matheur_mip::model_files!();
}

impl Problem for CpitP {
    minelib!("cpit-p", Kind::CpitP, Phases, ["prec", "blocks"]);
    const ABOUT: About = about(
        "Open-pit scheduling in phases",
        "cpit",
        r#"{"phases": [[4], [7, 2]], "period_of": [0, 1, null]}"#,
        "with the centroids of each phase's cones in the order of mining, and the period of each block",
    );

    fn check(mine: &Mine, phases: &Phases) -> Check {
        checker::phases(mine, phases)
    }

    fn picture(mine: &Mine, phases: &Phases) -> Option<Picture> {
        Some(picture::of_phases(mine, phases))
    }

    fn facts(mine: &Mine, phases: &Phases) -> Facts {
        phases::facts(mine, phases)
    }
}

impl Problem for Pcpsp {
    minelib!("pcpsp", Kind::Pcpsp, Shares, ["prec"]);
    const ABOUT: About = about(
        "Open-pit scheduling with destinations",
        "pcpsp",
        r#"{"shares": [[0, 1, 0, 1.0]]}"#,
        "in which each entry is a block, a destination, a period and a share",
    );
    const TOLERANCE: f64 = matheur_core::tolerance::SOLVER;

    fn read_solution(mine: &Mine, text: &str) -> Option<Result<Shares, ReadError>> {
        Some(format::sol::shares(mine, text))
    }

    fn check(mine: &Mine, shares: &Shares) -> Check {
        checker::shares(mine, shares)
    }
}
