//! The two traits that a problem crate implements.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::tolerance::{TIE, agree};
use crate::{Facts, Parameters, Picture, Run, Stop};
use matheur_text::ReadError;

/// Whether a smaller or a larger objective is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sense {
    #[serde(alias = "minimize")]
    Minimise,
    #[serde(alias = "maximize")]
    Maximise,
}

impl Sense {
    /// How much worse `objective` is than `other`; negative when it is better.
    pub fn excess(self, objective: f64, other: f64) -> f64 {
        match self {
            Self::Minimise => objective - other,
            Self::Maximise => other - objective,
        }
    }

    /// `objective`, made worse by `amount`.
    pub fn worsen(self, objective: f64, amount: f64) -> f64 {
        match self {
            Self::Minimise => objective + amount,
            Self::Maximise => objective - amount,
        }
    }
}

/// What a file does not say about itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReadOptions {
    /// The format's name; detected when absent.
    pub format: Option<String>,
    /// Numbers that complete the instance, such as `capacity`.
    pub values: BTreeMap<String, f64>,
}

impl ReadOptions {
    /// The values that are given, or why one is out of range.
    pub fn values<const N: usize>(
        given: [(&str, Option<f64>); N],
    ) -> Result<BTreeMap<String, f64>, String> {
        let confirm = |(name, value): (&str, f64)| match value {
            _ if value > 0.0 && value <= 1e15 => Ok((name.to_owned(), value)),
            _ if name == "capacity" => {
                Err(format!("`{name}` must be a number above 0, up to 1e15"))
            }
            0.0 => Ok((name.to_owned(), 0.0)),
            _ => Err(format!("`{name}` must be a number from 0 to 1e15")),
        };
        given.into_iter().filter_map(|(name, value)| Some((name, value?))).map(confirm).collect()
    }

    /// The whole numbers of these names that are given. Fails on any other, as foreign to `problem`.
    #[doc(hidden)]
    pub fn counts<const N: usize>(
        &self,
        problem: &str,
        names: [&str; N],
    ) -> Result<[Option<usize>; N], ReadError> {
        match self
            .values
            .iter()
            .find(|(name, value)| !names.contains(&name.as_str()) || value.fract() != 0.0)
        {
            Some((name, _)) if names.contains(&name.as_str()) => {
                Err(ReadError::new(format!("`--{name}` must be a whole number")))
            }
            Some((name, _)) => {
                Err(ReadError::new(format!("`--{name}` does not apply to {problem}")))
            }
            None => Ok(names.map(|name| self.values.get(name).map(|&it| it as usize))),
        }
    }
}

/// A file format for MIP models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelFormat {
    /// Free MPS.
    Mps,
    /// CPLEX's LP format.
    Lp,
}

/// How a solution fares on random data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Risk {
    /// The samples in which it is infeasible.
    pub failures: u64,
    pub mean_objective: f64,
}

