//! An instance in memory, with its types erased. Here its solutions meet the checker.

use std::any::Any;

use matheur_text::ReadError;
use serde::de::{DeserializeOwned, Error};
use serde_json::Value;
use serde_json::value::to_raw_value;

use super::algorithm_info::{AlgorithmInfo, Solve};
use super::request::Request;
use super::start::Source;
use crate::abilities::{Abilities, Imported, ModelFormat, Sizes};
use crate::run::Referee;
use crate::{
    About, Arrays, Check, Conclusion, Event, Outcome, Picture, Problem, ReadOptions, Rng, Run,
    Sense, Stop, Values,
};

/// An instance in memory.
pub trait Loaded: Send + Sync {
    /// The problem's [`Problem::Instance`].
    fn data(&self) -> &dyn Any;
    fn sense(&self) -> Sense;
    fn notes(&self) -> Vec<String>;
    /// Checks a solution given as JSON; fails when the JSON is not a solution's.
    fn verify(&self, solution: &Value) -> Result<Check, serde_json::Error>;
    fn read_solution(&self, text: &str) -> Option<Result<Value, ReadError>>;
    fn write(&self) -> String;
    fn export(&self, format: ModelFormat) -> Option<String>;
    fn import(&self, text: &str) -> Option<Result<Imported<Value>, ReadError>>;
    fn picture(&self, solution: &Value) -> Option<Picture>;
    fn arrays(&self) -> Arrays;
    fn sizes(&self) -> Sizes;
    /// Runs an algorithm in this process. Every incumbent passes the checker on its way to `report`.
    fn run(&self, request: &Request, report: &mut dyn FnMut(Event)) -> Outcome {
        self.run_until(request, || false, report)
    }

    /// The same where no runner can kill it.
    fn run_until(
        &self,
        request: &Request,
        is_interrupted: fn() -> bool,
        report: &mut dyn FnMut(Event),
    ) -> Outcome;
}

struct TypedInstance<'a, P: Problem> {
    algorithms: &'a [AlgorithmInfo],
    abilities: Abilities<P>,
    instance: P::Instance,
}

pub(super) fn load<'a, P: Problem>(
    algorithms: &'a [AlgorithmInfo],
    text: &str,
    companions: &[(&str, &str)],
    options: &ReadOptions,
) -> Result<Box<dyn Loaded + 'a>, ReadError> {
    Ok(hold::<P>(algorithms, (P::abilities().read)(text, companions, options)?))
}

pub(super) fn hold<P: Problem>(
    algorithms: &[AlgorithmInfo],
    instance: P::Instance,
) -> Box<dyn Loaded + '_> {
    Box::new(TypedInstance { algorithms, abilities: P::abilities(), instance })
}

impl<P: Problem> TypedInstance<'_, P> {
    fn typed(&self, solution: &Value) -> Result<P::Solution, serde_json::Error> {
        let usual = (self.abilities.usual_form)(&self.instance, solution)
            .transpose()
            .map_err(Error::custom)?;
        read_solution(usual.as_ref().unwrap_or(solution)).map_err(|error| {
            let About { example, meaning, .. } = P::ABOUT;
            let cause = String::from_iter(error.to_string().chars().take(200));
            Error::custom(format!(
                "{cause}. A solution of {} looks like {example}, {meaning}",
                P::NAME
            ))
        })
    }

    fn solve(
        &self,
        algorithm: &AlgorithmInfo,
        values: &Values,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        match Source::of(algorithm, values, self.algorithms)
            .map_err(|error| run.fail(error.to_string()))?
        {
            Some(Source::Solution(solution)) => self.start_at(&solution, run)?,
            Some(Source::Algorithm(first, values)) => {
                self.start_by(first, &values, first.work == algorithm.work, run)?
            }
            None => {}
        }
        let solve = algorithm.solve.downcast_ref::<Solve<P>>().expect("it is of this problem");
        solve(&self.instance, values, run)
    }

    fn start_at(&self, solution: &Value, run: &mut Run<P::Solution>) -> Result<(), Stop> {
        let solution = self
            .typed(solution)
            .map_err(|error| run.fail(format!("the start is no solution: {error}")))?;
        let objective = P::check(&self.instance, &solution).validate(None);
        let objective = objective.map_err(|cause| run.fail(format!("the start is an {cause}")))?;
        run.offer(objective, solution)
    }

    /// A heuristic that ends by itself runs to its end, and any other algorithm to its first solution.
    fn start_by(
        &self,
        first: &AlgorithmInfo,
        values: &Values,
        shares_unit: bool,
        run: &mut Run<P::Solution>,
    ) -> Result<(), Stop> {
        let mut inner = run.inner(run.work_left());
        *inner.rng() = Rng::new(run.rng().below(usize::MAX) as u64);
        if !first.finite || first.exact {
            inner = inner.until(run.sense().worsen(0.0, f64::INFINITY));
        }
        let (result, mut inner) = run.watch(inner, |inner| self.solve(first, values, inner));
        if shares_unit {
            run.count_work(inner.work());
        }
        if let Some((objective, solution)) = inner.take_incumbent() {
            run.offer(objective, solution)?;
        }
        match result {
            Ok(_) | Err(Stop::Target | Stop::WorkLimit) => Ok(()),
            Err(stop) => Err(run.adopt(stop, &inner)),
        }
    }
}

