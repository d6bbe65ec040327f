//! A pack's plans and records, each held against the study that it is said to come from. This starts
//! none of the pack's programs.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use matheur_lab::repeat::{Fingerprint, replay};
use matheur_lab::{
    Archived, Job, Kind, LabError, Plan, Provenance, Record, Relocation, Seeds, Study, StudyRun,
};
use matheur_text::read_text;

use super::fault;
use crate::pack::plans;
use crate::paper_folder::PaperFolder;
use crate::{Failure, Suite, Unpacked, temporary_folder, tune};

/// A run that a report shows, with the job that should give it.
pub(super) struct ShownRun {
    pub(super) job: Job,
    pub(super) record: Option<Record>,
    pub(super) archived: Option<Archived>,
    /// Whether this program has made it.
    pub(super) is_same_build: bool,
}

#[derive(Default)]
pub(crate) struct Evidence {
    pub(super) runs: Vec<ShownRun>,
    pub(crate) faults: Vec<String>,
    pub(super) differences: Vec<String>,
    /// With their paths in the pack.
    pub(super) plans: Vec<Plan>,
    /// The plans that keep no study to be held against.
    pub(super) unbound_plans: usize,
    pub(super) tunings: usize,
    /// The archived lines that are those of this program's own archive.
    pub(super) built_in_lines: usize,
    provenance: Provenance,
    seen: HashSet<String>,
}

struct Part<'a> {
    suite: &'a Suite,
    folder: &'a Path,
    plan: &'a Plan,
    relocation: &'a Relocation,
    is_same_build: bool,
}

impl Evidence {
    pub(crate) fn of(suite: &Suite, pack: &Unpacked) -> Result<Self, Failure> {
        let (mut evidence, relocation) = (Self::default(), &pack.relocation());
        for (folder, plan) in plans(&pack.results())? {
            let plan = relocation.of(&plan)?;
            let is_same_build = plan.environment.build == suite.environment().build;
            evidence.add(&Part {
                suite,
                folder: &folder,
                plan: &plan,
                relocation,
                is_same_build,
            })?;
            evidence.plans.push(plan);
        }
        for change in evidence.provenance.changes() {
            let sentence = format!("since the runs, {change}");
            match change.kind {
                _ if change.is_of_unread_secret() => evidence.differences.push(sentence),
                kind if kind.is_own() => evidence.faults.push(sentence),
                Kind::Packages | Kind::Programs | Kind::Variables => {
                    evidence.differences.push(sentence)
                }
                _ => {}
            }
        }
        Ok(evidence)
    }

    fn add(&mut self, part: &Part) -> Result<(), Failure> {
        self.bind_declarations(part)?;
        let scratch = temporary_folder()?;
        let restored = match part.restore(scratch.path()) {
            Err(error @ Failure::Lab(LabError::Fetch(_))) => return Err(error),
            Err(error) => {
                self.faults.push(format!(
                    "the study of `{}` cannot be planned again: {error}",
                    part.plan.study
                ));
                return Ok(());
            }
            Ok(restored) => restored,
        };
        let faults = |restored: &StudyRun| {
            restored.plan_faults(part.plan, part.is_same_build, &part.suite.registry)
        };
        // Another release has its own study of a built-in paper.
        let must_fit = part.is_same_build || part.plan.declaration.is_some();
        match restored.map(|restored| (faults(&restored), restored)) {
            Some((faults, restored)) if must_fit || faults.is_empty() => {
                self.faults.extend(faults);
                self.add_bound(part, &restored)
            }
            _ => self.add_unbound(part),
        }
    }

    /// A report reads a paper's tables and a tuning's values from beside the plan.
    fn bind_declarations(
        &mut self,
        Part { folder, plan, relocation, .. }: &Part,
    ) -> Result<(), Failure> {
        if folder.join("tuning.json").exists() && !plan.kind.is_paper() {
            let is_tuning = plan.study.starts_with("Tuning ");
            self.tunings += usize::from(is_tuning);
            if is_tuning && tune::stored(folder)?.is_none() {
                self.faults
                    .push("tuning.json: its values are not those that were tested".to_owned());
            }
        }
        let Some(declaration) = &plan.declaration else { return Ok(()) };
        for (path, text) in
            PaperFolder::kept(folder)?.iter().flat_map(|it| it.beside(&declaration.path))
        {
            let source = read_text(&path).map(|source| relocation.text(&source));
            let is_from_release = source.is_err() && plan.seeds == Seeds::ByName;
            if !is_from_release && source.ok() != Some(relocation.text(text)) {
                self.faults
                    .push(format!("declaration.json: it has another text than {}", path.display()));
            }
        }
        Ok(())
    }

