//! The command line.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};

/// Benchmark and reproducibility suite for matheuristics.
#[derive(Parser)]
#[command(name = "matheur", version = version())]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Regenerate the tables and figures of published works, and judge their claims
    #[command(after_help = "Example: matheur reproduce cabrera2017 --profile smoke")]
    Reproduce(Reproduce),
    /// Carry out a study file, and compare its algorithms
    #[command(after_help = "Example: matheur run examples/grid.toml")]
    Run(Run),
    /// Compare algorithms on a set of instances, or results from elsewhere
    #[command(after_help = "Examples:
  matheur compare --set-of orlib --algo tabu --algo swap
  matheur compare --csv results.csv --maximize")]
    Compare(Compare),
    /// Tune an algorithm's parameters on half of a set, and test them on the other half
    #[command(
        after_help = "Example: matheur tune --algo tabu --set-of 'scp/scp5*' --method race --budget 300 --max-work 20000"
    )]
    Tune(Tune),
    /// Carry out one run for irace
    #[command(hide = true)]
    IraceRunner(IraceRunner),
    /// Check every algorithm against recorded optima and recorded trajectories
    #[command(after_help = "Example: matheur check --optima optima.csv")]
    Check(Check),
    /// Run a stored record again, and show what differs
    #[command(after_help = "Example: matheur replay results/compare/runs/ENVIRONMENT/KEY.json")]
    Replay(Replay),
    /// Rebuild reports from stored runs, running nothing
    #[command(after_help = "Example: matheur report results/quick")]
    Report(Results),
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
    /// Show what the suite has
    #[command(after_help = "Example: matheur list algorithms")]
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

#[derive(Args, Clone)]
pub(crate) struct Instance {
    /// A catalog id such as orlib/capa-8000, or a file
    pub(crate) instance: String,
    /// The problem, where the instance does not imply it
    #[arg(long, value_name = "P")]
    pub(crate) problem: Option<String>,
    /// The file's format, where it cannot be detected
    #[arg(long, value_name = "F")]
    pub(crate) format: Option<String>,
    /// The capacity of every site, for a file that leaves it open
    #[arg(long, value_name = "N", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) capacity: Option<f64>,
    /// For qmkp: so many knapsacks share 80% of the total weight
    #[arg(long, value_name = "M", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) knapsacks: Option<f64>,
    /// For the robust problems: the share by which a demand may deviate [default: 0.1]
    #[arg(long, value_name = "SHARE", value_parser = finite, allow_negative_numbers = true)]
    pub(crate) deviation: Option<f64>,
    /// For the robust problems: the radius of the box or ellipsoid, in deviations [default: 1]
    #[arg(long, value_name = "RADIUS", value_parser = finite, allow_negative_numbers = true)]
    pub(crate) omega: Option<f64>,
    /// The radius of a cone's base [default: 2]
    #[arg(long, value_name = "BLOCKS", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) radius: Option<f64>,
    /// The angle of a cone's wall, with blocks taken as cubes [default: 45]
    #[arg(long, value_name = "DEGREES", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) slope: Option<f64>,
    /// For a .upit file: the tonnes that may be mined in a period
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) mining_capacity: Option<f64>,
    /// For a .upit file: the tonnes that may be processed in a period
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) plant_capacity: Option<f64>,
    /// For a .upit file: the discount rate
    #[arg(long, value_name = "RATE", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) discount_rate: Option<f64>,
    /// For a .upit file: the column of the .blocks file with the tonnes, counted from 1
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) tonnage_column: Option<f64>,
    /// For a .upit file: the column of the .blocks file in which 1 marks ore
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) destination_column: Option<f64>,
    /// For brp: the most blocks in a stack [default: two more than the tallest]
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) height: Option<f64>,
    /// For sbh: the length of the sequence
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) length: Option<f64>,
    /// For lad: the folds of the cross-validation [default: 10]
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) folds: Option<f64>,
    /// For lad: so many first columns are left out
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) id_columns: Option<f64>,
}

