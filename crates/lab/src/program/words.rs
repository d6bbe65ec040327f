//! A command as a file gives it: a list of words, or one text that is split as a shell would.

use serde::de::{Deserialize, Deserializer, Error};
use toml::Value;

/// There is at least one.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Words(pub Vec<String>);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let words = match Value::deserialize(deserializer)? {
            Value::String(text) => {
                shlex::split(&text).ok_or_else(|| Error::custom("a quote is left open"))?
            }
            other => other.try_into::<Vec<String>>().map_err(|_| {
                Error::custom(r#"a command is a text, or a list such as ["python3", "mine.py"]"#)
            })?,
        };
        if words.is_empty() { Err(Error::custom("the command is empty")) } else { Ok(Self(words)) }
    }
}
