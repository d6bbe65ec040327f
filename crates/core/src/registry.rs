//! Problems and algorithms by name, with their types erased, so that the lab knows none of them.

use std::any::Any;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::to_raw_value;

use crate::run::Referee;
use crate::text::ReadError;
use crate::{
    Algorithm, Budget, Check, Conclusion, Event, ModelFormat, Outcome, Parameter, ParameterError,
    Parameters, Picture, Problem, ReadOptions, Risk, Run, Sense, Stop, UnknownName, Values,
};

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
    pub parameters: Vec<Parameter>,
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
}

impl AlgorithmInfo {
    /// Its defaults, overridden by `settings` as (name, text) pairs.
    pub fn values(&self, settings: &[(String, String)]) -> Result<Values, ParameterError> {
        let values = Values::resolve(&self.parameters, settings)?;
        (self.confirm)(&values).map(|()| values)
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
}

impl Request {
    /// A run on one thread, with no target and no limit on memory.
    pub fn new(algorithm: &AlgorithmInfo, parameters: Values, seed: u64, budget: Budget) -> Self {
        let (name, revision) = (algorithm.name.to_owned(), algorithm.revision.clone());
        Self { revision, ..Self::named(name, parameters, seed, budget) }
    }

    /// The same for an algorithm that is not in the registry.
    pub fn named(algorithm: String, parameters: Values, seed: u64, budget: Budget) -> Self {
        let (revision, memory_limit_mb, target) = (None, None, None);
        Self { algorithm, revision, parameters, seed, budget, threads: 1, memory_limit_mb, target }
    }
}

/// A problem with its algorithms.
pub trait Family: Any + Send + Sync {
    fn name(&self) -> &'static str;
    fn sense(&self) -> Sense;
    fn sense_varies(&self) -> bool;
    fn formats(&self) -> &'static [&'static str];
    fn companions(&self) -> &'static [&'static str];
    fn algorithms(&self) -> Vec<&AlgorithmInfo>;
    fn stand_in(&self, seed: u64) -> String;
    fn generate(&self, id: &str) -> Option<String>;
    fn is_implied(&self, text: &str, options: &ReadOptions) -> bool;
    #[doc(hidden)]
    fn stamp(&mut self, revision: &mut dyn FnMut() -> String);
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
pub trait Loaded {
    fn sense(&self) -> Sense;
    /// Checks a solution given as JSON; fails when the JSON is not a solution's.
    fn verify(&self, solution: &Value) -> Result<Check, serde_json::Error>;
    /// See [`Problem::read_solution`].
    fn read_solution(&self, text: &str) -> Option<Result<Value, ReadError>>;
    /// See [`Problem::write`].
    fn write(&self) -> String;
    /// See [`Problem::export`].
    fn export(&self, format: ModelFormat) -> Option<String>;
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
            parameters: A::Parameters::declared(),
            check_work: A::CHECK_WORK,
            is_borrowed,
            revision: None,
            confirm: |values| A::Parameters::from_values(values).map(drop),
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
    pub fn stamp(mut self, revision: impl FnOnce() -> String) -> Self {
        let revision = std::cell::LazyCell::new(revision);
        self.families.iter_mut().for_each(|family| family.stamp(&mut || revision.to_string()));
        self
    }

    pub fn families(&self) -> impl Iterator<Item = &dyn Family> {
        self.families.iter().map(AsRef::as_ref)
    }

    pub fn family(&self, name: &str) -> Result<&dyn Family, UnknownName> {
        let found = self.families().find(|family| family.name() == name);
        found.ok_or_else(|| UnknownName::new("problem", name, self.families().map(|it| it.name())))
    }
}

type Solve<P> = fn(
    &<P as Problem>::Instance,
    &Values,
    &mut Run<<P as Problem>::Solution>,
) -> Result<Conclusion, Stop>;

struct Typed<P: Problem> {
    algorithms: Vec<(AlgorithmInfo, Solve<P>)>,
}

impl<P: Problem> Family for Typed<P> {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn sense(&self) -> Sense {
        P::SENSE
    }

    fn sense_varies(&self) -> bool {
        P::SENSE_VARIES
    }

