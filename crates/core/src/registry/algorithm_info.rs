//! One algorithm, with its types erased.

use std::any::Any;

use serde::{Serialize, Serializer};

use crate::{
    Algorithm, Conclusion, Parameter, ParameterError, Parameters, Problem, Run, Stop, Values,
};

pub(super) type Solve<P> = fn(
    &<P as Problem>::Instance,
    &Values,
    &mut Run<<P as Problem>::Solution>,
) -> Result<Conclusion, Stop>;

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
    /// See [`Algorithm::IS_ADAPTER`].
    #[serde(skip)]
    pub is_adapter: bool,
    /// Changes when its code does.
    #[serde(skip)]
    pub revision: Option<String>,
    #[serde(skip)]
    validate: fn(&Values) -> Result<(), ParameterError>,
    #[serde(skip)]
    pub(super) solver_version: fn(&Values) -> Option<String>,
    /// A [`Solve`] of its problem.
    #[serde(skip)]
    pub(super) solve: &'static (dyn Any + Send + Sync),
}

fn as_called<S: Serializer>(
    parameters: &fn() -> Vec<Parameter>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    parameters().serialize(serializer)
}

impl AlgorithmInfo {
    pub(super) fn of<P: Problem, A: Algorithm<P>>() -> Self {
        Self {
            name: A::NAME,
            problem: P::NAME,
            summary: A::SUMMARY,
            work: A::WORK,
            exact: A::EXACT,
            finite: A::FINITE,
            threaded: A::THREADED,
            parameters: A::Parameters::declared,
            check_work: A::CHECK_WORK,
            is_adapter: A::IS_ADAPTER,
            revision: None,
            validate: |values| A::Parameters::from_values(values).map(drop),
            solver_version: |_| None,
            solve: const { &(solve::<P, A> as Solve<P>) },
        }
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        (self.parameters)()
    }

    /// Its defaults, overridden by `settings` as (name, text) pairs.
    pub fn values(&self, settings: &[(String, String)]) -> Result<Values, ParameterError> {
        let values = Values::resolve(&self.parameters(), settings)?;
        self.validate(&values).map(|()| values)
    }

    /// Fails if it refuses these values. It also loads any solver that they choose.
    pub fn validate(&self, values: &Values) -> Result<(), ParameterError> {
        (self.validate)(values)
    }

    /// The name and version of a solver that these values choose, if that is no part of the build.
    pub fn solver_version(&self, values: &Values) -> Option<String> {
        (self.solver_version)(values)
    }
}

fn solve<P: Problem, A: Algorithm<P>>(
    instance: &P::Instance,
    values: &Values,
    run: &mut Run<P::Solution>,
) -> Result<Conclusion, Stop> {
    let parameters =
        A::Parameters::from_values(values).map_err(|error| run.fail(error.to_string()))?;
    A::solve(instance, &parameters, run)
}
