//! The versions of each algorithm whose runs a folder has kept.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use matheur_core::{Request, UnknownName};

use super::Store;
use super::earlier::{EARLIER, entries, records_in};
use crate::plan::job::unchecked_key;
use crate::program::inputs::{CHANGED, WRITTEN};
use crate::{Inputs, Kind, LabError, Plan, PlannedRun, PlannedVariant, Record};

/// What some runs of an algorithm or of a checker had in common. Not each run uses every file.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The build and the revision, once there is a run.
    origin: Option<(String, Option<String>)>,
    inputs: Inputs,
}

impl Code {
    pub fn add_algorithm(&mut self, record: &Record) {
        let origin = || (record.environment.build.clone(), record.request.revision.clone());
        self.origin.get_or_insert_with(origin);
        self.add(&record.inputs);
    }

    pub fn add_checker(&mut self, record: &Record) {
        self.add(&record.checker_inputs);
    }

    fn add(&mut self, inputs: &Inputs) {
        for (kind, name, state) in inputs.all() {
            if ![CHANGED, WRITTEN].contains(&state) && self.inputs.state(kind, name).is_none() {
                self.inputs.set(kind, name, state);
            }
        }
    }

    /// The names of what both have, and not alike.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let differs = |&(kind, name, state): &(Kind, &str, &str)| {
            other.inputs.state(kind, name).is_some_and(|own| own != state)
        };
        let mut names =
            BTreeSet::from_iter(self.inputs.all().filter(differs).map(|(_, name, _)| name));
        if let Some(((build, revision), other)) = self.origin.as_ref().zip(other.origin.as_ref()) {
            names.extend((*build != other.0).then_some("the build of matheur"));
            names.extend((*revision != other.1).then_some("its code or command"));
        }
        names.into_iter().map(str::to_owned).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Version {
    /// The name that its variants share.
    pub algorithm: String,
    /// From 1, in the order of their first runs.
    pub number: usize,
    /// When the last command began that ran it, in milliseconds since 1970.
    pub last_session: Option<u64>,
    /// Whether the study's own runs are of it.
    pub is_current: bool,
    /// What differs from the version before.
    pub changes: Vec<String>,
    /// Its record of each run that it has, by the run's place in the plan.
    pub runs: BTreeMap<usize, PathBuf>,
    code: Code,
    checker: Code,
}

impl Version {
    pub fn name(&self) -> String {
        format!("{}@{}", self.algorithm, self.number)
    }

    /// The one with this name. An algorithm's name alone stands for the last that ran before the current one.
    fn named<'a>(name: &str, all: &'a [Self]) -> Result<&'a Self, LabError> {
        let earlier = || all.iter().filter(|version| !version.is_current);
        let last = earlier().filter(|own| own.algorithm == name).max_by_key(|own| own.last_session);
        if let Some(version) = earlier().find(|own| own.name() == name).or(last) {
            return Ok(version);
        }
        let names: Vec<String> = earlier().map(Self::name).collect();
        if names.is_empty() {
            return Err(LabError::Invalid(format!(
                "there is no earlier `{name}` with this study's instances, seeds, settings and budget"
            )));
        }
        Err(UnknownName::new("earlier version", name, names.iter().map(String::as_str)).into())
    }
}

/// What a run was asked to do, whichever code did it.
fn task(record: &Record) -> String {
    unchecked_key(
        &record.instance,
        &Request { revision: None, solver: None, ..record.request.clone() },
    )
}

