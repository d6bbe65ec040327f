//! The cells of one quantity in one exhibit.

use super::cell::Cell;
use super::declaration::Exhibit;
use super::labels::{Filter, Labels};
use super::observation::Observation;
use super::quantity::Quantity;
use super::sample::Sample;

pub(crate) struct Grid<'a> {
    pub(crate) name: &'a str,
    pub(crate) quantity: &'a Quantity,
    /// The levels of the exhibit's `across`; one empty name if it has none.
    pub(crate) columns: Vec<String>,
    /// Each row's levels, and its cell in each column.
    pub(crate) rows: Vec<(Vec<String>, Vec<Cell>)>,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(
        exhibit: &Exhibit,
        name: &'a str,
        quantity: &'a Quantity,
        observations: &[Observation],
    ) -> Self {
        let levels = |factors: &[String]| levels(factors, quantity, &exhibit.filter, observations);
        let columns: Vec<String> =
            levels(exhibit.across.as_slice()).iter().map(|it| it.concat()).collect();
        let row = |key: Vec<String>| {
            let held = exhibit.rows.iter().zip(&key);
            let filter = held
                .fold(exhibit.filter.clone(), |filter, (factor, level)| filter.and(factor, level));
            let cell = |column: &String| {
                let filter =
                    exhibit.across.as_ref().map_or(filter.clone(), |it| filter.and(it, column));
                Cell::new(quantity, &filter, Sample::new(observations, quantity, &filter))
            };
            (key, columns.iter().map(cell).collect())
        };
        let mut keys = levels(&exhibit.rows);
        if exhibit.figure.is_some() {
            // They lie along its axis, even where the paper prints only some.
            let place = |key: &[String]| {
                key.first().and_then(|level| level.parse().ok()).unwrap_or(f64::INFINITY)
            };
            keys.sort_by(|a, b| place(a).total_cmp(&place(b)));
        }
        Self { name, quantity, rows: keys.into_iter().map(row).collect(), columns }
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.rows.iter().flat_map(|(_, cells)| cells)
    }
}

/// The combinations of levels that occur: the paper's, in its order, and then any others of ours.
pub(crate) fn levels(
    factors: &[String],
    quantity: &Quantity,
    filter: &Filter,
    observations: &[Observation],
) -> Vec<Vec<String>> {
    let ours = observations.iter().filter(|it| it.counts_for(quantity)).map(|it| &it.labels);
    let all = quantity.published.labels().chain(ours);
    let key =
        |labels: &Labels| factors.iter().map(|it| labels.get(it).cloned()).collect::<Option<_>>();
    let mut keys: Vec<Vec<String>> = Vec::new();
    for key in all.filter(|labels| filter.passes(labels)).filter_map(key) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}

#[cfg(test)]
mod tests {
    use matheur_text::TomlFile;

    use super::*;
    use crate::paper::fixture::{Runs, quantity};

    #[test]
    fn the_rows_of_a_figure_follow_its_axis() {
        let runs = Runs::new(&["10", "9"].map(|label| (label, "s/1", &[1.0][..])));
        let exhibit = "id = ''\ntitle = ''\nquantities = []\nrows = ['label']\nfigure = 'Size'";
        let (exhibit, quantity) =
            (TomlFile::new("", exhibit).parse().unwrap(), quantity("", "value\n"));
        let grid = Grid::new(&exhibit, "", &quantity, &runs.observed());
        assert_eq!(Vec::from_iter(grid.rows.iter().map(|(key, _)| key.concat())), ["9", "10"]);
    }
}
