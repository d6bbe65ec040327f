//! A report of one table and its line plot, for an experiment that is neither a paper's nor a comparison.

use matheur_lab::LabError;

use crate::page::Block;
use crate::plot::{self, Axis, Panel};
use crate::{Report, Results, Section};

pub struct Chart<'a> {
    pub id: &'a str,
    pub description: &'a str,
    /// The labels of the axes, each of which includes 0.
    pub across: &'a str,
    pub up: &'a str,
    pub series: Vec<(&'a str, Vec<(f64, f64)>)>,
    pub header: &'a [&'a str],
    pub rows: Vec<Vec<String>>,
}

impl Report {
    /// `files` are its CSV and JSON files, by name.
    pub fn of_chart(
        title: String,
        method: String,
        chart: Chart,
        files: Vec<(String, String)>,
    ) -> Result<Self, LabError> {
        let (labels, series): (Vec<&str>, _) = chart.series.into_iter().unzip();
        let [across, up] = [chart.across, chart.up].map(|label| Axis::linear(label, &[0.0]));
        let panel = Panel { caption: String::new(), across, up, series };
        let plot = plot::lines(None, &labels, vec![panel]).block(chart.id, chart.description)?;
        let blocks = vec![Block::table(chart.header, chart.rows), plot];
        let section =
            Section { id: chart.id.to_owned(), is_complete: true, suits_terminal: true, blocks };
        Ok(Self {
            title,
            opening: vec![Block::Paragraph(method)],
            summary: Vec::new(),
            sections: vec![section],
            files,
            results: Results::default(),
            is_of_paper: false,
        })
    }
}
