//! Studies of other instances or other algorithms as one, where that is fair.

use std::collections::{BTreeSet, HashMap};

use matheur_lab::{Criterion, LabError, Rival};

use super::{Group, Instance, Results, Run, Variant};

impl Results {
    /// Adds the runs of `other`. It fails, with the cause, if they were not made under the same conditions.
    pub fn join(&mut self, mut other: Self) -> Result<(), LabError> {
        self.validate_conditions(&other).map_err(LabError::Invalid)?;
        let instances = self.add_instances(std::mem::take(&mut other.instances));
        let instances = instances.map_err(LabError::Invalid)?;
        let variants =
            std::mem::take(&mut other.variants).into_iter().map(|own| self.add_variant(own));
        let variants = variants.collect::<Result<Vec<_>, _>>().map_err(LabError::Invalid)?;

        let groups = self.groups.iter().enumerate();
        let places: HashMap<_, _> =
            groups.map(|(place, own)| ((own.instance, own.variant), place)).collect();
        for group in other.groups {
            let (instance, variant) = (instances[group.instance], variants[group.variant]);
            let Some(&place) = places.get(&(instance, variant)) else {
                self.groups.push(Group { instance, variant, ..group });
                continue;
            };
            // A run that both have is the same run, and must not count twice.
            let own = &mut self.groups[place];
            let differs = |(known, new): (&Run, &Run)| {
                known.repetition == new.repetition && known.seed != new.seed
            };
            if own.runs.iter().zip(&group.runs).any(differs) {
                let label = &self.variants[variant].label;
                return Err(LabError::Invalid(format!(
                    "its {label} has other seeds than that of the first"
                )));
            }
            let known: BTreeSet<u32> = own.runs.iter().map(|run| run.repetition).collect();
            own.runs.extend(group.runs.into_iter().filter(|run| !known.contains(&run.repetition)));
            own.planned = own.planned.max(group.planned).max(own.runs.len());
        }
        for rival in other.published {
            self.add_rival_rows(rival).map_err(LabError::Invalid)?;
        }
        for (name, versions) in other.packages {
            self.packages.entry(name).or_default().extend(versions);
        }
        for (own, more) in [
            (&mut self.notes, other.notes),
            (&mut self.vouched, other.vouched),
            (&mut self.caveats, other.caveats),
        ] {
            let new: Vec<String> =
                more.into_iter().filter(|sentence| !own.contains(sentence)).collect();
            own.extend(new);
        }
        for (own, more) in [(&mut self.title, other.title), (&mut self.origin, other.origin)] {
            own.extend((!own.contains(&more)).then(|| format!("; {more}")));
        }
        self.cpu_seconds += other.cpu_seconds;
        self.simd_levels.extend(other.simd_levels);
        self.pictures.clear();
        self.reject_refuted(self.question.as_ref().and_then(|question| question.tolerance));
        Ok(())
    }

    fn add_rival_rows(&mut self, new: Rival) -> Result<(), String> {
        let Some(own) = self.published.iter_mut().find(|own| own.label == new.label) else {
            self.published.push(new);
            return Ok(());
        };
        let agrees = |(id, row)| own.rows.get(id).is_none_or(|known| known == row);
        if own.runs != new.runs || !new.rows.iter().all(agrees) {
            return Err(format!(
                "its rival {} has other values or `runs` than that of the first",
                new.label
            ));
        }
        own.rows.extend(new.rows);
        Ok(())
    }

