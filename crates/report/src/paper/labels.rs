//! The factors by which runs and published rows are known, and filters on them.

use std::collections::BTreeMap;

use matheur_lab::InstanceId;
use serde::Deserialize;
use wildmatch::WildMatch;

/// A run's or a published row's value for each factor, such as `instance` or `algorithm`.
pub(crate) type Labels = BTreeMap<String, String>;

/// The factor that tells which reading of the paper a run follows, and its usual level.
pub(crate) const READING: &str = "reading";
pub(crate) const DEFAULT: &str = "default";

/// The factors that an id such as `ds1-u/500x500-3` gives: `instance`, `set`, `class` and `size`,
/// as `data` the id without its options and its problem, and as `file` a file's name without its
/// folder and extension.
pub(crate) fn instance_labels(id: &str, options: &BTreeMap<String, f64>) -> Labels {
    let (set, name) = id.split_once('/').unwrap_or(("", id));
    let class = name.rsplit_once('-').map_or(name, |it| it.0);
    let file = name.rsplit('/').next().unwrap_or(name);
    [
        ("instance", id),
        ("file", file.rsplit_once('.').map_or(file, |it| it.0)),
        ("data", InstanceId::stored(id, options).name),
        ("set", set),
        ("class", class),
        ("size", name.split(['-', '_']).next().unwrap_or(name)),
    ]
    .map(|(a, b)| (a.to_owned(), b.to_owned()))
    .into()
}

/// For each factor, the levels that pass, in which `*` and `?` are wild.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub(crate) struct Filter(BTreeMap<String, Vec<String>>);

impl Filter {
    pub(crate) fn passes(&self, labels: &Labels) -> bool {
        self.0.iter().all(|it| admits(it, labels))
    }

    /// The same for a published row, which stands beside every reading.
    pub(crate) fn passes_row(&self, labels: &Labels) -> bool {
        self.0.iter().all(|it| it.0 == READING || admits(it, labels))
    }

    /// Whether it lets this level of the factor pass.
    pub(crate) fn allows(&self, factor: &str, level: &str) -> bool {
        let labels = Labels::from([(factor.to_owned(), level.to_owned())]);
        self.0.get_key_value(factor).is_none_or(|it| admits(it, &labels))
    }

    /// The levels of `factor` that it names in full.
    pub(crate) fn named_levels(&self, factor: &str) -> impl Iterator<Item = &String> {
        self.0.get(factor).into_iter().flatten().filter(|level| !level.contains(['*', '?']))
    }

    pub(crate) fn factors(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }

    pub(crate) fn mentions(&self, factor: &str) -> bool {
        self.0.contains_key(factor)
    }

    /// This filter, with `factor` held at `level`.
    pub(crate) fn and(&self, factor: &str, level: &str) -> Self {
        self.among(factor, vec![level.to_owned()])
    }

    /// Without `factor`, unless one of these rows has it.
    pub(crate) fn without<'a>(
        &self,
        factor: &str,
        mut rows: impl Iterator<Item = &'a Labels>,
    ) -> Self {
        let mut wider = self.clone();
        if !rows.any(|row| row.contains_key(factor)) {
            wider.0.remove(factor);
        }
        wider
    }

    /// With one level of `factor` in place of another.
    pub(crate) fn replacing(&self, factor: &str, old: &str, new: &str) -> Self {
        let kept = self.0.get(factor).into_iter().flatten().filter(|&level| level != old);
        self.among(factor, kept.cloned().chain([new.to_owned()]).collect())
    }

    /// With the other's levels for each factor that the other has.
    pub(crate) fn overlaid(mut self, other: &Self) -> Self {
        self.0.extend(other.0.clone());
        self
    }

    /// The first of the factor's patterns that the level fits.
    pub(crate) fn place(&self, factor: &str, level: &str) -> Option<usize> {
        self.0.get(factor)?.iter().position(|pattern| fits(level, pattern))
    }

    /// This filter, with `factor` held among `levels`.
    pub(crate) fn among(&self, factor: &str, levels: Vec<String>) -> Self {
        let mut narrower = self.clone();
        narrower.0.insert(factor.to_owned(), levels);
        narrower
    }
}

fn admits((factor, patterns): (&String, &Vec<String>), labels: &Labels) -> bool {
    let Some(level) = labels.get(factor) else { return false };
    patterns.iter().any(|pattern| fits(level, pattern))
}

pub(crate) fn fits(level: &str, pattern: &str) -> bool {
    pattern == level || pattern.contains(['*', '?']) && WildMatch::new(pattern).matches(level)
}
