//! The versions of each algorithm whose runs a folder has kept.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ffi::OsStr;
use std::path::PathBuf;

use matheur_core::{Request, UnknownName};

use super::Store;
use super::earlier::{EARLIER, entries, record_files};
use crate::plan::job::unchecked_key;
use crate::program::inputs::CHANGED;
use crate::{Code, LabError, Plan, PlannedRun, PlannedVariant, Program, Record};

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

/// What a run was asked to do, whichever code did it. A packed function's revision is only its name.
fn task(record: &Record) -> String {
    let is_packed = record.program.as_ref().is_some_and(Program::is_packed);
    let revision = record.request.revision.clone().filter(|_| is_packed);
    unchecked_key(&record.instance, &Request { revision, solver: None, ..record.request.clone() })
}

impl Store {
    /// Those that ran some of the plan's runs on its machine, in any build.
    pub fn versions(&self, plan: &Plan) -> Result<Vec<Version>, LabError> {
        let single = |place: usize, path: PathBuf, record: &Record| {
            let mut version = Version {
                algorithm: plan.variants[plan.runs[place].variant].group.clone(),
                last_session: record.usage.session,
                runs: [(place, path)].into(),
                ..Version::default()
            };
            version.code.add_algorithm(record);
            version.checker.add_checker(record);
            version
        };
        let (mut places, mut singles) = (HashMap::<String, Vec<usize>>::new(), Vec::new());
        self.read_all(&plan.runs, |place, record| {
            let Some(record) = record else { return };
            places.entry(task(&record)).or_default().push(place);
            singles.push(Version {
                is_current: true,
                ..single(place, self.path(&record.key), &record)
            });
        })?;

        let keys: HashSet<&str> = plan.runs.iter().map(|run| run.key.as_str()).collect();
        let builds = entries(&self.root.join("runs")).into_iter();
        let folders =
            builds.flat_map(|build| [entries(&build.join(EARLIER)), vec![build]].concat());
        let is_current = |path: &PathBuf| {
            let key = path.file_stem().and_then(OsStr::to_str);
            path.parent() == Some(&self.folder) && key.is_some_and(|key| keys.contains(key))
        };
        for path in
            folders.flat_map(|folder| record_files(&folder)).filter(|path| !is_current(path))
        {
            let Ok(record) = Record::open(&path) else { continue };
            let is_mixed = record.inputs.all().any(|(.., state)| state == CHANGED);
            if is_mixed || record.environment.machine != plan.environment.machine {
                continue;
            }
            // Two algorithms of one study may share a name.
            let is_its_own = |&&place: &&usize| {
                plan.runs[place].key == record.key || !keys.contains(&*record.key)
            };
            let own = places.get(&task(&record)).into_iter().flatten().filter(is_its_own);
            singles.extend(own.map(|&place| single(place, path.clone(), &record)));
        }
        singles.sort_by_key(|single| single.last_session);
        Ok(merged(singles))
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
            version.code.absorb(&single.code);
            version.checker.absorb(&single.checker);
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
