//! Results from a plan and its store.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use matheur_core::Budget;
use matheur_core::tolerance::TIE;
use matheur_lab::{
    Archived, Environment, Kind, LabError, Line, Machine, Plan, PlannedInstance, PlannedRun,
    PlannedVariant, Record, Store,
};

use super::{Audit, Group, Instance, Numbering, Results, Run, Variant};
use crate::page::number::{counted, series};

/// The plan has them all.
const NOTES_SHOWN: usize = 20;

/// Takes a plan's runs one by one.
struct Reader<'a> {
    plan: &'a Plan,
    folder: Arc<PathBuf>,
    results: Results,
    instances: Numbering<&'a str>,
    groups: Numbering<(&'a str, usize, usize)>,
    solvers: BTreeSet<String>,
    /// That of each variant's last run.
    last_machines: BTreeMap<usize, Machine>,
    /// For each variant and change that was called harmless, the runs from before it.
    vouched: BTreeMap<(&'a str, String), usize>,
}

impl Results {
    /// It keeps no solution.
    pub fn stored(plan: &Plan, store: &Store) -> Result<Self, LabError> {
        let notes = plan
            .instances
            .iter()
            .flat_map(|(id, it)| it.notes.iter().map(move |it| format!("In {id}, {it}.")));
        let absolute =
            |path: &Path| std::path::absolute(path).map_err(|it| LabError::file(path, it));
        let mut results = Self {
            title: plan.study.clone(),
            question: plan.kind.question().cloned(),
            seed: plan.seed,
            variants: plan.variants.iter().map(variant).collect(),
            published: plan.published.clone(),
            pictures: plan.pictures.clone(),
            home: Some(absolute(&plan.kind.folder(store.root(), &plan.study))?),
            notes: notes.take(NOTES_SHOWN).collect(),
            audit: Audit::new(plan.archive.as_ref()),
            ..Self::default()
        };
        results.audit.examine(plan, store)?;
        let mut reader = Reader {
            plan,
            folder: Arc::new(absolute(store.folder())?),
            results,
            instances: Numbering::new(),
            groups: Numbering::new(),
            solvers: BTreeSet::new(),
            last_machines: BTreeMap::new(),
            vouched: BTreeMap::new(),
        };
        store.read_all(&plan.runs, |place, record| reader.take(&plan.runs[place], record))?;
        let results = reader.finish();
        // A paper's report is also made before its stale runs are put aside.
        let mixture = results.mixture().filter(|_| !plan.kind.is_paper());
        mixture.map_or(Ok(results), |cause| Err(LabError::file(store.root(), cause)))
    }

    /// Says so if an edit came between two runs of one algorithm, as it may between shards.
    fn mixture(&self) -> Option<String> {
        let algorithms = self.variants.iter().map(|variant| (&*variant.label, &variant.code));
        let mut all = algorithms.chain([("the checker", &self.checker)]);
        let (label, name) = all.find_map(|(label, code)| Some((label, code.conflict()?)))?;
        Some(format!(
            "has runs of two versions of {label}, since {name} differs between them; repeat the whole study in this folder"
        ))
    }
}

impl<'a> Reader<'a> {
    fn take(&mut self, planned: &'a PlannedRun, record: Option<Record>) {
        let Self { plan, results, .. } = self;
        let archived = planned
            .archived
            .as_deref()
            .filter(|it| record.is_none() && !results.audit.distrusted.contains_key(&it.algorithm));
        if planned.is_only_shown && record.is_none() && archived.is_none() {
            return;
        }
        let (id, experiment, variant) = (&planned.instance, &planned.experiment, planned.variant);
        let new = || instance(id, plan.instances[id].clone());
        let instance = self.instances.place(id, &mut results.instances, new);
        let new =
            || Group { experiment: experiment.clone(), instance, variant, ..Group::default() };
        let place = self.groups.place((experiment, instance, variant), &mut results.groups, new);
        let (group, variant) = (&mut results.groups[place], &plan.variants[variant]);
        group.planned += 1;
        if let Some(archived) = archived {
            if group.runs.is_empty() {
                group.command = archived_command(archived, &plan.instances[id].options, variant);
                group.parameters = variant.settings.clone().into_iter().collect();
            }
            let run = archived_run(&archived.line, planned.repetition);
            group.runs.push(Run { is_of_program: variant.is_program, ..run });
            results.audit.archived += 1;
            results.audit.machines.insert(archived.line.machine.clone());
        } else if let Some(record) = record {
            self.take_record(planned, place, record);
        }
    }

    fn take_record(&mut self, planned: &PlannedRun, group: usize, mut record: Record) {
        let (results, variant) = (&mut self.results, &self.plan.variants[planned.variant]);
        let (group, own) = (&mut results.groups[group], &mut results.variants[planned.variant]);
        record.withdraw_rejection();
        if group.runs.is_empty() {
            group.command = command(&record, variant).filter(|_| planned.earlier.is_none());
            let given =
                record.request.parameters.texts().map(|(name, value)| (name.to_owned(), value));
            let mut parameters = variant.defaults.clone();
            parameters.extend(given);
            group.parameters = parameters.into_iter().collect();
            let content = || format!("{} {}", record.instance.problem, record.instance.content());
            results.instances[group.instance].content.get_or_insert_with(content);
        }
        results.audit.here += 1;
        for name in std::mem::take(&mut record.vouched) {
            *self.vouched.entry((&variant.label, name)).or_default() += 1;
        }
        self.solvers.extend(record.solvers_called.iter().chain(&record.request.solver).cloned());
        for (name, version) in record.inputs.of(Kind::Packages) {
            if !results.packages.get(name).is_some_and(|known| known.contains(version)) {
                results.packages.entry(name.to_owned()).or_default().insert(version.to_owned());
            }
        }
        results.cpu_seconds += record.usage.cpu_seconds;
        results.simd_levels.extend(Some(record.usage.simd.clone()).filter(|it| !it.is_empty()));
        let machine = &record.environment.machine;
        if self.last_machines.get(&planned.variant) != Some(machine) {
            own.conditions.entry("machines").or_default().insert(machine.to_string());
            self.last_machines.insert(planned.variant, machine.clone());
        }
        own.code.add_algorithm(&record);
        if planned.earlier.is_none() {
            results.checker.add_checker(&record);
        }
        let earlier = planned.earlier.as_ref().and_then(|path| {
            let folder = std::path::absolute(path.parent()?).ok()?;
            Some((Arc::new(folder), path.file_stem()?.to_str()?.to_owned()))
        });
        let file = earlier.unwrap_or_else(|| (self.folder.clone(), planned.key.clone()));
        group.runs.push(Run {
            repetition: planned.repetition,
            record: Some(file),
            ..stored_run(record)
        });
    }

    fn finish(self) -> Results {
        let Self { plan, mut results, mut solvers, vouched, .. } = self;
        results.vouched.extend(vouched.into_iter().map(|((label, name), runs)| {
            format!(
                "The author vouches that a change to {name} is harmless. {} of {label} took place before it.",
                counted(runs, "run")
            )
        }));
        let tolerance = plan.kind.question().and_then(|question| question.tolerance);
        results.reject_refuted(tolerance);
        results.set_tolerance(tolerance);
        if !plan.kind.is_paper() {
            results.fit_margins_to_tiny_objectives();
        }
        // An archived run does not say which solvers it called.
        if results.audit.archived > 0 {
            solvers.extend(plan.environment.solvers.iter().cloned());
        }
        let solvers = solvers.into_iter().collect();
        results.origin = Environment { solvers, ..plan.environment.clone() }.to_string();
        let machines = BTreeSet::from_iter(
            results.variants.iter().filter_map(|it| it.conditions.get("machines")).flatten(),
        );
        if machines.iter().any(|&it| *it != plan.environment.machine.to_string()) {
            results.origin +=
                &format!("; the runs took place on {}", series(&Vec::from_iter(machines)));
        }
        results
    }
}

fn instance(id: &str, planned: PlannedInstance) -> Instance {
    Instance {
        reference: planned.reference,
        missing_file: planned.missing_file,
        options: planned.options,
        tolerance: planned.tolerance.unwrap_or(TIE),
        reveals: planned.reveals,
        features: planned.features,
        ..Instance::new(id.to_owned(), planned.sense)
    }
}

fn stored_run(record: Record) -> Run {
    let bounds =
        record.trace.iter().filter_map(|point| Some((point.seconds, point.work, point.bound?)));
    Run {
        seed: Some(record.request.seed.to_string()),
        steps: record.incumbents().map(|(point, objective)| (point.seconds, objective)).collect(),
        step_work: record.incumbents().map(|(point, _)| point.work).collect(),
        bounds: bounds.collect(),
        session: record.usage.session,
        was_busy: record.usage.was_busy(),
        took_more_cores: record.usage.exceeds(record.request.threads),
        overworked: record.program.is_some()
            && record.request.budget.work.is_some_and(|it| record.outcome.work > it),
        warnings: record.warnings,
        is_of_program: record.program.is_some(),
        ..Run::of(record.outcome)
    }
}

fn variant(planned: &PlannedVariant) -> Variant {
    let conditions = [("budgets", [budget_in_words(planned)].into())].into();
    Variant {
        label: planned.label.clone(),
        planned: Some(planned.clone()),
        conditions,
        ..Variant::default()
    }
}

pub(super) fn budget_in_words(planned: &PlannedVariant) -> String {
    let Budget { seconds, work } = planned.budget;
    let limits = [
        seconds.map(|it| format!("{it} s")),
        work.map(|it| format!("{it} units of work ({})", planned.work_unit)),
    ];
    let limits: Vec<String> = limits.into_iter().flatten().collect();
    if limits.is_empty() { "unlimited time".to_owned() } else { limits.join(" and ") }
}

fn archived_run(line: &Line, repetition: u32) -> Run {
    Run {
        repetition,
        seed: Some(line.seed.to_string()),
        steps: line.steps().map(|(_, seconds, objective)| (seconds, objective)).collect(),
        step_work: line.steps().map(|it| it.0).collect(),
        is_archived: true,
        ..Run::of(line.outcome())
    }
}

fn command(record: &Record, variant: &PlannedVariant) -> Option<String> {
    let tag = &record.instance;
    let instance = tag.path.as_ref().map_or(tag.id.clone(), |it| it.display().to_string());
    let mut options = vec![("problem", tag.problem.clone())];
    options.extend(tag.path.as_ref().and(tag.options.format.clone()).map(|it| ("format", it)));
    options.extend(tag.options.values.iter().map(|(name, it)| (name.as_str(), it.to_string())));
    solve(instance, options, variant)
}

fn archived_command(
    run: &Archived,
    values: &BTreeMap<String, f64>,
    variant: &PlannedVariant,
) -> Option<String> {
    let mut options = vec![("problem", run.algorithm.split_once('.')?.0.to_owned())];
    options.extend(values.iter().map(|(name, it)| (name.as_str(), it.to_string())));
    solve(run.line.instance.clone(), options, variant)
}

/// An outside program has none: only `replay` knows how to call it.
fn solve(
    instance: String,
    mut options: Vec<(&str, String)>,
    variant: &PlannedVariant,
) -> Option<String> {
    if variant.is_program {
        return None;
    }
    options.insert(0, ("algo", variant.algorithm.clone()));
    options.extend(variant.settings.iter().map(|(name, value)| ("set", format!("{name}={value}"))));
    options.extend(variant.budget.seconds.map(|it| ("time-limit", it.to_string())));
    options.extend(variant.budget.work.map(|it| ("max-work", it.to_string())));
    let options = options.into_iter().flat_map(|(name, value)| [format!("--{name}"), value]);
    let words: Vec<String> =
        ["matheur".to_owned(), "solve".to_owned(), instance].into_iter().chain(options).collect();
    shlex::try_join(words.iter().map(String::as_str)).ok()
}
