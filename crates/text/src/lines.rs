//! A file as lines of words, for formats in which a line is a record. It is quick on large files.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::ReadError;

/// The lines of a text that hold a word. What follows the comment mark on a line does not count.
#[derive(Clone, Debug)]
pub struct Lines<'a> {
    rest: &'a str,
    comment: u8,
    /// Of the last line that was taken.
    number: usize,
}

/// What is left of one line.
#[derive(Clone, Debug)]
pub struct Line<'a> {
    text: &'a str,
    number: usize,
    /// Where the last word that was taken starts and ends.
    start: usize,
    end: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, comment: u8) -> Self {
        Self { rest: text, comment, number: 0 }
    }

    /// The next line, which must be there. `what` names it in an error.
    pub fn expect(&mut self, what: impl Display) -> Result<Line<'a>, ReadError> {
        self.next().ok_or_else(|| {
            self.error(format!("the file ends where {what} should be; is it cut short?"))
        })
    }

    /// Whether the next line starts with `key` and a colon, in any letter case.
    pub fn is_at(&self, key: &str) -> bool {
        self.clone()
            .next()
            .and_then(|mut it| it.until(':'))
            .is_some_and(|it| it.eq_ignore_ascii_case(key))
    }

    /// The rest of the next line, which must start with `key` and a colon.
    pub fn keyed(&mut self, key: &str) -> Result<Line<'a>, ReadError> {
        let (is_there, mut line) = (self.is_at(key), self.expect(format_args!("`{key}:`"))?);
        match is_there && line.until(':').is_some() {
            true => Ok(line),
            false => Err(line.error(format!("`{key}:` should be here"))),
        }
    }

    /// The whole number that is all of the next line, after `key`.
    pub fn keyed_count(
        &mut self,
        key: &str,
        range: RangeInclusive<usize>,
    ) -> Result<usize, ReadError> {
        let mut line = self.keyed(key)?;
        let count = line.count(key, range)?;
        line.finish().map(|()| count)
    }

    /// Fails if a line is left after `what`.
    pub fn finish(mut self, what: impl Display) -> Result<(), ReadError> {
        self.next()
            .map_or(Ok(()), |line| Err(line.error(format!("this line follows the end of {what}"))))
    }

    /// An error at the last line that was taken.
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.number.max(1), 1, cause)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let bytes = self.rest.as_bytes();
            let length = memchr::memchr3(b'\n', b'\r', self.comment, bytes).unwrap_or(bytes.len());
            let end = match bytes.get(length) == Some(&self.comment) {
                true => memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len()),
                false => length,
            };
            let text = self.rest[..length].trim_end();
            let line_end = if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
            self.rest = self.rest.get(end + line_end..).unwrap_or("");
            self.number += 1;
            if !text.is_empty() {
                return Some(Line { text, number: self.number, start: 0, end: 0 });
            }
        }
        None
    }
}

