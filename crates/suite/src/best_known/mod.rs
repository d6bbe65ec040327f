//! A folder of best known solutions. It lies beside the catalog and does not change it, so that a new
//! solution moves no gap that was reported before.

mod filed;
mod table;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use matheur_data::{Entry, Set};
use matheur_lab::RunInstance;
use serde_json::Value;

use crate::{Failure, InstanceName, Solved, Suite, Verification};
use filed::Filed;
pub use table::BestKnown;
use table::Scale;

const PAGE: &str = "README.md";
const MAX_SOURCE: usize = 200;

pub struct Records<'a> {
    pub suite: &'a Suite,
    pub folder: &'a Path,
}

impl Records<'_> {
    pub fn table(&self, set: &Set) -> Result<Vec<BestKnown>, Failure> {
        set.entries.iter().map(|it| BestKnown::new(self.suite, self.folder, it)).collect()
    }

    pub fn write_page(&self, set: &Set) -> Result<(), Failure> {
        Ok(filed::write(&self.page_path(set), &table::page(set, &self.table(set)?))?)
    }

    /// Checks a user's solution, and files it. Fails unless it is at least as good as the best known
    /// value, and better than any solution that is filed.
    pub fn submit(
        &self,
        name: &InstanceName,
        solution: &Path,
        source: &str,
    ) -> Result<(f64, PathBuf), Failure> {
        if source.trim().is_empty()
            || source.len() > MAX_SOURCE
            || source.contains(char::is_control)
        {
            return Err(Failure::Usage(format!(
                "`--source` must be one line of 1 to {MAX_SOURCE} bytes"
            )));
        }
        let verification = self.suite.verify(name, solution)?;
        let objective = verification.sound_objective(solution)?;
        let entry = self.entry(&verification.run_instance)?;
        let found = verification.solution.map(|it| (objective, it, source.trim().to_owned()));
        self.file(entry, found, None)?.map(|path| (objective, path)).ok_or_else(|| {
            let known = BestKnown::new(self.suite, self.folder, entry).ok().and_then(|it| it.value);
            Failure::Check(format!(
                "{} is feasible, but its objective {objective} does not improve on the best known value, {}",
                solution.display(),
                known.unwrap_or(objective)
            ))
        })
    }

    /// Files what a run improves on. A program's bound cannot be confirmed, and is left out.
    pub fn submit_run(
        &self,
        Solved { run_instance, record }: &Solved,
    ) -> Result<Option<PathBuf>, Failure> {
        let (entry, algorithm) = (self.entry(run_instance)?, &record.request.algorithm);
        let is_own = self.suite.registry.family(&entry.problem)?.algorithm(algorithm).is_ok();
        let source = if is_own { format!("matheur {algorithm}") } else { algorithm.clone() };
        let solution = record.solution.as_ref().and_then(|it| serde_json::to_value(it).ok());
        let found =
            record.outcome.objective.zip(solution).map(|(objective, it)| (objective, it, source));
        self.file(entry, found, record.outcome.bound.filter(|_| is_own))
    }

    /// Checks the set's solutions, and that its page is current. Returns how many there are.
    pub fn verify(&self, set: &Set) -> Result<usize, Failure> {
        let mut count = 0;
        for entry in &set.entries {
            let path = filed::path(self.folder, entry);
            let filed = Filed::read(&path)?;
            if filed.solution.is_some() {
                let (instance, problem) = (entry.id.clone(), Some(entry.problem.clone()));
                let name =
                    InstanceName { instance, problem, format: None, options: BTreeMap::new() };
                self.suite.verify(&name, &path)?.sound_objective(&path)?;
                count += 1;
            }
            self.validate_bound(entry, &filed)?;
        }
        let path = self.page_path(set);
        match Verification::read(&path)?.lines().eq(table::page(set, &self.table(set)?).lines()) {
            true => Ok(count),
            false => Err(Failure::Check(format!(
                "{} is out of date; run `matheur best-known --write`",
                path.display()
            ))),
        }
    }

    fn page_path(&self, set: &Set) -> PathBuf {
        self.folder.join(&set.name).join(PAGE)
    }

    fn entry(&self, RunInstance { tag, .. }: &RunInstance) -> Result<&Entry, Failure> {
        let is_it = |it: &&Entry| {
            tag.path.is_none()
                && it.problem == tag.problem
                && it.options.values == tag.options.values
        };
        self.suite.catalog.entries_of(&tag.id).find(is_it).ok_or_else(|| {
            Failure::Usage(format!(
                "the catalog does not list {} as {} with these options, so nothing can be filed for it; see `matheur list instances`",
                tag.id, tag.problem
            ))
        })
    }

    fn validate_bound(&self, entry: &Entry, filed: &Filed) -> Result<(), Failure> {
        let scale = Scale::of(self.suite, entry)?;
        let mut values =
            filed.objective.into_iter().chain(entry.reference.as_ref().map(|it| it.value));
        match filed
            .bound
            .and_then(|bound| Some((values.find(|&it| scale.beats(it, bound))?, bound)))
        {
            Some((value, bound)) => Err(Failure::Check(format!(
                "{}: the value {value} beats the proven bound {bound}",
                entry.id
            ))),
            None => Ok(()),
        }
    }

    /// Returns the file if it has changed.
    fn file(
        &self,
        entry: &Entry,
        found: Option<(f64, Value, String)>,
        bound: Option<f64>,
    ) -> Result<Option<PathBuf>, Failure> {
        let (path, scale) = (filed::path(self.folder, entry), Scale::of(self.suite, entry)?);
        let (mut filed, known) =
            (Filed::read(&path)?, BestKnown::new(self.suite, self.folder, entry)?);
        let found = found.filter(|it| match known.value {
            Some(value) if known.has_solution => scale.beats(it.0, value),
            value => value.is_none_or(|value| !scale.beats(value, it.0)),
        });
        let is_tighter = |&new: &f64| {
            !known.optimal && filed.bound.is_none_or(|old| scale.sense.excess(new, old) > 0.0)
        };
        let bound = bound.filter(is_tighter);
        if found.is_none() && bound.is_none() {
            return Ok(None);
        }
        if let Some((objective, solution, source)) = found {
            (filed.objective, filed.solution, filed.source) =
                (Some(objective), Some(solution), Some(source));
        }
        filed.bound = bound.or(filed.bound);
        self.validate_bound(entry, &filed)?;
        filed.write(&path)?;
        self.write_page(self.suite.catalog.set(entry.id.split('/').next().unwrap_or_default())?)?;
        Ok(Some(path))
    }
}
