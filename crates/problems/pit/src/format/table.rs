//! A block model as a spreadsheet: a row for each block, with its place and its value.

use std::collections::HashMap;

use matheur_text::{Argument, Cell, Notation, ReadError, Sheet};

use super::grid::Grid;
use super::model::MAX_BLOCKS;
use super::walls;
use crate::Mine;

/// A depth counts downward.
const DEPTH: &str = "depth";
const PLACES: [[&str; 3]; 10] = [
    ["x", "y", "z"],
    ["xc", "yc", "zc"],
    ["xcentre", "ycentre", "zcentre"],
    ["xcenter", "ycenter", "zcenter"],
    ["centroid_x", "centroid_y", "centroid_z"],
    ["east", "north", "elevation"],
    ["easting", "northing", "elevation"],
    ["easting", "northing", "rl"],
    ["x", "y", "elevation"],
    ["x", "y", DEPTH],
];
const VALUES: [&str; 5] = ["value", "profit", "block_value", "economic_value", "ebv"];
/// The header is within so many bytes.
const HEAD: usize = 5000;

pub(super) struct Table {
    sheet: Sheet,
    axes: [&'static str; 3],
    notation: Notation,
}

/// The names of the places' columns, if the text has such a header.
pub(super) fn axes(text: &str) -> Option<[&'static str; 3]> {
    let head = &text[..text.floor_char_boundary(HEAD)];
    let letters = |text: &str| text.to_lowercase().replace(|it: char| !it.is_alphabetic(), "");
    head.split(['\n', '\r']).find_map(|line| {
        // Every file of unknown kind comes here, and a parse costs far more than this look.
        let written = letters(line);
        let is_named = |axes: &[&str; 3]| axes.iter().all(|name| written.contains(&letters(name)));
        PLACES
            .into_iter()
            .filter(|_| written.len() >= 3)
            .filter(is_named)
            .find(|axes| Sheet::parse(line, axes).is_ok())
    })
}

impl Table {
    pub(super) fn parse(text: &str, axes: [&'static str; 3]) -> Result<Self, ReadError> {
        let sheet = Sheet::parse(text, &axes)?;
        let numeric = Vec::from_iter(axes.into_iter().chain(VALUES));
        let notation = sheet.notation(&numeric, None).map_err(|_| {
            ReadError::new(
                "has numbers such as 1.234 or 1,234, whose mark may set off decimals or thousands; save it \
                 with commas between the fields, decimal points, and no grouping",
            )
        })?;
        Ok(Self { sheet, axes, notation })
    }

    /// With the precedences of walls of `slope` degrees. Blocks are numbered by their rows, from 0.
    pub(super) fn mine(&self, slope: Option<f64>) -> Result<Mine, ReadError> {
        let value = match Vec::from_iter(VALUES.into_iter().filter(|name| self.sheet.has(name)))[..]
        {
            [only] => only,
            _ => {
                let names = VALUES.join(", ");
                return Err(ReadError::new(format!(
                    "a block model needs just one of the columns {names}"
                )));
            }
        };
        let slope = slope.filter(|slope| (1.0..=90.0).contains(slope)).ok_or_else(|| {
            ReadError::new(format!(
                "a block model needs the angle of its walls; give `{}`, from 1 to 90 degrees",
                Argument("slope")
            ))
        })?;
        let upward = if self.axes[2] == DEPTH { -1.0 } else { 1.0 };
        let (mut places, mut values) = (Vec::new(), Vec::new());
        for row in self.sheet.rows() {
            let [x, y, z] = self.axes.map(|axis| self.number(row.cell(axis), axis));
            places.push([x?, y?, upward * z? + 0.0]);
            values.push(self.number(row.cell(value), value)?);
        }
        if !(1..=MAX_BLOCKS).contains(&values.len()) {
            return Err(ReadError::new(format!(
                "has {} blocks, but needs from 1 to {MAX_BLOCKS}",
                values.len()
            )));
        }
        let grid = Grid::of(&places)?;
        let mut line_of = HashMap::new();
        for (cell, row) in grid.cells.iter().zip(self.sheet.rows()) {
            if let Some(first) = line_of.insert(cell, row.line) {
                return Err(ReadError::at(
                    row.line,
                    1,
                    format!("this block is at the place of line {first}"),
                ));
            }
        }
        let mut order = Vec::from_iter(0..values.len() as u32);
        order.sort_by_key(|&block| std::cmp::Reverse(grid.cells[block as usize][2]));
        let note = format!(
            "there are {} blocks of {}, and a greater {} is {}",
            values.len(),
            grid.shown_sizes(),
            self.axes[2],
            if upward > 0.0 { "higher" } else { "lower" }
        );
        let needs = walls::precedences(&grid, slope)?;
        Ok(Mine {
            values,
            destinations: 1,
            needs,
            order,
            places,
            notes: vec![note],
            ..Mine::default()
        })
    }

    /// The amounts in the column of this `number`, counted from 1.
    pub(super) fn column(&self, number: f64) -> Result<Vec<f64>, ReadError> {
        let place = (number.fract() == 0.0).then(|| (number as usize).wrapping_sub(1));
        let name = place.and_then(|place| self.sheet.columns().get(place));
        let name = name.ok_or_else(|| ReadError::new(format!("has no column {number}")))?;
        let amount = |cell: Cell| {
            let amount = self.number(cell, name)?;
            if amount < 0.0 {
                Err(cell.error(format!("the {name} must not be negative")))
            } else {
                Ok(amount)
            }
        };
        self.sheet.rows().map(|row| amount(row.cell_at(place, name))).collect()
    }

    fn number(&self, cell: Cell, name: &str) -> Result<f64, ReadError> {
        let number = cell.number(self.notation)?.filter(|number| number.abs() <= 1e15);
        number.ok_or_else(|| cell.error(format!("the {name} must be a number from -1e15 to 1e15")))
    }
}
