//! One archived run. `docs/reference/archive.md` describes each column.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use matheur_core::{Facts, Status, Stop};
use matheur_text::files::sha256;
use serde::{Deserialize, Serialize};

use crate::{Job, Record, TracePoint, replay};

/// A harmless change in the order of a sum moves an objective by less than this share.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub instance: String,
    /// As `name=value;name=value`, like the settings and the facts.
    pub options: String,
    pub settings: String,
    pub seed: u64,
    pub max_work: Option<u64>,
    pub time_limit: Option<f64>,
    pub target: Option<f64>,
    pub status: Status,
    pub stop: Stop,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub work: u64,
    facts: String,
    /// The last incumbent as `work:seconds`, after any earlier ones as `work:seconds:objective`.
    steps: String,
    solution: String,
    /// CPU seconds, unless the run had a time limit.
    pub seconds: f64,
    /// Those of its whole process.
    pub cpu: f64,
    pub machine: String,
    seal: String,
}

/// What a run was asked to do. It holds nothing of the build, and only the settings that the study
/// makes, so that a line outlives every change that leaves its run alone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Order {
    pub(crate) instance: String,
    options: String,
    settings: String,
    limits: (Option<u64>, Option<u64>, bool),
    seed: u64,
}

impl Order {
    pub(crate) fn new(
        job: &Job,
        options: &BTreeMap<String, f64>,
        settings: &BTreeMap<String, String>,
    ) -> Self {
        let (request, budget) = (&job.request, job.request.budget);
        Self {
            instance: job.run_instance.tag.id.clone(),
            options: joined(options),
            settings: joined(settings),
            limits: (budget.work, budget.seconds.map(f64::to_bits), request.target.is_some()),
            seed: request.seed,
        }
    }
}

fn joined(pairs: &BTreeMap<String, impl Display>) -> String {
    Vec::from_iter(pairs.iter().map(|(name, value)| format!("{name}={value}"))).join(";")
}

pub(crate) fn pairs(text: &str) -> impl Iterator<Item = (String, String)> {
    let pairs = text.split(';').filter_map(|it| it.split_once('='));
    pairs.map(|(name, value)| (name.to_owned(), value.to_owned()))
}

pub(crate) fn numbers(text: &str) -> BTreeMap<String, f64> {
    pairs(text).filter_map(|(name, value)| Some((name, value.parse().ok()?))).collect()
}

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

fn solution_hash(record: &Record) -> String {
    replay::solution_text(record).map_or(String::new(), |it| sha256(it.as_bytes())[..8].to_owned())
}

impl Line {
    /// It keeps every incumbent only if it `has_trace`. `name` is that of its file.
    pub(crate) fn new(name: &str, order: Order, record: &Record, has_trace: bool) -> Self {
        let (usage, budget) = (&record.usage, record.request.budget);
        let busy = (usage.cpu_seconds / usage.process_seconds).min(1.0);
        let scale = if budget.seconds.is_some() { 1.0 } else { busy };
        let count = record.incumbents().count();
        let step = |(place, (point, objective)): (usize, (&TracePoint, f64))| {
            let objective = if place + 1 < count { format!(":{objective}") } else { String::new() };
            format!("{}:{}{objective}", point.work, three_digits(scale * point.seconds))
        };
        let kept = record.incumbents().enumerate().filter(|it| has_trace || it.0 + 1 == count);
        let mut line = Self {
            instance: order.instance,
            options: order.options,
            settings: order.settings,
            seed: order.seed,
            max_work: budget.work,
            time_limit: budget.seconds,
            target: record.request.target,
            status: record.status,
            stop: record.stop,
            objective: record.objective,
            bound: record.bound,
            work: record.work,
            facts: joined(&record.facts),
            steps: Vec::from_iter(kept.map(step)).join(" "),
            solution: solution_hash(record),
            seconds: three_digits(scale * record.seconds),
            cpu: three_digits(usage.cpu_seconds),
            machine: super::machine_id(&record.environment),
            seal: String::new(),
        };
        line.seal = line.checksum(name);
        line
    }

    pub(crate) fn order(&self) -> Order {
        Order {
            instance: self.instance.clone(),
            options: self.options.clone(),
            settings: self.settings.clone(),
            limits: (self.max_work, self.time_limit.map(f64::to_bits), self.target.is_some()),
            seed: self.seed,
        }
    }

    /// Whether it is as the program wrote it. This shows a slip, and only a replay shows a forgery.
    pub(crate) fn is_sealed(&self, name: &str) -> bool {
        self.seal == self.checksum(name)
    }

    fn checksum(&self, name: &str) -> String {
        let content = (name, Self { seal: String::new(), ..self.clone() });
        sha256(&serde_json::to_vec(&content).unwrap_or_default())[..6].to_owned()
    }

    pub fn facts(&self) -> Facts {
        numbers(&self.facts)
    }

    /// The work, seconds and objective of each incumbent that it keeps.
    pub fn steps(&self) -> impl Iterator<Item = (u64, f64, f64)> {
        self.steps.split(' ').filter_map(|step| {
            let mut parts = step.split(':');
            let (work, seconds) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
            Some((work, seconds, parts.next().map_or(self.objective, |it| it.parse().ok())?))
        })
    }

    /// Whether a rerun must give the same. Under a time limit, the machine has a say.
    pub fn is_repeatable(&self) -> bool {
        self.time_limit.is_none()
    }

    /// The first thing in which a rerun differs, in words.
    pub fn difference(&self, record: &Record) -> Option<String> {
        fn unlike<T: PartialEq + Display>(name: &str, old: T, new: T) -> Option<String> {
            (old != new).then(|| format!("its {name} is {new}, and {old} in the archive"))
        }
        let number = |name: &str, old: Option<f64>, new: Option<f64>| {
            let is_same = old.zip(new).is_some_and(|(a, b)| (a - b).abs() <= ROUNDING * a.abs());
            let [old, new] = [old, new].map(|it| it.map_or("none".to_owned(), |it| it.to_string()));
            unlike(name, old, new).filter(|_| !is_same)
        };
        let fact =
            |(name, old): (String, f64)| number(&name, Some(old), record.facts.get(&name).copied());
        let work_to_best = record.incumbents().last().map(|it| it.0.work as f64);
        number("objective", self.objective, record.objective)
            .or_else(|| number("bound", self.bound, record.bound))
            .or_else(|| unlike("end", self.stop, record.stop))
            .or_else(|| unlike("status", self.status, record.status))
            .or_else(|| unlike("work", self.work, record.work))
            .or_else(|| {
                number("work to the best", self.steps().last().map(|it| it.0 as f64), work_to_best)
            })
            .or_else(|| unlike("solution's hash", &self.solution, &solution_hash(record)))
            .or_else(|| self.facts().into_iter().find_map(fact))
            .or_else(|| self.differing_step(record))
    }

    /// A line need not have every incumbent of one unit of work, and may keep only the run's last.
    fn differing_step(&self, record: &Record) -> Option<String> {
        let mut found = record.incumbents();
        let are_found = self.steps().all(|(work, _, old)| {
            found
                .any(|(point, new)| point.work == work && (old - new).abs() <= ROUNDING * old.abs())
        });
        let works: BTreeSet<u64> = self.steps().map(|(work, ..)| work).collect();
        let are_whole = self.steps().count() == 1
            || record.incumbents().all(|(point, _)| works.contains(&point.work));
        (!are_found || !are_whole).then(|| "its incumbents are not those in the archive".to_owned())
    }
}
