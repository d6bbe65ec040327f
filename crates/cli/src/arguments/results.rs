//! The commands on recorded results.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::Args;
use matheur_lab::{Criterion, Seconds, Tolerance};

use super::Jobs;
use super::studies::measure;
use super::values::percent;

#[derive(Args)]
pub(crate) struct Merge {
    /// The `--out` folders of the shards
    #[arg(value_name = "DIR", required = true)]
    pub(crate) shards: Vec<PathBuf>,
    /// The folder for all their runs, and the report
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
}

#[derive(Args)]
pub(crate) struct Check {
    /// Check only this study's algorithms, outside programs too, on its instances
    #[arg(value_name = "STUDY.toml", conflicts_with_all = ["slow", "optima"])]
    pub(crate) study: Option<PathBuf>,
    /// Only this algorithm
    #[arg(long, value_name = "NAME")]
    pub(crate) algo: Vec<String>,
    /// Only this problem
    #[arg(long, value_name = "P")]
    pub(crate) problem: Vec<String>,
    /// How far a run may end from its instance's optimum or best known value [default: the study's allowed_gap]
    #[arg(long, value_name = "PERCENT", requires = "study", value_parser = percent, allow_negative_numbers = true)]
    pub(crate) allowed_gap: Option<f64>,
    /// Record the heuristics' trajectories anew; optima are never rewritten
    #[arg(long)]
    pub(crate) bless: bool,
    /// Also prove the optima of the catalog's slow instances, with no time limit
    #[arg(long)]
    pub(crate) slow: bool,
    /// The recorded trajectories [default: STUDY.trajectories.csv, or without a study checks/trajectories.csv or the built-in ones]
    #[arg(long, value_name = "FILE")]
    pub(crate) trajectories: Option<PathBuf>,
    /// Optima of your own: a table with the columns instance (an id or a file) and optimum
    #[arg(long, value_name = "FILE")]
    pub(crate) optima: Option<PathBuf>,
    /// Where to write the findings as JUnit XML
    #[arg(long, value_name = "FILE", default_value = "results/check/junit.xml")]
    pub(crate) junit: PathBuf,
    #[command(flatten)]
    pub(crate) jobs: Jobs,
}

#[derive(Args)]
pub(crate) struct Replay {
    /// A record's file, from the runs folder of some results
    #[arg(value_name = "RUN")]
    pub(crate) record: PathBuf,
    /// Start the algorithm and the checker that the record names, with your rights. Read them first
    #[arg(long)]
    pub(crate) run_programs: bool,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Results {
    /// The `--out` folder of `run`, `compare` or `reproduce`, or one paper's folder in it
    pub(crate) dir: PathBuf,
}

#[derive(Args)]
pub(crate) struct Report {
    /// The `--out` folder of `run`, `compare` or `reproduce`, one paper's folder in it, or a pack. Several comparisons are joined
    #[arg(value_name = "DIR", required = true)]
    pub(crate) folders: Vec<PathBuf>,
    /// The folder for the report of a new question, or to unpack a pack into [default: none, or one beside the pack]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// For a comparison: objectives within this share of each other are the same [default: its study's]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub(crate) tolerance: Option<Tolerance>,
    /// List the versions of each algorithm whose runs are stored
    #[arg(long, conflicts_with_all = ["out", "tolerance", "Questions"])]
    pub(crate) versions: bool,
    #[command(flatten)]
    pub(crate) questions: Questions,
}

#[derive(Args)]
#[command(next_help_heading = "New questions to a comparison")]
pub(crate) struct Questions {
    /// The results after so many seconds
    #[arg(long, value_name = "SECONDS")]
    pub(crate) time_limit: Option<Seconds>,
    /// The results after so much work
    #[arg(long, value_name = "N")]
    pub(crate) max_work: Option<u64>,
    /// What decides
    #[arg(long, value_parser = measure())]
    pub(crate) measure: Option<Criterion>,
    /// Test each other algorithm against this one, and no further pairs
    #[arg(long, value_name = "NAME")]
    pub(crate) control: Option<String>,
    /// Group the instances by a feature, such as sites
    #[arg(long, value_name = "FEATURE")]
    pub(crate) by: Option<String>,
    /// Add an algorithm's last version, or one of --versions, perhaps with a label: old=mine.py@1
    #[arg(long, value_name = "[LABEL=]NAME")]
    pub(crate) earlier: Vec<String>,
    /// Add a rival's table, with the columns instance, and best or mean
    #[arg(long, value_name = "FILE")]
    pub(crate) published: Vec<PathBuf>,
    /// The runs behind each of the rivals' best values
    #[arg(long, value_name = "N", requires = "published")]
    pub(crate) published_runs: Option<NonZeroU32>,
    /// Take a study that lacks some of its runs
    #[arg(long)]
    pub(crate) partial: bool,
}

#[derive(Args)]
pub(crate) struct Pack {
    /// The `--out` folder of `run`, `compare`, `tune` or `reproduce`
    pub(crate) dir: PathBuf,
    /// The file to write [default: the folder's name with .zip]
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Audit {
    /// A file that `matheur pack` wrote
    pub(crate) pack: PathBuf,
    /// The folder to unpack it into [default: one beside it]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// How many runs of each algorithm to run again
    #[arg(long, value_name = "N", default_value_t = 3)]
    pub(crate) reruns: usize,
    /// Run all of them again
    #[arg(long, conflicts_with = "reruns")]
    pub(crate) all: bool,
    /// Start the pack's own algorithms and checkers, with your rights. Read them first
    #[arg(long)]
    pub(crate) run_programs: bool,
    #[command(flatten)]
    pub(crate) jobs: Jobs,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}
