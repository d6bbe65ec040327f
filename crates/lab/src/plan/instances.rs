//! Getting a study's instances: from the catalog or from files, each with its reference value.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use matheur_core::{Registry, UnknownName};
use matheur_data::{Catalog, Entry, FetchError, Fetcher, Listener};

use crate::study::selector::{Selected, Selector};
use crate::{
    Declared, Feature, InstanceId, LabError, OwnProblem, Plan, PlannedInstance, RunInstance, Study,
};

/// Where algorithms and instances come from.
pub struct Sources<'a> {
    pub registry: &'a Registry,
    pub catalog: &'a Catalog,
    pub fetcher: &'a mut Fetcher,
    pub progress: Listener<'a>,
    /// The folder for generated instances.
    pub scratch: &'a Path,
}

/// An instance under its id, with the public file that is missing if it is a stand-in.
type Found = (String, RunInstance, Option<String>);

pub(crate) struct Instances {
    declared: Declared,
    pub(crate) run_instances: BTreeMap<String, Arc<RunInstance>>,
    /// Why each public file that is wanted could not be had.
    pub(crate) missing: BTreeMap<String, FetchError>,
    /// The instance that has taken each row of a table of reference values.
    takers: BTreeMap<String, String>,
}

impl Instances {
    pub(crate) fn new(declared: Declared) -> Self {
        Self {
            declared,
            run_instances: BTreeMap::new(),
            missing: BTreeMap::new(),
            takers: BTreeMap::new(),
        }
    }

    /// Enters the instances that `selector` names, and returns their ids. It gets their files if they `are_run`.
    pub(crate) fn gather(
        &mut self,
        study: &Study,
        selector: &Selector,
        are_run: bool,
        plan: &mut Plan,
        sources: &mut Sources,
    ) -> Result<Vec<String>, LabError> {
        let of_other_file = (selector.problem.as_ref())
            .map_or(Ok(None), |it| Declared::of_file(it, &study.folder, sources.registry))?;
        let found =
            match self.own_problem(selector, of_other_file.as_ref(), &study.folder, sources)? {
                Some(problem) => {
                    self.own_instances(problem, selector, &study.folder, sources.registry)?
                }
                None => self.instances(study, selector, are_run, sources)?,
            };
        let inline = selector.reference()?;
        if inline.is_some() && found.len() > 1 {
            return Err(LabError::Invalid(format!(
                "this gives one value to {} instances; name each, or put the values in a table of `references`",
                found.len()
            )));
        }
        let mut ids = Vec::new();
        for (id, mut run_instance, missing_file) in found {
            let mut tables = std::iter::once(&self.declared).chain(&of_other_file);
            let row =
                tables.find_map(|it| it.references.find(&id, run_instance.tag.path.as_deref()));
            if let Some((name, _)) = row
                && let Some(other) =
                    self.takers.insert(name.to_owned(), id.clone()).filter(|it| *it != id)
            {
                return Err(LabError::Invalid(format!(
                    "the reference value of `{name}` fits both {other} and {id}; name them in full in the table"
                )));
            }
            let earlier = self.run_instances.get(&id).and_then(|it| it.reference.clone());
            let given = inline.clone().or(earlier).or(row.map(|it| it.1.clone()));
            run_instance.reference =
                given.filter(|_| missing_file.is_none()).or(run_instance.reference);
            let family = sources.registry.family(&run_instance.tag.problem).ok();
            let sizes = run_instance.sizes.iter().filter(|_| !study.kind.is_paper());
            let sizes = sizes.map(|&(name, size)| (name.to_owned(), Feature::Number(size as f64)));
            let earlier =
                plan.instances.get(&id).map(|own| own.features.clone()).unwrap_or_default();
            let planned = PlannedInstance {
                features: sizes.chain(earlier).chain(selector.features.clone()).collect(),
                sense: run_instance.sense,
                reference: run_instance.reference.clone(),
                missing_file,
                options: selector.options(sources.registry)?,
                tolerance: Some(run_instance.tolerance),
                notes: run_instance.notes.clone(),
                reveals: family.and_then(|family| family.about.reveals).map(str::to_owned),
            };
            if are_run || !self.run_instances.contains_key(&id) {
                plan.instances.insert(id.clone(), planned);
                self.run_instances.insert(id.clone(), Arc::new(run_instance));
            }
            ids.push(id);
        }
        Ok(ids)
    }

    /// Fails if the study's table of reference values fits none of its instances.
    pub(crate) fn validate(&self) -> Result<(), LabError> {
        match (self.declared.references.file(), self.run_instances.keys().next()) {
            (Some(table), Some(id)) if self.takers.is_empty() => Err(LabError::file(
                table,
                format!("has a value for none of the study's instances, such as {id}"),
            )),
            _ => Ok(()),
        }
    }