impl<P: Problem> Loaded for TypedInstance<'_, P> {
    fn data(&self) -> &dyn Any {
        &self.instance
    }

    fn sense(&self) -> Sense {
        self.abilities.sense(&self.instance)
    }

    fn notes(&self) -> Vec<String> {
        (self.abilities.notes)(&self.instance)
    }

    fn verify(&self, solution: &Value) -> Result<Check, serde_json::Error> {
        Ok(P::check(&self.instance, &self.typed(solution)?))
    }

    fn read_solution(&self, text: &str) -> Option<Result<Value, ReadError>> {
        let solution = (self.abilities.read_solution)(&self.instance, text)?;
        Some(solution.map(|it| serde_json::json!(it)))
    }

    fn write(&self) -> String {
        P::write(&self.instance)
    }

    fn export(&self, format: ModelFormat) -> Option<String> {
        (self.abilities.export)(&self.instance, format)
    }

    fn import(&self, text: &str) -> Option<Result<Imported<Value>, ReadError>> {
        Some((self.abilities.import)(&self.instance, text)?.map(|Imported { solution, claim }| {
            Imported { solution: solution.map(|it| serde_json::json!(it)), claim }
        }))
    }

    fn picture(&self, solution: &Value) -> Option<Picture> {
        (self.abilities.picture)(&self.instance, &read_solution(solution).ok()?)
    }

    fn arrays(&self) -> Arrays {
        (self.abilities.arrays)(&self.instance)
    }

    fn sizes(&self) -> Sizes {
        (self.abilities.sizes)(&self.instance)
    }

    fn run_until(
        &self,
        request: &Request,
        is_interrupted: fn() -> bool,
        report: &mut dyn FnMut(Event),
    ) -> Outcome {
        let mut referee = Checker::<P> { instance: &self.instance, report, last: String::new() };
        let run = Run::new(self.sense(), request.budget, request.seed).on_threads(request.threads);
        let mut run = run.interruptible(is_interrupted).refereed(&mut referee, request.target);
        let result = match self.algorithms.iter().find(|info| info.name == request.algorithm) {
            Some(algorithm) => self.solve(algorithm, &request.parameters, &mut run),
            None => Err(run.fail(format!("unknown algorithm `{}`", request.algorithm))),
        };
        run.finish(result, |solution| (self.abilities.facts)(&self.instance, solution))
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
    S::deserialize(solution).or_else(|_| {
        serde_path_to_error::deserialize(with_integers(solution)).map_err(Error::custom)
    })
}

struct Checker<'a, P: Problem> {
    instance: &'a P::Instance,
    report: &'a mut dyn FnMut(Event),
    /// The last solution, which comes again if a subproblem passed it on.
    last: String,
}

impl<P: Problem> Referee<P::Solution> for Checker<'_, P> {
    fn check(&self, solution: &P::Solution, claimed: f64) -> Result<f64, String> {
        P::check(self.instance, solution).validate(Some(claimed))
    }

    fn incumbent(&mut self, seconds: f64, work: u64, objective: f64, solution: &P::Solution) {
        let solution = to_raw_value(solution).expect("a solution must serialise to JSON");
        if solution.get() != self.last {
            solution.get().clone_into(&mut self.last);
            (self.report)(Event::Incumbent { seconds, work, objective, solution });
        }
    }

    fn bound(&mut self, seconds: f64, work: u64, bound: f64) {
        (self.report)(Event::Bound { seconds, work, bound });
    }
}
