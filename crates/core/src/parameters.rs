//! Typed parameters, declared once for `--set`, studies and `list`.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::UnknownName;

/// Who chose a default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    Paper,
    Ours,
}

/// The values that a parameter may take. Ranges include both ends.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Domain {
    Real(f64, f64),
    Integer(i64, i64),
    Choice(&'static [&'static str]),
    Switch,
    /// A real number above 0, which a tuner draws on a logarithmic scale.
    Logarithmic(f64, f64),
    /// Any text. Its default is `()`, for none, and a tuner leaves it alone.
    Text,
}

impl Domain {
    fn parse(&self, text: &str) -> Option<Value> {
        match self {
            Self::Real(low, high) | Self::Logarithmic(low, high) => {
                text.parse().ok().filter(|it| (low..=high).contains(&it)).map(Value::from)
            }
            Self::Integer(low, high) => {
                text.parse().ok().filter(|it| (low..=high).contains(&it)).map(Value::from)
            }
            Self::Choice(names) => {
                names.iter().find(|name| name.eq_ignore_ascii_case(text)).map(|&name| name.into())
            }
            Self::Text => Some(text.into()),
            Self::Switch => text.to_lowercase().parse::<bool>().ok().map(Value::from),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Real(low, high) | Self::Logarithmic(low, high) => {
                write!(formatter, "a number from {low} to {high}")
            }
            Self::Integer(low, high) => write!(formatter, "a whole number from {low} to {high}"),
            Self::Choice(names) => write!(formatter, "{}", names.join(" or ")),
            Self::Text => write!(formatter, "a text"),
            Self::Switch => write!(formatter, "true or false"),
        }
    }
}

/// One declared parameter.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Parameter {
    pub name: &'static str,
    pub about: &'static str,
    pub default: Value,
    pub origin: Origin,
    pub domain: Domain,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error("parameter `{name}` must be {domain}, not `{text}`")]
    Outside { name: &'static str, domain: Domain, text: String },
    #[error("parameter `{0}` is missing")]
    Missing(&'static str),
    #[error("parameter `{name}`: {cause}")]
    Refused { name: &'static str, cause: String },
}

/// Whether `key` sets the parameter. `solver` also stands for `subsolver`, so that one setting serves all algorithms.
pub fn is_name_of(key: &str, parameter: &str) -> bool {
    key == parameter || (key, parameter) == ("solver", "subsolver")
}

/// A value for every parameter of an algorithm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, serde::Deserialize)]
#[serde(transparent)]
pub struct Values(BTreeMap<String, Value>);

impl Values {
    /// The defaults, overridden by `settings` as (name, text) pairs.
    pub fn resolve(
        declared: &[Parameter],
        settings: &[(String, String)],
    ) -> Result<Self, ParameterError> {
        let mut values: BTreeMap<String, Value> =
            declared.iter().map(|it| (it.name.to_owned(), it.default.clone())).collect();
        for (name, text) in settings {
            let parameter = declared.iter().find(|it| it.name == name);
            let parameter = parameter
                .or_else(|| declared.iter().find(|it| is_name_of(name, it.name)))
                .ok_or_else(|| {
                    UnknownName::new("parameter", name, declared.iter().map(|it| it.name))
                })?;
            let value = parameter.domain.parse(text).ok_or_else(|| ParameterError::Outside {
                name: parameter.name,
                domain: parameter.domain.clone(),
                text: text.clone(),
            })?;
            values.insert(parameter.name.to_owned(), value);
        }
        values.retain(|_, value| !value.is_null());
        Ok(Self(values))
    }

    /// Values that nothing declares, for an outside program.
    pub fn undeclared(settings: &[(String, String)]) -> Self {
        Self(settings.iter().map(|(name, text)| (name.clone(), text.as_str().into())).collect())
    }

    pub fn get<T: DeserializeOwned>(&self, name: &'static str) -> Result<T, ParameterError> {
        let Some(value) = self.0.get(name) else {
            return T::deserialize(&Value::Null).map_err(|_| ParameterError::Missing(name));
        };
        T::deserialize(value).map_err(|it| ParameterError::Refused { name, cause: it.to_string() })
    }

    /// Each name with its value as `--set` would take it.
    pub fn texts(&self) -> impl Iterator<Item = (&str, String)> {
        self.0.iter().map(|(name, value)| {
            (name.as_str(), value.as_str().map_or_else(|| value.to_string(), str::to_owned))
        })
    }
}

/// An algorithm's parameters. Write them with [`parameters!`](crate::parameters); `()` has none,
/// and a pair joins two groups.
pub trait Parameters: Sized {
    fn declared() -> Vec<Parameter>;
    fn from_values(values: &Values) -> Result<Self, ParameterError>;
}

impl Parameters for () {
    fn declared() -> Vec<Parameter> {
        Vec::new()
    }

    fn from_values(_: &Values) -> Result<Self, ParameterError> {
        Ok(())
    }
}

impl<A: Parameters, B: Parameters> Parameters for (A, B) {
    fn declared() -> Vec<Parameter> {
        [A::declared(), B::declared()].concat()
    }

    fn from_values(values: &Values) -> Result<Self, ParameterError> {
        Ok((A::from_values(values)?, B::from_values(values)?))
    }
}

/// Declares a parameter struct: each field has a doc comment, a type, a default, the default's
/// [`Origin`] and a [`Domain`].
///
/// ```
/// matheur_core::parameters! {
///     pub struct Cooling {
///         /// Factor on the temperature after each sweep.
///         rate: f64 = 0.95, Ours, Real(0.5, 1.0);
///     }
/// }
/// # use matheur_core::Parameters;
/// assert_eq!(Cooling::declared()[0].about, "Factor on the temperature after each sweep.");
/// ```
#[macro_export]
macro_rules! parameters {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident {
        $($(#[doc = $about:literal])+
        $field:ident: $type:ty = $default:expr, $origin:ident, $domain:ident $(($($range:expr),+))?;)+
    }) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[doc = $about])+ pub(crate) $field: $type,)+
        }

        impl $crate::Parameters for $name {
            fn declared() -> Vec<$crate::Parameter> {
                vec![$($crate::Parameter {
                    name: stringify!($field),
                    about: concat!($($about),+).trim(),
                    default: $default.into(),
                    origin: $crate::Origin::$origin,
                    domain: $crate::Domain::$domain $(($($range),+))?,
                }),+]
            }

            fn from_values(values: &$crate::Values) -> Result<Self, $crate::ParameterError> {
                Ok(Self { $($field: values.get(stringify!($field))?,)+ })
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    parameters! {
        struct Sample {
            /// A share.
            share: f64 = 0.3, Paper, Real(0.0, 1.0);
            /// A count.
            count: usize = 10, Ours, Integer(1, 99);
        }
    }

    fn resolve(name: &str, text: &str) -> Result<Sample, ParameterError> {
        Sample::from_values(&Values::resolve(&Sample::declared(), &[(name.into(), text.into())])?)
    }

    #[test]
    fn a_setting_overrides_one_default() {
        let sample = resolve("share", "1").unwrap();
        assert_eq!((sample.share, sample.count), (1.0, 10));
    }

    #[test]
    fn bad_settings_say_what_is_allowed() {
        let message = |name, text| resolve(name, text).err().unwrap().to_string();
        assert!(message("share", "NaN").contains("a number from 0 to 1"));
        assert!(message("count", "2.5").contains("a whole number from 1 to 99"));
        assert!(message("shares", "1").contains("did you mean `share`?"));
    }
}
