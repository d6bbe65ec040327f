//! The parameter `start`, which gives a run its first incumbent before its algorithm begins.

use serde_json::Value;

use super::AlgorithmInfo;
use crate::{Domain, Origin, Parameter, ParameterError, Parameters, UnknownName, Values};

const NAME: &str = "start";

/// Among an algorithm's parameters, it says that the algorithm goes on from [`Run::incumbent`](crate::Run::incumbent).
pub struct Start;

impl Parameters for Start {
    fn declared() -> Vec<Parameter> {
        let about = "A solution in JSON, or an algorithm that finds one, as in `NAME` or `NAME:key=value;key=value`.";
        let (default, origin, domain) = (Value::Null, Origin::Ours, Domain::Text);
        vec![Parameter { name: NAME, about, default, origin, domain }]
    }

    fn from_values(_: &Values) -> Result<Self, ParameterError> {
        Ok(Self)
    }
}

pub(super) enum Source<'a> {
    Solution(Value),
    Algorithm(&'a AlgorithmInfo, Values),
}

impl<'a> Source<'a> {
    /// What the `values` of `algorithm` name among the `algorithms` of its problem.
    pub(super) fn of(
        algorithm: &AlgorithmInfo,
        values: &Values,
        algorithms: &'a [AlgorithmInfo],
    ) -> Result<Option<Self>, ParameterError> {
        // An algorithm may have a parameter of its own by that name.
        let is_ours = || algorithm.parameters().contains(&Start::declared()[0]);
        let text = values.get::<String>(NAME).ok().filter(|_| is_ours());
        let source = text.map(|text| Self::parse(text.trim(), algorithms));
        source.transpose().map_err(|cause| ParameterError::Refused { name: NAME, cause })
    }

    fn parse(text: &str, algorithms: &'a [AlgorithmInfo]) -> Result<Self, String> {
        if text.starts_with(['{', '[']) {
            return text
                .parse()
                .map(Self::Solution)
                .map_err(|error| format!("it is not JSON: {error}"));
        }
        let (name, settings) = text.split_once(':').unwrap_or((text, ""));
        let names = algorithms.iter().map(|algorithm| algorithm.name);
        let algorithm = algorithms.iter().find(|algorithm| algorithm.name == name);
        let algorithm =
            algorithm.ok_or_else(|| UnknownName::new("algorithm", name, names).to_string())?;
        let mut pairs = Vec::new();
        for setting in settings.split(';').filter(|setting| !setting.is_empty()) {
            let (key, value) =
                setting.split_once('=').ok_or(format!("write `{setting}` as KEY=VALUE"))?;
            pairs.push((key.trim().to_owned(), value.trim().to_owned()));
        }
        let values = algorithm.values(&pairs).map_err(|error| error.to_string())?;
        Self::of(algorithm, &values, algorithms).map_err(|error| error.to_string())?;
        Ok(Self::Algorithm(algorithm, values))
    }
}
