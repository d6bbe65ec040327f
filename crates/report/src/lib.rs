//! Reports, as pure functions of stored runs: a paper's tables with verdicts, or a comparison of
//! algorithms with its tests. Each comes as terminal text, HTML, Markdown, LaTeX, CSV and SVG.

mod comparison;
mod folder;
mod page;
mod paper;
mod plot;
mod protection;
mod report;
mod results;
mod tuning;

pub use page::{junit, markdown_text, text_table};
pub use paper::{Paper, PaperSummary, Tuning};
pub use protection::Protection;
pub use report::{Report, Section};
pub use results::{Columns, Doubt, ImportError, Results, Stacked};
pub use tuning::Tuned;
