//! Results from a plan and its store.

use std::collections::{BTreeMap, BTreeSet};

use matheur_core::Budget;
use matheur_core::tolerance::TIE;
use matheur_lab::{
    Archived, Environment, Kind, LabError, Line, Plan, PlannedVariant, Record, Store,
};

use super::{Audit, Group, Instance, Numbering, Results, Run, Variant};
use crate::page::number::{counted, series};

/// The plan has them all.
const NOTES_SHOWN: usize = 20;

impl Results {
    /// Reads one record at a time, and keeps no solution.
    pub fn stored(plan: &Plan, store: &Store) -> Result<Self, LabError> {
        let above = plan.kind.way_to_root();
        let mut results = Self {
            title: plan.study.clone(),
            question: plan.kind.question().cloned(),
            seed: plan.seed,
            variants: plan.variants.iter().map(variant).collect(),
            pictures: plan.pictures.clone(),
            folder: Some(format!("{above}runs/{}", plan.environment.id())),
            audit: Audit::new(plan.archive.as_ref()),
            ..Self::default()
        };
        let notes = plan
            .instances
            .iter()
            .flat_map(|(id, it)| it.notes.iter().map(move |it| format!("In {id}, {it}.")));
        results.notes = notes.take(NOTES_SHOWN).collect();
        results.audit.examine(plan, store)?;
        let (mut instances, mut groups) = (Numbering::new(), Numbering::new());
        let (mut solvers, mut vouched) = (BTreeSet::new(), BTreeMap::<_, usize>::new());
        for planned in &plan.runs {
            let record = store.load(&planned.key)?;
            let archived = planned.archived.as_deref().filter(|it| {
                record.is_none() && !results.audit.distrusted.contains_key(&it.algorithm)
            });
            if planned.is_only_shown && record.is_none() && archived.is_none() {
                continue;
            }
            let instance = instances.place(&planned.instance, &mut results.instances, || {
                let it = plan.instances[&planned.instance].clone();
                let name = planned.instance.clone();
                Instance {
                    name,
                    sense: it.sense,
                    reference: it.reference,
                    missing_file: it.missing_file,
                    options: it.options,
                    tolerance: it.tolerance.unwrap_or(TIE),
                    least_size: 1.0,
                    reveals: it.reveals,
                }
            });
            let (experiment, variant) = (&planned.experiment, planned.variant);
            let new =
                || Group { experiment: experiment.clone(), instance, variant, ..Group::default() };
            let place = groups.place((experiment, instance, variant), &mut results.groups, new);
            let group = &mut results.groups[place];
            group.planned += 1;
            if let Some(archived) = archived {
                let options = &plan.instances[&planned.instance].options;
                group.command = group
                    .command
                    .take()
                    .or_else(|| archived_command(archived, options, &plan.variants[variant]));
                group.runs.push(Run {
                    is_of_program: plan.variants[variant].is_program,
                    ..archived_run(&archived.line, planned.repetition)
                });
                results.audit.archived += 1;
                results.audit.machines.insert(archived.line.machine.clone());
            }
            let Some(mut record) = record else { continue };
            record.withdraw_rejection();
            if group.runs.is_empty() {
                group.command = command(&record, &plan.variants[variant]);
            }
            results.audit.here += 1;
            for name in std::mem::take(&mut record.vouched) {
                *vouched.entry((&plan.variants[variant].label, name)).or_default() += 1;
            }
            solvers.extend(record.solvers_called.iter().chain(&record.request.solver).cloned());
            for (name, version) in record.inputs.of(Kind::Packages) {
                results.packages.entry(name.to_owned()).or_default().insert(version.to_owned());
            }
            results.cpu_seconds += record.usage.cpu_seconds;
            results.simd_levels.extend(Some(record.usage.simd.clone()).filter(|it| !it.is_empty()));
            let machines = results.variants[variant].conditions.entry("machines").or_default();
            machines.insert(record.environment.machine.to_string());
            group.runs.push(Run {
                repetition: planned.repetition,
                seed: Some(record.request.seed.to_string()),
                steps: record
                    .incumbents()
                    .map(|(point, objective)| (point.seconds, objective))
                    .collect(),
                step_work: record.incumbents().map(|(point, _)| point.work).collect(),
                session: record.usage.session,
                was_busy: record.usage.was_busy(),
                took_more_cores: record.usage.exceeds(record.request.threads),
                overworked: record.program.is_some()
                    && record.request.budget.work.is_some_and(|it| record.outcome.work > it),
                warnings: record.warnings,
                is_of_program: record.program.is_some(),
                key: record.key,
                ..Run::of(record.outcome)
            });
        }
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
        Ok(results)
    }
}

fn variant(planned: &PlannedVariant) -> Variant {
    let Budget { seconds, work } = planned.budget;
    let limits = [
        seconds.map(|it| format!("{it} s")),
        work.map(|it| format!("{it} units of work ({})", planned.work_unit)),
    ];
    let limits: Vec<String> = limits.into_iter().flatten().collect();
    let budget = if limits.is_empty() { "unlimited time".to_owned() } else { limits.join(" and ") };
    let conditions = [("budgets", [budget].into())].into();
    Variant { label: planned.label.clone(), planned: Some(planned.clone()), conditions }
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
