//! The commands that carry out a study.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, ValueEnum};
use matheur_lab::{Criterion, Seconds, Tolerance};

use super::tables::Tables;
use super::{Execution, Placement};

#[derive(Args)]
pub(crate) struct Reproduce {
    /// One of `matheur list papers`, or a folder that declares one, whose programs run with your rights [default: all]
    #[arg(value_name = "PAPER")]
    pub(crate) papers: Vec<String>,
    /// smoke takes seconds; quick reruns a part of full, which takes a night; paper follows the published protocol
    #[arg(long, default_value = "quick", value_parser = matheur_suite::Reproduction::PROFILES)]
    pub(crate) profile: String,
    /// The MIP solver or subsolver of every algorithm that takes one; `paper` is the one that each paper used
    #[arg(long, value_name = "NAME", value_parser = ["paper", "highs", "scip", "gurobi", "cplex"])]
    pub(crate) solver: Option<String>,
    /// Show only what was run here
    #[arg(long)]
    pub(crate) no_archive: bool,
    #[command(flatten)]
    pub(crate) execution: Execution,
}

#[derive(Args)]
pub(crate) struct Archive {
    /// The folders of papers, such as baselines/*
    #[arg(value_name = "FOLDER", required = true)]
    pub(crate) papers: Vec<PathBuf>,
    /// Only this algorithm, perhaps with its problem: cflp.tabu
    #[arg(long, value_name = "NAME")]
    pub(crate) algo: Vec<String>,
    /// Only the first N repetitions, and no tuning
    #[arg(long, value_name = "N", conflicts_with = "redo")]
    pub(crate) repetitions: Option<u32>,
    /// Only this experiment or tuning
    #[arg(long, value_name = "NAME", conflicts_with = "redo")]
    pub(crate) experiment: Vec<String>,
    /// First drop the algorithm's lines. To resume, leave this out
    #[arg(long, requires = "algo")]
    pub(crate) redo: bool,
    /// Only count the runs that have no line
    #[arg(long)]
    pub(crate) dry_run: bool,
    #[command(flatten)]
    pub(crate) placement: Placement,
}

#[derive(Args)]
pub(crate) struct Run {
    #[arg(value_name = "STUDY.toml")]
    pub(crate) study: PathBuf,
    /// Objectives within this share of each other are the same, for hits and in every test [default: 1e-9, or 1e-6 for a MIP]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub(crate) tolerance: Option<Tolerance>,
    #[command(flatten)]
    pub(crate) execution: Execution,
    /// Print the findings as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
#[command(group(ArgGroup::new("source").required(true).args(["set_of", "csv"])))]
pub(crate) struct Compare {
    /// A set such as orlib, or ids or files in which * and ? are wild
    #[arg(long, value_name = "SET", requires = "algo")]
    pub(crate) set_of: Vec<String>,
    /// The problem, where the instances do not imply it, or a study file that declares it
    #[arg(long, value_name = "P", conflicts_with = "csv")]
    pub(crate) problem: Option<String>,
    /// An algorithm or a script, perhaps with settings: tabu:available=0.5,tenure=3, or with a file of them: tabu@tuned.toml
    #[arg(long, value_name = "NAME", conflicts_with = "csv")]
    pub(crate) algo: Vec<String>,
    /// Wall time of a run [default: 1, unless --max-work is given]
    #[arg(long, value_name = "SECONDS", conflicts_with = "csv")]
    pub(crate) time_limit: Option<Seconds>,
    /// Budget of a run, in each algorithm's own unit
    #[arg(long, value_name = "N", conflicts_with = "csv")]
    pub(crate) max_work: Option<u64>,
    /// Seeds for each algorithm and instance
    #[arg(long, value_name = "N", default_value = "3", conflicts_with = "csv")]
    pub(crate) repetitions: NonZeroU32,
    /// The seed from which the runs' seeds follow
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "csv")]
    pub(crate) seed: u64,
    /// What decides
    #[arg(long, default_value = "gap", conflicts_with = "csv", value_parser = measure())]
    pub(crate) measure: Criterion,
    /// Test each other algorithm against this one, and no further pairs
    #[arg(long, value_name = "NAME", conflicts_with = "csv")]
    pub(crate) control: Option<String>,
    /// Group the instances by a feature, such as sites
    #[arg(long, value_name = "FEATURE", conflicts_with = "csv")]
    pub(crate) by: Option<String>,
    /// Objectives within this share of each other are the same, for hits and in every test [default: 1e-9, or 1e-6 for a MIP]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub(crate) tolerance: Option<Tolerance>,
    /// Tables of results, as CSV or xlsx: with a row for each run, a column for each algorithm, or a file for each
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["dry_run", "retry_failed"])]
    pub(crate) csv: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) execution: Execution,
    /// Print the findings as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) tables: Tables,
}

pub(super) fn measure() -> impl TypedValueParser<Value = Criterion> {
    PossibleValuesParser::new(["gap", "primal-integral", "time-to-target", "time-to-proof"])
        .try_map(|name| serde_json::from_value(name.into()))
}

#[derive(Args)]
pub(crate) struct New {
    pub(crate) kind: Kind,
    /// The folder to write, in which no file is replaced
    pub(crate) dir: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Kind {
    /// A Python heuristic for facility location, and a study of it
    Algorithm,
    /// Bin packing, with its checker, instances and algorithms
    Problem,
    /// A paper on bin packing, with its tables and claims
    Paper,
}
