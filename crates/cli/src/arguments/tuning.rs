//! The commands that tune.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::Args;
use matheur_lab::Seconds;

use super::Placement;
use super::values::setting;

#[derive(Args)]
pub(crate) struct Tune {
    /// See `matheur list algorithms`; or a script, or any name for the command in --space
    #[arg(long, value_name = "NAME")]
    pub(crate) algo: String,
    /// A set such as orlib, or ids or files in which * and ? are wild
    #[arg(long, value_name = "SET", required = true)]
    pub(crate) set_of: Vec<String>,
    /// Test on these, and train on all of --set-of
    #[arg(long, value_name = "SET")]
    pub(crate) test_on: Vec<String>,
    /// The problem, where the instances do not imply it, or a study file that declares it
    #[arg(long, value_name = "P")]
    pub(crate) problem: Option<String>,
    /// irace is the real one, and needs R
    #[arg(long, value_name = "M", default_value = "race", value_parser = matheur_tune::Method::NAMES)]
    pub(crate) method: String,
    /// The tuner's runs, without those of the test
    #[arg(long, value_name = "RUNS", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub(crate) budget: u32,
    /// A table of optima or best known values, to which the gaps are measured
    #[arg(long, value_name = "FILE")]
    pub(crate) references: Option<PathBuf>,
    /// The parameters to tune and their ranges, in TOML or as irace has them
    #[arg(long, value_name = "FILE")]
    pub(crate) space: Option<PathBuf>,
    /// Hold a parameter at a value
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub(crate) set: Vec<(String, String)>,
    /// Wall time of a run [default: 1, unless --max-work is given]
    #[arg(long, value_name = "SECONDS")]
    pub(crate) time_limit: Option<Seconds>,
    /// Budget of a run, in the algorithm's own unit
    #[arg(long, value_name = "N")]
    pub(crate) max_work: Option<u64>,
    /// Seeds for each test instance
    #[arg(long, value_name = "N", default_value = "3")]
    pub(crate) repetitions: NonZeroU32,
    /// The tuner's seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Folder for runs, the report and tuned.toml [default: results/tune]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Run nothing, but write a scenario for irace here
    #[arg(long, value_name = "DIR")]
    pub(crate) export_irace: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) placement: Placement,
    /// Print the findings as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct IraceRunner {
    pub(crate) folder: PathBuf,
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    pub(crate) arguments: Vec<String>,
}
