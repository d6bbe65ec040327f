//! Whether a study is a paper's or a comparison, and what a comparison asks.

use std::path::{Path, PathBuf};

use matheur_core::UnknownName;
use serde::{Deserialize, Serialize};

use crate::{Features, LabError};

/// A stored plan has a comparison's question, and null for a paper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum StudyKind {
    /// Its report is declared apart.
    Paper,
    Comparison(Question),
}

impl StudyKind {
    pub fn is_paper(&self) -> bool {
        *self == Self::Paper
    }

    pub fn question(&self) -> Option<&Question> {
        match self {
            Self::Paper => None,
            Self::Comparison(question) => Some(question),
        }
    }

    /// Lets a comparison's objectives tie within this share, if there is one.
    pub fn set_tolerance(&mut self, tolerance: Option<f64>) {
        if let Self::Comparison(question) = self {
            question.tolerance = tolerance.or(question.tolerance);
        }
    }

    /// Where its plan and report lie. Papers share the runs under `root`, so each has a folder.
    pub fn folder(&self, root: &Path, name: &str) -> PathBuf {
        if self.is_paper() { root.join(name) } else { root.to_owned() }
    }

    /// From that folder back to the root.
    pub fn way_to_root(&self) -> &'static str {
        if self.is_paper() { "../" } else { "" }
    }
}

/// What decides a comparison. Smaller is better in each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    #[default]
    Gap,
    PrimalIntegral,
    TimeToTarget,
    TimeToProof,
}

/// What a user's study asks. It shapes the report, and no run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub measure: Criterion,
    /// The variant that the others are tested against.
    pub control: Option<String>,
    /// The feature by which the instances are grouped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by: Option<String>,
    /// A run hits its target when its gap is at most this many percent.
    pub target_gap: f64,
    /// The share within which objectives tie, if it is not their problem's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
}

impl Question {
    /// Fails unless its control has one of these labels.
    pub fn validate_control<'a>(
        &self,
        labels: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<(), LabError> {
        let among = |control: &String| UnknownName::unless_among("control", control, labels);
        Ok(self.control.as_ref().map_or(Ok(()), among)?)
    }

    /// Fails unless each of these instances has the feature that it groups by.
    pub fn validate_feature<'a>(
        &self,
        mut instances: impl Iterator<Item = (&'a str, &'a Features)>,
    ) -> Result<(), LabError> {
        let Some(name) = &self.by else { return Ok(()) };
        let lacks = |features: &Features| {
            features.get(name).is_none_or(|own| own.number().is_some_and(|it| !it.is_finite()))
        };
        let Some((id, features)) = instances.find(|(_, own)| lacks(own)) else { return Ok(()) };
        let known = Vec::from_iter(features.keys().filter(|own| *own != name).map(String::as_str));
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        Err(LabError::Invalid(format!("{id} has no feature `{name}`; it has {known}")))
    }
}
