//! Counting a paper's published values, each once, with its results apart from the rest.

use std::collections::BTreeMap;

use super::cell::{Cell, Verdict};
use super::published::Row;
use super::quantity::{Aside, Measure, Quantity};

/// One published value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counted {
    /// Absent for a result cell.
    pub(crate) aside: Option<Aside>,
    pub(crate) verdict: Verdict,
    /// Both figures print as zero, which says little.
    pub(crate) is_zero: bool,
    pub(crate) on_other_instances: bool,
    pub(crate) depends_on_machine: bool,
}

/// By file, column and lines, since several tables may show one figure.
#[derive(Default)]
pub(crate) struct Census(BTreeMap<(String, String, Vec<usize>), Counted>);

impl Census {
    pub(crate) fn add(&mut self, quantity: &Quantity, cell: &Cell) {
        let (source, Some(published)) = (&quantity.published, cell.published) else { return };
        if cell.sample.has_other_reading {
            return;
        }
        let is_zero = |it: f64| it.abs() < source.rounding();
        let new = Counted {
            aside: aside(quantity, cell),
            verdict: cell.verdict,
            is_zero: cell.is_judged() && is_zero(published) && cell.ours.is_some_and(is_zero),
            on_other_instances: cell.is_judged() && quantity.other_instances.is_some(),
            depends_on_machine: cell.sample.depends_on_machine,
        };
        let lines = cell.published_rows.iter().map(|&it| source.row(it).line).collect();
        let known =
            self.0.entry((source.file.clone(), source.column.clone(), lines)).or_insert(new);
        // The first table that judges a figure speaks for it.
        let rank = |it: &Counted| it.verdict.max(Verdict::Worse);
        let aside = known.aside.or(new.aside);
        if rank(&new) < rank(known) {
            *known = new;
        }
        known.aside = aside;
    }

    pub(crate) fn figures(self) -> Vec<Counted> {
        self.0.into_values().collect()
    }
}

/// Why the cell's published value is not a result cell, if it is not.
pub(crate) fn aside(quantity: &Quantity, cell: &Cell) -> Option<Aside> {
    let row = quantity.published.row(*cell.published_rows.first()?);
    match declared_aside(quantity, row) {
        _ if cell.published_rows.len() > 1 => Some(Aside::Derived),
        Some(kind) => Some(kind),
        None if quantity.is_time() => Some(Aside::Time),
        None => (quantity.measure == Measure::Recorded).then_some(Aside::OwnReference),
    }
}

pub(crate) fn declared_aside(quantity: &Quantity, row: &Row) -> Option<Aside> {
    quantity.apart.iter().find(|apart| apart.filter.passes(&row.labels)).map(|apart| apart.kind)
}

impl Aside {
    pub(crate) const ALL: [Self; 6] = [
        Self::Time,
        Self::SolverCount,
        Self::InstanceData,
        Self::OtherAuthors,
        Self::Derived,
        Self::OwnReference,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Time => "times",
            Self::SolverCount => "solvers' counts",
            Self::InstanceData => "instance data",
            Self::OtherAuthors => "other authors' values",
            Self::Derived => "means of other cells",
            Self::OwnReference => "reference values",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::fixture::{Runs, quantity};
    use crate::paper::labels::Filter;
    use crate::paper::sample::Sample;

    #[test]
    fn each_figure_counts_once_and_only_results_count_as_results() {
        let quantity = quantity(
            "is_cost = true\napart = [{ kind = 'other-authors', where.algorithm = ['c'] }]",
            "algorithm,value\na,0.0\nb,1.0\nc,1.0\n",
        );
        let runs = Runs::new(&[
            ("a", "s/1", &[0.0, 0.0]),
            ("b", "s/1", &[1.0, 1.0]),
            ("b@late", "s/1", &[3.0, 3.0]),
        ]);
        let mut census = Census::default();
        for (algorithm, reading) in [
            ("b", "late"),
            ("a", "default"),
            ("a", "default"),
            ("b", "default"),
            ("c", "default"),
            ("*", "default"),
        ] {
            let filter = Filter::default().and("algorithm", algorithm).and("reading", reading);
            let sample = Sample::new(&runs.observed(), &quantity, &filter);
            census.add(&quantity, &Cell::new(&quantity, &filter, sample));
        }
        let figures =
            Vec::from_iter(census.figures().iter().map(|it| (it.aside, it.verdict, it.is_zero)));
        let expected = [
            (None, Verdict::Consistent, true),
            (Some(Aside::Derived), Verdict::NotComparable, false),
            (None, Verdict::Consistent, false),
            (Some(Aside::OtherAuthors), Verdict::NotRun, false),
        ];
        assert_eq!(figures, expected);
    }
}
