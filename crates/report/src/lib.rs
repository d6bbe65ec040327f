//! Reports, as pure functions of stored runs: a paper's tables with verdicts, or a comparison of
//! algorithms with its tests. Each comes as terminal text, HTML, Markdown, LaTeX, CSV and SVG.

mod chart;
mod comparison;
mod folder;
mod page;
mod paper;
mod plot;
mod report;
mod results;
mod tuning;

pub use chart::Chart;
pub use page::{csv, junit, markdown_text, text_table};
pub use paper::{Paper, PaperSummary, Tuning};
pub use report::{Report, Section};
pub use results::{Columns, Doubt, ImportError, Results, RunName, Stacked};
pub use tuning::Tuned;
