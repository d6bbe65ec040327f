//! What a table leaves open. Reading goes on in the likeliest way, so that the user can confirm all of it at once.

use matheur_lab::LabError;

/// Objectives of one instance are within this factor of each other more often than not. Sizes and times are not.
pub(super) const NEAR: f64 = 1.5;

#[derive(Debug)]
pub struct Doubt {
    pub cause: String,
    /// The options that state the likeliest reading. There are none if only an edit of the table helps.
    pub options: Vec<String>,
}

#[derive(Debug)]
pub enum ImportError {
    Unreadable(LabError),
    Open(Vec<Doubt>),
}

impl Doubt {
    pub(super) fn new<T: AsRef<str>>(
        cause: String,
        option: &str,
        values: impl IntoIterator<Item = T>,
    ) -> Self {
        let words = |value: T| match value.as_ref() {
            value if value.starts_with('-') => vec![format!("--{option}={value}")],
            value => vec![format!("--{option}"), value.to_owned()],
        };
        Self { cause, options: values.into_iter().flat_map(words).collect() }
    }
}

pub(super) fn are_near(one: f64, other: f64) -> bool {
    one == other || (1.0 / NEAR..=NEAR).contains(&(one / other))
}
