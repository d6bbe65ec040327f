//! TOML files whose errors name the line, and suggest a key for a misspelt one.

use serde::de::DeserializeOwned;

use crate::UnknownName;

#[derive(Clone, Copy, Debug)]
pub struct TomlFile<'a> {
    name: &'a str,
    text: &'a str,
}

impl<'a> TomlFile<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text }
    }

    pub fn parse<T: DeserializeOwned>(self) -> Result<T, String> {
        toml::from_str(self.text).map_err(|error| {
            let place = error.span().map_or(self.name.to_owned(), |span| self.place(span.start));
            format!("{place}: {}", suggest(error.message()))
        })
    }

    /// The file's name, and the line of the byte at `offset`.
    pub fn place(self, offset: usize) -> String {
        let breaks = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        format!("{}, line {}", self.name, breaks + 1)
    }
}

/// Serde writes "unknown field `x`, expected one of `a`, `b`".
fn suggest(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let kind = match message.split('`').next() {
        Some("unknown field ") => "key",
        Some("unknown variant ") => "value",
        _ => return message.trim().replace("missing field", "missing key"),
    };
    UnknownName::new(kind, quoted.next().unwrap_or_default(), quoted).to_string()
}
