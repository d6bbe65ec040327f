//! A model without its fixed columns, which a solver loads and presolves sooner.

use matheur_core::tolerance::{SOLVER, rounding};

use crate::{Column, Model};

/// HiGHS's feasibility jump takes 3 ms even on the smallest model, which is more than such an LP does.
const TINY_NONZEROS: usize = 1000;

pub(super) struct Reduction {
    pub(super) model: Model,
    /// For each column of the whole model, its place here or its value.
    fates: Vec<Fate>,
}

#[derive(Clone, Copy)]
enum Fate {
    Kept(Column),
    Fixed(f64),
}

impl Reduction {
    /// None if the fixed columns alone break a row.
    pub(super) fn of(whole: &Model) -> Option<Self> {
        if whole.has_empty_range() {
            return None;
        } else if !whole.conditions.is_empty() {
            return Some(Self {
                model: whole.clone(),
                fates: whole.columns().map(Fate::Kept).collect(),
            });
        }
        let (mut model, mut constant) = (Model::default(), 0.0);
        let mut fate = |column: Column| match whole.range(column) {
            (low, high) if low == high => {
                constant += whole.cost(column) * low;
                Fate::Fixed(low)
            }
            (low, high) if whole.is_integer(column) => {
                Fate::Kept(model.integer(whole.cost(column), low..=high))
            }
            (low, high) => Fate::Kept(model.continuous(whole.cost(column), low..=high)),
        };
        let fates: Vec<Fate> = whole.columns().map(&mut fate).collect();
        model.continuous(constant, 1.0..=1.0);
        if !whole.start.is_empty() {
            let kept =
                whole.start.iter().zip(&fates).filter(|(_, fate)| matches!(fate, Fate::Kept(_)));
            model.start_from(kept.map(|(&value, _)| value).chain([1.0]).collect());
        }
        let mut kept = Vec::new();
        for (range, terms) in whole.rows() {
            let (mut fixed, mut size) = (0.0, 0.0);
            for &(column, factor) in terms {
                match fates[column.index()] {
                    Fate::Kept(own) => kept.push((own, factor)),
                    Fate::Fixed(value) => {
                        fixed += factor * value;
                        size += (factor * value).abs();
                    }
                }
            }
            let (low, high) = (range.start() - fixed, range.end() - fixed);
            if !kept.is_empty() {
                model.row(low..=high, kept.drain(..));
            } else if low.max(-high) > SOLVER + rounding(size) {
                return None;
            }
        }
        model.is_tiny = model.rows().map(|(_, terms)| terms.len()).sum::<usize>() <= TINY_NONZEROS;
        Some(Self { model, fates })
    }

    pub(super) fn expanded(&self, values: &[f64]) -> Vec<f64> {
        let value = |fate: &Fate| match *fate {
            Fate::Kept(column) => column.value(values),
            Fate::Fixed(value) => value,
        };
        self.fates.iter().map(value).collect()
    }
}
