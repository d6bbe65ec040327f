//! The parameters under tuning. A method sees each as a key from 0 to 1.

use std::collections::BTreeMap;

use libm::{exp, log};
use matheur_core::{Domain, Parameter, UnknownName};
use matheur_lab::{LabError, setting};
use serde::Deserialize;
use serde_json::json;
use toml::Value;

/// A declared range that is wider than this is there to refuse nonsense, not to be searched.
const WIDEST: f64 = 10.0;
/// Such a parameter is tuned within this factor of its default.
const REACH: f64 = 10.0;

/// Each parameter's name and value, as `--set` would take them.
pub type Configuration = Vec<(String, String)>;
pub(crate) type Keys = Vec<f64>;

/// What a file says of a parameter.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Range {
    range: Option<[Value; 2]>,
    #[serde(default)]
    log: bool,
    choices: Option<Vec<Value>>,
    default: Option<Value>,
}

#[derive(Clone, Debug)]
pub(crate) enum Scale {
    Numbers { low: f64, high: f64, is_whole: bool, is_log: bool },
    Choices(Vec<String>),
}

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(crate) name: String,
    pub(crate) scale: Scale,
    pub(crate) default: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Space {
    pub(crate) axes: Vec<Axis>,
}

impl Space {
    /// The `given` ranges, or without any, the `declared` ones. Those are absent for an outside program.
    pub fn new(
        declared: Option<&[Parameter]>,
        given: &BTreeMap<String, Range>,
    ) -> Result<Self, LabError> {
        let of_given = |(name, range): (&String, &Range)| {
            let find = |all: &[Parameter]| {
                all.iter().find(|it| it.name == name).map(Axis::declared).ok_or_else(|| {
                    UnknownName::new("parameter", name, all.iter().map(|it| it.name))
                })
            };
            range
                .axis(name, declared.map(find).transpose()?)
                .map_err(|cause| LabError::Invalid(format!("parameter `{name}`: {cause}")))
        };
        match given.is_empty() {
            true => {
                let tunable =
                    declared.unwrap_or_default().iter().filter(|it| it.domain != Domain::Text);
                Ok(Self { axes: tunable.map(Axis::declared).collect() })
            }
            false => Ok(Self { axes: given.iter().map(of_given).collect::<Result<_, _>>()? }),
        }
    }

    /// Its axes as the `[parameters]` of a task.
    pub fn ranges(&self) -> serde_json::Value {
        let range = |Axis { name, scale, default }: &Axis| {
            let range = match *scale {
                Scale::Choices(ref choices) => json!({"choices": choices, "default": default}),
                Scale::Numbers { low, high, is_whole: true, is_log } => {
                    json!({"range": [low as i64, high as i64], "log": is_log, "default": default})
                }
                Scale::Numbers { low, high, is_log, .. } => {
                    json!({"range": [low, high], "log": is_log, "default": default})
                }
            };
            (name.clone(), range)
        };
        self.axes.iter().map(range).collect()
    }

    pub(crate) fn decode(&self, keys: &[f64]) -> Configuration {
        self.axes.iter().zip(keys).map(|(axis, &key)| (axis.name.clone(), axis.text(key))).collect()
    }

    /// Of the defaults, or of the nearest values in range.
    pub(crate) fn default_keys(&self) -> Keys {
        self.axes.iter().map(Axis::default_key).collect()
    }
}

impl Range {
    pub(crate) fn default(&self) -> Option<String> {
        self.default.as_ref().map(setting)
    }

