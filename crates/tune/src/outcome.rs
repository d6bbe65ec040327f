//! What a tuning found, as it is stored for its report.

use std::path::Path;

use matheur_lab::{FORMAT_VERSION, LabError, write_json};
use matheur_stats::Regression;
use serde::{Deserialize, Serialize};

use crate::{Configuration, Method};

const FILE: &str = "tuning.json";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub format_version: u32,
    pub algorithm: String,
    pub method: Method,
    pub seed: u64,
    pub budget: usize,
    /// Unknown for irace.
    pub runs: Option<usize>,
    /// Those without a solution.
    pub failures: usize,
    pub training: Vec<String>,
    pub test: Vec<String>,
    pub parameters: Vec<TunedParameter>,
    pub surface: Option<Surface>,
}

/// It is stored as a list.
#[derive(Clone, Debug, Deserialize)]
pub struct TunedParameter {
    pub name: String,
    pub range: String,
    /// Empty if it has none.
    pub default: String,
    /// None if it is inactive.
    pub tuned: Option<String>,
}

impl TunedParameter {
    pub fn row(&self) -> Vec<String> {
        let tuned = self.tuned.as_deref().unwrap_or("inactive");
        [&self.name, &self.range, &self.default, tuned].map(str::to_owned).to_vec()
    }
}

impl Serialize for TunedParameter {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.name, &self.range, &self.default, &self.tuned).serialize(serializer)
    }
}

/// What `rsm` fitted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Surface {
    /// The centre before each descent, and after the last.
    pub path: Vec<Configuration>,
    pub terms: Vec<Term>,
    /// Its degrees of freedom and sum of squares.
    pub residual: (usize, f64),
    pub contour: Contour,
}

/// A line of the analysis of variance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Term {
    pub name: String,
    /// In coded units.
    pub coefficient: Option<f64>,
    /// Degrees of freedom, sum of squares, F and p.
    pub test: Option<(usize, f64, f64, f64)>,
}

/// The fit over its one or two strongest factors. Places are shares of the picture's sides.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contour {
    /// Each with evenly spaced values.
    pub axes: Vec<(String, Vec<String>)>,
    /// By row, from the bottom.
    pub heights: Vec<Vec<f64>>,
    pub design: Vec<[f64; 2]>,
    pub lowest: [f64; 2],
}

impl Surface {
    pub(crate) fn new(
        fit: &Regression,
        blocks: usize,
        names: &[&str],
        path: Vec<Configuration>,
        contour: Contour,
    ) -> Self {
        let products = (0..names.len()).flat_map(|one| {
            (0..one).map(move |other| format!("{} × {}", names[other], names[one]))
        });
        let all = names
            .iter()
            .map(|&it| it.to_owned())
            .chain(names.iter().map(|it| format!("{it}²")))
            .chain(products);
        let mut terms =
            vec![Term { name: "blocks".to_owned(), coefficient: None, test: fit.test(1..blocks) }];
        terms.extend(all.zip(blocks..).map(|(name, at)| Term {
            name,
            coefficient: Some(fit.coefficients[at]),
            test: fit.test(at..at + 1),
        }));
        Self { path, terms, residual: (fit.residual_freedom, fit.residual), contour }
    }
}

impl Outcome {
    /// Each active parameter's name and tuned value.
    pub fn tuned(&self) -> impl Iterator<Item = (String, String)> {
        let parameters = self.parameters.iter().cloned();
        parameters.filter_map(|parameter| Some((parameter.name, parameter.tuned?)))
    }

    pub fn save(&self, folder: &Path) -> Result<(), LabError> {
        write_json(&folder.join(FILE), self)
    }

    /// Forgets the one in `folder`, whose test another study is about to replace. The tuned parameters stay.
    pub fn discard(folder: &Path) -> Result<(), LabError> {
        let path = folder.join(FILE);
        if Self::load(folder).is_ok_and(|outcome| outcome.is_some()) {
            std::fs::remove_file(&path).map_err(|error| LabError::file(&path, error))?;
        }
        Ok(())
    }

    /// The one in `folder`, if there is one.
    pub fn load(folder: &Path) -> Result<Option<Self>, LabError> {
        let path = folder.join(FILE);
        let Ok(bytes) = std::fs::read(&path) else { return Ok(None) };
        match serde_json::from_slice::<Self>(&bytes) {
            Ok(outcome) if outcome.format_version <= FORMAT_VERSION => Ok(Some(outcome)),
            _ => Err(LabError::file(
                &path,
                "is damaged, or of a later release; repeat the command that made it",
            )),
        }
    }
}
