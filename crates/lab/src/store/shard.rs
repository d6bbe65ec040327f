//! Parts of a study for any scheduler, and their union.

use std::path::Path;
use std::str::FromStr;

use matheur_core::derive_seed;
use serde::Deserialize;

use crate::{Environment, LabError, Plan, Store};

/// The `index`th of `count` parts, from 1.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Shard {
    index: u64,
    count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        shard
            .filter(|it| (1..=it.count).contains(&it.index))
            .ok_or("write it as K/N, with K from 1 to N")
    }
}

impl TryFrom<String> for Shard {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl Shard {
    /// All algorithms meet an instance and a repetition in the same shard, and so on the same machine.
    pub(crate) fn has(self, instance: &str, repetition: u32) -> bool {
        (derive_seed(0, instance, 0) + u64::from(repetition)) % self.count + 1 == self.index
    }
}

/// Copies the runs that `shards` have of their plans into `out`, as if `environment` had made them; each
/// record keeps its own machine. Returns how many runs are there, and how many are planned.
pub fn merge(
    shards: &[impl AsRef<Path>],
    out: &Path,
    environment: &Environment,
) -> Result<(usize, usize), LabError> {
    let (store, mut merged) = (Store::new(out, environment), Vec::<Plan>::new());
    let _lock = store.lock()?;
    for shard in shards.iter().map(AsRef::as_ref) {
        for (folder, plan) in Plan::under(shard)? {
            if (&plan.environment.build, &plan.environment.solvers)
                != (&environment.build, &environment.solvers)
            {
                return Err(LabError::file(
                    &folder,
                    format!("was made by {}; merge it with that build", plan.environment),
                ));
            }
            let place = merged
                .iter()
                .position(|it| {
                    it.study == plan.study || !it.kind.is_paper() || !plan.kind.is_paper()
                })
                .unwrap_or_else(|| {
                    merged.push(Plan { environment: environment.clone(), ..plan.clone() });
                    merged.len() - 1
                });
            absorb(&mut merged[place], &plan, &folder, &store)?;
        }
    }
    for plan in &merged {
        plan.save(&plan.kind.folder(out, &plan.study))?;
    }
    let runs = || merged.iter().flat_map(Plan::own_runs);
    Ok((runs().filter(|it| store.file(&it.key).is_some()).count(), runs().count()))
}

fn absorb(whole: &mut Plan, part: &Plan, folder: &Path, store: &Store) -> Result<(), LabError> {
    // Only in a paper do keys differ between shards, where one has proved an optimum.
    let is_same_run = |(a, b): (&crate::PlannedRun, &crate::PlannedRun)| {
        a.instance == b.instance && (a.key == b.key || whole.kind.is_paper())
    };
    if (&whole.variants, &whole.profile, whole.runs.len(), whole.archive.is_some())
        != (&part.variants, &part.profile, part.runs.len(), part.archive.is_some())
        || !whole.runs.iter().zip(&part.runs).all(is_same_run)
    {
        return Err(LabError::file(
            folder,
            "is a shard of another study than the folders before it",
        ));
    }
    let source = part.store(folder);
    for (run, planned) in whole.runs.iter_mut().zip(&part.runs) {
        if let Some(mut record) = source.load(&planned.key)? {
            if store.load(&record.key)?.is_none() {
                record.log =
                    std::fs::read_to_string(source.log_path(&record.key)).unwrap_or_default();
                store.save(&record)?;
            }
            run.key = record.key;
        }
    }
    whole
        .instances
        .extend(part.instances.clone().into_iter().filter(|it| it.1.reference.is_some()));
    Ok(())
}