    fn axis(&self, name: &str, declared: Option<Axis>) -> Result<Axis, &'static str> {
        let number = |value: &Value| {
            value
                .as_float()
                .or(value.as_integer().map(|it| it as f64))
                .filter(|it| it.abs() <= 1e15)
        };
        let scale = match (&self.range, &self.choices, declared.as_ref().map(|it| &it.scale)) {
            (None, Some(choices), _) if !choices.is_empty() => {
                Scale::Choices(choices.iter().map(setting).collect())
            }
            (None, None, Some(scale)) => scale.clone(),
            (Some(ends), None, scale) => {
                let is_whole = if let Some(Scale::Numbers { is_whole, .. }) = scale {
                    *is_whole
                } else {
                    // A default of 0.25, or of 1.0, shows that the parameter is real.
                    let is_whole = |value: &Value| {
                        value.is_integer()
                            || value.as_str().is_some_and(|text| text.parse::<i64>().is_ok())
                    };
                    ends.iter().chain(&self.default).all(is_whole)
                };
                match ends.each_ref().map(number) {
                    [Some(low), Some(high)]
                        if is_whole && low < high && low.ceil() >= high.floor() =>
                    {
                        return Err("it takes whole numbers, and this range has fewer than two");
                    }
                    [Some(low), Some(high)] if low < high && (low > 0.0 || !self.log) => {
                        Scale::Numbers { low, high, is_whole, is_log: self.log }
                    }
                    _ => return Err("a range is two rising numbers, which for `log` are above 0"),
                }
            }
            _ => return Err("give either `range` or `choices`"),
        };
        Ok(Axis {
            name: name.to_owned(),
            scale,
            default: self.default().or(declared.and_then(|it| it.default)),
        })
    }
}

impl Axis {
    fn declared(parameter: &Parameter) -> Self {
        let usual = parameter.default.as_f64().unwrap_or(0.0);
        let numbers =
            |low: f64, high: f64, is_whole: bool| match (high - low > WIDEST, usual / REACH) {
                (false, _) => Scale::Numbers { low, high, is_whole, is_log: false },
                (true, least) if least < 1.0 && low == 0.0 || usual <= 0.0 => Scale::Numbers {
                    low,
                    high: high.min((REACH * usual).max(low + WIDEST)),
                    is_whole,
                    is_log: false,
                },
                (true, least) => Scale::Numbers {
                    low: low.max(if is_whole { least.ceil() } else { least }),
                    high: high.min(REACH * usual),
                    is_whole,
                    is_log: true,
                },
            };
        let default =
            parameter.default.as_str().map_or_else(|| parameter.default.to_string(), str::to_owned);
        let scale = match parameter.domain {
            Domain::Real(low, high) => numbers(low, high, false),
            Domain::Integer(low, high) => numbers(low as f64, high as f64, true),
            Domain::Logarithmic(low, high) => {
                Scale::Numbers { low, high, is_whole: false, is_log: true }
            }
            Domain::Choice(names) => {
                Scale::Choices(names.iter().map(|&it| it.to_owned()).collect())
            }
            Domain::Switch => Scale::Choices(vec!["false".to_owned(), "true".to_owned()]),
            _ => Scale::Choices(vec![default.clone()]),
        };
        Self { name: parameter.name.to_owned(), scale, default: Some(default) }
    }

    /// Of the keys 0 and 1, and on the axis's scale. Each whole number gets an equal stretch.
    fn ends(&self) -> (f64, f64) {
        match self.scale {
            Scale::Choices(ref all) => (-0.5, all.len() as f64 - 0.5),
            Scale::Numbers { low, high, is_whole, is_log } => {
                let (low, high) =
                    if is_whole { (low.ceil() - 0.5, high.floor() + 0.5) } else { (low, high) };
                if is_log { (log(low), log(high)) } else { (low, high) }
            }
        }
    }

    /// A real number gets four digits, and more where its range is too narrow for them.
    pub(crate) fn text(&self, key: f64) -> String {
        let (start, end) = self.ends();
        let place = start + key.clamp(0.0, 1.0) * (end - start);
        match self.scale {
            Scale::Choices(ref all) => all[(place.round() as usize).min(all.len() - 1)].clone(),
            Scale::Numbers { low, high, is_whole, is_log } => {
                let value = if is_log { exp(place) } else { place };
                let rounded = if is_whole {
                    value.round().min(high.floor()).max(low.ceil())
                } else {
                    let narrowness = libm::log10(low.abs().max(high.abs()) / (high - low));
                    let decimals = (narrowness + 2.0).clamp(3.0, 16.0) as usize;
                    format!("{value:.decimals$e}").parse().unwrap_or(value)
                };
                (rounded.clamp(low, high) + 0.0).to_string()
            }
        }
    }

