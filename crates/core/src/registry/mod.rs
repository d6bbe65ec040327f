//! Problems and algorithms by name, with their types erased, so that the lab knows none of them.

mod typed;

use std::any::Any;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use typed::Typed;

use crate::{
    About, Algorithm, Budget, Check, Event, Imported, ModelFormat, Outcome, Parameter,
    ParameterError, Parameters, Picture, Problem, ReadOptions, Risk, Sense, UnknownName, Values,
};
use matheur_text::ReadError;

/// What `list` shows of an algorithm.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AlgorithmInfo {
    pub name: &'static str,
    pub problem: &'static str,
    pub summary: &'static str,
    pub work: &'static str,
    pub exact: bool,
    pub finite: bool,
    pub threaded: bool,
    /// A function, since each worker builds the whole registry and needs one algorithm.
    #[serde(serialize_with = "as_called")]
    parameters: fn() -> Vec<Parameter>,
    #[serde(skip)]
    pub check_work: u64,
    /// See [`Registry::with_borrowed`].
    #[serde(skip)]
    pub is_borrowed: bool,
    /// See [`Registry::stamp`].
    #[serde(skip)]
    pub revision: Option<String>,
    #[serde(skip)]
    confirm: fn(&Values) -> Result<(), ParameterError>,
    /// See [`Registry::with_solver_versions`].
    #[serde(skip)]
    solver_version: fn(&Values) -> Option<String>,
}

fn as_called<S: Serializer>(
    parameters: &fn() -> Vec<Parameter>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    parameters().serialize(serializer)
}

impl AlgorithmInfo {
    pub fn parameters(&self) -> Vec<Parameter> {
        (self.parameters)()
    }

    /// Its defaults, overridden by `settings` as (name, text) pairs.
    pub fn values(&self, settings: &[(String, String)]) -> Result<Values, ParameterError> {
        let values = Values::resolve(&self.parameters(), settings)?;
        self.confirm(&values).map(|()| values)
    }

    /// Fails if it refuses these values. It also loads any solver that they choose.
    pub fn confirm(&self, values: &Values) -> Result<(), ParameterError> {
        (self.confirm)(values)
    }

    /// See [`Request::solver`].
    pub fn solver_version(&self, values: &Values) -> Option<String> {
        (self.solver_version)(values)
    }
}

/// Everything about a run but its instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub algorithm: String,
    /// Changes when the algorithm's own code does, so that its old runs are not reused.
    pub revision: Option<String>,
    pub parameters: Values,
    pub seed: u64,
    pub budget: Budget,
    pub threads: usize,
    /// Enforced by the runner, in units of 10⁶ bytes.
    pub memory_limit_mb: Option<u64>,
    /// The runner stops the run at a solution this good. The algorithm cannot see it.
    pub target: Option<f64>,
    /// The name and version of a solver that it uses, and that is no part of the build.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<String>,
}

impl Request {
    /// A run on one thread, with no target and no limit on memory.
    pub fn new(algorithm: &AlgorithmInfo, parameters: Values, seed: u64, budget: Budget) -> Self {
        let (name, revision) = (algorithm.name.to_owned(), algorithm.revision.clone());
        let solver = algorithm.solver_version(&parameters);
        Self { revision, solver, ..Self::named(name, parameters, seed, budget) }
    }

    /// The same for an algorithm that is not in the registry.
    pub fn named(algorithm: String, parameters: Values, seed: u64, budget: Budget) -> Self {
        let (revision, memory_limit_mb, target, solver) = (None, None, None, None);
        Self {
            algorithm,
            revision,
            parameters,
            seed,
            budget,
            threads: 1,
            memory_limit_mb,
            target,
            solver,
        }
    }
}

/// A problem with its algorithms.
pub trait Family: Any + Send + Sync {
    fn name(&self) -> &'static str;
    fn sense(&self) -> Sense;
    fn about(&self) -> About;
    fn sense_varies(&self) -> bool;
    fn tolerance(&self) -> f64;
    fn reveals(&self) -> Option<&'static str>;
    fn formats(&self) -> &'static [&'static str];
    fn companions(&self) -> &'static [&'static str];
    fn algorithms(&self) -> Vec<&AlgorithmInfo>;
    fn stand_in(&self, seed: u64) -> String;
    fn generate(&self, id: &str) -> Option<String>;
    fn is_implied(&self, text: &str, options: &ReadOptions) -> bool;
    #[doc(hidden)]
    fn algorithms_mut(&mut self) -> Vec<&mut AlgorithmInfo>;
    /// See [`Problem::read_with`].
    fn load_with(
        &self,
        text: &str,
        companions: &[(&str, &str)],
        options: &ReadOptions,
    ) -> Result<Box<dyn Loaded + '_>, ReadError>;

    fn load(&self, text: &str, options: &ReadOptions) -> Result<Box<dyn Loaded + '_>, ReadError> {
        self.load_with(text, &[], options)
    }

    fn algorithm(&self, name: &str) -> Result<&AlgorithmInfo, UnknownName> {
        let all = self.algorithms();
        let found = all.iter().copied().find(|it| it.name == name);
        found.ok_or_else(|| UnknownName::new("algorithm", name, all.iter().map(|it| it.name)))
    }
}

