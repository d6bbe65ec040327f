//! A file as a stream of words, with errors that name the place.

use std::fmt::Display;

use crate::ReadError;

/// Larger numbers leave a double no room for the units.
const LARGEST: f64 = 1e15;

/// One word of a file.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub starts_line: bool,
    /// All that precedes it; the line is counted only for an error.
    before: &'a str,
}

impl Token<'_> {
    /// An error at this word.
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        let breaks = |mark| self.before.matches(mark).count();
        let line = 1 + breaks("\n") + breaks("\r") - breaks("\r\n");
        let column = 1 + self.before.chars().rev().take_while(|&it| !is_break(it)).count();
        ReadError::at(line, column, cause)
    }

    /// The word as a number from 0 to 10¹⁵. `what` names it in an error.
    pub fn amount(&self, what: impl Display) -> Result<f64, ReadError> {
        let rule = match self.text.parse::<f64>() {
            // Adding zero turns -0 into 0.
            Ok(value) if (0.0..=LARGEST).contains(&value) => return Ok(value + 0.0),
            Ok(value) if value < 0.0 => "must not be negative",
            Ok(value) if value > LARGEST => "must be at most 1e15",
            _ if self.text.contains([',', ';']) => {
                "must be a number with a decimal point, set apart by blanks, not commas or semicolons"
            }
            _ => "must be a number",
        };
        Err(self.error(format!("{what} {rule}, but is `{}`", self.shown())))
    }

    /// Whether it is meant as a number, sound or not. Such a word starts no comment.
    pub fn is_like_number(&self) -> bool {
        self.text.parse::<f64>().is_ok()
            || self
                .text
                .trim_start_matches(['-', '+', '.'])
                .starts_with(|it: char| it.is_ascii_digit())
    }

    /// The word, shortened and escaped for a message.
    pub fn shown(&self) -> String {
        self.text.chars().take(40).flat_map(char::escape_debug).collect()
    }
}

/// The words of a text, in order.
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// The next word, which must be there.
    pub fn expect(&mut self, what: impl Display) -> Result<Token<'a>, ReadError> {
        self.next().ok_or_else(|| {
            let end = Token { text: "", starts_line: false, before: self.text };
            end.error(format!("the file ends where {what} should be; is it cut short?"))
        })
    }

    /// The next word as a number from 0 to 10¹⁵.
    pub fn amount(&mut self, what: impl Display) -> Result<f64, ReadError> {
        self.expect(&what)?.amount(&what)
    }

    /// The next word as a whole number from 1 to `limit`.
    pub fn size(&mut self, what: impl Display, limit: usize) -> Result<usize, ReadError> {
        let token = self.expect(&what)?;
        let value = token.amount(&what)?;
        if value.fract() != 0.0 || value < 1.0 || value > limit as f64 {
            return Err(token.error(format!(
                "{what} must be a whole number from 1 to the limit of {limit}, but is {value}"
            )));
        }
        Ok(value as usize)
    }

    /// Moves past the next `word`, in any letter case.
    pub fn skip_past(&mut self, word: &str) -> Result<(), ReadError> {
        let missing = format_args!("`{word}`");
        while !self.expect(missing)?.text.eq_ignore_ascii_case(word) {}
        Ok(())
    }

    /// The next word, left in place.
    pub fn peek(&self) -> Option<Token<'a>> {
        self.clone().next()
    }

    /// Moves to the start of the next line.
    pub fn skip_line(&mut self) {
        while self.peek().is_some_and(|token| !token.starts_line) {
            self.next();
        }
    }

    /// Fails if a word is left after `what`.
    pub fn finish(mut self, what: impl Display) -> Result<(), ReadError> {
        self.next().map_or(Ok(()), |extra| {
            Err(extra.error(format!("`{}` follows the end of {what}", extra.shown())))
        })
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest = &self.text[self.offset..];
        let gap = rest.find(|it: char| !it.is_whitespace())?;
        // Numbers are plain ASCII, and scanning bytes is quicker than characters.
        let plain = gap + rest[gap..].bytes().take_while(u8::is_ascii_graphic).count();
        let length =
            rest[plain..].find(char::is_whitespace).map_or(rest.len(), |it| plain + it) - gap;
        let token = Token {
            text: &rest[gap..gap + length],
            starts_line: self.offset == 0 || rest[..gap].contains(is_break),
            before: &self.text[..self.offset + gap],
        };
        self.offset += gap + length;
        Some(token)
    }
}

fn is_break(character: char) -> bool {
    character == '\n' || character == '\r'
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_count_lines_of_every_style() {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = ["7500.", "", "\t1e2 -3"].join(line_end);
            let mut tokens = Tokens::new(&text);
            assert_eq!(tokens.amount("a"), Ok(7500.0));
            assert_eq!(tokens.amount("b"), Ok(100.0));
            assert_eq!(
                tokens.amount("the demand").unwrap_err().to_string(),
                "line 3, column 6: the demand must not be negative, but is `-3`"
            );
        }
    }

    #[test]
    fn only_finite_numbers_pass() {
        for text in ["NaN", "inf", "1e400", "1,5", "0x10", ""] {
            assert!(Tokens::new(text).amount("it").is_err(), "{text}");
        }
    }
}