impl Instance {
    pub(crate) fn posed(&self, problem: &str) -> Self {
        Self { problem: Some(problem.to_owned()), ..self.clone() }
    }
}

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) instance: Instance,
    /// See `matheur list algorithms`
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
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Verify {
    #[command(flatten)]
    pub(crate) instance: Instance,
    /// A JSON file (a solution, the output of `solve --json`, or a stored run), or a MineLib .sol file
    pub(crate) solution: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct List {
    pub(crate) what: Listing,
    /// Print a JSON array
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Listing {
    Algorithms,
    Instances,
    Papers,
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

#[derive(Args)]
pub(crate) struct Reproduce {
    /// See `matheur list papers` [default: all]
    #[arg(value_name = "PAPER")]
    pub(crate) papers: Vec<String>,
    /// smoke takes seconds, quick minutes, and paper follows the published protocol
    #[arg(long, default_value = "quick", value_parser = ["smoke", "quick", "paper"])]
    pub(crate) profile: String,
    #[command(flatten)]
    pub(crate) execution: Execution,
}

#[derive(Args)]
pub(crate) struct Execution {
    /// Folder for runs and reports [default: one under results/]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) placement: Placement,
    /// Run only the Kth of N parts, for any scheduler; see `merge`
    #[arg(long, value_name = "K/N")]
    pub(crate) shard: Option<matheur_lab::Shard>,
    /// Show what would run, and for how long at worst
    #[arg(long)]
    pub(crate) dry_run: bool,
    /// Run again what is stored as crashed, failed, rejected or out of memory
    #[arg(long)]
    pub(crate) retry_failed: bool,
}

#[derive(Args)]
pub(crate) struct Placement {
    /// Where the runs take place
    #[arg(long, default_value = "local", value_parser = ["local", "slurm"])]
    pub(crate) executor: String,
    #[command(flatten)]
    pub(crate) jobs: Jobs,
    /// The partition
    #[arg(long, value_name = "NAME", help_heading = "Slurm")]
    pub(crate) partition: Option<String>,
    /// The account
    #[arg(long, value_name = "NAME", help_heading = "Slurm")]
    pub(crate) account: Option<String>,
    /// A task's time, such as 2:00:00 [default: from its runs' limits]
    #[arg(long, value_name = "TIME", help_heading = "Slurm")]
    pub(crate) task_time: Option<String>,
    /// A task's memory, such as 4G [default: the site's]
    #[arg(long, value_name = "SIZE", help_heading = "Slurm")]
    pub(crate) task_memory: Option<String>,
    /// Pack runs into a task up to this sum of their time limits
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0, value_parser = positive, help_heading = "Slurm")]
    pub(crate) pack: f64,
}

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
pub(crate) struct Jobs {
    /// Runs at a time [default: all cores, or 200 tasks on a cluster]
    #[arg(long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
pub(crate) struct Run {
    #[arg(value_name = "STUDY.toml")]
    pub(crate) study: PathBuf,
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
    /// An algorithm, perhaps with settings: tabu:available=0.5,tenure=3, or with a file of them: tabu@tuned.toml
    #[arg(long, value_name = "NAME", conflicts_with = "csv")]
    pub(crate) algo: Vec<String>,
    /// Wall time of a run [default: 1, unless --max-work is given]
    #[arg(long, value_name = "SECONDS", value_parser = positive, conflicts_with = "csv")]
    pub(crate) time_limit: Option<f64>,
    /// Budget of a run, in each algorithm's own unit
    #[arg(long, value_name = "N", conflicts_with = "csv")]
    pub(crate) max_work: Option<u32>,
    /// Seeds for each algorithm and instance
    #[arg(long, value_name = "N", default_value = "3", conflicts_with = "csv")]
    pub(crate) repetitions: NonZeroU32,
    /// The seed from which the runs' seeds follow
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "csv")]
    pub(crate) seed: u32,
    /// What decides
    #[arg(long, default_value = "gap", conflicts_with = "csv", value_parser = MEASURES)]
    pub(crate) measure: String,
    /// A table with the columns instance, algorithm and objective, and perhaps seed and seconds
    #[arg(long, value_name = "FILE", conflicts_with_all = ["dry_run", "retry_failed"])]
    pub(crate) csv: Option<PathBuf>,
    /// Larger objectives in the table are better
    #[arg(long, alias = "maximise", conflicts_with = "set_of")]
    pub(crate) maximize: bool,
    /// The table's decimal mark, where its numbers leave that open
    #[arg(long, value_name = "MARK", conflicts_with = "set_of")]
    pub(crate) decimal: Option<Mark>,
    #[command(flatten)]
    pub(crate) execution: Execution,
    /// Print the findings as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Tune {
    /// See `matheur list algorithms`; any name for an outside program
    #[arg(long, value_name = "NAME")]
    pub(crate) algo: String,
    /// A set such as orlib, or ids or files in which * and ? are wild
    #[arg(long, value_name = "SET", required = true)]
    pub(crate) set_of: Vec<String>,
    /// Test on these, and train on all of --set-of
    #[arg(long, value_name = "SET")]
    pub(crate) test_on: Vec<String>,
    /// The problem, where the instances do not imply it
    #[arg(long, value_name = "P")]
    pub(crate) problem: Option<String>,
    /// irace is the real one, and needs R
    #[arg(long, value_name = "M", default_value = "race", value_parser = matheur_tune::Method::NAMES)]
    pub(crate) method: String,
    /// The tuner's runs, without those of the test
    #[arg(long, value_name = "RUNS", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub(crate) budget: u32,
    /// A file of the parameters to tune and their ranges, and of an outside program's command
    #[arg(long, value_name = "FILE")]
    pub(crate) space: Option<PathBuf>,
    /// Hold a parameter at a value
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub(crate) set: Vec<(String, String)>,
    /// Wall time of a run [default: 1, unless --max-work is given]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    pub(crate) time_limit: Option<f64>,
    /// Budget of a run, in the algorithm's own unit
    #[arg(long, value_name = "N")]
    pub(crate) max_work: Option<u32>,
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

const MEASURES: [&str; 4] = ["gap", "primal-integral", "time-to-target", "time-to-proof"];

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Mark {
    Point,
    Comma,
}

#[derive(Args)]
pub(crate) struct Check {
    /// Record the heuristics' trajectories anew; optima are never rewritten
    #[arg(long)]
    pub(crate) bless: bool,
    /// Also prove the optima of the catalog's slow instances, with no time limit
    #[arg(long)]
    pub(crate) slow: bool,
    /// The recorded trajectories [default: checks/trajectories.csv, or else the built-in ones]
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
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Results {
    /// The `--out` folder of `run`, `compare` or `reproduce`, or one paper's folder in it
    pub(crate) dir: PathBuf,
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

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it: &f64| it.is_finite()).ok_or("it must be a number")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .ok()
        .filter(|it| *it > 0.0 && *it <= 1e15)
        .ok_or("it must be a number above 0, up to 1e15")
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as KEY=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}
