//! What an instance's file does not say about itself.

use std::collections::BTreeMap;

use matheur_text::{Argument, ReadError};
use serde::{Deserialize, Serialize};

const LARGEST: f64 = 1e15;

/// How a user wants a file to be read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReadOptions {
    /// The format's name; detected when absent.
    pub format: Option<String>,
    /// By the names of the problem's [`ReadOption`]s.
    pub values: BTreeMap<String, f64>,
}

impl ReadOptions {
    pub fn number(&self, name: &str) -> Option<f64> {
        self.values.get(name).copied()
    }

    pub fn count(&self, name: &str) -> Option<usize> {
        self.number(name).map(|value| value as usize)
    }
}

/// A number that may complete an instance's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReadOption {
    /// With hyphens between its words.
    pub name: &'static str,
    pub kind: OptionKind,
    /// Its line in `--help`.
    pub about: &'static str,
}

/// The values that a [`ReadOption`] takes. None is negative, or above 1e15.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionKind {
    Number,
    Positive,
    Count,
}

impl ReadOption {
    pub const fn new(name: &'static str, kind: OptionKind, about: &'static str) -> Self {
        Self { name, kind, about }
    }

    pub(crate) fn validate(self, value: f64) -> Result<(), ReadError> {
        let (is_of_kind, kind) = match self.kind {
            OptionKind::Number => (true, "a number from 0"),
            OptionKind::Positive => (value > 0.0, "a number above 0, up"),
            OptionKind::Count => (value.fract() == 0.0, "a whole number from 0"),
        };
        if is_of_kind && (0.0..=LARGEST).contains(&value) {
            return Ok(());
        }
        Err(ReadError::new(format!("`{}` must be {kind} to {LARGEST:e}", Argument(self.name))))
    }
}