    fn default_key(&self) -> f64 {
        let place = self.default.as_ref().and_then(|default| match &self.scale {
            Scale::Choices(all) => all
                .iter()
                .position(|it| {
                    it == default || it.parse().is_ok_and(|it: f64| default.parse() == Ok(it))
                })
                .map(|it| it as f64),
            Scale::Numbers { is_log, .. } => {
                default.parse().ok().map(|it| if *is_log { log(it) } else { it })
            }
        });
        let (start, end) = self.ends();
        place
            .filter(|it| !it.is_nan())
            .map_or(0.5, |it| ((it - start) / (end - start)).clamp(0.0, 1.0))
    }

    /// How many choices it has, unless it is a number.
    pub(crate) fn choices(&self) -> Option<usize> {
        if let Scale::Choices(all) = &self.scale { Some(all.len()) } else { None }
    }

    pub(crate) fn describe(&self) -> String {
        match &self.scale {
            Scale::Choices(all) => all.join(", "),
            Scale::Numbers { low, high, is_log, .. } => {
                format!("{low} to {high}{}", if *is_log { ", log" } else { "" })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Parameters;

    use super::*;

    matheur_core::parameters! {
        #[allow(dead_code)]
        struct Sample {
            /// A share.
            share: f64 = 0.3, Ours, Real(0.0, 1.0);
            /// A count.
            count: usize = 200, Ours, Integer(1, 1_000_000);
            /// A small count.
            few: usize = 3, Ours, Integer(0, 10_000);
            /// A rate.
            rate: f64 = 0.01, Ours, Logarithmic(1e-4, 1.0);
        }
    }

    #[test]
    fn declared_ranges_lie_around_their_defaults() {
        let space = Space::new(Some(&Sample::declared()), &BTreeMap::new()).unwrap();
        let texts =
            |keys: &[f64]| Vec::from_iter(space.decode(keys).into_iter().map(|it| it.1)).join(" ");
        assert_eq!(
            [texts(&[0.0; 4]), texts(&space.default_keys()), texts(&[1.0; 4])],
            ["0 20 0 0.0001", "0.3 200 3 0.01", "1 2000 30 1"]
        );
    }

    #[test]
    fn a_range_is_whole_only_if_its_ends_and_its_default_are() {
        for (range, expected) in [
            ("range = [0, 1], default = 0.25", "0.3"),
            ("range = [0, 1], default = 1.0", "0.3"),
            ("range = [0, 1], default = '0.25'", "0.3"),
            ("range = [0, 1.0], default = 1", "0.3"),
            ("range = [0, 9], default = 1", "3"),
            ("range = [0.9999, 1], default = 1", "0.99993"),
        ] {
            let given = toml::from_str(&format!("rate = {{ {range} }}")).unwrap();
            assert_eq!(Space::new(None, &given).unwrap().decode(&[0.3])[0].1, expected, "{range}");
        }
        let shares = toml::from_str("few.range = [0.2, 0.8]").unwrap();
        let refusal = Space::new(Some(&Sample::declared()), &shares).unwrap_err();
        assert!(refusal.to_string().contains("takes whole numbers"), "{refusal}");
    }

    #[test]
    fn the_surveys_chromosome_decodes_as_it_says() {
        let given = "a.choices = [0, 0.05, 0.1, 0.15]\nb.choices = [10, 50, 100, 200]\nc.choices = [0.1, 0.2, 0.5, 0.9]\nd.choices = [0, 1]";
        let decoded = Space::new(None, &toml::from_str(given).unwrap())
            .unwrap()
            .decode(&[0.37, 0.54, 0.28, 0.61]);
        assert!(decoded.iter().map(|it| &it.1).eq(["0.05", "100", "0.2", "1"]));
    }
}
