//! What one test says of a claim.

use matheur_stats::Interval;

use crate::page::Tone;
use crate::paper::sample::{CONFIDENCE, Sample};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bearing {
    For,
    Against,
    Neither,
    /// There was nothing to test.
    Untested,
}

impl Bearing {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::For => "for the claim",
            Self::Against => "against the claim",
            Self::Neither => "neither for nor against",
            Self::Untested => "not tested",
        }
    }

    pub(crate) fn tone(self) -> Tone {
        match self {
            Self::For => Tone::Agrees,
            Self::Against => Tone::Differs,
            Self::Neither | Self::Untested => Tone::Open,
        }
    }
}

/// The columns of a claim's table, each with its figure.
pub(crate) type Figures = Vec<(String, String)>;

pub(crate) struct Judgement {
    pub(crate) bearing: Bearing,
    pub(crate) figures: Figures,
    /// The test that decides, or why there is none.
    pub(crate) test: String,
    /// How many more runs would decide it, if it is open.
    pub(crate) wanted: Option<String>,
    /// All the runs that it rests on.
    pub(crate) basis: Sample,
}

impl Judgement {
    pub(super) fn new(bearing: Bearing, test: String) -> Self {
        Self { bearing, figures: Vec::new(), test, wanted: None, basis: Sample::default() }
    }

    pub(super) fn untested(cause: &str) -> Self {
        Self::new(Bearing::Untested, format!("No test, because {cause}."))
    }

    /// The figures and the test, in one line.
    pub(crate) fn evidence(&self) -> String {
        let parts = [in_a_line(&self.figures), self.test.clone()];
        Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join(". ")
    }
}

pub(crate) fn in_a_line(figures: &Figures) -> String {
    Vec::from_iter(figures.iter().map(|(name, figure)| format!("{name}: {figure}"))).join(", ")
}

pub(super) fn figures<const N: usize>(pairs: [(&str, String); N]) -> Figures {
    pairs.map(|(name, figure)| (name.to_owned(), figure)).into()
}

pub(super) fn range(Interval { low, high }: Interval, decimals: usize) -> String {
    // Adding zero drops the sign of a negative one.
    let (low, high) = (low + 0.0, high + 0.0);
    format!("{low:.decimals$} to {high:.decimals$} ({}% interval)", 100.0 * CONFIDENCE)
}