/// An instance in memory.
pub trait Loaded: Send + Sync {
    /// The problem's [`Problem::Instance`].
    fn data(&self) -> &dyn Any;
    fn sense(&self) -> Sense;
    /// See [`Problem::notes`].
    fn notes(&self) -> Vec<String>;
    /// Checks a solution given as JSON; fails when the JSON is not a solution's.
    fn verify(&self, solution: &Value) -> Result<Check, serde_json::Error>;
    /// See [`Problem::read_solution`].
    fn read_solution(&self, text: &str) -> Option<Result<Value, ReadError>>;
    /// See [`Problem::write`].
    fn write(&self) -> String;
    /// See [`Problem::export`].
    fn export(&self, format: ModelFormat) -> Option<String>;
    /// See [`Problem::import`].
    fn import(&self, text: &str) -> Option<Result<Imported<Value>, ReadError>>;
    /// See [`Problem::picture`].
    fn picture(&self, solution: &Value) -> Option<Picture>;
    /// See [`Problem::simulate`].
    fn simulate(&self, solution: &Value, samples: u64, seed: u64) -> Option<Risk>;
    /// Runs an algorithm in this process. Every incumbent passes the checker on its way to `report`.
    fn run(&self, request: &Request, report: &mut dyn FnMut(Event)) -> Outcome;
}

/// All the problems and algorithms that a program offers.
#[derive(Default)]
pub struct Registry {
    families: Vec<Box<dyn Family>>,
}

impl Registry {
    /// Registers problem `P`, whose solutions can then be verified.
    #[must_use]
    pub fn with_problem<P: Problem>(mut self) -> Self {
        if self.families().all(|it| it.name() != P::NAME) {
            self.families.push(Box::new(Typed::<P> { algorithms: Vec::new() }));
        }
        self
    }

    /// Registers algorithm `A`, and with it problem `P`.
    ///
    /// # Panics
    /// When `P` already has an algorithm of that name.
    #[must_use]
    pub fn with<P: Problem, A: Algorithm<P>>(self) -> Self {
        self.add::<P, A>(false)
    }

    /// Registers an algorithm of another problem, which `check` covers there. It gives way to one of
    /// `P`'s own with the same name.
    #[doc(hidden)]
    #[must_use]
    pub fn with_borrowed<P: Problem, A: Algorithm<P>>(self) -> Self {
        self.add::<P, A>(true)
    }

    fn add<P: Problem, A: Algorithm<P>>(mut self, is_borrowed: bool) -> Self {
        self = self.with_problem::<P>();
        let family = (self.families.iter_mut())
            .find_map(|family| (family.as_mut() as &mut dyn Any).downcast_mut::<Typed<P>>())
            .unwrap_or_else(|| panic!("two problems are named `{}`", P::NAME));
        family.algorithms.retain(|it| !it.0.is_borrowed || it.0.name != A::NAME);
        if family.algorithms.iter().any(|it| it.0.name == A::NAME) {
            assert!(is_borrowed, "two algorithms are named `{}`", A::NAME);
            return self;
        }
        let info = AlgorithmInfo {
            name: A::NAME,
            problem: P::NAME,
            summary: A::SUMMARY,
            work: A::WORK,
            exact: A::EXACT,
            finite: A::FINITE,
            threaded: A::THREADED,
            parameters: A::Parameters::declared,
            check_work: A::CHECK_WORK,
            is_borrowed,
            revision: None,
            confirm: |values| A::Parameters::from_values(values).map(drop),
            solver_version: |_| None,
        };
        family.algorithms.push((info, |instance, values, run| {
            let parameters =
                A::Parameters::from_values(values).map_err(|error| run.fail(error.to_string()))?;
            A::solve(instance, &parameters, run)
        }));
        self
    }

    /// Gives a revision to each algorithm that has none yet. `revision` is called only if there
    /// is such an algorithm.
    #[must_use]
    #[doc(hidden)]
    pub fn stamp(mut self, revision: impl FnOnce() -> String) -> Self {
        let revision = std::cell::LazyCell::new(revision);
        for info in self.families.iter_mut().flat_map(|it| it.algorithms_mut()) {
            info.revision.get_or_insert_with(|| revision.to_string());
        }
        self
    }

    /// Tells every algorithm how to fill in [`Request::solver`].
    #[must_use]
    #[doc(hidden)]
    pub fn with_solver_versions(mut self, version: fn(&Values) -> Option<String>) -> Self {
        let all = self.families.iter_mut().flat_map(|it| it.algorithms_mut());
        all.for_each(|info| info.solver_version = version);
        self
    }

    #[doc(hidden)]
    pub fn families(&self) -> impl Iterator<Item = &dyn Family> {
        self.families.iter().map(AsRef::as_ref)
    }

    #[doc(hidden)]
    pub fn family(&self, name: &str) -> Result<&dyn Family, UnknownName> {
        let found = self.families().find(|family| family.name() == name);
        found.ok_or_else(|| UnknownName::new("problem", name, self.families().map(|it| it.name())))
    }
}
