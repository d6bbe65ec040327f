//! The variants that an entry's grid and components make.

use std::path::Path;
use std::sync::Arc;

use matheur_core::{Budget, Registry, is_name_of};

use super::PlannedTuning;
use crate::study::algorithm_entry::{Component, program};
use crate::study::limits::Limits;
use crate::{
    AlgorithmEntry, LabError, ParameterFile, Percent, PlannedVariant, Program, Seconds, Words,
    setting,
};

/// The tests compare all pairs, so a study has at most this many variants.
const MAX_VARIANTS: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub(crate) planned: PlannedVariant,
    pub(crate) seed: Option<u64>,
    /// The checksums of the instances that its parameters were tuned on.
    pub(crate) tuned_on: Vec<String>,
    pub(crate) program: Option<Arc<Program>>,
}

impl Variant {
    /// Makes `solver` the algorithm's solver or subsolver, unless the study asks for the native one.
    pub(crate) fn prefer(&mut self, solver: &str, problem: &str, registry: &Registry) {
        let family = registry.family(problem).ok().filter(|_| self.program.is_none());
        let algorithm = family.and_then(|it| it.algorithm(&self.planned.algorithm).ok());
        let parameters = algorithm.map(|it| it.parameters()).unwrap_or_default();
        let settings = &mut self.planned.settings;
        for parameter in parameters.iter().filter(|it| is_name_of("solver", it.name)) {
            let given = settings.get(parameter.name).or(settings.get("solver")).map(String::as_str);
            if given != Some("native") {
                settings.remove("solver");
                settings.insert(parameter.name.to_owned(), solver.to_owned());
            }
        }
    }
}

impl AlgorithmEntry {
    /// One variant for each combination of the listed values and of components on and off.
    /// `so_far` counts the study's earlier ones.
    pub(crate) fn variants(
        &self,
        limits: Limits,
        folder: &Path,
        so_far: usize,
    ) -> Result<Vec<Variant>, LabError> {
        let file = self
            .parameters
            .as_ref()
            .map(|it| ParameterFile::open(&folder.join(it), &self.name))
            .transpose()?
            .unwrap_or_default();
        let source =
            self.parameters.as_ref().map_or(String::new(), |it| format!("@{}", it.display()));
        let group = self.label.clone().unwrap_or_else(|| self.name.clone() + &source);
        if group.trim().is_empty() || group.contains(char::is_control) {
            return Err(invalid("an algorithm's name must be one line of text"));
        }
        let budget = Budget {
            seconds: self.time_limit.or(limits.time_limit).map(Seconds::get),
            work: self.max_work.or(limits.max_work),
        };
        let program = self.program(budget, folder)?.map(Arc::new);

        let axes = self.axes()?;
        let count =
            axes.iter().fold(1_usize, |count, (_, values)| count.saturating_mul(values.len()));
        if count.saturating_add(so_far) > MAX_VARIANTS {
            return Err(invalid(&format!(
                "this makes more than the limit of {MAX_VARIANTS} variants"
            )));
        }
        let tuning = tuning(&file, &axes);
        let variant = |mut number: usize| {
            // The last axis varies fastest, and the components come last.
            let mut picks: Vec<usize> = Vec::new();
            for (_, values) in axes.iter().rev() {
                picks.insert(0, number % values.len());
                number /= values.len();
            }
            let chosen = || {
                axes.iter()
                    .zip(&picks)
                    .map(|((name, values), &pick)| (*name, &values[pick], values.len()))
            };
            let switches = self.components.iter().zip(&picks[self.set.len()..]);
            let components: Vec<(String, bool)> =
                switches.map(|(it, &pick)| (it.name.clone(), pick == 1)).collect();
            // A label of the user's own stands for the settings that do not vary.
            let named = chosen().take(self.set.len()).filter(|it| it.2 > 1 || self.label.is_none());
            let signs = components
                .iter()
                .map(|(name, is_on)| format!("{}{name}", if *is_on { '+' } else { '-' }));
            let named: Vec<String> =
                named.map(|(name, value, _)| format!("{name}={value}")).chain(signs).collect();
            let planned = PlannedVariant {
                label: if named.is_empty() {
                    group.clone()
                } else {
                    format!("{group}({})", named.join(", "))
                },
                group: group.clone(),
                algorithm: self.name.clone(),
                settings: file
                    .settings()
                    .into_iter()
                    .chain(chosen().map(|(name, value, _)| (name.to_owned(), value.clone())))
                    .collect(),
                defaults: (self.defaults.iter())
                    .map(|(name, value)| (name.clone(), setting(value)))
                    .collect(),
                tuned_on: Vec::new(),
                tuning: tuning.clone(),
                components,
                budget,
                memory_limit_mb: limits.memory_limit_mb,
                work_unit: format!("the work that `{}` reports", self.name),
                reading: None,
                effort: limits.effort,
                full_repetitions: None,
                allowed_gap: self.allowed_gap.or(limits.allowed_gap).map(Percent::get),
                is_program: program.is_some(),
            };
            Variant {
                planned,
                seed: self.seed,
                tuned_on: file.tuned_on.values().cloned().collect(),
                program: program.clone(),
            }
        };
        Ok((0..count).map(variant).collect())
    }