    /// The declared problem that the selector means. A study's only one is that of all its files.
    fn own_problem<'a>(
        &'a self,
        selector: &Selector,
        of_other_file: Option<&'a Declared>,
        folder: &Path,
        sources: &Sources,
    ) -> Result<Option<&'a OwnProblem>, LabError> {
        let own = &self.declared.problems;
        let names = || own.iter().map(|it| it.name.as_str());
        match (of_other_file, selector.problem.as_deref()) {
            (Some(of_other_file), _) => Ok(of_other_file.only()),
            _ if own.is_empty() => Ok(None),
            (_, Some(name)) if sources.registry.family(name).is_ok() => Ok(None),
            (_, Some(name)) => match own.iter().find(|it| it.name == name) {
                None => {
                    let known =
                        names().chain(sources.registry.families().map(|it| it.name as &str));
                    Err(UnknownName::new("problem", name, known).into())
                }
                found => Ok(found),
            },
            _ if selector.files(folder).is_empty() => Ok(None),
            _ => self.declared.only().map(Some).ok_or_else(|| {
                let names = Vec::from_iter(names()).join(" or ");
                LabError::Invalid(format!("say with `problem` which problem this is: {names}"))
            }),
        }
    }

    fn own_instances(
        &self,
        problem: &OwnProblem,
        selector: &Selector,
        folder: &Path,
        registry: &Registry,
    ) -> Result<Vec<Found>, LabError> {
        let files = selector.files(folder);
        if files.is_empty() {
            return Err(LabError::Invalid(format!("no file matches `{}`", selector.name)));
        } else if selector.format.is_some() || !selector.options(registry)?.is_empty() {
            return Err(LabError::Invalid(format!(
                "the files of `{}` are passed on as they are, and take no format or option",
                problem.name
            )));
        }
        let label = selector.label(folder)?;
        let found = files.into_iter().map(|name| {
            let is_taken =
                self.run_instances.get(&name).is_some_and(|it| it.tag.problem != problem.name);
            let other = Some(problem.name.as_str()).filter(|_| is_taken);
            let id =
                InstanceId { name: &name, options: &BTreeMap::new(), problem: other }.to_string();
            let id = label.clone().unwrap_or(id);
            Ok((id.clone(), problem.run_instance(&id, &folder.join(name))?, None))
        });
        found.collect()
    }

    fn instances(
        &mut self,
        study: &Study,
        selector: &Selector,
        are_run: bool,
        sources: &mut Sources,
    ) -> Result<Vec<Found>, LabError> {
        let mut found = Vec::new();
        for selected in selector.select(sources.registry, sources.catalog, &study.folder)? {
            found.push(match selected {
                Selected::Catalog { id, entry } if !are_run => {
                    (id, RunInstance::listed(&entry, sources.registry)?, None)
                }
                Selected::Catalog { id, entry } => {
                    let (mut run_instance, missing_file) = self.fetch(&entry, study, sources)?;
                    // A paper has no use for sizes, but its options may not fit the file.
                    if id != entry.id || !study.kind.is_paper() {
                        run_instance = run_instance.measured(sources.registry)?;
                    }
                    (id, run_instance, missing_file)
                }
                Selected::File { id, path, options } => {
                    let problem = selector.problem.as_deref();
                    let (run_instance, _) = RunInstance::of_user(
                        sources.registry,
                        sources.catalog,
                        &path,
                        problem,
                        options,
                    )?;
                    // A bad file stops the study before its first run, not hours into it.
                    let run_instance = run_instance.named(&id).measured(sources.registry)?;
                    (id, run_instance, None)
                }
            });
        }
        Ok(found)
    }

    /// The entry's instance. A paper's report makes do without the file: with the archive's runs, or
    /// else with a stand-in, which comes with the path of the file that is missing.
    fn fetch(
        &mut self,
        entry: &Entry,
        study: &Study,
        sources: &mut Sources,
    ) -> Result<(RunInstance, Option<String>), LabError> {
        let (family, path) = (sources.registry.family(&entry.problem)?, &entry.file.path);
        if !self.missing.contains_key(path) {
            match RunInstance::of_entry(entry, sources.registry, sources.fetcher, sources.progress)
            {
                Err(LabError::Fetch(error @ FetchError::Unavailable { .. }))
                    if study.kind.is_paper() =>
                {
                    self.missing.insert(path.clone(), error);
                }
                other => return Ok((other?, None)),
            }
        }
        if study.shows_archive {
            return Ok((RunInstance::listed(entry, sources.registry)?, None));
        }
        let stand_in =
            RunInstance::generated(&format!("stand-in/{}", entry.id), family, sources.scratch)?;
        let stand_in =
            stand_in.ok_or_else(|| self.missing[path].to_string()).map_err(LabError::Invalid)?;
        Ok((stand_in, Some(path.clone())))
    }
}
