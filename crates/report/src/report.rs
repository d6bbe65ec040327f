//! A report's parts, and its files.

use std::path::Path;

use matheur_core::Stop;
use matheur_lab::LabError;

use crate::Results;
use crate::folder::{self, ARTICLE};
use crate::page::{self, Block};

/// A table or figure, with its heading and notes.
pub struct Section {
    pub(crate) id: String,
    pub(crate) is_complete: bool,
    /// Long tables and plots are for the files alone.
    pub(crate) suits_terminal: bool,
    pub(crate) blocks: Vec<Block>,
}

impl Section {
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether all the runs that it shows have taken place.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn terminal(&self) -> Option<String> {
        self.suits_terminal.then(|| page::terminal(&self.blocks))
    }
}

pub struct Report {
    pub(crate) title: String,
    pub(crate) opening: Vec<Block>,
    /// The findings. A page has them first, and the terminal last, where the eye rests.
    pub(crate) summary: Vec<Block>,
    pub(crate) sections: Vec<Section>,
    /// CSV and JSON files, by name.
    pub(crate) files: Vec<(String, String)>,
    pub(crate) results: Results,
    pub is_of_paper: bool,
}

impl Report {
    /// The title, and who made the runs.
    pub fn opening(&self) -> String {
        page::terminal(&[&[Block::Heading(1, self.title.clone())], &self.opening[..]].concat())
    }

    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    pub fn summary(&self) -> String {
        page::terminal(&self.summary)
    }

    /// All that a terminal shows of it, part by part.
    pub fn terminal(&self) -> impl Iterator<Item = String> {
        let sections = self.sections.iter().filter_map(Section::terminal);
        [self.opening()].into_iter().chain(sections).chain([self.summary()])
    }

    /// A comparison's findings as one JSON object.
    pub fn json(&self) -> Option<&str> {
        self.files.iter().find(|(name, _)| name.ends_with(".json")).map(|(_, text)| text.as_str())
    }

    pub fn results(&self) -> &Results {
        &self.results
    }

    /// The names of its tables, each of which has a CSV file.
    pub fn tables(&self) -> impl Iterator<Item = &str> {
        let own = self.files.iter().filter_map(|(name, _)| name.strip_suffix(".csv"));
        own.chain(self.results.tables().iter().copied())
    }

    pub fn table(&self, name: &str) -> Option<String> {
        let own = self.files.iter().find(|(file, _)| file.strip_suffix(".csv") == Some(name));
        own.map(|(_, text)| text.clone()).or_else(|| self.results.table(name))
    }

    /// How many runs ended in a way that passes `test`.
    pub fn count_runs(&self, test: impl Fn(Stop) -> bool) -> usize {
        self.results.runs().filter(|(_, run)| run.stop.is_some_and(&test)).count()
    }

    /// How many runs failed, or found no solution.
    pub fn failed_runs(&self) -> usize {
        self.results.runs().filter(|it| it.1.has_failed()).count()
    }

    /// A sentence, if every run failed.
    pub fn total_failure(&self) -> Option<String> {
        self.results.total_failure()
    }

    /// What is wrong, if the archive and this program disagree.
    pub fn dissent(&self) -> Option<String> {
        Some(Vec::from_iter(self.results.audit.dissent()).join(" ")).filter(|it| !it.is_empty())
    }

    /// Whether a comparison's report has a file of the same name as `path`.
    pub fn writes(path: &Path) -> bool {
        let tables = [
            "runs",
            "traces",
            "summary",
            "pairs",
            "instances",
            "components",
            "groups",
            "against-published",
        ];
        tables.iter().any(|name| path.ends_with(format!("{name}.csv")))
    }

    fn blocks<'a>(&'a self, title: &'a Block) -> Vec<&'a Block> {
        let details = self.sections.iter().flat_map(|it| &it.blocks);
        [title].into_iter().chain(&self.opening).chain(&self.summary).chain(details).collect()
    }

    /// Its page, to lie in `folder` or else in the study's own.
    pub fn html(&self, folder: Option<&Path>) -> Result<String, LabError> {
        let title = Block::Heading(1, self.title.clone());
        page::html(&self.title, &self.blocks(&title), &self.results.json(folder))
            .map_err(|error| LabError::file(Path::new("report.html"), error))
    }

    /// Writes `report.html`, `report.md`, `tables.tex`, the CSV, JSON and SVG files, and the folder `article`.
    /// What an earlier report wrote there is removed.
    pub fn write(&self, folder: &Path) -> Result<(), LabError> {
        let title = Block::Heading(1, self.title.clone());
        let (blocks, html) = (self.blocks(&title), self.html(Some(folder))?);
        let article = page::article(&blocks).map_err(|cause| LabError::file(folder, cause))?;

        let mut texts = self.files.clone();
        for block in &blocks {
            if let Block::Image { file, svg, .. } = block {
                texts.push((file.clone(), svg.clone()));
            }
        }
        for name in self.results.tables() {
            texts.extend(self.results.table(name).map(|text| (format!("{name}.csv"), text)));
        }
        texts.push(("tables.tex".to_owned(), page::latex(&blocks)));
        texts.push(("report.md".to_owned(), page::markdown(&blocks)));
        texts.push(("report.html".to_owned(), html));
        let parts = article.into_iter().map(|(name, bytes)| (format!("{ARTICLE}/{name}"), bytes));
        let texts = texts.into_iter().map(|(name, text)| (name, text.into_bytes()));
        folder::replace_report(folder, &parts.chain(texts).collect())
    }
}