    /// Each parameter with its values, as `--set` would take them.
    fn axes(&self) -> Result<Vec<(&str, Vec<String>)>, LabError> {
        let mut axes: Vec<(&str, Vec<String>)> = Vec::new();
        for (name, values) in &self.set {
            let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
            if values.is_empty() || values.iter().any(|it| it.is_array() || it.is_table()) {
                return Err(invalid(&format!("`{name}` needs a value, or a list of values")));
            }
            axes.push((name, values.iter().map(setting).collect()));
        }
        if !self.components.is_empty() && axes.iter().any(|(_, values)| values.len() > 1) {
            return Err(invalid("an entry can have `components` or a list in `set`, but not both"));
        }
        for Component { name, off, on } in &self.components {
            if axes.iter().any(|(other, _)| other == name) {
                return Err(invalid(&format!("`{name}` is set twice")));
            }
            let value = |given: &Option<toml::Value>, usual: &str| {
                given.as_ref().map_or(usual.to_owned(), setting)
            };
            axes.push((name, vec![value(off, "false"), value(on, "true")]));
        }
        Ok(axes)
    }

    fn program(&self, budget: Budget, folder: &Path) -> Result<Option<Program>, LabError> {
        let script = || Program::named(&self.name, folder).transpose().map_err(LabError::Invalid);
        let command = match &self.command {
            Some(words) => words.clone(),
            None if let Some(script) = script()? => Words(script.command),
            None if self.sources.is_empty() => return Ok(None),
            None => return Err(invalid("`sources` needs a `command`")),
        };
        if budget == Budget::default() {
            return Err(invalid(
                "a `command` needs a `time_limit`, or a `max_work` that it keeps to",
            ));
        }
        program(&command, &self.sources, folder).map(Some)
    }
}

/// A value that the study sets otherwise is not the tuner's.
fn tuning(file: &ParameterFile, axes: &[(&str, Vec<String>)]) -> Option<PlannedTuning> {
    let stands = |(name, value): &(String, String)| {
        (file.tuned.is_empty() || file.tuned.contains(name))
            && axes.iter().all(|(own, values)| own != name || values.iter().all(|it| it == value))
    };
    let parameters =
        Vec::from_iter(file.settings().into_iter().filter(stands).map(|(name, _)| name));
    let instances = Vec::from_iter(file.tuned_on.keys().cloned());
    (!parameters.is_empty() && !instances.is_empty())
        .then_some(PlannedTuning { parameters, instances })
}

fn invalid(cause: &str) -> LabError {
    LabError::Invalid(cause.to_owned())
}
