//! Analysis of variance with the instances as blocks, which is the repeated-measures design.

use std::f64::consts::SQRT_2;

use serde::Serialize;

use crate::distributions::{dunnett_tail, f_tail, range_tail};
use crate::summary::{column_means, mean, scatter};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FTest {
    pub statistic: f64,
    pub freedom: f64,
    pub error_freedom: f64,
    pub p: f64,
    /// The effect size: the effect's share of itself plus the error.
    pub partial_eta_squared: f64,
}

/// Columns nested in groups, such as the settings of each algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Nested {
    pub between_groups: FTest,
    pub within_groups: FTest,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Anova {
    #[serde(flatten)]
    pub test: FTest,
    pub means: Vec<f64>,
    #[serde(skip)]
    pub(crate) residuals: Vec<Vec<f64>>,
    #[serde(skip)]
    error: f64,
}

impl Anova {
    /// There is none with fewer than two rows or columns, or when no error is left to test against.
    pub fn new(table: &[Vec<f64>]) -> Option<Self> {
        table.get(1)?.get(1)?;
        // Centred first, so that large objectives do not drown small differences.
        let centre = |row: &Vec<f64>| {
            Some(mean(row)?).map(|it| row.iter().map(|value| value - it).collect())
        };
        let centred: Vec<Vec<f64>> = table.iter().map(centre).collect::<Option<_>>()?;
        let effects = column_means(&centred);
        let residual =
            |row: &Vec<f64>| row.iter().zip(&effects).map(|(value, it)| value - it).collect();
        let residuals: Vec<Vec<f64>> = centred.iter().map(residual).collect();
        let error: f64 = residuals.iter().flatten().map(|it| it * it).sum();
        let size: f64 = table.iter().flatten().map(|it| it * it).sum();
        if error <= 1e-28 * size || !error.is_finite() {
            return None;
        }
        let (rows, freedom) = (table.len() as f64, effects.len() as f64 - 1.0);
        let test = f_test(rows * scatter(&effects), freedom, error, freedom * (rows - 1.0));
        Some(Self { test, means: column_means(table), residuals, error })
    }

    /// Splits the effect into a part between groups and a part within them. `groups` names each
    /// column's group; there must be two, and one of them must have two columns.
    pub fn nested<G: PartialEq>(&self, groups: &[G]) -> Option<Nested> {
        let members = |group: &G| -> Vec<f64> {
            self.means.iter().zip(groups).filter(|it| it.1 == group).map(|it| *it.0).collect()
        };
        let is_first = |(index, group): &(usize, &G)| !groups[..*index].contains(group);
        let distinct: Vec<&G> = groups.iter().enumerate().filter(is_first).map(|it| it.1).collect();
        let rows = self.residuals.len() as f64;
        let within: f64 = distinct.iter().map(|group| scatter(&members(group))).sum();
        let test = |scatter: f64, freedom: usize| {
            (freedom > 0).then(|| {
                f_test(rows * scatter, freedom as f64, self.error, self.test.error_freedom)
            })
        };
        Some(Nested {
            between_groups: test((scatter(&self.means) - within).max(0.0), distinct.len() - 1)?,
            within_groups: test(within, groups.len() - distinct.len())?,
        })
    }

    /// Tukey's honestly significant difference: the p of one pair, adjusted for all pairs.
    pub(crate) fn tukey_p(&self, a: usize, b: usize) -> f64 {
        range_tail(SQRT_2 * self.t(a, b), self.means.len(), Some(self.test.error_freedom))
    }

    /// Dunnett's p of one column against the control, adjusted for all the others.
    pub fn dunnett_p(&self, column: usize, control: usize) -> f64 {
        dunnett_tail(self.t(column, control), self.means.len() - 1, self.test.error_freedom)
    }

    /// The effect size: by how many standard deviations of a difference `a` lies below `b`.
    pub(crate) fn cohen_d(&self, a: usize, b: usize) -> f64 {
        (self.means[b] - self.means[a]) / (2.0 * self.error / self.test.error_freedom).sqrt()
    }

    fn t(&self, a: usize, b: usize) -> f64 {
        self.cohen_d(a, b).abs() * (self.residuals.len() as f64).sqrt()
    }
}

fn f_test(effect: f64, freedom: f64, error: f64, error_freedom: f64) -> FTest {
    let statistic = (effect / freedom) / (error / error_freedom);
    let p = f_tail(statistic, freedom, error_freedom);
    FTest { statistic, freedom, error_freedom, p, partial_eta_squared: effect / (effect + error) }
}
