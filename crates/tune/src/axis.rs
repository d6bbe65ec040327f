//! One parameter under tuning. A method sees it as a key from 0 to 1.

use libm::{exp, log};
use matheur_core::{Domain, Parameter};
use matheur_lab::setting;
use serde::Deserialize;
use toml::Value;

/// A declared range that is wider than this is there to refuse nonsense, not to be searched.
const WIDEST: f64 = 10.0;
/// Such a parameter is tuned within this factor of its default.
const REACH: f64 = 10.0;

/// What a file says of a parameter.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Range {
    pub(crate) range: Option<[Value; 2]>,
    #[serde(default)]
    pub(crate) log: bool,
    pub(crate) choices: Option<Vec<Value>>,
    pub(crate) default: Option<Value>,
    /// The condition under which it is active.
    pub(crate) when: Option<String>,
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

impl Range {
    pub(crate) fn default_text(&self) -> Option<String> {
        self.default.as_ref().map(setting)
    }

    pub(crate) fn axis(&self, name: &str, declared: Option<Axis>) -> Result<Axis, &'static str> {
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
            default: self.default_text().or(declared.and_then(|it| it.default)),
        })
    }
}

impl Axis {
    pub(crate) fn declared(parameter: &Parameter) -> Self {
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

    pub(crate) fn default_key(&self) -> f64 {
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