    fn validate_conditions(&self, other: &Self) -> Result<(), String> {
        let budgets = |results: &Self| {
            let planned = results.variants.iter().filter_map(|variant| variant.planned.as_ref());
            let limits = |own: &matheur_lab::PlannedVariant| {
                let seconds = own.budget.seconds.map(|it| format!("{it} s"));
                let work = own.budget.work.map(|it| format!("{it} units of work"));
                let memory = own.memory_limit_mb.map(|it| format!("{it} MB"));
                Vec::from_iter([seconds, work, memory].into_iter().flatten()).join(" and ")
            };
            planned
                .map(limits)
                .map(|own| if own.is_empty() { "none".to_owned() } else { own })
                .collect()
        };
        let machines = |results: &Self| {
            let own =
                results.variants.iter().filter_map(|variant| variant.conditions.get("machines"));
            own.flatten().cloned().collect()
        };
        let seeds = |results: &Self| results.seed.iter().map(u64::to_string).collect();
        let is_timed = self.question.as_ref().is_some_and(|own| own.measure != Criterion::Gap)
            || self.variants.iter().any(Variant::has_time_limit);
        type Conditions<'a> = &'a dyn Fn(&Results) -> BTreeSet<String>;
        let kinds: [(&str, bool, Conditions); 3] =
            [("budget", true, &budgets), ("seed", true, &seeds), ("machine", is_timed, &machines)];
        for (kind, _, conditions) in kinds.into_iter().filter(|(_, matters, _)| *matters) {
            let [own, new] = [self, other].map(|it| Vec::from_iter(conditions(it)).join(" or "));
            if own != new {
                return Err(format!("its {kind} is {new}, and that of the first is {own}"));
            }
        }
        match self.checker.differences(&other.checker).first() {
            Some(name) => Err(format!("its checker is another, since {name} differs")),
            None => Ok(()),
        }
    }

    /// Returns the place of each.
    fn add_instances(&mut self, instances: Vec<Instance>) -> Result<Vec<usize>, String> {
        let numbered = || self.instances.iter().enumerate();
        let by_name: HashMap<_, _> = numbered().map(|(at, own)| (own.name.clone(), at)).collect();
        let by_content: HashMap<_, _> =
            numbered().filter_map(|(at, own)| Some((own.content.clone()?, at))).collect();
        let place = |new: Instance| {
            let twin = new.content.as_ref().and_then(|content| by_content.get(content));
            let Some(&place) = by_name.get(&new.name).or(twin) else {
                self.instances.push(new);
                return Ok(self.instances.len() - 1);
            };
            let (own, name) = (&mut self.instances[place], &new.name);
            let [own_value, value] =
                [&own.reference, &new.reference].map(|it| Some(it.as_ref()?.value));
            if own.name != *name {
                return Err(format!(
                    "its {name} is the instance {} of the first; name them alike",
                    own.name
                ));
            } else if own.content.as_ref().zip(new.content.as_ref()).is_some_and(|(a, b)| a != b) {
                return Err(format!("its {name} is another instance than that of the first"));
            } else if let Some((own, new)) = own_value.zip(value).filter(|(own, new)| own != new) {
                return Err(format!(
                    "its reference value for {name} is {new}, and that of the first is {own}"
                ));
            }
            own.reference = own.reference.take().or(new.reference);
            own.features.extend(new.features);
            Ok(place)
        };
        instances.into_iter().map(place).collect()
    }

    /// Returns its place.
    fn add_variant(&mut self, new: Variant) -> Result<usize, String> {
        let Some(place) = self.variants.iter().position(|own| own.label == new.label) else {
            self.variants.push(new);
            return Ok(self.variants.len() - 1);
        };
        let own = &mut self.variants[place];
        let mut differences = own.code.differences(&new.code);
        if let Some((own, new)) = own.planned.as_mut().zip(new.planned) {
            if (&own.algorithm, &own.settings, own.budget)
                != (&new.algorithm, &new.settings, new.budget)
            {
                differences.insert(0, "its algorithm, settings or budget".to_owned());
            }
            let more: Vec<_> =
                new.tuned_on.into_iter().filter(|id| !own.tuned_on.contains(id)).collect();
            own.tuned_on.extend(more);
        }
        if let Some(difference) = differences.first() {
            return Err(format!(
                "its {} differs from that of the first in {difference}; run both again, or give one another `label`",
                new.label
            ));
        }
        for (kind, conditions) in new.conditions {
            own.conditions.entry(kind).or_default().extend(conditions);
        }
        Ok(place)
    }
}
