//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Element, Problem};

use super::draft::{Draft, Row};
use super::{AnyMip, Program};
use crate::Column;

impl Tabulated for AnyMip {
    fn sizes(instance: &Program) -> Sizes {
        let model = &instance.model;
        let integers = model.columns().filter(|&column| model.is_integer(column)).count();
        vec![
            ("columns", instance.columns.len()),
            ("integers", integers),
            ("rows", model.rows().count()),
            ("nonzeros", model.rows().map(|(_, terms)| terms.len()).sum()),
        ]
    }

    fn arrays(instance: &Program) -> Arrays {
        let model = &instance.model;
        let (named, constant) = model.variables.split_at(instance.columns.len());
        let terms = || {
            model.rows().enumerate().flat_map(|(row, (_, terms))| {
                terms.iter().map(move |&(column, factor)| ([row, column.index()], factor))
            })
        };
        let is_integer = named.iter().map(|column| f64::from(column.is_integer));
        let arrays = Arrays::default()
            .with("names", Array::Words(instance.columns.clone()))
            .with("constant", Array::real(constant.first().map_or(0.0, |column| column.cost)))
            .with("costs", Array::reals(named.iter().map(|column| column.cost)))
            .with("lower", Array::reals(named.iter().map(|column| *column.range.start())))
            .with("upper", Array::reals(named.iter().map(|column| *column.range.end())))
            .with("is_integer", Array::reals(is_integer).of(Element::Flag))
            .with("row_lower", Array::reals(model.rows().map(|(range, _)| *range.start())))
            .with("row_upper", Array::reals(model.rows().map(|(range, _)| *range.end())))
            .with("entries", Array::pairs(terms().map(|(entry, _)| entry)))
            .with("coefficients", Array::reals(terms().map(|(_, factor)| factor)));
        // The arrays lack these, and must not seem to be the whole model.
        let conditions: Vec<String> = model.conditions.iter().map(ToString::to_string).collect();
        if conditions.is_empty() {
            arrays
        } else {
            arrays.with("conditions", Array::Words(conditions))
        }
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let costs = arrays.reals("costs", &[None])?;
        let is_integer = arrays.reals("is_integer", &[Some(costs.len())])?;
        let names: Vec<String> = (0..costs.len()).map(|column| format!("x{column}")).collect();
        let mut draft = Draft::default();
        draft.constant = arrays.real("constant")?;
        draft.is_maximised = arrays.words("sense")?.concat() == "maximize";
        for (at, (low, high)) in ranges(arrays, ["lower", "upper"], costs.len())?.enumerate() {
            let column = if is_integer[at] == 0.0 {
                draft.model.continuous(costs[at], low..=high)
            } else {
                draft.model.integer(costs[at], low..=high)
            };
            draft.columns.insert(&names[at], column);
        }
        let rows = arrays.length("row_lower", 0);
        for (low, high) in ranges(arrays, ["row_lower", "row_upper"], rows)? {
            draft.rows.push(Row { name: String::new(), low, high, terms: Vec::new() });
        }
        let entries = arrays.pairs("entries", [rows, costs.len()])?;
        let factors = arrays.reals("coefficients", &[Some(entries.len())])?;
        for (&[row, column], &factor) in entries.iter().zip(factors) {
            draft.rows[row].terms.push((Column(column), factor));
        }
        Ok(Self::write(&draft.finish().map_err(|cause| ArrayError::new("entries", cause))?))
    }
}

/// An MPS file cannot say that a range is empty, so that is refused.
fn ranges(
    arrays: &Arrays,
    [lower, upper]: [&str; 2],
    count: usize,
) -> Result<impl Iterator<Item = (f64, f64)>, ArrayError> {
    let (lows, highs) =
        (arrays.reals(lower, &[Some(count)])?, arrays.reals(upper, &[Some(count)])?);
    let ranges = lows.iter().copied().zip(highs.iter().copied());
    let is_empty = |(low, high): (f64, f64)| low > high || low == high && low.is_infinite();
    if let Some(at) = ranges.clone().position(is_empty) {
        return Err(ArrayError::new(lower, format!("and `{upper}` leave no value at place {at}")));
    }
    Ok(ranges)
}
