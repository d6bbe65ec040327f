//! How tables of results from elsewhere are read.

use clap::{Args, ValueEnum};
use matheur_core::Sense;
use matheur_report::{Columns, Stacked};
use matheur_text::Notation;

#[derive(Args)]
#[group(conflicts_with = "set_of")]
#[command(next_help_heading = "Tables (--csv)")]
pub(crate) struct Tables {
    /// Larger objectives in the table are better
    #[arg(long)]
    maximize: bool,
    /// Smaller objectives are better, whatever the table suggests
    #[arg(long, conflicts_with = "maximize")]
    minimize: bool,
    /// The table's decimal mark, where its numbers leave that open
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// The column that names the instance; repeat it if several do together
    #[arg(long, value_name = "NAME")]
    instance_column: Vec<String>,
    /// The column that names the algorithm
    #[arg(long, value_name = "NAME")]
    algorithm_column: Option<String>,
    /// The column of objectives; in a wide table repeat it, or use * as in 'Obj*'
    #[arg(long, value_name = "NAME")]
    objective_column: Vec<String>,
    /// The column of times
    #[arg(long, value_name = "NAME")]
    seconds_column: Option<String>,
    /// The column of seeds
    #[arg(long, value_name = "NAME")]
    seed_column: Option<String>,
    /// The column of best known values, to which gaps are then measured
    #[arg(long, value_name = "NAME")]
    best_known_column: Option<String>,
    /// A row that sums others up, and is left out; repeat it for several
    #[arg(long, value_name = "NAME")]
    skip_row: Vec<String>,
    /// A row that is an instance, though it seems to sum others up
    #[arg(long, value_name = "NAME")]
    keep_row: Vec<String>,
    /// Of tables of the same instances below each other, read the first, or all as repetitions
    #[arg(long, value_name = "WHICH")]
    stacked: Option<Which>,
    /// The sheet of a workbook; repeat it for several [default: the first with a table]
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, ValueEnum)]
enum Which {
    First,
    All,
}

impl Tables {
    pub(crate) fn columns(&self) -> Columns {
        Columns {
            instance: self.instance_column.clone(),
            algorithm: self.algorithm_column.clone(),
            objective: self.objective_column.clone(),
            seconds: self.seconds_column.clone(),
            seed: self.seed_column.clone(),
            best_known: self.best_known_column.clone(),
            sense: self
                .maximize
                .then_some(Sense::Maximise)
                .or(self.minimize.then_some(Sense::Minimise)),
            skipped_rows: self.skip_row.clone(),
            kept_rows: self.keep_row.clone(),
            stacked: self.stacked.map(|which| match which {
                Which::First => Stacked::First,
                Which::All => Stacked::All,
            }),
            sheets: self.sheet.clone(),
            notation: self.decimal.map(|mark| match mark {
                Mark::Point => Notation::Point,
                Mark::Comma => Notation::Comma,
            }),
        }
    }
}
