//! Models as files for other solvers. Numbers keep all their digits.

mod lp;
mod mps;

use matheur_core::Sense;
use matheur_core::abilities::ModelFormat;

use crate::Model;

impl Model {
    /// The columns' names in files.
    pub(crate) fn names(&self) -> Vec<String> {
        let name = |(index, variable): (usize, &crate::model::Variable)| match variable.name {
            Some((stem, indices)) => {
                indices.iter().flatten().fold(stem.to_owned(), |name, it| format!("{name}_{it}"))
            }
            None => format!("x{index}"),
        };
        self.variables.iter().enumerate().map(name).collect()
    }

    pub fn write(&self, sense: Sense, format: ModelFormat) -> String {
        self.write_as(self.names(), sense, format)
    }

    pub(crate) fn write_as(&self, names: Vec<String>, sense: Sense, format: ModelFormat) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = match format {
            ModelFormat::Mps => mps::write(self, sense, &names, &mut text),
            ModelFormat::Lp => lp::write(self, sense, &names, &mut text),
        };
        text
    }
}
