//! What a program used in a run, as its record keeps it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

/// The state of what is not there.
pub(crate) const ABSENT: &str = "absent";
/// The state of what only has to be there.
pub(crate) const PRESENT: &str = "present";
/// The state of a file that changed while the run took place, so that nobody knows what it read.
pub(crate) const CHANGED: &str = "changed";
/// The state of a file that runs write, and that is no input.
pub(crate) const WRITTEN: &str = "written";

/// `docs/reference/reuse.md` says what the names and states of each kind are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Function,
    Files,
    Assumed,
    Folders,
    Settings,
    Listings,
    Sought,
    Programs,
    Interpreter,
    Packages,
    Modules,
    SearchPath,
    Variables,
}

impl Kind {
    /// Whether it is the user's own code or data, which a pack holds.
    pub fn is_own(self) -> bool {
        matches!(self, Self::Function | Self::Files | Self::Assumed)
    }
}

/// The state of each thing by its kind and name. Paths start in the program's folder.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Inputs(BTreeMap<Kind, BTreeMap<String, String>>);

impl Inputs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The names and states of one kind.
    pub fn of(&self, kind: Kind) -> impl Iterator<Item = (&str, &str)> {
        self.0.get(&kind).into_iter().flatten().map(|(name, state)| (&**name, &**state))
    }

    /// The files whose content it depends on.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let files = self.of(Kind::Files).chain(self.of(Kind::Assumed));
        files.filter(|(_, state)| Self::is_checksum(state)).map(|(name, _)| name)
    }

    pub(crate) fn is_checksum(state: &str) -> bool {
        ![ABSENT, CHANGED, WRITTEN].contains(&state)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (Kind, &str, &str)> {
        self.0.keys().flat_map(|&kind| self.of(kind).map(move |(name, state)| (kind, name, state)))
    }

    pub(crate) fn state(&self, kind: Kind, name: &str) -> Option<&str> {
        self.0.get(&kind)?.get(name).map(String::as_str)
    }

    /// The files in this state.
    pub(crate) fn marked(&self, mark: &str) -> Vec<(Kind, String)> {
        let is_marked = |kind, state| state == mark && matches!(kind, Kind::Files | Kind::Assumed);
        let marked = self.all().filter(|&(kind, _, state)| is_marked(kind, state));
        marked.map(|(kind, name, _)| (kind, name.to_owned())).collect()
    }

    pub(crate) fn has_file(&self, name: &str) -> bool {
        let has = |kind| self.0.get(kind).is_some_and(|names| names.contains_key(name));
        [Kind::Files, Kind::Assumed].iter().any(has)
    }

    pub(crate) fn set(&mut self, kind: Kind, name: impl Into<String>, state: impl Into<String>) {
        self.0.entry(kind).or_default().insert(name.into(), state.into());
    }

    pub(crate) fn accept(&mut self, change: &Change) {
        self.set(change.kind, &change.name, &change.now);
    }

    /// The files that its run is known to have written.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = &str> {
        self.all().filter(|&(.., state)| state == WRITTEN).map(|(_, name, _)| name)
    }

    /// Takes in another run's code and data, which are the same on every machine. It fails on a file
    /// that the two runs did not have alike.
    pub(crate) fn absorb_files(
        &mut self,
        other: &Self,
        outputs: &BTreeSet<String>,
    ) -> Result<(), Change> {
        let files = other.all().filter(|(kind, ..)| matches!(kind, Kind::Files | Kind::Assumed));
        for (kind, name, state) in files {
            if state == WRITTEN
                || outputs.contains(name) && (kind == Kind::Assumed || state == CHANGED)
            {
                continue;
            }
            let known = self.0.entry(kind).or_default();
            if state == CHANGED || known.entry(name.to_owned()).or_insert(state.to_owned()) != state
            {
                let (name, now) = (name.to_owned(), state.to_owned());
                return Err(Change { kind, name, before: PRESENT.to_owned(), now });
            }
        }
        Ok(())
    }
}

/// An input that is not as a run had it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    pub kind: Kind,
    /// As `--vouch` takes it.
    pub name: String,
    pub(crate) before: String,
    pub(crate) now: String,
}

impl Change {
    /// Whether it is of a file that a pack leaves out, and that no run was seen to read.
    pub fn is_of_unread_secret(&self) -> bool {
        self.kind == Kind::Assumed && super::secrets::is_private(self.name.as_ref())
    }
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { kind, name, before, now } = self;
        let subject = match kind {
            Kind::Function => format!("`{name}` or a value that it uses"),
            Kind::Listings => format!("the list of files in {name}"),
            Kind::Programs => format!("the program {name}"),
            Kind::Packages => format!("the package {name}"),
            Kind::Modules => format!("the module {name}"),
            Kind::SearchPath => format!("{name} on Python's search path"),
            Kind::Variables => format!("the variable {name}"),
            _ => name.clone(),
        };
        match (&**before, &**now) {
            (CHANGED, _) => write!(formatter, "{subject} changed during a run"),
            (ABSENT, _) => write!(formatter, "{subject} is new"),
            (_, ABSENT) => write!(formatter, "{subject} is gone"),
            _ if *kind == Kind::Packages => {
                write!(formatter, "{subject} is {now}, and was {before}")
            }
            _ => write!(formatter, "{subject} has changed"),
        }
    }
}
