//! The model for a MIP solver: a binary says that a block is mined by a period.

use matheur_mip::{Column, Model};

use super::{Period, Timetable, Windows};
use crate::Mine;

/// The model within windows. Its objective leaves out what they have decided.
pub(crate) struct Formulation<'a> {
    mine: &'a Mine,
    windows: &'a Windows,
    pub(crate) model: Model,
    /// For each block, one for each period that its window leaves open.
    pub(crate) columns: Vec<Vec<Column>>,
}

impl<'a> Formulation<'a> {
    pub(crate) fn new(mine: &'a Mine, windows: &'a Windows) -> Self {
        let (mut model, discounts) = (Model::default(), mine.discounts());
        let mut columns_of = |block: usize| {
            let add = |period: usize| {
                let column =
                    model.binary((discounts[period] - discounts[period + 1]) * mine.values[block]);
                model.name(column, "mined_by", &[block, period])
            };
            windows.open(block).map(add).collect()
        };
        let columns: Vec<Vec<Column>> = (0..mine.blocks()).map(&mut columns_of).collect();
        let column = |block: usize, period: usize| {
            columns[block].get(period.checked_sub(windows.open(block).start)?).copied()
        };
        let mut terms = vec![vec![Vec::new(); mine.periods + 1]; mine.resources.len()];
        for (block, own) in columns.iter().enumerate() {
            for (period, &mined) in windows.open(block).zip(own) {
                let implied = mine.predecessors(block).map(|it| column(it, period));
                for implied in implied.chain([column(block, period + 1)]).flatten() {
                    model.row(f64::NEG_INFINITY..=0.0, [(mined, 1.0), (implied, -1.0)]);
                }
                for (terms, resource) in terms.iter_mut().zip(&mine.resources) {
                    terms[period].push((mined, resource.amounts[block]));
                    terms[period + 1].push((mined, -resource.amounts[block]));
                }
            }
        }
        let latest = Timetable::new(mine, windows.latest.clone());
        for (index, (resource, terms)) in mine.resources.iter().zip(terms).enumerate() {
            for (period, (limit, terms)) in resource.limits.iter().zip(terms).enumerate() {
                let fixed = latest.load(index, period);
                model.row(limit.least - fixed..=limit.most - fixed, terms);
            }
        }
        // A solver takes no model without a column.
        if columns.iter().all(Vec::is_empty) {
            model.binary(0.0);
        }
        Self { mine, windows, model, columns }
    }

    pub(crate) fn start_from(&mut self, timetable: &Timetable) {
        let values = (0..self.mine.blocks()).flat_map(|block| {
            self.windows.open(block).map(move |period| f64::from(timetable.period(block) <= period))
        });
        self.model.start_from(values.collect());
    }

    pub(crate) fn timetable(&self, values: &[f64]) -> Timetable<'a> {
        timetable(self.mine, self.windows, &self.columns, values)
    }
}

pub(crate) fn timetable<'a>(
    mine: &'a Mine,
    windows: &Windows,
    columns: &[Vec<Column>],
    values: &[f64],
) -> Timetable<'a> {
    let period = |(earliest, columns): (&Period, &Vec<Column>)| {
        earliest + columns.iter().filter(|it| it.value(values) < 0.5).count() as Period
    };
    Timetable::new(mine, windows.earliest.iter().zip(columns).map(period).collect())
}
