//! The commands on one instance.

use std::path::PathBuf;

use clap::Args;

use super::Instance;
use super::values::{finite, positive, setting};

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) instance: Instance,
    /// One of `matheur list algorithms`, or a script such as mine.py
    #[arg(long, value_name = "NAME")]
    pub(crate) algo: String,
    /// Seed of the algorithm's random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Wall time, without reading the file [default: none, but 10 for a heuristic without --max-work]
    #[arg(long, value_name = "SECONDS", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<f64>,
    /// Budget in the algorithm's own unit, under which a seed always gives the same result
    #[arg(long, value_name = "N")]
    pub(crate) max_work: Option<u64>,
    /// Stop at a solution this good, give or take the rounding of a published value
    #[arg(long, value_name = "OBJECTIVE", value_parser = finite, allow_negative_numbers = true)]
    pub(crate) target: Option<f64>,
    /// Threads, for an algorithm that can use several
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: u16,
    /// Set a parameter of the algorithm
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub(crate) set: Vec<(String, String)>,
    /// A file of parameters, as `tune` writes it; --set overrides it
    #[arg(long, value_name = "FILE")]
    pub(crate) parameters: Option<PathBuf>,
    /// Write the solution here, as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) solution: Option<PathBuf>,
    /// File the solution and the bound under records/, as far as they improve on the best known
    #[arg(long)]
    pub(crate) submit: bool,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Verify {
    #[command(flatten)]
    pub(crate) instance: Instance,
    /// A JSON file (a solution, the output of `solve --json`, or a stored run), a MIP solver's solution file, or a MineLib .sol file
    pub(crate) solution: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Export {
    #[command(flatten)]
    pub(crate) instance: Instance,
    /// The file to write; it ends in .mps or .lp
    #[arg(long, value_name = "FILE")]
    pub(crate) out: PathBuf,
}

#[derive(Args)]
pub(crate) struct Robustness {
    #[command(flatten)]
    pub(crate) instance: Instance,
    /// The values of omega to try, where --omega gives none
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = finite, default_value = "0.25,0.5,0.75,1,1.5,2,3")]
    pub(crate) levels: Vec<f64>,
    /// The algorithm that solves each level
    #[arg(long, value_name = "NAME", default_value = "best")]
    pub(crate) algo: String,
    /// For each level
    #[arg(long, value_name = "SECONDS", default_value_t = 5.0, value_parser = positive, allow_negative_numbers = true)]
    pub(crate) time_limit: f64,
    /// Random demands on which each solution is tried
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    pub(crate) samples: u64,
    /// Seed of the algorithm and of the samples
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Folder for the report
    #[arg(long, value_name = "DIR", default_value = "results/robustness")]
    pub(crate) out: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}
