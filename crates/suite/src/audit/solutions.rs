//! Giving stored solutions to the checker again.

use std::collections::BTreeMap;

use matheur_core::Check;
use matheur_lab::{Record, RunInstance};

use super::{Audit, Evidence, fault};
use crate::{Failure, Suite};

impl Audit {
    pub(super) fn check_solutions(
        &mut self,
        suite: &Suite,
        evidence: &Evidence,
        runs_programs: bool,
    ) -> Result<(), Failure> {
        let mut by_instance: BTreeMap<_, (&RunInstance, Vec<&Record>)> = BTreeMap::new();
        for run in &evidence.runs {
            let (instance, tag) = (&*run.job.run_instance, &run.job.run_instance.tag);
            let solved = run.record.as_ref().filter(|record| record.solution.is_some());
            if let Some(record) = solved.filter(|_| tag.own_problem.is_none() || runs_programs) {
                let place = (&tag.id, &tag.problem, &tag.sha256);
                by_instance.entry(place).or_insert((instance, Vec::new())).1.push(record);
            }
        }
        for (instance, records) in by_instance.into_values() {
            self.checked += records.len();
            self.faults.extend(suite.solution_faults(instance, &records)?);
        }
        Ok(())
    }
}

impl Suite {
    /// What the checker finds wrong with these records, all of which are of `instance`.
    pub(crate) fn solution_faults(
        &self,
        instance: &RunInstance,
        records: &[&Record],
    ) -> Result<Vec<String>, Failure> {
        let solved = || records.iter().filter_map(|&it| Some((it, it.solution.as_ref()?.get())));
        let checks: Vec<Result<Check, String>> = if let Some(problem) = &instance.tag.own_problem {
            let lines = solved().map(|(_, text)| text.replace('\n', " ")).collect();
            let checks = problem.check(&instance.path, lines).map_err(Failure::Check)?;
            checks.into_iter().map(Ok).collect()
        } else {
            let loaded = instance.load(self.registry.family(&instance.tag.problem)?)?;
            let check = |text: &str| loaded.verify(&text.parse()?);
            solved().map(|(_, text)| check(text).map_err(|error| error.to_string())).collect()
        };
        let wrong = solved().zip(checks).filter_map(|((record, _), check)| {
            let cause = check.and_then(|check| check.validate(record.outcome.objective)).err()?;
            Some(fault(record, &cause))
        });
        Ok(wrong.collect())
    }
}
