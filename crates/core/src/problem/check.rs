//! What a checker finds.

use crate::tolerance::agree;

/// A checker's finding.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// Absent when the solution is too malformed to have one.
    pub objective: Option<f64>,
    pub violations: Vec<String>,
}

impl Check {
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty() && self.objective.is_some()
    }

    /// The true objective, or why the solution or the objective claimed for it is wrong.
    pub fn validate(self, claimed: Option<f64>) -> Result<f64, String> {
        match (self.objective.filter(|_| self.is_feasible()), claimed) {
            (None, _) => {
                Err(format!("infeasible solution: {}", self.violations.first().map_or("", |it| it)))
            }
            (Some(objective), Some(claimed)) if !agree(objective, claimed) => Err(format!(
                "the algorithm claimed objective {claimed}, but the checker finds {objective}"
            )),
            (Some(objective), _) => Ok(objective),
        }
    }
}
