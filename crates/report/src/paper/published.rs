//! A column of published values.

use matheur_stats::mean;
use matheur_text::{FileSet, FileSetError, ReadError, Sheet};
use serde::Deserialize;

use super::labels::{Filter, Labels};

/// By default there are none.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Published {
    /// A CSV file whose other columns include the factors. An empty cell has no figure.
    pub(crate) file: String,
    pub(crate) column: String,
    /// A column with the least that each figure can stand for, where the paper's is only an upper limit.
    least: Option<String>,
    /// The digits that the paper prints.
    pub(crate) decimals: usize,
    /// Of how many runs each figure is the mean.
    #[serde(default = "one")]
    pub(crate) repetitions: u32,
    /// How much its runs vary, in the unit of a column's difference.
    pub(crate) spread: Option<f64>,
    #[serde(skip)]
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Its line in the file.
    pub(crate) line: usize,
    pub(crate) labels: Labels,
    pub(crate) value: f64,
    /// How far below `value` the truth may lie.
    slack: f64,
}

impl Row {
    /// Whether the figure is only an upper limit.
    pub(crate) fn is_limit(&self) -> bool {
        self.slack > 0.0
    }
}

fn one() -> u32 {
    1
}

/// The rows that have a figure in `column`.
fn read(text: &str, column: &str, least: Option<&str>) -> Result<Vec<Row>, ReadError> {
    let [column, least] =
        [column, least.unwrap_or(column)].map(|it| it.to_lowercase().replace([' ', '-'], "_"));
    let sheet = Sheet::parse(text, &[&column, &least])?;
    let (notation, mut rows) = (sheet.notation(&[&column], None)?, Vec::new());
    for row in sheet.rows() {
        if row.lacks(&column) {
            return Err(row.cell(&column).error("the row ends early; is the file cut short?"));
        }
        let Some(value) = row.cell(&column).number(notation)? else { continue };
        let labels = sheet.columns().iter().map(|it| (it.clone(), row.cell(it).text.to_owned()));
        let slack = value - row.cell(&least).number(notation)?.unwrap_or(value);
        rows.push(Row { line: row.line, labels: labels.collect(), value, slack });
    }
    Ok(rows)
}

impl Published {
    pub(crate) fn load(
        &mut self,
        file_set: &FileSet,
        folder: &str,
        filter: &Filter,
    ) -> Result<(), FileSetError> {
        if !self.is_declared() {
            return Ok(());
        }
        let path = format!("{folder}/{}", self.file);
        self.rows = read(file_set.text(&path)?, &self.column, self.least.as_deref())
            .map_err(|it| FileSetError::new(&path, it))?;
        self.rows.retain(|it| filter.passes_row(&it.labels));
        Ok(())
    }

    pub(crate) fn is_declared(&self) -> bool {
        !self.file.is_empty()
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &Labels> {
        self.rows.iter().map(|it| &it.labels)
    }

    pub(crate) fn all_rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn row(&self, place: usize) -> &Row {
        &self.rows[place]
    }

    /// The places of the rows that pass.
    pub(crate) fn rows(&self, filter: &Filter) -> Vec<usize> {
        (0..self.rows.len()).filter(|&it| filter.passes_row(&self.rows[it].labels)).collect()
    }

    /// The mean of the rows that pass.
    pub(crate) fn value(&self, filter: &Filter) -> Option<f64> {
        mean(&Vec::from_iter(self.rows(filter).into_iter().map(|it| self.rows[it].value)))
    }

    /// How far below that mean the truth may lie.
    pub(crate) fn slack(&self, rows: &[usize]) -> f64 {
        mean(&Vec::from_iter(rows.iter().map(|&it| self.rows[it].slack))).unwrap_or(0.0)
    }

    /// Whether several rows pass, of which one is unlike all of `ours` in a factor that both have.
    pub(crate) fn has_more<'a>(
        &self,
        filter: &Filter,
        ours: impl Iterator<Item = &'a Labels> + Clone,
    ) -> bool {
        let is_like = |row: &Labels, own: &Labels| {
            row.iter().all(|(factor, level)| own.get(factor).is_none_or(|it| it == level))
        };
        let rows = self.rows(filter);
        rows.len() > 1
            && rows.iter().any(|&it| !ours.clone().any(|own| is_like(&self.rows[it].labels, own)))
    }

    /// The factor by which its rows name their instances, if they do.
    pub(crate) fn instance_factor(&self) -> Option<&'static str> {
        let is_used = |name: &&str| self.labels().any(|labels| labels.contains_key(*name));
        ["instance", "data", "file", "class"].into_iter().find(is_used)
    }

    /// A value as the paper would print it.
    pub(crate) fn rounded(&self, value: f64) -> f64 {
        format!("{value:.0$}", self.decimals).parse().unwrap_or(value)
    }

    /// How far rounding may have moved a figure.
    pub(crate) fn rounding(&self) -> f64 {
        0.5 / 10_f64.powi(self.decimals as i32)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_table_from_a_spreadsheet_reads_as_a_clean_one() {
        let saved = "Table 3\r\n\r\nLabel;Mean gap\r\na ;1,5 %\r\n;\r\nb;–\r\n";
        let rows = super::read(saved, "mean-gap", None).unwrap();
        assert_eq!((rows.len(), rows[0].value, &*rows[0].labels["label"]), (1, 1.5, "a"));
        assert!(super::read("label,gap\na,1.5\nb", "gap", None).is_err());
    }
}
