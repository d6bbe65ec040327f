//! One experiment of a study, and what each profile runs of it.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::limits::Limits;
use super::short;
use crate::{AlgorithmEntry, Selector};

/// The profile that the archive holds, and the one that is a part of it.
pub const FULL: &str = "full";
pub(super) const QUICK: &str = "quick";

/// Every listed algorithm, in every combination of its settings, on every listed instance.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Experiment {
    pub name: String,
    /// The reading of the paper that its runs follow, unless that is the default.
    pub reading: Option<String>,
    #[serde(deserialize_with = "short::entries")]
    pub instances: Vec<Selector>,
    /// For a profile that takes other instances than these.
    #[serde(default, rename = "subset")]
    pub(super) subsets: BTreeMap<String, Subset>,
    #[serde(deserialize_with = "short::entries")]
    pub algorithms: Vec<AlgorithmEntry>,
    /// Lets the runner end a run at the proven optimum, after which its gap cannot change.
    #[serde(default)]
    pub(crate) stop_at_optimum: bool,
    /// The instances whose best solution in this experiment a paper's report draws.
    #[serde(default)]
    pub(crate) pictures: Vec<String>,
    /// The experiment is left out of a profile that is not here.
    #[serde(rename = "profile")]
    pub(crate) profiles: BTreeMap<String, Limits>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(transparent)]
pub(super) struct Subset(#[serde(deserialize_with = "short::entries")] Vec<Selector>);

impl Experiment {
    /// A profile's instances, with the keys that lead to them from the experiment.
    pub(crate) fn instances_for(&self, profile: &str) -> (&[Selector], Vec<&str>) {
        let inherited = self.subsets.get_key_value(FULL).filter(|_| profile == QUICK);
        match self.subsets.get_key_value(profile).or(inherited) {
            Some((name, subset)) => (&subset.0, vec!["subset", name]),
            None => (&self.instances, vec!["instances"]),
        }
    }

    /// Those of all profiles.
    pub(super) fn selectors(&self) -> impl Iterator<Item = &Selector> {
        self.instances.iter().chain(self.subsets.values().flat_map(|subset| &subset.0))
    }

    /// The limits of `full`, if `profile` is that or a part of it.
    pub(crate) fn full_limits(&self, profile: &str) -> Option<Limits> {
        self.profiles.get(FULL).filter(|_| [FULL, QUICK].contains(&profile)).copied()
    }

    /// Why `quick` is no part of `full`, if its limits show that.
    pub(super) fn fault(&self) -> Option<String> {
        let (quick, full) = (self.profiles.get(QUICK)?, self.profiles.get(FULL)?);
        let Limits { time_limit, max_work, memory_limit_mb, effort, .. } = quick;
        let has_limits =
            time_limit.is_some() || max_work.or(*memory_limit_mb).is_some() || effort.is_some();
        (has_limits || quick.count() > full.count()).then(|| {
            format!(
                "in `{}`, `quick` is a part of `full`, and so may set only `repetitions`, to at most {}",
                self.name,
                full.count()
            )
        })
    }
}
