//! How far the runs in a folder are.

use std::path::Path;

use matheur_lab::{Plan, slurm};

use crate::{Failure, Suite};

pub struct ClusterStatus {
    /// Each study's name, its runs, and those that are done.
    pub studies: Vec<(String, usize, usize)>,
    /// The number of tasks in each of Slurm's states.
    pub tasks: Vec<(String, usize)>,
}

impl Suite {
    pub fn status(&self, folder: &Path) -> Result<ClusterStatus, Failure> {
        let (states, waiting) = slurm::status(folder, self.build.hash)?;
        // A tuning has no plan before its test.
        let plans = Plan::under(folder).or_else(|error| {
            if folder.join("slurm").exists() { Ok(Vec::new()) } else { Err(error) }
        })?;
        let studies = plans.into_iter().map(|(own, plan)| {
            let store = plan.store(&own);
            let done = plan
                .own_runs()
                .filter(|run| waiting.contains(&run.key) || store.file(&run.key).is_some());
            (plan.study.clone(), plan.own_runs().count(), done.count())
        });
        Ok(ClusterStatus { studies: studies.collect(), tasks: states.into_iter().collect() })
    }
}
