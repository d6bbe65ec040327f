//! Runs in the small form that reports need, grouped by instance and variant.

mod audit;
mod cautions;
mod doubts;
mod export;
mod imported;
mod joined;
mod lookup;
pub(crate) mod measures;
mod overview;
mod question;
mod shortened;
mod stored;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use matheur_core::tolerance::TIE;
use matheur_core::{Facts, Outcome, Picture, Sense, Status, Stop};
use matheur_data::Reference;
use matheur_lab::{Code, Features, PlannedVariant, Question, Rival};

pub(crate) use audit::Audit;
pub use imported::{Columns, Doubt, ImportError, Stacked};
pub use lookup::RunName;
pub(crate) use overview::tally;

/// The runs of a study, or the rows of a table from elsewhere.
#[derive(Clone, Default)]
pub struct Results {
    pub(crate) title: String,
    /// Who made the runs, as a phrase.
    pub(crate) origin: String,
    /// Absent for a paper and for imported rows.
    pub(crate) question: Option<Question>,
    /// The study's, from which those of its runs follow.
    pub(crate) seed: Option<u64>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) variants: Vec<Variant>,
    pub(crate) groups: Vec<Group>,
    pub(crate) published: Vec<Rival>,
    /// That of a declared problem.
    checker: Code,
    pub(crate) pictures: Vec<(String, Picture)>,
    /// Where its report is written, unless the user says otherwise; absent for imported rows.
    home: Option<PathBuf>,
    /// Imported files that were not Unicode, each with the encoding in which it was read.
    pub guessed_encodings: Vec<(PathBuf, &'static str)>,
    /// How the files were read, where there was a choice.
    pub notes: Vec<String>,
    /// What a reader must know of how these results were put together.
    pub caveats: Vec<String>,
    pub(crate) audit: Audit,
    /// A sentence for each change that the user called harmless.
    vouched: Vec<String>,
    /// The versions of Python and of each package that the runs imported.
    pub(crate) packages: BTreeMap<String, BTreeSet<String>>,
    cpu_seconds: f64,
    simd_levels: BTreeSet<String>,
}

#[derive(Clone)]
pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) sense: Sense,
    pub(crate) reference: Option<Reference>,
    /// When a generated instance stands in: the public file that is missing.
    pub(crate) missing_file: Option<String>,
    /// The options with which the study reads it.
    pub(crate) options: BTreeMap<String, f64>,
    /// The share within which objectives tie, and the least size of which it is a share.
    pub(crate) tolerance: f64,
    pub(crate) least_size: f64,
    /// What its file gives away that an algorithm must not use.
    pub(crate) reveals: Option<String>,
    pub(crate) features: Features,
    /// Its problem and its checksum, once a record has told them.
    content: Option<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Variant {
    pub(crate) label: String,
    pub(crate) planned: Option<PlannedVariant>,
    /// For each kind of condition, such as "budgets", those under which it ran.
    pub(crate) conditions: BTreeMap<&'static str, BTreeSet<String>>,
    code: Code,
}

/// The repetitions of one variant on one instance.
#[derive(Clone, Default)]
pub(crate) struct Group {
    pub(crate) experiment: String,
    pub(crate) instance: usize,
    pub(crate) variant: usize,
    pub(crate) planned: usize,
    /// Those that have taken place.
    pub(crate) runs: Vec<Run>,
    /// The `solve` command that repeats a run, less its seed.
    command: Option<String>,
    /// Each with its value.
    parameters: Vec<(String, String)>,
}

/// Imported rows have only some of these.
#[derive(Clone, Default)]
pub(crate) struct Run {
    pub(crate) repetition: u32,
    pub(crate) seed: Option<String>,
    pub(crate) status: Option<Status>,
    pub(crate) stop: Option<Stop>,
    pub(crate) error: Option<String>,
    /// The last incumbent's, even if the run failed afterwards.
    last_objective: Option<f64>,
    pub(crate) bound: Option<f64>,
    pub(crate) work: Option<u64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) facts: Facts,
    /// Each incumbent's second and objective.
    steps: Vec<(f64, f64)>,
    /// The work done by each of these steps.
    step_work: Vec<u64>,
    /// Each bound's second, work and value.
    bounds: Vec<(f64, u64, f64)>,
    /// When the command began that made it, in milliseconds.
    session: Option<u64>,
    was_busy: bool,
    took_more_cores: bool,
    /// An outside program reported more work than its budget.
    overworked: bool,
    /// What else an outside program did that fails no run.
    warnings: Vec<String>,
    is_of_program: bool,
    pub(crate) is_archived: bool,
    /// The folder of its record, and that file's name without its extension.
    record: Option<(Arc<PathBuf>, String)>,
}

impl Run {
    fn of(outcome: Outcome) -> Self {
        Self {
            status: Some(outcome.status),
            stop: Some(outcome.stop),
            error: outcome.error,
            last_objective: outcome.objective,
            bound: outcome.bound,
            work: Some(outcome.work),
            seconds: Some(outcome.seconds),
            facts: outcome.facts,
            ..Self::default()
        }
    }