impl Store {
    /// Those that ran some of the plan's runs on its machine, in any build.
    pub fn versions(&self, plan: &Plan) -> Result<Vec<Version>, LabError> {
        let mut places: HashMap<String, Vec<usize>> = HashMap::new();
        for (place, record) in self.load_all(&plan.runs).enumerate() {
            record?.iter().for_each(|record| places.entry(task(record)).or_default().push(place));
        }
        let keys: HashSet<&str> = plan.runs.iter().map(|run| run.key.as_str()).collect();
        let builds = entries(&self.root.join("runs")).into_iter();
        let folders =
            builds.flat_map(|build| [entries(&build.join(EARLIER)), vec![build]].concat());
        let mut found = Vec::new();
        for (path, record) in folders.flat_map(|folder| records_in(&folder)) {
            let is_current = path == self.path(&record.key) && keys.contains(&*record.key);
            let is_mixed = record.inputs.all().any(|(.., state)| state == CHANGED);
            if !is_current && (is_mixed || record.environment.machine != plan.environment.machine) {
                continue;
            }
            let (mut code, mut checker) = (Code::default(), Code::default());
            code.add_algorithm(&record);
            checker.add_checker(&record);
            // Two algorithms of one study may share a name.
            let is_its_own = |&&place: &&usize| {
                plan.runs[place].key == record.key || !keys.contains(&*record.key)
            };
            for &place in places.get(&task(&record)).into_iter().flatten().filter(is_its_own) {
                found.push(Version {
                    algorithm: plan.variants[plan.runs[place].variant].group.clone(),
                    last_session: record.usage.session,
                    is_current,
                    runs: [(place, path.clone())].into(),
                    code: code.clone(),
                    checker: checker.clone(),
                    ..Version::default()
                });
            }
        }
        found.sort_by_key(|single| single.last_session);
        Ok(merged(found))
    }
}

/// Each of `singles` has one run, and the oldest comes first.
fn merged(singles: Vec<Version>) -> Vec<Version> {
    let mut by_algorithm: BTreeMap<String, Vec<Version>> = BTreeMap::new();
    for single in singles {
        let versions = by_algorithm.entry(single.algorithm.clone()).or_default();
        let is_same = |version: &&mut Version| {
            version.code.differences(&single.code).is_empty()
                && version.checker.differences(&single.checker).is_empty()
        };
        if let Some(version) = versions.iter_mut().rev().find(is_same) {
            version.code.add(&single.code.inputs);
            version.checker.add(&single.checker.inputs);
            version.runs.extend(single.runs);
            version.last_session = single.last_session;
            version.is_current |= single.is_current;
        } else {
            let changes = versions.last().map(|last| {
                let checker = (!last.checker.differences(&single.checker).is_empty())
                    .then_some("the problem");
                last.code
                    .differences(&single.code)
                    .into_iter()
                    .chain(checker.map(str::to_owned))
                    .collect()
            });
            versions.push(Version {
                number: versions.len() + 1,
                changes: changes.unwrap_or_default(),
                ..single
            });
        }
    }
    by_algorithm.into_values().flatten().collect()
}

impl Plan {
    /// Adds the runs of the version `name` as further variants. It returns a sentence on what has changed since.
    pub fn add_version(
        &mut self,
        name: &str,
        label: Option<&str>,
        versions: &[Version],
    ) -> Result<String, LabError> {
        let version = Version::named(name, versions)?;
        let group = label.map_or_else(|| version.name(), str::to_owned);
        if self.variants.iter().any(|variant| variant.group == group) {
            return Err(LabError::Invalid(format!(
                "`{group}` is there twice; give it another name"
            )));
        }
        let mut added = BTreeMap::new();
        for (&place, path) in &version.runs {
            let run = self.runs[place].clone();
            let variant = *added.entry(run.variant).or_insert_with(|| {
                let now = self.variants[run.variant].clone();
                self.variants.push(PlannedVariant {
                    label: now.label.replacen(&now.group, &group, 1),
                    group: group.clone(),
                    defaults: BTreeMap::new(),
                    ..now
                });
                self.variants.len() - 1
            });
            self.runs.push(PlannedRun { variant, earlier: Some(path.clone()), ..run });
        }
        let mut sentence = format!(
            "{group} is an earlier version of {}, from its stored runs.",
            version.algorithm
        );
        if let Some(now) =
            versions.iter().find(|own| own.is_current && own.algorithm == version.algorithm)
        {
            let changes = version.code.differences(&now.code);
            sentence.extend(
                (!changes.is_empty()).then(|| format!(" Changed since: {}.", changes.join(", "))),
            );
            if !version.checker.differences(&now.checker).is_empty() {
                sentence +=
                    " The problem's code has changed, so an earlier checker priced these runs.";
            }
        }
        Ok(sentence)
    }
}