    fn formats(&self) -> &'static [&'static str] {
        P::FORMATS
    }

    fn companions(&self) -> &'static [&'static str] {
        P::COMPANIONS
    }

    fn algorithms(&self) -> Vec<&AlgorithmInfo> {
        self.algorithms.iter().map(|(info, _)| info).collect()
    }

    fn stand_in(&self, seed: u64) -> String {
        P::stand_in(seed)
    }

    fn generate(&self, id: &str) -> Option<String> {
        P::generate(id)
    }

    fn is_implied(&self, text: &str, options: &ReadOptions) -> bool {
        P::is_implied(text, options)
    }

    fn stamp(&mut self, revision: &mut dyn FnMut() -> String) {
        for (info, _) in &mut self.algorithms {
            info.revision.get_or_insert_with(&mut *revision);
        }
    }

    fn load_with(
        &self,
        text: &str,
        companions: &[(&str, &str)],
        options: &ReadOptions,
    ) -> Result<Box<dyn Loaded + '_>, ReadError> {
        let instance = P::read_with(text, companions, options)?;
        Ok(Box::new(TypedInstance { family: self, instance }))
    }
}

struct TypedInstance<'a, P: Problem> {
    family: &'a Typed<P>,
    instance: P::Instance,
}

impl<P: Problem> Loaded for TypedInstance<'_, P> {
    fn sense(&self) -> Sense {
        P::sense(&self.instance)
    }

    fn verify(&self, solution: &Value) -> Result<Check, serde_json::Error> {
        Ok(P::check(&self.instance, &read_solution(solution)?))
    }

    fn read_solution(&self, text: &str) -> Option<Result<Value, ReadError>> {
        let solution = P::read_solution(&self.instance, text)?;
        Some(solution.map(|it| serde_json::json!(it)))
    }

    fn write(&self) -> String {
        P::write(&self.instance)
    }

    fn export(&self, format: ModelFormat) -> Option<String> {
        P::export(&self.instance, format)
    }

    fn picture(&self, solution: &Value) -> Option<Picture> {
        P::picture(&self.instance, &read_solution(solution).ok()?)
    }

    fn simulate(&self, solution: &Value, samples: u64, seed: u64) -> Option<Risk> {
        P::simulate(&self.instance, &read_solution(solution).ok()?, samples, seed)
    }

    fn run(&self, request: &Request, report: &mut dyn FnMut(Event)) -> Outcome {
        let mut referee = Checker::<P> { instance: &self.instance, report };
        let mut run = Run::new(self.sense(), request.budget, request.seed).refereed(
            &mut referee,
            request.threads,
            request.target,
        );
        let entry = self.family.algorithms.iter().find(|(info, _)| info.name == request.algorithm);
        let result = match entry {
            Some((_, solve)) => solve(&self.instance, &request.parameters, &mut run),
            None => Err(run.fail(format!("unknown algorithm `{}`", request.algorithm))),
        };
        run.finish(result, |solution| P::facts(&self.instance, solution))
    }
}

/// Many languages write the index 3 as `3.0`.
fn read_solution<S: DeserializeOwned>(solution: &Value) -> Result<S, serde_json::Error> {
    fn with_integers(value: &Value) -> Value {
        match (value, value.as_f64()) {
            (Value::Array(items), _) => items.iter().map(with_integers).collect(),
            (Value::Object(fields), _) => {
                fields.iter().map(|(key, it)| (key.clone(), with_integers(it))).collect()
            }
            (_, Some(number)) if number.fract() == 0.0 && number.abs() < 1e15 => {
                (number as i64).into()
            }
            _ => value.clone(),
        }
    }
    S::deserialize(solution).or_else(|_| S::deserialize(with_integers(solution)))
}

struct Checker<'a, P: Problem> {
    instance: &'a P::Instance,
    report: &'a mut dyn FnMut(Event),
}

impl<P: Problem> Referee<P::Solution> for Checker<'_, P> {
    fn check(&self, solution: &P::Solution, claimed: f64) -> Result<f64, String> {
        P::check(self.instance, solution).confirm(Some(claimed))
    }

    fn incumbent(&mut self, seconds: f64, work: u64, objective: f64, solution: &P::Solution) {
        let solution = to_raw_value(solution).expect("a solution must serialise to JSON");
        (self.report)(Event::Incumbent { seconds, work, objective, solution });
    }

    fn bound(&mut self, seconds: f64, work: u64, bound: f64) {
        (self.report)(Event::Bound { seconds, work, bound });
    }
}
