//! The direction of an objective.

use serde::{Deserialize, Serialize};

/// Whether a smaller or a larger objective is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sense {
    #[serde(alias = "minimize")]
    Minimise,
    #[serde(alias = "maximize")]
    Maximise,
}

impl Sense {
    /// How much worse `objective` is than `other`; negative when it is better.
    pub fn excess(self, objective: f64, other: f64) -> f64 {
        match self {
            Self::Minimise => objective - other,
            Self::Maximise => other - objective,
        }
    }

    /// As the manual, the flags and Python spell it. Stored records have the variant's own name.
    pub fn word(self) -> &'static str {
        match self {
            Self::Minimise => "minimize",
            Self::Maximise => "maximize",
        }
    }

    /// `objective`, made worse by `amount`.
    pub fn worsen(self, objective: f64, amount: f64) -> f64 {
        match self {
            Self::Minimise => objective + amount,
            Self::Maximise => objective - amount,
        }
    }
}
