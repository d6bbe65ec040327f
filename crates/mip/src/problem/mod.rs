//! Any mixed-integer linear program, from an MPS or LP file.

mod arrays;
mod checker;
mod draft;
mod generator;
mod import;
mod lists;
mod lp;
mod mps;
mod parts;
mod solution_file;
mod start;

use std::collections::HashMap;

use matheur_core::abilities::{
    Abilities, Described, Detected, Generated, ModelFormat, OwnSense, SolutionForms,
};
use matheur_core::{About, Check, Problem, ReadOptions, Sense};
use matheur_text::ReadError;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub(crate) use import::import;
pub use lists::{ListedColumn, ListedRow, ListedSet, Lists};

use crate::modelled::export;
use crate::{Decomposition, Formulated, Model, Modelled};

/// The problem `mip`.
pub struct AnyMip;

#[derive(Clone)]
pub struct Program {
    /// Past the named columns, a fixed one carries the objective's constant.
    pub model: Model,
    pub sense: Sense,
    pub parts: Vec<Decomposition>,
    columns: Vec<String>,
    rows: Vec<String>,
    notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Point {
    /// One for each column, in the order in which the file first names them.
    pub values: Vec<f64>,
}

impl Program {
    pub(crate) fn of(model: Model, sense: Sense) -> Self {
        Self {
            columns: model.names(),
            parts: Vec::new(),
            rows: Vec::new(),
            notes: Vec::new(),
            model,
            sense,
        }
    }

    /// The names of the columns that a solution has.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Gives back the names that a writer has changed.
    pub fn rename(&mut self, names: &HashMap<String, String>) {
        let of_conditions = self.model.conditions.iter_mut().map(|condition| &mut condition.name);
        for name in self.columns.iter_mut().chain(&mut self.rows).chain(of_conditions) {
            if let Some(own) = names.get(name) {
                name.clone_from(own);
            }
        }
    }

    pub fn rows(&self) -> &[String] {
        &self.rows
    }

    /// A solution with a value for each column of the model.
    pub fn values_of(&self, point: &Point) -> Vec<f64> {
        point.values.iter().copied().chain([1.0]).take(self.model.variables.len()).collect()
    }

    /// A solver's values as a solution, with its objective.
    pub fn decode(&self, values: &[f64]) -> Option<(f64, Point)> {
        let mut values = self.model.settled(values, self.sense)?;
        let objective = self.model.objective(&values);
        values.truncate(self.columns.len());
        objective.is_finite().then_some((objective, Point { values }))
    }
}

impl Problem for AnyMip {
    const NAME: &'static str = "mip";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About {
        extension: "mps",
        ..About::new(
            "Any mixed-integer linear program",
            "free MPS, with the columns' names",
            r#"{"values": {"x": 1, "y": 2.5}}"#,
            "in which a column that is left out is 0. `values` may also be a list, in the order of the file's columns",
        )
    };
    const TOLERANCE: f64 = matheur_core::tolerance::SOLVER;
    const FORMATS: &'static [&'static str] = &["mps", "lp"];

    type Instance = Program;
    type Solution = Point;

    fn read(text: &str, options: &ReadOptions) -> Result<Program, ReadError> {
        match options.format.as_deref().map_or_else(|| lp::is_one(text), |it| it == "lp") {
            true => lp::read(text),
            false => mps::read(text),
        }
    }

    fn write(program: &Program) -> String {
        let mut model = program.model.clone();
        let constant =
            model.variables.drain(program.columns.len()..).map(|it| it.cost).sum::<f64>();
        model.write_as(program.written_names(), program.sense, ModelFormat::Mps).replacen(
            "\nRHS\n",
            &format!("\nRHS\n    rhs cost {:?}\n", 0.0 - constant),
            1,
        )
    }

    fn check(program: &Program, point: &Point) -> Check {
        checker::check(program, point)
    }

    fn abilities() -> Abilities<Self> {
        Abilities::none()
            .detected()
            .generated()
            .described()
            .with_own_sense()
            .with_solution_forms()
            .tabulated()
            .with_model_files(export::<Self>, Program::import)
    }
}

impl Detected for AnyMip {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.is_some() || lp::is_one(text) || mps::is_one(text)
    }
}

impl Generated for AnyMip {
    fn stand_in(seed: u64) -> String {
        generator::file(seed)
    }
}

impl Described for AnyMip {
    fn notes(program: &Program) -> Vec<String> {
        program.notes.clone()
    }
}

impl OwnSense for AnyMip {
    fn sense(program: &Program) -> Sense {
        program.sense
    }
}

impl SolutionForms for AnyMip {
    fn usual_form(program: &Program, solution: &Value) -> Option<Result<Value, String>> {
        program.in_order(solution)
    }
}

impl Modelled for AnyMip {
    fn formulate(program: &Program) -> Result<Formulated<'_, Point>, String> {
        let encode =
            |point: &Point| program.model.columns().zip(point.values.iter().copied()).collect();
        Ok(Formulated::new(program.model.clone(), |values| program.decode(values))
            .with_encode(encode))
    }
}
