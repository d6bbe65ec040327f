//! The rows of a `.blocks` file: a block, its x, y and z, and columns that differ by mine.

use matheur_text::ReadError;

use super::tally::Section;

pub(super) fn places(section: &mut Section, blocks: usize) -> Result<Vec<[f64; 3]>, ReadError> {
    let mut places = vec![[0.0; 3]; blocks];
    section.by_block(blocks, |block, line| {
        places[block] = [line.number("x")?, line.number("y")?, line.number("z")?];
        Ok(())
    })?;
    Ok(places)
}

/// The column of this `number`, where the block's own is 1.
pub(super) fn column(
    section: &mut Section,
    blocks: usize,
    number: f64,
) -> Result<Vec<f64>, ReadError> {
    if number.fract() != 0.0 || number < 5.0 {
        return Err(ReadError::new(format!("has no column {number} after the block, x, y and z")));
    }
    let (mut column, name) = (vec![0.0; blocks], format!("column {number}"));
    section.by_block(blocks, |block, line| {
        (2..number as usize).try_for_each(|_| line.word(&name).map(drop))?;
        column[block] = line.number(&name)?;
        match (0.0..=1e15).contains(&column[block]) {
            true => Ok(()),
            false => Err(line.error(format!("{name} must be from 0 to 1e15"))),
        }
    })?;
    Ok(column)
}
