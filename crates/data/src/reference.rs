//! The value that an instance's results are measured against: how it is rounded, and what contradicts it.

use matheur_core::tolerance::{agree, margin};
use matheur_core::{Outcome, Sense, Status};
use serde::{Deserialize, Serialize};

/// The most that rounding may have moved a written value, as a share of it.
const MAX_ROUNDING: f64 = 1e-4;

/// What a reference value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ReferenceKind {
    /// Proved.
    Optimum,
    /// The best that anyone has published.
    BestKnown,
    /// Only the best of our own short runs, or a planted solution.
    OwnBest,
}

/// The value that an instance's results are measured against.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reference {
    pub value: f64,
    pub kind: ReferenceKind,
    /// How far the true value may lie from this one, which is rounded.
    pub tolerance: f64,
    pub source: String,
}

impl Reference {
    /// A value that a user wrote as `text`. It may have been rounded to its last decimal, but whole
    /// numbers and short ones are more often exact than not.
    pub fn written(value: f64, text: &str, mark: char, kind: ReferenceKind, source: &str) -> Self {
        let rounding = 0.5 * 0.1_f64.powi(decimals(text, mark).clamp(2, 300));
        let tolerance = rounding.min(MAX_ROUNDING * value.abs());
        Self { value, kind, tolerance, source: source.to_owned() }
    }

    /// Whether the value comes from this suite's runs or generators, and not from a publication.
    pub fn is_our_own(&self) -> bool {
        self.source.starts_with("matheur")
    }

    /// What a tolerance is a share of. A tiny value shows that the instance's costs are tiny, and 0 shows nothing.
    pub fn size(&self) -> f64 {
        if self.value == 0.0 { 1.0 } else { self.value.abs() }
    }

    /// How far an objective may lie from the value and count as the same, under this `tolerance`.
    pub fn margin(&self, tolerance: f64) -> f64 {
        self.tolerance.max(tolerance * self.size())
    }

    /// Whether `objective` is better than the value, and not the same.
    pub fn is_beaten_by(&self, objective: f64, sense: Sense, tolerance: f64) -> bool {
        sense.excess(self.value, objective) > self.margin(tolerance)
    }

    /// Why the outcome and this value cannot both be right, if they cannot.
    pub fn contradiction(&self, outcome: &Outcome, sense: Sense, tolerance: f64) -> Option<String> {
        let value = self.value;
        let disproves = |objective| {
            self.kind == ReferenceKind::Optimum && self.is_beaten_by(objective, sense, tolerance)
        };
        // Nobody has checked a bound, and a solver's is no finer for a tiny objective.
        let cuts_off = |bound| {
            sense.excess(bound, value) > self.margin(tolerance).max(margin(tolerance, value))
        };
        match *outcome {
            Outcome { objective: Some(objective), .. } if disproves(objective) => Some(format!(
                "the checked solution of {objective} beats the proven optimum {value}"
            )),
            Outcome { bound: Some(bound), .. } if cuts_off(bound) => {
                Some(format!("the bound {bound} cuts off the recorded value {value}"))
            }
            Outcome {
                status: Status::Optimal, objective: Some(objective), bound: None, ..
            } if cuts_off(objective) && !agree(value, objective) => {
                Some(format!("it called {objective} optimal, but the recorded value is {value}"))
            }
            Outcome { status: Status::Infeasible, .. } => Some(format!(
                "the instance was called infeasible, but has the recorded value {value}"
            )),
            _ => None,
        }
    }
}

/// The place of a number's last digit: 2 for `1.50*`, and 8 for `1.5e-7`.
pub(crate) fn decimals(text: &str, mark: char) -> i32 {
    let number = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let fraction = mantissa.split_once(mark).map_or(0, |(_, fraction)| fraction.len());
    (fraction as i32).saturating_sub(exponent.parse().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_written_value_is_off_by_half_its_last_decimal_and_by_no_more_than_a_small_share() {
        for (value, text, rounding) in [
            (2590.0, "2590", 0.005),
            (0.5, "0.5", 0.00005),
            (2590.125, "2590.125†", 0.0005),
            (1500.0, "1.5e3", 0.005),
            (1.23456e-7, "1.23456E-07", 5e-13),
        ] {
            let written = Reference::written(value, text, '.', ReferenceKind::Optimum, "");
            assert!((written.tolerance / rounding - 1.0).abs() < 1e-9, "{text}: {written:?}");
        }
    }
}
