//! Auditing a pack. `docs/reference/audits.md` says what an audit vouches for.
//!
//! `evidence` binds the plans and records to their studies, `solutions` asks the checker, `reruns` runs
//! some again, and `trust` lists what none of these can confirm.

mod evidence;
mod reruns;
mod solutions;
mod trust;

use std::num::NonZeroUsize;
use std::path::Path;

use matheur_lab::Record;
use matheur_text::Argument;
use serde::{Deserialize, Serialize};

use evidence::Evidence;

use crate::{Failure, Packed, Suite, Unpacked, temporary_folder};

#[derive(Deserialize)]
pub struct Auditing {
    /// For each algorithm with its parameters. Without a number, all that should repeat are rerun.
    pub reruns: Option<usize>,
    /// Whether the pack's own programs may be started.
    pub runs_programs: bool,
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Default, Serialize)]
pub struct Audit {
    /// Those that have their checksums.
    pub files: usize,
    /// The records, and the archived lines that stand in place of one.
    pub runs: usize,
    /// Solutions that the checker was asked about.
    pub checked: usize,
    pub rerun: usize,
    pub identical: usize,
    /// Runs that a limit on time or memory ended, and that need not repeat.
    pub unrepeatable: usize,
    /// Runs that were not checked or not rerun, since that would start a program of the pack.
    pub need_programs: usize,
    pub faults: Vec<String>,
    /// What the report rests on, and the audit has not confirmed.
    pub trusted: Vec<String>,
    /// How this machine's packages differ from the author's, which may explain a rerun that differs.
    pub differences: Vec<String>,
}

impl Suite {
    /// Packs the results in `folder`. The author learns at once what a referee would find without running anything.
    pub fn pack(&self, folder: &Path, file: &Path) -> Result<Packed, Failure> {
        let mut packed = self.write_pack(folder, file)?;
        let trial = temporary_folder()?;
        let faults = match Evidence::of(self, &Unpacked::new(file, Some(trial.path()))?) {
            Ok(evidence) => evidence.faults,
            Err(error) => vec![error.to_string()],
        };
        let in_pack = |fault: String| fault.replace(&format!("{}/", trial.path().display()), "");
        packed.obstacles.extend(faults.into_iter().map(in_pack));
        Ok(packed)
    }

    pub fn audit(&self, pack: &Unpacked, auditing: &Auditing) -> Result<Audit, Failure> {
        let evidence = Evidence::of(self, pack)?;
        let mut audit = Audit {
            files: pack.files,
            runs: evidence.runs.len(),
            differences: evidence.differences.clone(),
            ..Audit::default()
        };
        audit.check_solutions(self, &evidence, auditing.runs_programs)?;
        audit.faults.extend(evidence.faults.iter().cloned());
        audit.rerun(self, &evidence, auditing)?;
        audit.trusted = trust::list(&audit, &evidence, &self.catalog);
        Ok(audit)
    }
}

impl Audit {
    /// Fails on a fault, and also if it has confirmed too little to say that there is none.
    pub fn verdict(&self, auditing: &Auditing) -> Result<(), Failure> {
        let cause = match (self.faults.len(), self.need_programs) {
            (0, 0) if self.rerun == 0 => {
                "the audit could rerun nothing, and so confirms no run".to_owned()
            }
            (0, count @ 1..) if self.rerun == 0 || auditing.reruns.is_none() => {
                format!("the audit is not whole: {count} run(s) need {}", Argument("run-programs"))
            }
            (0, _) => return Ok(()),
            (count, _) => format!("the audit found {count} fault(s)"),
        };
        Err(Failure::Check(cause))
    }
}

fn fault(record: &Record, cause: &str) -> String {
    let (algorithm, instance) = (&record.request.algorithm, &record.instance.id);
    format!("{algorithm} on {instance} (run {}): {cause}", record.key)
}
