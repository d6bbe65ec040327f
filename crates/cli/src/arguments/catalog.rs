//! The commands on the catalog.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Args)]
pub(crate) struct List {
    pub(crate) what: Listing,
    /// Only those whose name has this text
    pub(crate) filter: Option<String>,
    /// Only those of this problem
    #[arg(long, value_name = "P")]
    pub(crate) problem: Option<String>,
    /// Print a JSON array
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Listing {
    Algorithms,
    Instances,
    Papers,
    Problems,
}

#[derive(Args)]
pub(crate) struct Fetch {
    /// Sets such as orlib, or single instances [default: all that are not generated]
    #[arg(value_name = "SET")]
    pub(crate) sets: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Generate {
    /// A catalog id such as ds1-c/1000x500-3
    pub(crate) id: String,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub(crate) out: PathBuf,
}

#[derive(Args)]
pub(crate) struct BestKnown {
    /// Sets such as brp [default: all]
    #[arg(value_name = "SET")]
    pub(crate) sets: Vec<String>,
    /// The folder of filed solutions
    #[arg(long, value_name = "DIR", default_value = "records")]
    pub(crate) dir: PathBuf,
    /// Print a JSON array
    #[arg(long, group = "action")]
    pub(crate) json: bool,
    /// Write each set's table into the folder
    #[arg(long, group = "action")]
    pub(crate) write: bool,
    /// Check each filed solution, and that the tables in the folder are current
    #[arg(long, group = "action")]
    pub(crate) verify: bool,
}

#[derive(Args)]
pub(crate) struct Submit {
    /// A catalog id such as brp/data10-10-1
    pub(crate) id: String,
    /// Any file that `verify` takes
    pub(crate) solution: PathBuf,
    /// Who found it, as the table is to say
    #[arg(long, value_name = "TEXT")]
    pub(crate) source: String,
    /// Which of the id's problems it solves
    #[arg(long, value_name = "P")]
    pub(crate) problem: Option<String>,
    /// The folder of filed solutions
    #[arg(long, value_name = "DIR", default_value = "records")]
    pub(crate) dir: PathBuf,
}
