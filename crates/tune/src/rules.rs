//! Which parameters are active, and which configurations are forbidden.

use std::collections::BTreeMap;

use matheur_core::UnknownName;

use crate::axis::{Axis, Scale};
use crate::condition::{Condition, Operand, order};

/// Each active parameter's name and value, as `--set` would take them.
pub type Configuration = Vec<(String, String)>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    /// Each comes after those of the parameters that it names.
    pub(crate) conditions: Vec<(String, Condition)>,
    pub(crate) forbidden: Vec<Condition>,
    /// The values of the parameters that are not tuned.
    pub(crate) held: BTreeMap<String, String>,
}

impl Rules {
    /// `conditions` says when each of some `axes` is active.
    pub(crate) fn new(
        axes: &[Axis],
        conditions: &BTreeMap<String, String>,
        forbidden: &[String],
        held: BTreeMap<String, String>,
    ) -> Result<Self, String> {
        let parse = |text: &String| {
            let condition = Condition::parse(text)?;
            let names = axes.iter().map(|axis| &axis.name).chain(held.keys()).map(String::as_str);
            for name in condition.parameters() {
                UnknownName::unless_among("parameter", name, names.clone())
                    .map_err(|unknown| format!("in the condition `{text}`, {unknown}"))?;
            }
            Ok::<_, String>(condition)
        };
        let forbidden = forbidden.iter().map(parse).collect::<Result<_, _>>()?;
        let mut open = Vec::new();
        for (name, text) in conditions.iter().filter(|(name, _)| !held.contains_key(*name)) {
            let tuned = axes.iter().map(|axis| axis.name.as_str());
            UnknownName::unless_among("parameter", name, tuned).map_err(|it| it.to_string())?;
            open.push((name.clone(), parse(text)?));
        }
        let mut conditions = Vec::new();
        while let Some((first, _)) = open.first() {
            let is_open = |name: &&str| open.iter().any(|(other, _)| other == name);
            let next = open.iter().position(|(_, own)| !own.parameters().iter().any(is_open));
            let next = next.ok_or(format!("the condition of `{first}` leads to a circle"))?;
            conditions.push(open.remove(next));
        }
        let rules = Self { conditions, forbidden, held };
        rules.validate(axes).map(|()| rules)
    }

    /// Fails if a condition compares one of these with what is none of its choices.
    pub(crate) fn validate(&self, axes: &[Axis]) -> Result<(), String> {
        let mut all = self.conditions.iter().map(|(_, condition)| condition).chain(&self.forbidden);
        all.try_for_each(|condition| validate_choices(condition, axes))
    }

    /// The same without its inactive parameters.
    pub(crate) fn active(&self, mut configuration: Configuration) -> Configuration {
        for (name, condition) in &self.conditions {
            if !self.holds(condition, &configuration) {
                configuration.retain(|(other, _)| other != name);
            }
        }
        configuration
    }

    /// The first rule that forbids it.
    pub(crate) fn broken_by(&self, configuration: &Configuration) -> Option<&Condition> {
        self.forbidden.iter().find(|rule| self.holds(rule, configuration))
    }

    fn holds(&self, condition: &Condition, configuration: &Configuration) -> bool {
        condition.holds(&|name| {
            let tuned = configuration.iter().find(|(own, _)| own == name);
            tuned.map(|(_, value)| value).or(self.held.get(name)).cloned()
        })
    }
}

/// A misspelt choice would silently make the condition false.
fn validate_choices(condition: &Condition, axes: &[Axis]) -> Result<(), String> {
    for (left, relation, right) in condition.relations() {
        let ((Operand::Parameter(name), Operand::Constant(value))
        | (Operand::Constant(value), Operand::Parameter(name))) = (left, right)
        else {
            continue;
        };
        let scale = axes.iter().find(|axis| axis.name == *name).map(|axis| &axis.scale);
        let Some(Scale::Choices(choices)) = scale else { continue };
        if !["==", "!="].contains(&relation) {
            if choices.iter().any(|choice| choice.parse::<f64>().is_err()) {
                return Err(format!("the choices of `{name}` have no order; list them with `in`"));
            }
        } else if !choices.iter().any(|choice| order(choice, value).is_eq()) {
            let unknown = UnknownName::new("choice", value, choices.iter().map(String::as_str));
            return Err(format!("in a condition on `{name}`, {unknown}"));
        }
    }
    Ok(())
}
