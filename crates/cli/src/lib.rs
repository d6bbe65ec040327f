//! A benchmark and reproducibility suite for matheuristics.
//!
//! Implement [`Algorithm`], register it, and your program has the whole `matheur` command line:
//!
//! ```no_run
//! use matheur::cflp::{Cflp, Instance, Solution};
//! use matheur::{Algorithm, Conclusion, Run, Stop};
//!
//! struct OpenAll;
//!
//! impl Algorithm<Cflp> for OpenAll {
//!     const NAME: &'static str = "open-all";
//!     const SUMMARY: &'static str = "Opens every site";
//!     const WORK: &'static str = "sets of sites priced";
//!     type Parameters = ();
//!
//!     fn solve(instance: &Instance, _: &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
//!         run.spend()?;
//!         if let Some((cost, solution)) = instance.serve_from(&Vec::from_iter(0..instance.sites())) {
//!             run.offer(cost, solution)?;
//!         }
//!         Ok(Conclusion::Unproved)
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     matheur::main(matheur::registry().with::<Cflp, OpenAll>())
//! }
//! ```

// So that a file in `algorithms/` reads the same as one in a user's own crate.
extern crate self as matheur;

#[path = "../../../algorithms/mod.rs"]
mod algorithms;
mod arguments;
mod commands;
mod console;
mod presentation;
mod registry;

use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser};
use include_dir::include_dir;
pub use matheur_core::{Algorithm, Conclusion, Registry, Rng, Run, Stop, parameters};
use matheur_suite::{Build, Failure, Suite, WORKER};
pub use registry::registry;

use arguments::{Arguments, Command};
use console::Console;

#[doc(hidden)]
pub static BUILD: Build = Build {
    version: env!("CARGO_PKG_VERSION"),
    commit: option_env!("MATHEUR_COMMIT"),
    hash: env!("MATHEUR_BUILD"),
    data: include_dir!("$CARGO_MANIFEST_DIR/data"),
    baselines: include_dir!("$CARGO_MANIFEST_DIR/baselines"),
};

/// Capacitated facility location.
pub mod cflp {
    pub use matheur_cflp::{
        Assignment, BoxCflp, Cflp, EllipsoidCflp, Flow, Instance, Solution, Sscflp, Uflp, Uncertain,
    };
}

/// MIP models, for a heuristic that calls an exact solver.
///
/// ```
/// use matheur::mip::{Model, Solver};
/// use matheur::scp::{Instance, Solution};
/// use matheur::{Run, Stop};
///
/// /// Offers the cheapest cover by the `core` columns that HiGHS finds in 500 nodes.
/// fn cover(instance: &Instance, core: &[usize], run: &mut Run<Solution>) -> Result<bool, Stop> {
///     let (mut model, mut rows) = (Model::default(), vec![Vec::new(); instance.rows()]);
///     for &column in core {
///         let binary = model.binary(instance.costs()[column]);
///         instance.rows_of(column).for_each(|row| rows[row].push((binary, 1.0)));
///     }
///     rows.into_iter().for_each(|terms| model.row(1.0..=f64::INFINITY, terms));
///     let mut decode = |values: &[f64]| {
///         let columns = Vec::from_iter(core.iter().zip(values).filter(|it| *it.1 > 0.5).map(|it| *it.0));
///         Some((columns.iter().map(|&it| instance.costs()[it]).sum(), Solution { columns }))
///     };
///     run.delegate(500, false, |inner| Solver::Highs.solve(&model, None, inner, &mut decode).map(drop))
/// }
/// ```
pub mod mip {
    pub use matheur_mip::{Column, Model, Solver};
}

/// Open-pit mines.
pub mod pit {
    pub use matheur_pit::{Cpit, CpitP, Mine, Phases, Pit, Schedule, Upit};
}

/// Quadratic knapsacks.
pub mod qmkp {
    pub use matheur_qmkp::{Instance, Qkp, Qmkp, Solution};
}

/// Tours with pickups, deliveries and handling costs.
pub mod tsppdh {
    pub use matheur_tsppdh::{Instance, Solution, Tsppdh};
}

/// Blocks relocation.
pub mod brp {
    pub use matheur_brp::{Brp, Instance, Solution};
}

/// Capacitated lot sizing.
pub mod clsp {
    pub use matheur_clsp::{Clsp, Instance, Item, Solution};
}