    /// A faulty run has no result: its last solution may be sound, but the run is not.
    pub(crate) fn objective(&self) -> Option<f64> {
        self.last_objective.filter(|_| !self.stop.is_some_and(Stop::is_fault))
    }

    pub(crate) fn steps(&self) -> &[(f64, f64)] {
        if self.objective().is_some() { &self.steps } else { &[] }
    }

    pub(crate) fn seconds_to_best(&self) -> Option<f64> {
        self.steps().last().map(|step| step.0)
    }

    /// Each incumbent's work and objective.
    pub(crate) fn steps_by_work(&self) -> impl Iterator<Item = (f64, f64)> {
        self.step_work.iter().zip(self.steps()).map(|(&work, step)| (work as f64, step.1))
    }

    pub(crate) fn is_optimal(&self) -> bool {
        self.status == Some(Status::Optimal) && self.objective().is_some()
    }

    /// Whether it left no solution. A proof that there is none is not a failure.
    pub(crate) fn has_failed(&self) -> bool {
        self.objective().is_none() && self.status != Some(Status::Infeasible)
    }

    fn record_file(&self) -> Option<PathBuf> {
        self.record.as_ref().map(|(folder, name)| folder.join(format!("{name}.json")))
    }

    fn ending(&self) -> String {
        let imported = if self.has_failed() { "no objective" } else { "given" };
        self.stop.map_or(imported.to_owned(), |stop| stop.to_string())
    }
}

impl Variant {
    fn has_time_limit(&self) -> bool {
        self.planned.as_ref().is_some_and(|planned| planned.budget.seconds.is_some())
    }
}

impl Instance {
    /// One of which nothing more is known.
    pub(crate) fn new(name: String, sense: Sense) -> Self {
        Self {
            name,
            sense,
            reference: None,
            missing_file: None,
            options: BTreeMap::new(),
            tolerance: TIE,
            least_size: 1.0,
            reveals: None,
            features: Features::new(),
            content: None,
        }
    }

    /// How far an objective may lie from `value` and count as the same, for a hit as for a tie.
    pub(crate) fn margin(&self, value: f64) -> f64 {
        let rounding = self.reference.as_ref().map_or(0.0, |it| it.tolerance);
        rounding.max(self.tolerance * value.abs().max(self.least_size))
    }

    /// The gap to the recorded value, in percent.
    pub(crate) fn gap(&self, run: &Run) -> Option<f64> {
        self.gap_of(run.objective()?)
    }

    fn gap_of(&self, objective: f64) -> Option<f64> {
        let value = self.reference.as_ref()?.value;
        Some(matheur_stats::gap_percent(objective, value, self.margin(value), self.sense))
    }
}

impl Results {
    /// Lets objectives tie within this share, in place of what their problems say.
    pub fn set_tolerance(&mut self, tolerance: Option<f64>) {
        self.instances.iter_mut().for_each(|it| it.tolerance = tolerance.unwrap_or(it.tolerance));
    }

    /// How many of its planned runs are not stored.
    pub fn missing_runs(&self) -> usize {
        self.groups.iter().map(|group| group.planned - group.runs.len()).sum()
    }

    /// Where costs are tiny, tiny differences count. An instance's reference value shows their size,
    /// or else the largest objective of all does.
    fn fit_margins_to_tiny_objectives(&mut self) {
        let objectives = self.runs().filter_map(|(_, run)| run.objective());
        let largest = objectives.map(f64::abs).fold(0.0, f64::max);
        // Runs that were stopped near an optimum of 0 differ only in where that happened.
        let has_target = self.runs().any(|(_, run)| run.stop == Some(Stop::Target));
        for instance in &mut self.instances {
            let telling =
                instance.reference.as_ref().filter(|known| known.value != 0.0 || has_target);
            instance.least_size = telling.map_or(largest, Reference::size).min(1.0);
        }
    }

    /// For each instance, the best objective of any run, with the variant that found it first.
    pub(crate) fn best_objectives(&self) -> Vec<Option<(f64, usize)>> {
        let mut best = vec![None; self.instances.len()];
        for (group, run) in self.runs() {
            let Some(objective) = run.objective() else { continue };
            let sense = self.instances[group.instance].sense;
            if best[group.instance].is_none_or(|(known, _)| sense.excess(objective, known) < 0.0) {
                best[group.instance] = Some((objective, group.variant));
            }
        }
        best
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = (&Group, &Run)> {
        self.groups.iter().flat_map(|group| group.runs.iter().map(move |run| (group, run)))
    }
}

/// Numbers things in the order of their first appearance.
struct Numbering<K>(std::collections::HashMap<K, usize>);

impl<K: Eq + std::hash::Hash> Numbering<K> {
    fn new() -> Self {
        Self(std::collections::HashMap::new())
    }

    /// The place of `key`'s item in `items`, to which a new one is added.
    fn place<T>(&mut self, key: K, items: &mut Vec<T>, new: impl FnOnce() -> T) -> usize {
        *self.0.entry(key).or_insert_with(|| {
            items.push(new());
            items.len() - 1
        })
    }
}
