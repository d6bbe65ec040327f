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
//!         let sites: Vec<usize> = (0..instance.sites()).collect();
//!         if let Some((cost, solution)) = instance.serve_from(&sites) {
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
//!
//! | to | use |
//! |---|---|
//! | add a problem | [`Problem`], the readers of [`text`], and perhaps some [`abilities`] |
//! | give it a MIP model, and so the matheuristics for any MIP | [`mip::Modelled`] |
//! | build a search from components | [`search`] |
//! | solve subproblems natively | [`cflp::SiteSolver`], [`cflp::FlowSolver`], [`qmkp::PairSolver`], [`pit::ClosureSolver`], [`search::exact::knapsack`] |
//!
//! `examples/max-cut` adds a problem, a tabu search and a MIP neighbourhood.

// So that a file in `algorithms/` reads the same as one in a user's own crate.
extern crate self as matheur;

#[path = "../../../algorithms/mod.rs"]
mod algorithms;
mod arguments;
mod commands;
mod console;
mod presentation;
mod program;
mod registry;

use include_dir::include_dir;
pub use matheur_core::{
    About, Algorithm, Array, ArrayError, Arrays, Bars, Check, Conclusion, Element, Facts, Fork,
    OptionKind, Picture, Problem, Raster, ReadOption, ReadOptions, Registry, Rng, Run, Sense,
    Start, Stop, abilities, parameters, tolerance,
};
#[doc(inline)]
pub use matheur_search as search;
use matheur_suite::{Build, Templates};
pub use program::main;
pub use registry::registry;

registry::problems! {
    cflp = matheur_cflp,
    qmkp = matheur_qmkp,
    pit = matheur_pit,
    tsppdh = matheur_tsppdh,
    scp = matheur_scp,
    reliability = matheur_reliability,
    ikps = matheur_ikps,
    clsp = matheur_clsp,
    lad = matheur_lad,
    sbh = matheur_sbh,
    brp = matheur_brp,
    continuous = matheur_continuous,
}

/// For the Python module, which is built from this library.
#[doc(hidden)]
pub static BUILD: Build = Build {
    version: env!("CARGO_PKG_VERSION"),
    commit: option_env!("MATHEUR_COMMIT"),
    hash: env!("MATHEUR_BUILD"),
    data: include_dir!("$CARGO_MANIFEST_DIR/data"),
    baselines: include_dir!("$CARGO_MANIFEST_DIR/baselines"),
    trajectories: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/checks/trajectories.csv")),
    references: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/references.bib")),
    templates: Templates {
        algorithm: include_dir!("$CARGO_MANIFEST_DIR/examples/python"),
        towns: include_dir!("$CARGO_MANIFEST_DIR/examples/instances"),
        problem: include_dir!("$CARGO_MANIFEST_DIR/examples/bin-packing"),
        paper: include_dir!("$CARGO_MANIFEST_DIR/examples/paper"),
        workflow: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/workflow.yml")),
    },
};

/// Readers of instance files, whose errors name the line and the column.
///
/// ```
/// use matheur::text::Tokens;
///
/// let mut tokens = Tokens::new("2\n7.5 x");
/// assert_eq!(tokens.size("the number of items", 100), Ok(2));
/// assert_eq!(tokens.amount("a weight"), Ok(7.5));
/// assert!(tokens.amount("a weight").unwrap_err().to_string().starts_with("line 2, column 5"));
/// ```
pub mod text {
    pub use matheur_text::{Argument, Line, Lines, ReadError, Token, Tokens};
}

/// MIP models, for a heuristic that calls an exact solver.
///
/// ```
/// use matheur::mip::{Column, Model, Solver};
/// use matheur::scp::{Instance, Solution};
/// use matheur::{Run, Stop};
///
/// /// Offers the cheapest cover by the `core` columns that HiGHS finds in 500 nodes.
/// fn cover(instance: &Instance, core: &[usize], run: &mut Run<Solution>) -> Result<bool, Stop> {
///     let mut model = Model::default();
///     let mut binaries: Vec<(usize, Column)> = Vec::new();
///     let mut covering = vec![Vec::new(); instance.rows()];
///     for &column in core {
///         let binary = model.binary(instance.costs()[column]);
///         binaries.push((column, binary));
///         for row in instance.rows_of(column) {
///             covering[row].push((binary, 1.0));
///         }
///     }
///     for terms in covering {
///         model.row(1.0..=f64::INFINITY, terms);
///     }
///
///     let mut decode = |values: &[f64]| {
///         let chosen = binaries.iter().filter(|(_, binary)| binary.value(values) > 0.5);
///         let columns: Vec<usize> = chosen.map(|&(column, _)| column).collect();
///         let cost = columns.iter().map(|&column| instance.costs()[column]).sum();
///         Some((cost, Solution { columns }))
///     };
///     run.delegate(500, false, |inner| {
///         Solver::Highs.solve(&model, None, inner, &mut decode)?;
///         Ok(())
///     })
/// }
/// ```
pub mod mip {
    pub use matheur_mip::{
        AnyMip, Column, Decode, Decomposition, Formulated, Mip, MipSolver, Model, Modelled, Point,
        Program, Restriction, Solver, Vertex, ViaModel, ones_at, with_model,
    };
}
