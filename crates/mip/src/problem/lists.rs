//! A model that a modelling library hands over as lists.

use super::Program;
use super::draft::{Draft, Row, Set, coefficient, end, shown, validate_ends};
use crate::Column;

pub struct ListedColumn {
    pub name: String,
    pub cost: f64,
    pub range: (f64, f64),
    pub is_integer: bool,
    /// It may also be 0.
    pub is_semi: bool,
}

/// Its terms give the columns by their places.
pub struct ListedRow {
    pub name: String,
    pub range: (f64, f64),
    pub terms: Vec<(usize, f64)>,
}

/// A special ordered set, with each member's place and weight.
pub struct ListedSet {
    pub name: String,
    pub width: usize,
    pub members: Vec<(usize, f64)>,
}

pub struct Lists {
    pub is_maximised: bool,
    pub constant: f64,
    pub columns: Vec<ListedColumn>,
    pub rows: Vec<ListedRow>,
    pub sets: Vec<ListedSet>,
}

impl Program {
    /// It holds the numbers to the same rules as those of a file.
    pub fn of_lists(lists: Lists) -> Result<Self, String> {
        let mut draft = Draft::default();
        (draft.is_maximised, draft.constant) = (lists.is_maximised, coefficient(lists.constant)?);
        for (place, listed) in lists.columns.iter().enumerate() {
            let blame = |cause: String| format!("column `{}`: {cause}", shown(&listed.name));
            let column = draft.column(&listed.name);
            if column.0 != place {
                return Err(blame("another column has this name".to_owned()));
            }
            let (low, high) = ends(listed.range).map_err(blame)?;
            let variable = &mut draft.model.variables[place];
            (variable.range, variable.is_integer) = (low..=high, listed.is_integer);
            variable.cost = coefficient(listed.cost).map_err(blame)?;
            draft.semis.extend(listed.is_semi.then_some(column));
        }
        let term = |(place, factor): (usize, f64)| {
            let column = (place < lists.columns.len()).then_some(Column(place));
            Ok((column.ok_or("it has a column of another model")?, coefficient(factor)?))
        };
        let terms = |listed: Vec<(usize, f64)>| {
            listed.into_iter().map(term).collect::<Result<Vec<_>, String>>()
        };
        for row in lists.rows {
            let blame = |cause: String| format!("row `{}`: {cause}", shown(&row.name));
            let ((low, high), terms) =
                (ends(row.range).map_err(blame)?, terms(row.terms).map_err(blame)?);
            draft.rows.push(Row { name: row.name, low, high, terms });
        }
        for ListedSet { name, width, members } in lists.sets {
            if !(1..=2).contains(&width) {
                return Err(format!(
                    "the special ordered set `{}` is not of type 1 or 2",
                    shown(&name)
                ));
            }
            draft.sets.push(Set { name, width, members: terms(members)? });
        }
        draft.finish()
    }
}

fn ends((low, high): (f64, f64)) -> Result<(f64, f64), String> {
    if low.is_nan() || high.is_nan() {
        return Err("a limit is not a number".to_owned());
    }
    validate_ends(end(low), end(high)).map(|()| (end(low), end(high)))
}
