//! One problem behind [`Family`] and [`Loaded`]. Here its solutions meet the checker.

use serde::de::{DeserializeOwned, Error};
use serde_json::Value;
use serde_json::value::to_raw_value;

use super::{AlgorithmInfo, Family, Loaded, Request};
use crate::run::Referee;
use crate::{
    About, Check, Conclusion, Event, Imported, ModelFormat, Outcome, Picture, Problem, ReadOptions,
    Risk, Run, Sense, Stop, Values,
};
use matheur_text::ReadError;

pub(super) type Solve<P> = fn(
    &<P as Problem>::Instance,
    &Values,
    &mut Run<<P as Problem>::Solution>,
) -> Result<Conclusion, Stop>;

pub(super) struct Typed<P: Problem> {
    pub(super) algorithms: Vec<(AlgorithmInfo, Solve<P>)>,
}

impl<P: Problem> Family for Typed<P> {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn sense(&self) -> Sense {
        P::SENSE
    }

    fn about(&self) -> About {
        P::ABOUT
    }

    fn sense_varies(&self) -> bool {
        P::SENSE_VARIES
    }

    fn tolerance(&self) -> f64 {
        P::TOLERANCE
    }

    fn reveals(&self) -> Option<&'static str> {
        P::REVEALS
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

    fn algorithms_mut(&mut self) -> Vec<&mut AlgorithmInfo> {
        self.algorithms.iter_mut().map(|(info, _)| info).collect()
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
    fn data(&self) -> &dyn std::any::Any {
        &self.instance
    }

    fn sense(&self) -> Sense {
        P::sense(&self.instance)
    }

    fn notes(&self) -> Vec<String> {
        P::notes(&self.instance)
    }

    fn verify(&self, solution: &Value) -> Result<Check, serde_json::Error> {
        let usual = P::usual_form(&self.instance, solution).transpose().map_err(Error::custom)?;
        let solution = read_solution(usual.as_ref().unwrap_or(solution)).map_err(|error| {
            let About { example, meaning, .. } = P::ABOUT;
            let cause = String::from_iter(error.to_string().chars().take(200));
            Error::custom(format!(
                "{cause}. A solution of {} looks like {example}, {meaning}",
                P::NAME
            ))
        })?;
        Ok(P::check(&self.instance, &solution))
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

    fn import(&self, text: &str) -> Option<Result<Imported<Value>, ReadError>> {
        Some(P::import(&self.instance, text)?.map(|Imported { solution, claim }| Imported {
            solution: solution.map(|it| serde_json::json!(it)),
            claim,
        }))
    }

    fn picture(&self, solution: &Value) -> Option<Picture> {
        P::picture(&self.instance, &read_solution(solution).ok()?)
    }

    fn simulate(&self, solution: &Value, samples: u64, seed: u64) -> Option<Risk> {
        P::simulate(&self.instance, &read_solution(solution).ok()?, samples, seed)
    }

    fn run(&self, request: &Request, report: &mut dyn FnMut(Event)) -> Outcome {
        let mut referee = Checker::<P> { instance: &self.instance, report, last: String::new() };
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
        P::check(self.instance, solution).confirm(Some(claimed))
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