impl<'a> Line<'a> {
    pub fn rest(&self) -> &'a str {
        self.text[self.end..].trim_start()
    }

    /// Its number in the file, from 1.
    pub fn line(&self) -> usize {
        self.number
    }

    /// Whether the last word that was taken is its first.
    pub fn is_at_start(&self) -> bool {
        self.text[..self.start].trim_start().is_empty()
    }

    /// All of it, with its indentation.
    pub fn whole(&self) -> &'a str {
        self.text
    }

    /// Takes the blanks that come next, and then so many bytes.
    pub fn take(&mut self, length: usize) -> &'a str {
        self.start = self.text.len() - self.rest().len();
        self.end = self.start + length;
        &self.text[self.start..self.end]
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        self.end == self.text.len()
    }

    /// An error at the last word that was taken.
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.number, 1 + self.text[..self.start].chars().count(), cause)
    }

    /// Takes all up to the next `mark`, and the mark.
    pub fn until(&mut self, mark: char) -> Option<&'a str> {
        let (taken, _) = self.text[self.end..].split_once(mark)?;
        (self.start, self.end) = (self.end, self.end + taken.len() + mark.len_utf8());
        Some(taken.trim())
    }

    /// The next word, which must be there. `what` names it in an error.
    pub fn word(&mut self, what: impl Display) -> Result<&'a str, ReadError> {
        let rest = self.rest();
        let plain = rest.bytes().take_while(u8::is_ascii_graphic).count();
        let length = rest[plain..].find(char::is_whitespace).map_or(rest.len(), |it| plain + it);
        self.start = self.text.len() - rest.len();
        self.end = self.start + length;
        match length {
            0 => Err(self.error(format!("the line ends where {what} should be"))),
            _ => Ok(&rest[..length]),
        }
    }

    /// The next word as a finite number.
    pub fn number(&mut self, what: impl Display) -> Result<f64, ReadError> {
        let word = self.word(&what)?;
        word.parse().ok().filter(|it: &f64| it.is_finite()).ok_or_else(|| {
            let hint = match word.contains([',', ';']) {
                true => " with a decimal point, set apart by blanks, not commas or semicolons",
                false => "",
            };
            self.error(format!("{what} must be a number{hint}, but is `{}`", shown(word)))
        })
    }

    /// The next word as a number in `range`.
    pub fn within(
        &mut self,
        what: impl Display,
        range: RangeInclusive<f64>,
    ) -> Result<f64, ReadError> {
        match self.number(&what)? {
            it if range.contains(&it) => Ok(it + 0.0),
            it => Err(self.error(format!(
                "{what} must be from {} to {}, but is {it}",
                range.start(),
                range.end()
            ))),
        }
    }

    /// The next word as a whole number in `range`.
    pub fn count(
        &mut self,
        what: impl Display,
        range: RangeInclusive<usize>,
    ) -> Result<usize, ReadError> {
        match self.within(&what, *range.start() as f64..=*range.end() as f64)? {
            it if it.fract() == 0.0 => Ok(it as usize),
            it => Err(self.error(format!("{what} must be a whole number, but is {it}"))),
        }
    }

    /// The next word as a whole number below `count`.
    #[inline]
    pub fn index(&mut self, what: &str, count: usize) -> Result<usize, ReadError> {
        let bytes = self.text.as_bytes();
        let start = self.end + usize::from(self.end > 0);
        let (mut end, mut value) = (start, 0_usize);
        while let Some(digit @ 0..=9) = bytes.get(end).map(|it| it.wrapping_sub(b'0')) {
            (end, value) = (end + 1, value.wrapping_mul(10).wrapping_add(digit.into()));
        }
        let is_plain = (1..10).contains(&(end - start))
            && (start == 0 || bytes[self.end] == b' ')
            && bytes.get(end).is_none_or(|&it| it == b' ');
        if is_plain && value < count {
            (self.start, self.end) = (start, end);
            return Ok(value);
        }
        self.unusual_index(what, count)
    }

    #[cold]
    fn unusual_index(&mut self, what: &str, count: usize) -> Result<usize, ReadError> {
        let value = self.number(what)?;
        if value.fract() == 0.0 && (0.0..count as f64).contains(&value) {
            return Ok(value as usize);
        }
        let word = shown(&self.text[self.start..self.end]);
        Err(self.error(match count {
            0 => format!("{what} is {word}, but there are none"),
            _ => format!("{what} must be a whole number from 0 to {}, but is {word}", count - 1),
        }))
    }

    /// Fails if a word is left.
    pub fn finish(&mut self) -> Result<(), ReadError> {
        if self.is_at_end() {
            return Ok(());
        }
        let extra = shown(self.word("")?);
        Err(self.error(format!("`{extra}` is one word more than this line should have")))
    }
}

fn shown(word: &str) -> String {
    word.chars().take(40).flat_map(char::escape_debug).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_blanks_and_line_ends_leave_the_words_and_their_places() {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = ["% head", " 7\t8\u{a0}9.0 % tail", "", "1 12 x"].join(line_end);
            let mut lines = Lines::new(&text, b'%');
            let mut first = lines.next().unwrap();
            assert_eq!([(); 3].map(|()| first.index("it", 10).unwrap()), [7, 8, 9]);
            assert!(first.finish().is_ok() && first.index("it", 10).is_err());
            let mut last = lines.next().unwrap();
            assert_eq!(last.index("it", 10), Ok(1));
            assert_eq!(
                last.index("a block", 10).unwrap_err().to_string(),
                "line 4, column 3: a block must be a whole number from 0 to 9, but is 12"
            );
            assert!(last.finish().is_err() && lines.next().is_none());
        }
    }
}