    fn add_bound(&mut self, part: &Part, restored: &StudyRun) -> Result<(), Failure> {
        let (names, plan) = (restored.names_by_key(), restored.plan());
        let built_in = plan.declaration.is_none().then(|| part.suite.archive(&plan.study));
        let mut missing = 0;
        for (run, job) in plan.runs.iter().zip(restored.jobs()) {
            let record = part.record(&run.key)?;
            missing += usize::from(record.is_none() && !run.is_only_shown);
            if let Some(record) = &record {
                // Release 0.1.0 left a reused record its earlier label.
                let is_named =
                    names[&*run.key].contains(&*record.instance.id) || !part.is_same_build;
                let mismatch = record.mismatch(job, part.is_same_build);
                let mismatch = mismatch.or((!is_named).then_some("instance's name"));
                let cause = |what| format!("its {what} is not the one that the study gives it");
                self.faults.extend(mismatch.map(|what| fault(record, &cause(what))));
            }
            let archived = run.archived.as_deref().cloned();
            let is_built_in =
                archived.as_ref().zip(built_in.as_ref()).is_some_and(|(line, own)| own.has(line));
            if record.is_none() && is_built_in {
                self.built_in_lines += 1;
            } else if record.is_some() || archived.is_some() {
                let is_same_build = part.is_same_build;
                self.take(&run.key, ShownRun { job: job.clone(), record, archived, is_same_build });
            }
        }
        self.note_missing(part.plan, missing);
        Ok(())
    }

    /// Without the study, a record can only be held against what the plan says of it.
    fn add_unbound(&mut self, part: &Part) -> Result<(), Failure> {
        self.unbound_plans += 1;
        let mut missing = 0;
        for run in part.plan.own_runs() {
            let Some(record) = part.record(&run.key)? else {
                missing += 1;
                continue;
            };
            let job = part.suite.job_of(&record)?;
            let variant = &part.plan.variants[run.variant];
            let is_planned = (&variant.algorithm, variant.budget, &run.instance)
                == (&record.request.algorithm, record.request.budget, &record.instance.id);
            if !is_planned || job.run_instance.tag.sha256 != record.instance.sha256 {
                self.faults
                    .push(fault(&record, "it is not the run that the plan has in its place"));
            }
            let (record, archived) = (Some(record), run.archived.as_deref().cloned());
            self.take(
                &run.key,
                ShownRun { job, record, archived, is_same_build: part.is_same_build },
            );
        }
        self.note_missing(part.plan, missing);
        Ok(())
    }

    fn note_missing(&mut self, plan: &Plan, count: usize) {
        if count > 0 {
            self.faults.push(format!("{count} planned run(s) of `{}` are missing", plan.study));
        }
    }

    fn take(&mut self, key: &str, mut run: ShownRun) {
        if !self.seen.insert(key.to_owned()) {
            return;
        }
        if let Some(record) = &run.record {
            let line = run.archived.as_ref().map(|archived| Fingerprint::of_line(&archived.line));
            let line = line.filter(|line| line.must_repeat && Fingerprint::of(record).must_repeat);
            let causes = [
                (!record.has_its_key()).then(|| "its key is not that of its request".to_owned()),
                replay::inconsistency(record, run.job.run_instance.sense).map(str::to_owned),
                line.and_then(|line| line.difference(record)),
            ];
            self.faults.extend(causes.iter().flatten().map(|cause| fault(record, cause)));
            self.provenance.add(record);
            run.job = replay::as_recorded(&run.job, record);
        }
        self.runs.push(run);
    }
}

impl Part<'_> {
    fn record(&self, key: &str) -> Result<Option<Record>, LabError> {
        let record = self.plan.store(self.folder).load(key)?;
        record.map(|record| self.relocation.of(&record)).transpose()
    }

    /// None for a plan so early that it does not keep its study.
    fn restore(&self, scratch: &Path) -> Result<Option<StudyRun>, Failure> {
        let Self { suite, folder, plan, relocation, .. } = *self;
        if plan.seed.is_none() && plan.declaration.is_none() {
            return Ok(None);
        }
        let mut study = suite.study_of(plan)?;
        // A tuning's program may have another folder than its instances.
        let keys = plan.own_runs().filter(|run| plan.variants[run.variant].is_program).take(1);
        let records: Vec<Option<Record>> =
            keys.map(|run| self.record(&run.key)).collect::<Result<_, _>>()?;
        let folders: BTreeSet<PathBuf> =
            records.into_iter().flatten().flat_map(|it| it.program).map(|it| it.folder).collect();
        if let Some(own) = folders.first().filter(|_| folder.join("tuning.json").exists()) {
            study = study.with_programs_in(own);
        }
        let restored = suite.with_sources(scratch, |sources| {
            StudyRun::restored(&study, plan, folder, relocation, sources)
        })?;
        Ok(Some(restored))
    }
}

impl Suite {
    /// The study that a stored plan was made from.
    pub(crate) fn study_of(&self, plan: &Plan) -> Result<Study, Failure> {
        let built_in = || self.built_in_study(&plan.study).filter(|_| plan.kind.is_paper());
        let text = plan.declaration.as_ref().map(|own| own.text.as_str()).or_else(built_in);
        let text = text.ok_or_else(|| Failure::Usage("the plan does not keep it".to_owned()))?;
        Ok(Study::of_plan(plan, text)?)
    }
}
