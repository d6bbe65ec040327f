//! A rival's results, as an article prints them.

use std::collections::BTreeMap;
use std::path::Path;

use matheur_text::{Cell, ReadError, Row, read_text};
use serde::{Deserialize, Serialize};

use crate::reference::decimals;
use crate::typed_table::{INSTANCE, Table, cell, column, instance_name, key};

const BEST: &str = "best bestvalue bestobjective bestobj bestcost bestsolution fbest zbest";
const MEAN: &str = "mean avg average meanvalue avgvalue averagevalue meanobjective avgobjective \
    avgobj meancost avgcost averagecost favg zavg";
const SECONDS: &str = "seconds times timesec timeseconds secs cpus";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Printed {
    pub value: f64,
    /// Half a unit of its last digit. A whole number may have lost the zeros of its column's decimals.
    pub rounding: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PublishedRow {
    pub best: Option<Printed>,
    pub mean: Option<Printed>,
    pub seconds: Option<f64>,
}

/// The row of each instance by its name. `headers` are those of the best value, the mean and the
/// seconds. If one of the first two is given, no column is found by its usual names.
pub fn read_published(
    path: &Path,
    headers: [Option<&str>; 3],
) -> Result<BTreeMap<String, PublishedRow>, ReadError> {
    let is_named = headers[..2].iter().any(Option::is_some);
    let columns_of = |header: Row| {
        let Some(instance) = column(header, INSTANCE)? else { return Ok(None) };
        let mut places = [None; 3];
        for ((place, given), usual) in places.iter_mut().zip(headers).zip([BEST, MEAN, SECONDS]) {
            let list = given.map(key).or((!is_named).then(|| usual.to_owned()));
            *place = list.map(|list| column(header, &list)).transpose()?.flatten();
            if let Some(name) = given.filter(|_| place.is_none()) {
                return Err(cell(header, Some(0), "").error(format!("there is no column `{name}`")));
            }
        }
        Ok(places[0].or(places[1]).map(|_| (instance, places)))
    };
    let lack = "has no header with the column `instance`, and a column `best` or `mean`; \
                rename the objectives' column after what it holds";
    let (table, (instance, places)) =
        Table::find(&read_text(path)?, columns_of)?.ok_or(ReadError::new(lack))?;
    let (_, rows) = table.rows()?;
    let roles = ["best value", "mean", "seconds"];
    let cells_of = |row| [0, 1, 2].map(|at| cell(row, places[at], roles[at]));
    let notation = table.sheet.notation_of(rows.iter().copied().flat_map(cells_of), None)?;

    let decimals = |cell: Cell| decimals(cell.text, notation.decimal_mark());
    let most_decimals =
        [0, 1, 2].map(|at| rows.iter().map(|&row| decimals(cells_of(row)[at])).max());

    let mut read = BTreeMap::new();
    for &row in &rows {
        let [best, mean, seconds] = [0, 1, 2].map(|at| {
            let cell = cells_of(row)[at];
            let own = Some(decimals(cell)).filter(|&count| count != 0);
            let rounding = 0.5 * 0.1_f64.powi(own.or(most_decimals[at]).unwrap_or(0));
            Ok::<_, ReadError>(cell.number(notation)?.map(|value| Printed { value, rounding }))
        });
        let seconds = seconds?.map(|printed| printed.value);
        let values = PublishedRow { best: best?, mean: mean?, seconds };
        let name = cell(row, Some(instance), "instance");
        if values.best.or(values.mean).is_some() && name.text.is_empty() {
            return Err(name.error("this value has no instance"));
        } else if !name.text.is_empty() && read.insert(instance_name(name), values).is_some() {
            return Err(name.error("an earlier row has this instance too"));
        }
    }
    Ok(read)
}
