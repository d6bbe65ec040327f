//! What the methods read off a model.

use matheur_mip::{Column, Model};

pub(super) fn integers(model: &Model) -> Vec<Column> {
    model
        .columns()
        .filter(|&it| model.is_integer(it) && model.range(it).0 < model.range(it).1)
        .collect()
}

/// The binaries that switch others off, such as a site's; if there are none, all binaries.
pub(super) fn first_level(model: &Model) -> Vec<Column> {
    let binaries =
        Vec::from_iter(integers(model).into_iter().filter(|&it| model.range(it) == (0.0, 1.0)));
    let mut is_switch = vec![false; model.columns().count()];
    for (range, terms) in model.rows() {
        let sign = match range.into_inner() {
            (f64::NEG_INFINITY, 0.0) => 1.0,
            (0.0, f64::INFINITY) => -1.0,
            _ => continue,
        };
        let mut negative = terms.iter().filter(|it| sign * it.1 < 0.0);
        if let (Some(only), None) = (negative.next(), negative.next())
            && terms.len() > 1
        {
            is_switch[only.0.index()] |= terms.iter().all(|it| model.range(it.0).0 == 0.0);
        }
    }
    let switches = Vec::from_iter(binaries.iter().copied().filter(|it| is_switch[it.index()]));
    if switches.is_empty() { binaries } else { switches }
}

/// The distance from a centre, over the columns that it has at a bound. Another would need a column of its own.
pub(super) struct Distance {
    terms: Vec<(Column, f64)>,
    at_centre: f64,
    /// No point is further; infinite if a column has no other bound.
    pub(super) reach: f64,
}

impl Distance {
    pub(super) fn new(model: &Model, columns: &[Column], centre: &[f64]) -> Self {
        let mut distance = Self { terms: Vec::new(), at_centre: 0.0, reach: 0.0 };
        for &column in columns {
            let ((low, high), value) = (model.range(column), column.value(centre).round());
            if value == low || value == high {
                let sign = if value == low { 1.0 } else { -1.0 };
                distance.terms.push((column, sign));
                distance.at_centre += sign * value;
                distance.reach += high - low;
            }
        }
        distance
    }

    pub(super) fn at_most(&self, radius: usize, model: &mut Model) {
        model.row(f64::NEG_INFINITY..=self.at_centre + radius as f64, self.terms.iter().copied());
    }

    /// Makes it the objective of a model that has none.
    pub(super) fn minimise(&self, model: &mut Model) {
        self.terms.iter().for_each(|&(column, sign)| model.set_cost(column, sign));
    }

    pub(super) fn beyond(&self, radius: usize, model: &mut Model) {
        model.row(self.at_centre + radius as f64 + 1.0..=f64::INFINITY, self.terms.iter().copied());
    }
}

/// Holds the columns at their whole values in `centre`.
pub(super) fn fix(model: &mut Model, columns: impl IntoIterator<Item = Column>, centre: &[f64]) {
    for column in columns {
        let value = column.value(centre).round();
        model.narrow(column, value..=value);
    }
}
