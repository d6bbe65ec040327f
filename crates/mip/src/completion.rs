//! From a solver's values, which hold only to its tolerances, to values that hold.

use matheur_core::Sense;
use matheur_core::tolerance::{SOLVER, TIE, rounding};

use crate::{Column, Model, highs};

impl Model {
    /// The best values that agree with these in the integers, if an LP finds any.
    pub(crate) fn completed(&self, values: &[f64], sense: Sense) -> Option<Vec<f64>> {
        let mut fixed = self.clone().with_conditions_as_at(values);
        for column in self.columns().filter(|&it| self.is_integer(it)) {
            fixed.fix(column, column.value(values).round() + 0.0);
        }
        // The caller may be in a callback of HiGHS, whose scheduler belongs to its thread.
        let solve = || highs::tight_vertex(&fixed, sense, "on");
        std::thread::scope(|scope| scope.spawn(solve).join()).ok()?.map(|it| it.values)
    }

    /// The values with whole integers, and with the others adjusted to them where a row needs that.
    pub(crate) fn settled(&self, values: &[f64], sense: Sense) -> Option<Vec<f64>> {
        let tidy = |values: &[f64]| {
            let each = self.variables.iter().zip(values).map(|(it, &value)| {
                let value = value.max(*it.range.start()).min(*it.range.end());
                if it.is_integer { value.round() + 0.0 } else { value + 0.0 }
            });
            Vec::from_iter(each)
        };
        let rounded = tidy(values);
        if self.holds(&rounded, TIE) {
            return Some(rounded);
        }
        let completed = self.completed(&rounded, sense).map(|it| tidy(&it));
        [completed, Some(rounded)].into_iter().flatten().find(|it| self.holds(it, SOLVER))
    }

    fn holds(&self, values: &[f64], tolerance: f64) -> bool {
        if !self.conditions.is_empty() {
            return self.clone().with_conditions_as_at(values).holds(values, tolerance);
        }
        self.rows().all(|(range, terms)| {
            let product = |&(column, factor): &(Column, f64)| factor * column.value(values);
            let sum: f64 = terms.iter().map(product).sum();
            let size = terms.iter().filter(|it| !self.is_integer(it.0)).map(|it| product(it).abs());
            let slack = tolerance + TIE * size.sum::<f64>() + rounding(sum);
            range.start() - slack <= sum && sum <= range.end() + slack
        })
    }
}
