//! Places as cones need them: counted in blocks, with z pointing up.

use matheur_text::ReadError;

use super::grid::Grid;
use crate::Mine;

const MAX_PLACE: f64 = 1e5;

/// Leaves places as they are if they already are so. A slope that `is_given` needs blocks that are cubes.
pub(super) fn count_in_blocks(mine: &mut Mine, is_given: bool) -> Result<(), ReadError> {
    if counts_downward(mine)? {
        mine.places.iter_mut().for_each(|place| place[2] = 0.0 - place[2]);
        mine.notes.push("z counts downward, as the precedences show".to_owned());
    }
    if is_in_blocks(&mine.places) {
        return Ok(());
    }
    let grid = Grid::of(&mine.places)?;
    if is_given && !grid.has_cubes() {
        return Err(ReadError::new(format!(
            "its blocks measure {}, but the slope of a cone takes them as cubes; count the places in blocks",
            grid.shown_sizes()
        )));
    }
    mine.notes.push(format!("cones are measured in blocks of {}", grid.shown_sizes()));
    mine.places = grid.cells.iter().map(|cell| cell.map(|step| step as f64)).collect();
    // Heights that differed only by noise are now one bench.
    counts_downward(mine).map(drop)
}

fn counts_downward(mine: &Mine) -> Result<bool, ReadError> {
    let arcs =
        || (0..mine.blocks()).flat_map(|block| mine.predecessors(block).map(move |it| (block, it)));
    let rise = |(block, needed): (usize, usize)| mine.places[needed][2] - mine.places[block][2];
    match (arcs().find(|&arc| rise(arc) > 0.0), arcs().find(|&arc| rise(arc) < 0.0)) {
        (Some((low, above)), Some((high, below))) => Err(ReadError::new(format!(
            "cones need a vertical z, but block {low} needs block {above} at a greater z, and block {high} needs block {below} at a smaller one"
        ))),
        (None, None) if mine.needs.arcs() > 0 => Err(ReadError::new(
            "cones need a vertical z, but each block's predecessors have its own z",
        )),
        (_, downward) => Ok(downward.is_some()),
    }
}

/// Whether they are small whole numbers, of which two differ by 1 along each axis that has several.
fn is_in_blocks(places: &[[f64; 3]]) -> bool {
    (0..3).all(|axis| {
        let mut levels = Vec::from_iter(places.iter().map(|place| place[axis]));
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels.iter().all(|level| level.fract() == 0.0 && level.abs() <= MAX_PLACE)
            && (levels.len() == 1 || levels.windows(2).any(|pair| pair[1] - pair[0] == 1.0))
    })
}
