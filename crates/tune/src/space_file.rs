//! A file of the parameters to tune: ours in TOML, or one of irace's.

use std::collections::BTreeMap;
use std::path::Path;

use matheur_lab::{LabError, Words};
use matheur_text::{ReadError, TomlFile, read_text, with_line_feeds};
use serde::Deserialize;
use toml::Value;

use crate::Range;
use crate::condition::Condition;

const FORM: &str =
    "write a parameter as in `cooling \"--cooling \" r (0.5, 0.99) | accept == \"anneal\"`";

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SpaceFile {
    pub(crate) command: Option<Words>,
    #[serde(default)]
    pub(crate) sources: Vec<String>,
    pub(crate) parameters: BTreeMap<String, Range>,
    #[serde(default)]
    pub(crate) forbidden: Vec<String>,
}

impl SpaceFile {
    pub(crate) fn open(path: &Path) -> Result<Self, LabError> {
        let text = with_line_feeds(&read_text(path).map_err(LabError::reading(path))?);
        // No line of irace's is TOML.
        if path.extension().is_some_and(|it| it == "toml") || text.parse::<toml::Table>().is_ok() {
            return TomlFile::new(&path.display().to_string(), &text)
                .parse()
                .map_err(LabError::Invalid);
        }
        Self::of_irace(&text).map_err(LabError::reading(path))
    }

    fn of_irace(text: &str) -> Result<Self, ReadError> {
        let (mut file, mut section) = (Self::default(), "");
        for (number, line) in (1..).zip(text.lines()) {
            let line = split_outside_quotes(line, '#')[0].trim();
            let taken = match (line, section) {
                ("[forbidden]" | "[global]", _) => {
                    section = line;
                    Ok(())
                }
                // The only global setting is the digits to which irace rounds.
                ("", _) | (_, "[global]") => Ok(()),
                (_, "[forbidden]") => {
                    Condition::parse(line).map(|_| file.forbidden.push(line.to_owned()))
                }
                _ => parameter(line).and_then(|(name, range)| {
                    let earlier = file.parameters.insert(name.to_owned(), range);
                    earlier.map_or(Ok(()), |_| Err(format!("`{name}` is there twice")))
                }),
            };
            taken.map_err(|cause| ReadError::at(number, 1, cause))?;
        }
        if file.parameters.is_empty() { Err(ReadError::new("has no parameter")) } else { Ok(file) }
    }
}

fn split_outside_quotes(text: &str, separator: char) -> Vec<&str> {
    let mut quote = None;
    let is_separator = |letter: char| {
        if quote == Some(letter) {
            quote = None;
        } else if quote.is_none() && "\"'".contains(letter) {
            quote = Some(letter);
        }
        quote.is_none() && letter == separator
    };
    text.split(is_separator).collect()
}

/// The switch is left out, since a program gets each parameter by its name.
fn parameter(line: &str) -> Result<(&str, Range), String> {
    let declaration = split_outside_quotes(line, '|')[0];
    let when = line.get(declaration.len() + 1..).map(str::trim);
    when.map(Condition::parse).transpose()?;
    let parts = || {
        let (name, rest) = declaration.split_once('"')?;
        let (kind, values) = rest.split_once('"')?.1.split_once('(')?;
        Some((name.trim(), kind.replace(char::is_whitespace, ""), values.trim().strip_suffix(')')?))
    };
    let is_word = |name: &str| !name.is_empty() && !name.contains(char::is_whitespace);
    let (name, kind, values) = parts().filter(|(name, ..)| is_word(name)).ok_or(FORM)?;
    let values = split_outside_quotes(values, ',').into_iter().map(str::trim);
    let values: Vec<&str> = values.map(|value| value.trim_matches(['"', '\''])).collect();
    let mut range = Range { when: when.map(str::to_owned), ..Range::default() };
    match (&*kind, &values[..]) {
        ("c" | "o", _) => range.choices = Some(values.into_iter().map(Value::from).collect()),
        ("i" | "r" | "i,log" | "r,log", &[low, high]) => {
            let is_whole = kind.starts_with('i');
            let end = |text: &str| match text.parse::<f64>() {
                Ok(number) if !is_whole => Ok(Value::Float(number)),
                Ok(number) if number.fract() == 0.0 => Ok(Value::Integer(number as i64)),
                Ok(_) => Err(format!("`{name}` takes whole numbers, and not {text}")),
                Err(_) => Err(format!(
                    "an end of `{name}` is `{text}`, and must be a number; forbid what depends on another parameter"
                )),
            };
            (range.range, range.log) = (Some([end(low)?, end(high)?]), kind.ends_with("log"));
        }
        ("i" | "r" | "i,log" | "r,log", _) => return Err(format!("`{name}` needs two ends")),
        _ => {
            return Err(format!(
                "the type of `{name}` is `{kind}`, and must be c, o, i, r, i,log or r,log"
            ));
        }
    }
    range.axis(name, None).map_err(|cause| format!("`{name}`: {cause}"))?;
    Ok((name, range))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_line_of_irace_is_read() {
        let text = "# name switch type values\nrule\t\"--rule \"\tc (a, \"b, #|c\") # remark\n\
                    size \"-s\" i, log (1, 1e3) | rule == \"a\" || rule != 'a'\nheat \"\" r (0, 1)\n\
                    [forbidden]\nsize > 5 & heat < 0.5\n[global]\ndigits = 2\n";
        let file = SpaceFile::of_irace(text).unwrap();
        let axis = |name: &str| file.parameters[name].axis(name, None).unwrap();
        assert_eq!([axis("rule").text(1.0), axis("heat").text(0.25)], ["b, #|c", "0.25"]);
        assert_eq!(axis("size").describe(), "1 to 1000, log");
        assert_eq!(file.parameters["size"].when.as_deref(), Some("rule == \"a\" || rule != 'a'"));
        assert_eq!(file.forbidden, ["size > 5 & heat < 0.5"]);
    }

    #[test]
    fn a_wrong_line_is_named() {
        for line in [
            "b r (0, 1)",
            "b \"\" r (0, 1",
            "b \"\" x (0, 1)",
            "b \"\" r (0, 5, 1)",
            "b \"\" r (1, 0)",
            "b \"\" i (0, 2.5)",
            "b \"\" i (1, \"a\")",
            "b \"\" r (0, 1) | a = 1",
            "a \"\" c (x)",
        ] {
            let error = SpaceFile::of_irace(&format!("a \"\" i (1, 3)\n{line}")).err().unwrap();
            assert!(error.to_string().contains("line 2"), "{error}");
        }
    }
}
