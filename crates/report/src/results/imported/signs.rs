//! What a table shows beside its numbers: that a run failed, or that a value is the best.

use std::collections::HashMap;

use matheur_data::typed_table::{key, rank, unmarked};
use matheur_text::Row;

use super::doubt::Doubt;
use super::header::Header;
use super::layout::Layout;
use super::table::{rough_number, text};
use super::{Columns, words};

/// The columns that say how a run ended.
#[derive(Clone, Copy)]
pub(super) struct Outcomes {
    status: Option<usize>,
    feasible: Option<usize>,
}

impl Outcomes {
    /// In a wide table such a column is not of one algorithm.
    pub(super) fn new(header: &Header, layout: &Layout) -> Self {
        let column = |list: &str| {
            let place =
                header.columns.iter().position(|heading| rank(&heading.name, list).is_some());
            place.filter(|_| layout.series.len() == 1)
        };
        Self { status: column(words::STATUS), feasible: column(words::FEASIBLE) }
    }

    pub(super) fn has_failed(self, row: Row) -> bool {
        let (status, feasible) = (text(row, self.status), text(row, self.feasible));
        rank(status, words::FAILED).is_some() || rank(feasible, "false no n f 0 00").is_some()
    }

    fn is_optimal(self, row: Row) -> bool {
        key(text(row, self.status)) == "optimal"
    }
}

/// Whether the values that are bold, starred or called optimal are mostly the larger ones of their instance.
pub(super) fn marks_the_larger(rows: &[Row], layout: &Layout, outcomes: Outcomes) -> bool {
    let mut instances: HashMap<Vec<&str>, [Option<f64>; 2]> = HashMap::new();
    for &row in rows.iter().filter(|&&row| !outcomes.has_failed(row)) {
        let values =
            instances.entry(layout.instance.iter().map(|&it| text(row, it)).collect()).or_default();
        for series in &layout.series {
            let written = row.cell_at(Some(series.objective), "").text;
            let is_marked =
                unmarked(written) != written || written.ends_with('*') || outcomes.is_optimal(row);
            let slot = &mut values[usize::from(is_marked)];
            *slot = slot.or(rough_number(text(row, series.objective)));
        }
    }
    let leads = instances.values().filter_map(|&[plain, marked]| Some(marked? - plain?));
    leads.filter(|&lead| lead != 0.0).map(f64::signum).sum::<f64>() > 0.0
}

/// Whether a closing row such as `# best` gives most wins to a column that mostly has the larger values.
pub(super) fn counts_the_larger(all: &[Row], rows: &[Row], layout: &Layout) -> bool {
    let numbers = |row: Row| -> Option<Vec<f64>> {
        layout.series.iter().map(|series| rough_number(text(row, series.objective))).collect()
    };
    let is_count = |row: &&Row| rank(text(**row, layout.instance[0]), words::WINS).is_some();
    let counts = all.iter().filter(is_count).find_map(|&row| numbers(row));
    let Some(counts) = counts.filter(|counts| counts.iter().all(|&it| it <= rows.len() as f64))
    else {
        return false;
    };
    let by_count = |&one: &usize, &other: &usize| counts[one].total_cmp(&counts[other]);
    let ends = (0..counts.len()).max_by(by_count).zip((0..counts.len()).min_by(by_count));
    let Some((most, fewest)) = ends.filter(|&(most, fewest)| counts[most] > counts[fewest]) else {
        return false;
    };
    let leads =
        rows.iter().filter_map(|&row| numbers(row)).map(|values| values[most] - values[fewest]);
    leads.filter(|&lead| lead != 0.0).map(f64::signum).sum::<f64>() > 0.0
}

/// A doubt if -1 is the only negative objective beside large ones, since many programs print it for none.
pub(super) fn doubt_of_minus_one(rows: &[Row], layout: &Layout, given: &Columns) -> Option<Doubt> {
    let cells =
        rows.iter().flat_map(|&row| layout.series.iter().map(move |it| (row, it.objective)));
    let values = Vec::from_iter(
        cells.filter_map(|(row, place)| Some((row.line, rough_number(text(row, place))?))),
    );
    let &(line, _) = values.iter().find(|&&(_, value)| value == -1.0)?;
    let is_odd = values.iter().all(|&(_, value)| value == -1.0 || value >= 0.0)
        && values.iter().any(|&(_, value)| value > 10.0);
    let cause = format!(
        "the objective -1, first on line {line}, may stand for no solution; leave such cells empty, or take it \
         as a value by naming its column with `--objective-column`"
    );
    (is_odd && given.objective.is_empty()).then_some(Doubt { cause, options: Vec::new() })
}

/// A doubt if the column of algorithms has a bound or the best known value among them.
pub(super) fn doubt_of_algorithms(rows: &[Row], layout: &Layout, given: &Columns) -> Option<Doubt> {
    let place = layout.algorithm.filter(|_| given.algorithm.is_none())?;
    let name = rows
        .iter()
        .map(|&row| text(row, place))
        .find(|name| rank(name, words::REFERENCES).is_some())?;
    let cause = format!(
        "`{name}` seems to be a bound or a reference value, and no algorithm; remove its rows, or keep it by \
         naming its column with `--algorithm-column`"
    );
    Some(Doubt { cause, options: Vec::new() })
}
