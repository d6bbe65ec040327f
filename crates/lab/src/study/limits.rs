//! The numbers of a study, each within its range.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

macro_rules! number {
    ($name:ident, $range:expr, $refusal:literal) => {
        #[derive(Clone, Copy, Debug, Serialize, Deserialize)]
        #[serde(try_from = "f64")]
        pub struct $name(f64);

        impl $name {
            pub fn get(self) -> f64 {
                self.0
            }
        }

        impl TryFrom<f64> for $name {
            type Error = &'static str;

            fn try_from(value: f64) -> Result<Self, Self::Error> {
                if $range.contains(&value) { Ok(Self(value)) } else { Err($refusal) }
            }
        }

        impl std::str::FromStr for $name {
            type Err = &'static str;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.parse::<f64>().map_err(|_| $refusal)?.try_into()
            }
        }
    };
}

number!(Seconds, f64::MIN_POSITIVE..=1e9, "a time limit is a number of seconds above 0, up to 1e9");
number!(Percent, 0.0..f64::INFINITY, "a gap is a percentage, from 0 up");
number!(TargetGap, 0.0..=100.0, "`target_gap` is a percentage from 0 to 100");
number!(Tolerance, 0.0..1.0, "`tolerance` is a share from 0 to below 1, such as 1e-6");

/// How a budget stands to that of the paper's runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effort {
    Paper,
    Less,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Limits {
    pub(crate) repetitions: Option<NonZeroU32>,
    pub(crate) time_limit: Option<Seconds>,
    pub(crate) max_work: Option<u64>,
    pub(crate) memory_limit_mb: Option<u64>,
    pub(crate) effort: Option<Effort>,
    #[serde(skip)]
    pub(crate) allowed_gap: Option<Percent>,
}

impl Limits {
    pub(crate) fn count(&self) -> u32 {
        self.repetitions.map_or(1, u32::from)
    }
}
