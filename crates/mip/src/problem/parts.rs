//! A model's columns in parts, as its author gave them or as a pattern finds them.

use std::collections::BTreeMap;

use matheur_core::UnknownName;
use wildmatch::WildMatch;

use super::Program;
use crate::{Column, Decomposition};

/// In a pattern, it stands for the word or the number that tells the parts apart.
const KEY: &str = "{}";

impl Program {
    /// Those that `wanted` names or describes, with a bar between two. Without it, all that the model has.
    pub fn decompositions(&self, wanted: Option<&str>) -> Result<Vec<Decomposition>, String> {
        let Some(wanted) = wanted else { return Ok(self.parts.clone()) };
        wanted.split('|').map(|name| self.decomposition(name.trim())).collect()
    }

    fn decomposition(&self, name: &str) -> Result<Decomposition, String> {
        if let Some(own) = self.parts.iter().find(|own| own.name == name) {
            return Ok(own.clone());
        }
        let Some((before, after)) = name.split_once(KEY) else {
            let known = self.parts.iter().map(|own| own.name.as_str());
            return Err(format!(
                "{}; a pattern has {KEY} for the part",
                UnknownName::new("decomposition", name, known)
            ));
        };
        let (before, after) = (WildMatch::new(before), WildMatch::new(after));
        // Numbers come in their order, and words in the order of their columns.
        let mut parts: BTreeMap<(Option<u64>, usize), Vec<Column>> = BTreeMap::new();
        let mut places = BTreeMap::new();
        for (column, own) in self.model.columns().zip(&self.columns) {
            let fits = |&(start, end): &(usize, usize)| {
                before.matches(&own[..start]) && after.matches(&own[end..])
            };
            let Some((start, end)) =
                runs(own, char::is_alphanumeric).chain(runs(own, char::is_numeric)).find(fits)
            else {
                continue;
            };
            let key = &own[start..end];
            let place = *places.entry(key).or_insert(column.index());
            parts.entry((key.parse().ok(), place)).or_default().push(column);
        }
        if !parts.values().flatten().any(|&column| self.model.is_integer(column)) {
            let integer = self
                .model
                .columns()
                .zip(&self.columns)
                .find(|&(column, _)| self.model.is_integer(column));
            let example = integer.map(|(_, own)| format!(", such as `{own}`")).unwrap_or_default();
            return Err(format!("the pattern `{name}` fits no integer column{example}"));
        }
        Ok(Decomposition { name: name.to_owned(), parts: parts.into_values().collect() })
    }
}

/// The start and the end of each longest stretch of such letters.
fn runs(name: &str, is_part: fn(char) -> bool) -> impl Iterator<Item = (usize, usize)> {
    let starts = name.match_indices(is_part).map(|(start, _)| start);
    let end = move |start: usize| {
        name[start..].find(|letter| !is_part(letter)).map_or(name.len(), |length| start + length)
    };
    starts
        .filter(move |&start| !name[..start].ends_with(is_part))
        .map(move |start| (start, end(start)))
}