/// A solution from the file of a MIP solver.
#[derive(Clone, Debug)]
pub struct Imported<S> {
    /// Or else the model's rows and bounds that it breaks.
    pub solution: Result<S, Vec<String>>,
    /// The objective that the file states, and the one that its values have in the model.
    pub claim: Option<(f64, f64)>,
}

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
    pub fn confirm(self, claimed: Option<f64>) -> Result<f64, String> {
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

/// What the author of an outside program must know of a problem.
#[derive(Clone, Copy, Debug)]
pub struct About {
    pub title: &'static str,
    /// The layout and the extension of the file that [`Problem::write`] makes.
    pub file: &'static str,
    pub extension: &'static str,
    /// A solution in JSON, and what its numbers mean.
    pub example: &'static str,
    pub meaning: &'static str,
}

impl About {
    pub const fn new(
        title: &'static str,
        file: &'static str,
        example: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self { title, file, extension: "txt", example, meaning }
    }
}

/// An optimisation problem: its data, its files and its checker.
pub trait Problem: 'static {
    /// The name that `--problem` takes.
    const NAME: &'static str;
    const SENSE: Sense;
    const ABOUT: About;
    /// Whether each instance has a [`Self::sense`] of its own.
    const SENSE_VARIES: bool = false;
    /// The share within which two objectives tie; see [`crate::tolerance`].
    const TOLERANCE: f64 = TIE;
    /// What its file gives away that an algorithm must not use. Reports say that outside programs are trusted with it.
    const REVEALS: Option<&'static str> = None;
    /// The names that `--format` takes.
    const FORMATS: &'static [&'static str];
    /// The extensions of the files that belong to an instance if they lie beside its own.
    const COMPANIONS: &'static [&'static str] = &[];

    type Instance: Send + Sync;
    type Solution: Clone + Serialize + DeserializeOwned;

    fn read(text: &str, options: &ReadOptions) -> Result<Self::Instance, ReadError>;

    fn sense(_instance: &Self::Instance) -> Sense {
        Self::SENSE
    }

    /// As [`Self::read`], with the extension and text of each companion that is there.
    fn read_with(
        text: &str,
        _companions: &[(&str, &str)],
        options: &ReadOptions,
    ) -> Result<Self::Instance, ReadError> {
        Self::read(text, options)
    }

    /// What the reader chose where the file can be read in two ways.
    fn notes(_instance: &Self::Instance) -> Vec<String> {
        Vec::new()
    }

    /// Reads a solution in the field's own format, if there is one besides our JSON.
    fn read_solution(
        _instance: &Self::Instance,
        _text: &str,
    ) -> Option<Result<Self::Solution, ReadError>> {
        None
    }

    /// The usual JSON of a solution that is given in another form, such as by its columns' names.
    fn usual_form(_instance: &Self::Instance, _solution: &Value) -> Option<Result<Value, String>> {
        None
    }

    /// Whether a file of this text and these options is of this problem when the user names none.
    fn is_implied(_text: &str, _options: &ReadOptions) -> bool {
        true
    }

    /// The instance, complete and without its name, in the first of [`Self::FORMATS`]. This is what
    /// an outside program gets.
    fn write(instance: &Self::Instance) -> String;

    /// A drawing of a feasible solution, if the instance has coordinates.
    fn picture(_instance: &Self::Instance, _solution: &Self::Solution) -> Option<Picture> {
        None
    }

    /// Figures of a feasible solution and its instance, besides the objective, for reports.
    fn facts(_instance: &Self::Instance, _solution: &Self::Solution) -> Facts {
        Facts::new()
    }

    /// Recomputes feasibility and objective, with no code that an algorithm uses.
    fn check(instance: &Self::Instance, solution: &Self::Solution) -> Check;

    /// The text of a small generated instance, to stand in for a public file that is missing.
    fn stand_in(seed: u64) -> String;

    /// The file of the catalog's generated instance `id`, the same on every platform and for
    /// every problem that can read it.
    fn generate(_id: &str) -> Option<String> {
        None
    }

    /// The model that the algorithm `mip` solves, as a file for other solvers.
    fn export(_instance: &Self::Instance, _format: ModelFormat) -> Option<String> {
        None
    }

    /// Reads a solver's solution of that model, if the text is in a format that solvers write.
    fn import(
        _instance: &Self::Instance,
        _text: &str,
    ) -> Option<Result<Imported<Self::Solution>, ReadError>> {
        None
    }

    /// Tries a feasible solution on random data, if the problem's data are uncertain.
    fn simulate(
        _instance: &Self::Instance,
        _solution: &Self::Solution,
        _samples: u64,
        _seed: u64,
    ) -> Option<Risk> {
        None
    }
}

/// What an algorithm knows when it ends by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// The search was complete: the incumbent is optimal, and without one there is no solution.
    Proved,
    /// Nothing is claimed.
    Unproved,
}

/// A method for problem `P`. It sees the instance's numbers and its [`Run`], and nothing else.
pub trait Algorithm<P: Problem>: 'static {
    /// The name that `--algo` takes.
    const NAME: &'static str;
    const SUMMARY: &'static str;
    /// What one unit of a work budget is.
    const WORK: &'static str;
    /// Whether it proves the optimum when it has no budget.
    const EXACT: bool = false;
    /// Whether it ends by itself, and so needs no budget.
    const FINITE: bool = Self::EXACT;
    /// Whether it can use more than one thread.
    const THREADED: bool = false;
    /// The work budget under which `matheur check` records its steps: about a second's worth.
    const CHECK_WORK: u64 = 100;

    type Parameters: Parameters;

    fn solve(
        instance: &P::Instance,
        parameters: &Self::Parameters,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop>;
}
