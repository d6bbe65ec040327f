//! A tuning from start to end: the tuner's runs, the files that it leaves, and its test.

use std::collections::BTreeMap;

use matheur_core::{Rng, derive_seed};
use matheur_lab::{FORMAT_VERSION, Job, LabError, ParameterFile, Pool, Record, Store, Study};
use matheur_text::files::write_atomically;

use crate::outcome::TunedParameter;
use crate::target::{cost, invalid};
use crate::task::TUNED;
use crate::{Configuration, Method, Outcome, Target, Trials, irace};

impl Target {
    /// Tunes, and writes the outcome and the parameter file. `on_record` hears of each run.
    pub fn tune(
        &self,
        method: Method,
        budget: usize,
        seed: u64,
        pool: Pool,
        on_record: &mut dyn FnMut(&Record),
    ) -> Result<Outcome, LabError> {
        if method == Method::Irace && !pool.executor.is_local() {
            return Err(invalid("irace starts its own runs, so it takes only the local executor"));
        }
        let _lock = Store::new(&self.folder, &self.environment).lock()?;
        let (mut order, mut firsts, mut failures) =
            (Vec::from_iter(0..self.training.len()), BTreeMap::new(), 0);
        Rng::new(seed).shuffle(&mut order);
        let (mut all_jobs, mut first_error) = (Vec::new(), None);
        let mut response = |asked: &[(Configuration, usize)]| {
            let instance = |block: usize| order[block % order.len()];
            let job = |(configuration, block): &(Configuration, usize)| {
                self.job(
                    instance(*block),
                    configuration,
                    derive_seed(seed, "tuning", *block as u32),
                )
            };
            let (jobs, mut costs): (Vec<Job>, _) =
                (asked.iter().map(job).collect::<Result<_, _>>()?, Vec::new());
            // In batches, so that progress shows.
            for (jobs, asked) in jobs.chunks(16 * pool.width).zip(asked.chunks(16 * pool.width)) {
                for ((record, job), (_, block)) in self.run(jobs, pool)?.iter().zip(jobs).zip(asked)
                {
                    on_record(record);
                    first_error = first_error.take().or_else(|| record.outcome.error.clone());
                    let yardstick =
                        |objective: f64| *firsts.entry(instance(*block)).or_insert(objective);
                    let cost = cost(record, job, yardstick);
                    failures += usize::from(cost.is_none());
                    costs.push(cost.unwrap_or(f64::INFINITY));
                }
            }
            all_jobs.extend(jobs.into_iter().filter(|job| job.program.is_some()));
            Ok(costs)
        };
        let mut trials = Trials::new(&self.space, budget, &mut response);
        let (best, surface) = if method == Method::Irace {
            (irace::tune(self, budget, seed, pool.width)?, None)
        } else {
            method.tune(&mut trials, seed)?
        };
        let runs = (method != Method::Irace).then_some(trials.runs());
        // An edit between two rounds would have made their costs incomparable.
        Store::new(&self.folder, &self.environment).validate(&Vec::from_iter(&all_jobs))?;
        if runs == Some(failures) {
            let cause = first_error
                .map_or(String::new(), |error| format!(". The first failure was: {error}"));
            return Err(invalid(&format!(
                "no run found a solution; try the algorithm with `solve`, or give it a longer run{cause}"
            )));
        }
        self.write(&best)?;
        let names = |jobs: &[(String, Job)]| jobs.iter().map(|it| it.0.clone()).collect();
        let parameters = self
            .space
            .axes
            .iter()
            .map(|axis| {
                let name = axis.name.clone();
                let tuned =
                    best.iter().find(|(own, _)| *own == name).map(|(_, value)| value.clone());
                let default = axis.default.clone().unwrap_or_default();
                TunedParameter { name, range: axis.describe(), default, tuned }
            })
            .collect();
        let (algorithm, training, test) =
            (self.task.algorithm.clone(), names(&self.training), names(&self.test));
        let outcome = Outcome {
            format_version: FORMAT_VERSION,
            algorithm,
            method,
            seed,
            budget,
            runs,
            failures,
            training,
            test,
            parameters,
            surface,
        };
        outcome.save(&self.folder).map(|()| outcome)
    }

    fn write(&self, best: &Configuration) -> Result<(), LabError> {
        // A number or a switch is written bare, if it reads back as the same text.
        let value = |text: String| {
            text.parse::<toml::Value>()
                .ok()
                .filter(|it| matheur_lab::setting(it) == text && !it.is_array())
                .unwrap_or(text.into())
        };
        let file = ParameterFile {
            algorithm: self.task.algorithm.clone(),
            set: self
                .task
                .set
                .clone()
                .into_iter()
                .chain(best.clone())
                .map(|(name, text)| (name, value(text)))
                .collect(),
            tuned: best.iter().map(|(name, _)| name.clone()).collect(),
            tuned_on: self
                .training
                .iter()
                .map(|(name, job)| (name.clone(), job.run_instance.tag.sha256.clone()))
                .collect(),
        };
        let path = self.folder.join(TUNED);
        let text = toml::to_string(&file).map_err(|error| LabError::file(&path, error))?;
        write_atomically(&path, text.as_bytes()).map_err(|error| LabError::file(&path, error))
    }

    /// The tuned parameters against the defaults, on the test instances.
    pub fn test(&self, outcome: &Outcome, repetitions: u32) -> Result<Study, LabError> {
        let defaults = outcome.parameters.iter().filter(|parameter| !parameter.default.is_empty());
        let defaults =
            defaults.map(|parameter| (parameter.name.clone(), parameter.default.clone()));
        let mut defaults = self.space.rules.active(defaults.collect());
        if self.space.rules.broken_by(&defaults).is_some() {
            defaults = self.space.decode(&self.space.default_keys());
        }
        let entries = vec![
            self.task.algorithm_entry("default", defaults),
            self.task.algorithm_entry("tuned", outcome.tuned()),
        ];
        self.task.study(&outcome.test, entries, repetitions)
    }
}
