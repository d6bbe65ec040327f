//! The parameters under tuning, from which a list of keys picks a configuration.

use std::collections::BTreeMap;

use matheur_core::{Domain, Parameter, Rng, UnknownName};
use matheur_lab::LabError;
use matheur_search::metaheuristics::brkga::random;
use serde_json::json;

use crate::axis::{Axis, Range, Scale};
use crate::rules::{Configuration, Rules};

/// The random configurations among which one must be allowed.
const DRAWS: usize = 100_000;
/// In so many steps the keys of a forbidden configuration move to those of an allowed one.
const STEPS: u32 = 16;

pub(crate) type Keys = Vec<f64>;

#[derive(Clone, Debug, Default)]
pub struct Space {
    pub(crate) axes: Vec<Axis>,
    pub(crate) rules: Rules,
    /// The keys of an allowed configuration, if any is forbidden.
    allowed: Keys,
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
                Ok(Self::of(tunable.map(Axis::declared).collect()))
            }
            false => Ok(Self::of(given.iter().map(of_given).collect::<Result<_, _>>()?)),
        }
    }

    pub(crate) fn of(axes: Vec<Axis>) -> Self {
        Self { axes, ..Self::default() }
    }

    /// The same where some parameters are active only under `conditions`, and some configurations are `forbidden`.
    /// Both may name the `held` parameters too.
    pub fn with_rules(
        mut self,
        conditions: &BTreeMap<String, String>,
        forbidden: &[String],
        held: BTreeMap<String, String>,
    ) -> Result<Self, LabError> {
        self.rules =
            Rules::new(&self.axes, conditions, forbidden, held).map_err(LabError::Invalid)?;
        let mut rng = Rng::new(0);
        let draws = std::iter::repeat_with(|| random(self.axes.len(), &mut rng)).take(DRAWS);
        let allowed = std::iter::once(self.default_keys())
            .chain(draws)
            .find(|keys| self.rules.broken_by(&self.picked(keys)).is_none());
        let cause = || LabError::Invalid(format!("each of {DRAWS} configurations is forbidden"));
        Ok(Self { allowed: allowed.ok_or_else(cause)?, ..self })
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

    /// In place of a forbidden configuration, it gives the first that is allowed on the way to the default.
    pub(crate) fn decode(&self, keys: &[f64]) -> Configuration {
        let mut keys = keys.to_vec();
        for steps_left in (1..=STEPS).rev() {
            let configuration = self.picked(&keys);
            let Some(rule) = self.rules.broken_by(&configuration) else { return configuration };
            let named = rule.parameters();
            for ((key, allowed), axis) in keys.iter_mut().zip(&self.allowed).zip(&self.axes) {
                if named.contains(&axis.name.as_str()) {
                    *key += (allowed - *key) / f64::from(steps_left);
                }
            }
        }
        let last = self.picked(&keys);
        if self.rules.broken_by(&last).is_none() { last } else { self.picked(&self.allowed) }
    }

    fn picked(&self, keys: &[f64]) -> Configuration {
        let value = |(axis, &key): (&Axis, &f64)| (axis.name.clone(), axis.text(key));
        self.rules.active(self.axes.iter().zip(keys).map(value).collect())
    }

    /// Of the defaults, or of the nearest values in range.
    pub(crate) fn default_keys(&self) -> Keys {
        self.axes.iter().map(Axis::default_key).collect()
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

    fn ruled(conditions: &str, forbidden: &[&str]) -> Result<Space, LabError> {
        let given = "a.choices = ['x', 'y']\nb.range = [0, 9]\nc.range = [0, 9]";
        let forbidden: Vec<String> = forbidden.iter().map(|&rule| rule.to_owned()).collect();
        let held = [("h".to_owned(), "3".to_owned())].into();
        Space::new(None, &toml::from_str(given).unwrap())?.with_rules(
            &toml::from_str(conditions).unwrap(),
            &forbidden,
            held,
        )
    }

    #[test]
    fn keys_give_each_allowed_configuration_and_no_other() {
        let space = ruled("b = 'c > h'\nc = 'a == \"y\"'", &["b >= c", "c == 5"]).unwrap();
        let rng = &mut Rng::new(1);
        let text = |own: Configuration| String::from_iter(own.into_iter().map(|(_, value)| value));
        let found = std::collections::BTreeSet::from_iter(
            (0..9999).map(|_| text(space.decode(&random(3, rng)))),
        );
        let mut expected = ["x", "y0", "y1", "y2", "y3"].map(str::to_owned).to_vec();
        for c in [4, 6, 7, 8, 9] {
            expected.extend((0..c).map(|b| format!("y{b}{c}")));
        }
        assert_eq!(found, expected.into_iter().collect());
    }

    #[test]
    fn rules_that_cannot_be_meant_are_refused() {
        for (conditions, forbidden, cause) in [
            ("b = 'c > 1'\nc = 'b > 1'", "b > 9", "circle"),
            ("b = 'd > 1'", "b > 9", "parameter `d`"),
            ("d = 'b > 1'", "b > 9", "parameter `d`"),
            ("", "a == 'z'", "choice `z`"),
            ("", "a > 'x'", "no order"),
            ("", "b >= 0", "is forbidden"),
        ] {
            let refusal = ruled(conditions, &[forbidden]).unwrap_err().to_string();
            assert!(refusal.contains(cause), "{refusal}");
        }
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
