//! The name of an argument in a message. Each front end spells it in its own way.

use std::fmt;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

static CHOSEN: OnceLock<Spelling> = OnceLock::new();

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Spelling {
    /// As in `--time-limit 5`.
    #[default]
    Flags,
    /// As in `time_limit=5`.
    Keywords,
}

impl Spelling {
    /// A process has one front end, so the first call stands.
    pub fn choose(self) {
        CHOSEN.get_or_init(|| self);
    }

    pub fn chosen() -> Self {
        CHOSEN.get().copied().unwrap_or_default()
    }
}

/// An argument by its name, which has hyphens between its words.
#[derive(Clone, Copy, Debug)]
pub struct Argument<'a>(pub &'a str);

impl Argument<'_> {
    pub fn with(self, value: impl fmt::Display) -> String {
        match Spelling::chosen() {
            Spelling::Flags => format!("{self} {value}"),
            Spelling::Keywords => format!("{self}={value}"),
        }
    }
}

impl fmt::Display for Argument<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match Spelling::chosen() {
            Spelling::Flags => write!(formatter, "--{}", self.0),
            Spelling::Keywords => formatter.write_str(&self.0.replace('-', "_")),
        }
    }
}
