//! TOML files whose errors name the line, and suggest a key for a misspelt one.

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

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

    /// The file's name, and the line of the entry to which these keys and indices lead, or of `word` in it.
    pub fn place_of(self, keys: &[&str], word: Option<&str>) -> String {
        let root = DeTable::parse(self.text).ok().filter(|_| !keys.is_empty());
        let Some(root) = root else { return self.name.to_owned() };
        let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
        let entry = keys.iter().fold(&root, |parent, key| {
            let value = parent.get_ref();
            // A list of tables may be named in the singular.
            let named = value.get(*key).or_else(|| value.get(key.strip_suffix('s')?));
            named.or_else(|| value.get(key.parse::<usize>().ok()?)).unwrap_or(parent)
        });
        self.place(word.and_then(|word| offset_of(word, entry)).unwrap_or(entry.span().start))
    }

    fn place(self, offset: usize) -> String {
        let breaks = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        format!("{}, line {}", self.name, breaks + 1)
    }
}

/// That of the first key or text in `entry` that is `word`.
fn offset_of(word: &str, entry: &Spanned<DeValue>) -> Option<usize> {
    let in_pair = |(key, value): (&Spanned<DeString>, _)| {
        if key.get_ref() == word { Some(key.span().start) } else { offset_of(word, value) }
    };
    match entry.get_ref() {
        DeValue::String(text) if text == word => Some(entry.span().start),
        DeValue::Array(items) => items.iter().find_map(|item| offset_of(word, item)),
        DeValue::Table(table) => table.iter().filter_map(in_pair).min(),
        _ => None,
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
