//! The command line.

mod catalog;
mod execution;
mod instance;
mod results;
mod single;
mod studies;
mod tables;
mod tuning;
mod values;

use std::path::PathBuf;

pub(crate) use catalog::{BestKnown, Fetch, Generate, List, Listing, Submit};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
pub(crate) use execution::{Execution, Jobs, Placement};
pub(crate) use instance::Instance;
use matheur_core::Registry;
pub(crate) use results::{Audit, Check, Merge, Pack, Replay, Report, Results};
pub(crate) use single::{Export, Robustness, Solve, Verify};
pub(crate) use studies::{Archive, Compare, Kind, New, Reproduce, Run};
pub(crate) use tuning::{IraceRunner, Tune};

/// Benchmark and reproducibility suite for matheuristics.
#[derive(Parser)]
#[command(name = "matheur", version = version())]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

/// The whole command line, with the options of the problems in `registry`.
pub(crate) fn parser(registry: &Registry) -> clap::Command {
    Arguments::command().mut_subcommands(|command| instance::with_options(command, registry))
}

pub(crate) fn parse(registry: &Registry) -> Command {
    let arguments = Arguments::from_arg_matches(&parser(registry).get_matches());
    arguments.unwrap_or_else(|error| error.exit()).command
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Regenerate the tables and figures of published works, and judge their claims
    #[command(after_help = "Example: matheur reproduce cabrera2017 --profile smoke")]
    Reproduce(Reproduce),
    /// Add the runs of the full profile that a paper's archive lacks
    #[command(after_help = "Example: matheur archive baselines/rey-qmkp --algo ms-ils --redo")]
    Archive(Archive),
    /// Carry out a study file, and compare its algorithms
    #[command(after_help = "Example: matheur run examples/grid.toml")]
    Run(Run),
    /// Compare algorithms on a set of instances, or results from elsewhere
    #[command(after_help = "Examples:
  matheur compare --set-of orlib --algo tabu --algo swap
  matheur compare --csv results.csv --maximize")]
    Compare(Box<Compare>),
    /// Write a small working algorithm, problem or paper, to start your own from
    #[command(after_help = "Example: matheur new problem packing")]
    New(New),
    /// Tune an algorithm's parameters on half of a set, and test them on the other half
    #[command(
        after_help = "Example: matheur tune --algo tabu --set-of 'scp/scp5*' --method race --budget 300 --max-work 20000"
    )]
    Tune(Tune),
    /// Carry out one run for irace
    #[command(hide = true)]
    IraceRunner(IraceRunner),
    /// Check every algorithm against recorded optima and recorded trajectories
    #[command(after_help = "Examples:
  matheur check --problem cflp --algo tabu
  matheur check study.toml --allowed-gap 5")]
    Check(Check),
    /// Run a stored record again, and show what differs
    #[command(after_help = "Example: matheur replay results/compare/runs/ENVIRONMENT/KEY.json")]
    Replay(Replay),
    /// Rebuild reports from stored runs, running nothing
    #[command(after_help = "Example: matheur report results/quick")]
    Report(Report),
    /// Put a study's declaration, sources and runs into one file, with checksums
    #[command(after_help = "Example: matheur pack results/compare --out study.zip")]
    Pack(Pack),
    /// Check the solutions in a pack, and run some of its runs again
    #[command(after_help = "Example: matheur audit study.zip --reruns 10")]
    Audit(Audit),
    /// Show how many runs are done, and what is in Slurm's queue
    #[command(after_help = "Example: matheur status results/paper")]
    Status(Results),
    /// End a folder's tasks in Slurm
    #[command(after_help = "Example: matheur cancel results/paper")]
    Cancel(Results),
    /// Join the folders of shards, and write their report
    #[command(after_help = "Example: matheur merge part-1 part-2 --out whole")]
    Merge(Merge),
    /// Print BibTeX for the data and methods of some results
    #[command(after_help = "Example: matheur cite results/compare > study.bib")]
    Cite {
        /// A folder of results [default: all references]
        dir: Option<PathBuf>,
    },
    /// Run one algorithm on one instance
    #[command(
        after_help = "Example: matheur solve orlib/capa-8000 --algo tabu --set available=0.3 --max-work 200"
    )]
    Solve(Solve),
    /// Check a solution against an instance
    #[command(after_help = "Example: matheur verify orlib/cap41 solution.json")]
    Verify(Verify),
    /// Show the best known value and bound of each instance, and where they come from
    #[command(after_help = "Example: matheur best-known brp")]
    BestKnown(BestKnown),
    /// Check a solution, and file it if it improves on the best known one
    #[command(
        after_help = "Example: matheur submit brp/data10-10-1 solution.json --source 'Author 2027'"
    )]
    Submit(Submit),
    /// Show what the suite has
    #[command(after_help = "Examples:
  matheur list algorithms tabu --problem cflp
  matheur list problems")]
    List(List),
    /// Download instance files into the cache
    #[command(after_help = "Example: matheur fetch orlib scp/rail507")]
    Fetch(Fetch),
    /// Write the file of a generated instance
    #[command(after_help = "Example: matheur generate ds1-u/500x500-1 --out uniform.cfl")]
    Generate(Generate),
    /// Write an instance's MIP model as an MPS or LP file, for another solver
    #[command(after_help = "Example: matheur export holmberg/p1 --out p1.mps")]
    Export(Export),
    /// Show the price of robustness against the chance of overload, by simulation
    #[command(after_help = "Example: matheur robustness orlib/cap41 --deviation 0.2")]
    Robustness(Robustness),
    /// Print a shell's completion script
    #[command(
        after_help = "Example: matheur completions bash > ~/.local/share/bash-completion/completions/matheur"
    )]
    Completions { shell: clap_complete::Shell },
    /// Carry out one task of a Slurm array
    #[command(hide = true)]
    SlurmTask { task: PathBuf, done: PathBuf },
    /// Carry out one run for another matheur process
    #[command(hide = true)]
    Worker,
}

fn version() -> &'static str {
    let commit =
        option_env!("MATHEUR_COMMIT").map(|it| format!("commit {it}, ")).unwrap_or_default();
    let solvers = matheur_mip::Solver::versions().join(" and ");
    format!(
        "{} ({commit}build {}) with {solvers}",
        env!("CARGO_PKG_VERSION"),
        env!("MATHEUR_BUILD")
    )
    .leak()
}
