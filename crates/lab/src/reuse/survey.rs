//! Which of a study's stored runs are still valid. A survey writes nothing.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;

use super::{Bystanders, Present, outputs};
use crate::{Change, Inputs, Job, LabError, Record, Store};

/// What the store has for a job.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Standing {
    Missing,
    Stale(Rc<Vec<Change>>),
    Valid(Valid),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Valid {
    pub(crate) is_fault: bool,
    /// Its file, if an edit had put it aside and has been taken back.
    pub(super) earlier: Option<PathBuf>,
    /// The changes that the user calls harmless.
    pub(super) vouched: Rc<Vec<Change>>,
    /// Whether the record names its files where they no longer are.
    pub(super) has_moved: bool,
}

pub(crate) struct Survey {
    /// One for each job.
    pub(crate) standings: Vec<Standing>,
    pub(super) bystanders: Bystanders,
    /// The files that changed during a stored run, each with that run's key.
    pub(super) suspects: HashSet<(String, PathBuf)>,
}

/// The inputs of a program and of its checker. Most runs of a program have the same.
type Used = Rc<[Inputs; 2]>;

struct Examiner<'a> {
    present: Present,
    bystanders: &'a Bystanders,
    known: HashMap<(Vec<String>, Used), Rc<Vec<Change>>>,
}

impl Survey {
    /// `unrelated` are the study's own files, and `vouched` the names whose changes are harmless.
    pub(crate) fn new(
        store: &Store,
        jobs: &[&Job],
        unrelated: BTreeSet<PathBuf>,
        vouched: &[String],
    ) -> Result<Self, LabError> {
        let mut distinct = HashSet::<Used>::new();
        let mut stored = Vec::with_capacity(jobs.len());
        for job in jobs {
            stored.push(store.current(job)?.map(|record| {
                let (valid, used) = take_apart(record, job);
                distinct.insert(used.clone());
                (valid, distinct.get(&used).cloned().unwrap_or(used))
            }));
        }
        let runs = || {
            let found =
                jobs.iter().zip(&stored).filter_map(|(job, it)| Some((job, &it.as_ref()?.1)));
            found.flat_map(|(job, used)| job.programs().zip(&**used).map(move |run| (job, run)))
        };
        let suspects = runs().flat_map(|(job, (program, inputs))| {
            outputs::suspects(program, inputs).map(|path| (job.key(), path))
        });
        let suspects = suspects.collect();
        let bystanders = Bystanders { unrelated, outputs: outputs::of(runs().map(|(_, run)| run)) };

        let (present, known) = (Present::default(), HashMap::new());
        let mut examiner = Examiner { present, bystanders: &bystanders, known };
        let standings =
            jobs.iter().zip(stored).map(|(job, it)| examiner.judge(store, job, it, vouched));
        let standings = standings.collect::<Result<_, _>>()?;
        Ok(Self { standings, bystanders, suspects })
    }

    /// Each change that makes a stored run invalid, once for each such run.
    pub(crate) fn changes(&self) -> impl Iterator<Item = &Change> {
        self.standings.iter().flat_map(Standing::changes)
    }
}

impl Standing {
    pub(crate) fn is_fault(&self) -> bool {
        matches!(self, Self::Valid(valid) if valid.is_fault)
    }

    pub(crate) fn changes(&self) -> &[Change] {
        match self {
            Self::Stale(changes) => changes,
            _ => &[],
        }
    }
}

impl Examiner<'_> {
    fn judge(
        &mut self,
        store: &Store,
        job: &Job,
        stored: Option<(Valid, Used)>,
        vouched: &[String],
    ) -> Result<Standing, LabError> {
        let mut standing = Standing::Missing;
        let current = stored.map(|parts| (None, parts));
        // Earlier records are read only if the current one is stale.
        let earlier = std::iter::once_with(|| store.earlier(job)).flatten();
        let earlier = earlier.map(|(path, record)| (Some(path), take_apart(record, job)));
        for (path, (valid, used)) in current.into_iter().chain(earlier) {
            let changes = self.changes(job, used)?;
            if changes.iter().all(|change| vouched.contains(&change.name)) {
                return Ok(Standing::Valid(Valid { earlier: path, vouched: changes, ..valid }));
            } else if path.is_none() {
                standing = Standing::Stale(changes);
            }
        }
        Ok(standing)
    }

    fn changes(&mut self, job: &Job, used: Used) -> Result<Rc<Vec<Change>>, LabError> {
        let key = (job.programs().flat_map(|program| program.command.clone()).collect(), used);
        if let Some(changes) = self.known.get(&key) {
            return Ok(changes.clone());
        }
        let mut changes = BTreeSet::new();
        for (program, inputs) in job.programs().zip(&*key.1) {
            changes.extend(self.present.changes(program, inputs, self.bystanders)?);
        }
        Ok(self.known.entry(key).or_insert(Rc::new(changes.into_iter().collect())).clone())
    }
}

fn take_apart(record: Record, job: &Job) -> (Valid, Used) {
    let has_moved = record.instance != job.run_instance.tag
        || record.program.as_ref() != job.program.as_deref();
    let valid = Valid { is_fault: record.outcome.stop.is_fault(), has_moved, ..Valid::default() };
    (valid, Rc::new([record.inputs, record.checker_inputs]))
}
