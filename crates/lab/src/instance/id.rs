//! The name of an instance in a plan, which says how it is read too.

use std::collections::BTreeMap;
use std::fmt;

const READ_AS: &str = " as ";

/// Written as in `orlib/cap41-0.2 as cflp-box`, so that ids differ where instances do.
#[derive(Clone, Copy, Debug)]
pub struct InstanceId<'a> {
    /// A catalog id, a path or a label.
    pub name: &'a str,
    pub options: &'a BTreeMap<String, f64>,
    /// Unless it is the usual one.
    pub problem: Option<&'a str>,
}

impl<'a> InstanceId<'a> {
    /// A stored plan keeps the id as text, and its options beside it.
    pub fn stored(id: &'a str, options: &'a BTreeMap<String, f64>) -> Self {
        let (name, problem) = match id.split_once(READ_AS) {
            Some((name, problem)) => (name, Some(problem)),
            None => (id, None),
        };
        Self { name: name.strip_suffix(&suffix(options)).unwrap_or(name), options, problem }
    }
}

fn suffix(options: &BTreeMap<String, f64>) -> String {
    options.values().map(|value| format!("-{value}")).collect()
}

impl fmt::Display for InstanceId<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.name, suffix(self.options))?;
        self.problem.map_or(Ok(()), |problem| write!(formatter, "{READ_AS}{problem}"))
    }
}
