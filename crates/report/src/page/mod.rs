//! A report's content, and its forms. Each form keeps users' text as text.

mod article;
mod csv;
mod latex;
mod markup;
pub(crate) mod number;
mod pdf;
mod text;
mod tone;

use serde::Serialize;

pub use self::csv::csv;
pub(crate) use article::article;
pub(crate) use latex::latex;
pub(crate) use markup::html;
pub use markup::junit;
pub(crate) use text::{markdown, tame, terminal};
pub use text::{markdown_text, text_table};
pub(crate) use tone::{Share, Tone, shares_in_words};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Block {
    Heading(usize, String),
    /// The sentence that sums a report up.
    Verdict(String),
    Warning(String),
    Paragraph(String),
    /// A footnote to a table.
    Note(String),
    /// A claim with its verdict.
    ClaimVerdict(Tone, String),
    Bullets(Vec<String>),
    /// A whole, and the counts of its parts.
    Bar(String, Vec<Share>),
    /// To the report in a folder beside this one.
    Link {
        text: String,
        folder: String,
    },
    Table {
        header: Vec<String>,
        rows: Vec<Vec<Entry>>,
        layout: Layout,
    },
    /// Each item has a lead and further lines.
    List(Vec<(String, Vec<String>)>),
    Image {
        file: String,
        description: String,
        svg: String,
        /// The same, laid out for one column of an article. Without it, the figure takes both.
        #[serde(skip)]
        column_svg: Option<String>,
    },
    /// A paragraph that an author may take into an article.
    Setup(String),
}

/// What a table has besides its cells.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Layout {
    /// For each column, if there are any: the name that its heading starts with, and shares with its neighbours.
    pub(crate) groups: Vec<String>,
    /// Whether its last row sums the others up.
    pub(crate) has_total: bool,
}

impl Block {
    pub(crate) fn table<T: Into<Entry>>(
        header: &[&str],
        rows: impl IntoIterator<Item = Vec<T>>,
    ) -> Self {
        let rows = rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect();
        let header = header.iter().map(|&it| it.to_owned()).collect();
        Self::Table { header, rows, layout: Layout::default() }
    }
}

/// One cell of a table.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Entry {
    pub(crate) text: String,
    /// The groups of runs behind it, by their place in the results.
    pub(crate) groups: Vec<usize>,
    pub(crate) is_bold: bool,
    pub(crate) tone: Option<Tone>,
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}