/// Continuous test functions.
pub mod continuous {
    pub use matheur_continuous::{Continuous, Instance, Solution};
}

/// The integer knapsack with setups.
pub mod ikps {
    pub use matheur_ikps::{Ikps, Instance, Item, Solution};
}

/// Logical analysis of data.
pub mod lad {
    pub use matheur_lad::{Condition, Instance, Lad, Observation, Pattern, Solution};
}

/// Redundancy allocation and software reliability.
pub mod reliability {
    pub use matheur_reliability::{Component, Instance, Rap, Solution, Srp};
}

/// Sequencing by hybridisation.
pub mod sbh {
    pub use matheur_sbh::{Instance, Sbh, Solution};
}

/// Set covering.
pub mod scp {
    pub use matheur_scp::{Instance, Scp, Solution};
}

/// Runs the command line with the algorithms of `registry`. Call it first in your `main`, and do
/// nothing else there: each run starts the program again as its worker.
pub fn main(registry: Registry) -> ExitCode {
    // Each run pays for a worker's start, of which building the parser is a tenth.
    let is_worker = std::env::args_os().skip(1).eq([WORKER]);
    let command = if is_worker { Command::Worker } else { Arguments::parse().command };
    match run(command, registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::note(format_args!("error: {failure}"));
            ExitCode::from(failure.exit_code())
        }
    }
}

fn run(command: Command, registry: Registry) -> Result<(), Failure> {
    match command {
        Command::Solve(it) => commands::solve::run(&lazy_suite(registry)?, &it),
        Command::Verify(it) => commands::verify::run(&lazy_suite(registry)?, &it),
        Command::BestKnown(it) => commands::best_known::show(&suite(registry)?, &it),
        Command::Submit(it) => commands::best_known::submit(&lazy_suite(registry)?, &it),
        Command::List(it) => commands::list::run(&suite(registry)?, &it),
        Command::Fetch(it) => commands::fetch::run(&suite(registry)?, &it),
        Command::Generate(it) => commands::generate::run(&suite(registry)?, &it),
        Command::Export(it) => commands::export::run(&suite(registry)?, &it),
        Command::Robustness(it) => commands::robustness::run(&suite(registry)?, &it),
        Command::Reproduce(it) => commands::reproduce::run(&suite(registry)?, &it),
        Command::Archive(it) => commands::archive::run(&suite(registry)?, &it),
        Command::Run(it) => commands::run::run(&suite(registry)?, &it),
        Command::Compare(it) => commands::compare::run(&suite(registry)?, &it),
        Command::New(it) => commands::new::run(&it),
        Command::Tune(it) => commands::tune::run(&suite(registry)?, &it),
        Command::IraceRunner(it) => commands::tune::serve_irace(&suite(registry)?, &it),
        Command::Check(it) => commands::check::run(&suite(registry)?, &it),
        Command::Replay(it) => commands::replay::run(&suite(registry)?, &it),
        Command::Report(it) => commands::report::run(&suite(registry)?, &it),
        Command::Pack(it) => commands::pack::pack(&suite(registry)?, &it),
        Command::Audit(it) => commands::pack::audit(&suite(registry)?, &it),
        Command::Status(it) => commands::cluster::status(&it.dir),
        Command::Cancel(it) => commands::cluster::cancel(&it.dir),
        Command::Merge(it) => commands::cluster::merge(&suite(registry)?, &it),
        Command::Cite { dir } => commands::cite::run(dir.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "matheur", &mut script);
            console::print(String::from_utf8_lossy(&script))
        }
        Command::SlurmTask { task, done } => {
            let suite = lazy_suite(registry)?;
            Ok(matheur_lab::slurm::serve(&task, &done, &suite.executor()?, &suite.environment())?)
        }
        Command::Worker => {
            let (take, release) =
                (matheur_mip::Solver::take_licence, matheur_mip::Solver::release_licences);
            Ok(matheur_lab::serve(&registry, matheur_lab::Licences { take, release })?)
        }
    }
}

/// For a command on one instance, which should not pay for reading the whole catalog.
fn lazy_suite(registry: Registry) -> Result<Suite, Failure> {
    Suite::new(&BUILD, registry, Arc::new(Console))
}

fn suite(registry: Registry) -> Result<Suite, Failure> {
    let suite = lazy_suite(registry)?;
    suite.catalog.confirm()?;
    Ok(suite)
}
