//! MineLib's solution files. One for `upit` lists blocks; in the others a row is a block, a
//! destination, a period and a share.

use matheur_text::{Argument, Line, ReadError};

use super::alone;
use super::tally::Tally;
use crate::{Mine, Pit, Schedule, Shares};

pub(crate) fn pit(mine: &Mine, text: &str) -> Result<Pit, ReadError> {
    let mut tally = Tally::new(mine.blocks());
    let blocks = rows(text, |line| {
        let block = line.index("the block", mine.blocks())?;
        tally.mark(block, line, format_args!("block {block}")).map(|()| block)
    })?;
    Ok(Pit { blocks })
}

pub(crate) fn schedule(mine: &Mine, text: &str) -> Result<Schedule, ReadError> {
    let (mut tally, mut period_of) = (Tally::new(mine.blocks()), vec![None; mine.blocks()]);
    rows(text, |line| match share(mine, line)? {
        (.., 0.0) => Ok(()),
        (block, _, period, 1.0) => {
            period_of[block] = Some(period);
            tally.mark(block, line, format_args!("block {block}"))
        }
        _ => Err(line.error(format!(
            "cpit mines whole blocks; for shares, give `{}`",
            Argument("problem").with("pcpsp")
        ))),
    })?;
    Ok(Schedule { period_of })
}

pub(crate) fn shares(mine: &Mine, text: &str) -> Result<Shares, ReadError> {
    Ok(Shares { shares: rows(text, |line| share(mine, line))? })
}

/// A period past the last is left to the checker.
fn share(mine: &Mine, line: &mut Line) -> Result<(usize, usize, usize, f64), ReadError> {
    Ok((
        line.index("the block", mine.blocks())?,
        line.index("the destination", mine.destinations)?,
        line.index("the period", u32::MAX as usize)?,
        line.number("the share")?,
    ))
}

fn rows<T>(
    text: &str,
    mut read: impl FnMut(&mut Line) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let whole = |mut line: Line| read(&mut line).and_then(|it| line.finish().map(|()| it));
    alone(text, |section| section.map(whole).collect())
}
