//! From a solver's solution file to a solution of the problem whose model it solved.

use std::collections::{HashMap, HashSet};

use matheur_core::Sense;
use matheur_core::abilities::Imported;
use matheur_text::ReadError;
use serde_json::{Value, json};

use super::draft::shown;
use super::solution_file::{self, ColumnValue, SolutionFile};
use super::{Point, Program, checker};
use crate::{Formulated, Modelled};

/// For [`Abilities::with_model_files`](matheur_core::abilities::Abilities::with_model_files).
pub(crate) fn import<P: Modelled>(
    instance: &P::Instance,
    text: &str,
) -> Option<Result<Imported<P::Solution>, ReadError>> {
    let import = |file: SolutionFile| {
        let Formulated { model, mut decode, .. } =
            P::formulate(instance).map_err(ReadError::new)?;
        let program = Program::of(model, P::abilities().sense(instance));
        let point = Point { values: program.values(&file, &program.columns)? };
        let (violations, values) = (checker::check(&program, &point).violations, &point.values);
        let solution = match violations.is_empty() {
            true => (decode(values)
                .or_else(|| decode(&program.model.completed(values, program.sense)?)))
            .map(|it| it.1)
            .ok_or_else(|| vec![format!("its values stand for no feasible {} solution", P::NAME)]),
            false => Err(violations),
        };
        Ok(Imported { solution, claim: program.claim(&file, values) })
    };
    solution_file::read(text).map(|file| import(file?))
}

impl Program {
    pub(super) fn import(&self, text: &str) -> Option<Result<Imported<Point>, ReadError>> {
        let import = |file: SolutionFile| {
            // `export` gives the columns other names.
            let mut values = (self.values(&file, &self.columns))
                .or_else(|error| self.values(&file, &self.model.names()).map_err(|_| error))?;
            let claim = self.claim(&file, &values);
            values.truncate(self.columns.len());
            Ok(Imported { solution: Ok(Point { values }), claim })
        };
        solution_file::read(text).map(|file| import(file?))
    }

    /// The columns' names in a program's copy. Free MPS has no blanks in a name, and `$` starts a comment.
    pub(super) fn written_names(&self) -> Vec<String> {
        let plain = |name: &String| {
            let name = name.replace(char::is_whitespace, "_");
            if name.starts_with('$') { format!("_{name}") } else { name }
        };
        let names = Vec::from_iter(self.columns.iter().map(plain));
        let distinct = HashSet::<&String>::from_iter(names.iter().filter(|it| !it.is_empty()));
        if distinct.len() == names.len() {
            names
        } else {
            self.model.names()[..names.len()].to_vec()
        }
    }

    /// The solution with a list of values, if it gives them by name, under `values` or on their own.
    pub(super) fn in_order(&self, solution: &Value) -> Option<Result<Value, String>> {
        let named = solution.get("values").unwrap_or(solution).as_object()?;
        let entry = |(name, value): (&String, &Value)| {
            let value = value
                .as_f64()
                .ok_or_else(|| format!("the value of `{}` is not a number", shown(name)));
            Ok(ColumnValue { name: name.clone(), value: value?, line: None })
        };
        let in_order = || {
            // Gurobi adds a column of its own for each ranged row.
            let own = named
                .iter()
                .filter(|it| !it.0.starts_with("MPS_Rg") || self.columns.contains(it.0));
            let file = SolutionFile {
                entries: own.map(entry).collect::<Result<_, String>>()?,
                ..SolutionFile::default()
            };
            let values = (self.values(&file, &self.columns)).or_else(|error| {
                self.values(&file, &self.written_names()).map_err(|_| error.to_string())
            })?;
            Ok(json!({"values": values[..self.columns.len()]}))
        };
        Some(in_order())
    }

    /// A column that the file leaves out is 0, unless the model fixes it.
    fn values(&self, file: &SolutionFile, names: &[String]) -> Result<Vec<f64>, ReadError> {
        let places: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let mut values = vec![None; self.model.variables.len()];
        for entry in &file.entries {
            let cause = match places.get(&*entry.name) {
                None => format!("the model has no column `{}`", shown(&entry.name)),
                Some(&place) if values[place].replace(entry.value).is_some() => {
                    format!("the column `{}` is there twice", shown(&entry.name))
                }
                Some(_) => continue,
            };
            return Err(entry
                .line
                .map_or(ReadError::new(&cause), |it| ReadError::at(it, 1, &cause)));
        }
        let unsaid = self.model.columns().map(|it| self.model.range(it));
        let unsaid = unsaid.map(|(low, high)| if low == high { low } else { 0.0 });
        Ok(values.into_iter().zip(unsaid).map(|(value, unsaid)| value.unwrap_or(unsaid)).collect())
    }

    fn claim(&self, file: &SolutionFile, values: &[f64]) -> Option<(f64, f64)> {
        let (claimed, own) = (file.objective?, self.model.objective(values));
        // CBC minimises the negative of a maximised objective, and some versions print that.
        let is_negated = file.may_negate && self.sense == Sense::Maximise && claimed * own < 0.0;
        Some((if is_negated { -claimed } else { claimed }, own))
    }
}
