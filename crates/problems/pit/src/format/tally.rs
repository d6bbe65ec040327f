//! A section's rows, and the count that makes sure that each thing has exactly one.

use std::fmt::Display;

use matheur_text::{Line, Lines, ReadError};

/// The rows up to the next heading.
pub(super) struct Section<'a> {
    pub(super) lines: Lines<'a>,
    /// The line that ended the rows.
    pub(super) heading: Option<Line<'a>>,
}

impl<'a> Section<'a> {
    pub(super) fn new(lines: Lines<'a>) -> Self {
        Self { lines, heading: None }
    }

    /// Gives `read` the row of each of so many blocks, past the block's own number.
    #[inline]
    pub(super) fn by_block(
        &mut self,
        blocks: usize,
        mut read: impl FnMut(usize, &mut Line<'a>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut tally = Tally::new(blocks);
        for mut line in self.by_ref() {
            let block = line.index("the block", blocks)?;
            tally.mark(block, &line, format_args!("block {block}"))?;
            read(block, &mut line)?;
        }
        tally.finish(self, |block| format!("block {block}"))
    }
}

impl<'a> Iterator for Section<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        let line = self.lines.next()?;
        if line.rest().starts_with(char::is_alphabetic) {
            self.heading = Some(line);
            return None;
        }
        Some(line)
    }
}

pub(super) struct Tally(Vec<bool>);

impl Tally {
    pub(super) fn new(count: usize) -> Self {
        Self(vec![false; count])
    }

    #[inline]
    pub(super) fn mark(
        &mut self,
        index: usize,
        line: &Line,
        what: impl Display,
    ) -> Result<(), ReadError> {
        match std::mem::replace(&mut self.0[index], true) {
            true => Err(line.error(format!("{what} is listed twice"))),
            false => Ok(()),
        }
    }

    pub(super) fn finish(
        self,
        section: &Section,
        name: impl Fn(usize) -> String,
    ) -> Result<(), ReadError> {
        let Some(missing) = self.0.iter().position(|&it| !it) else { return Ok(()) };
        Err(section.lines.error(format!(
            "the rows end after {} of the {} that the header announces; {} has none",
            self.0.iter().filter(|&&it| it).count(),
            self.0.len(),
            name(missing)
        )))
    }
}
