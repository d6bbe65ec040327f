//! The recorded steps of the heuristics, as a CSV file that diffs well.

use std::collections::BTreeMap;

use matheur_text::{ReadError, Sheet};

use super::{Case, Finding, Steps};
use crate::Record;
use crate::repeat::fingerprint::{Fingerprint, hash_as_sent};

const COLUMNS: [&str; 5] = ["problem", "algorithm", "instance", "solution", "steps"];

/// By problem, algorithm and instance: a hash of the final solution, and each incumbent as
/// `work:objective`.
#[derive(Clone, Debug, Default)]
pub struct Trajectories(BTreeMap<[String; 3], [String; 2]>);

impl Trajectories {
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        let sheet = Sheet::parse(text, &COLUMNS)?;
        let entry = |row: matheur_text::Row| {
            let [problem, algorithm, instance, solution, steps] =
                COLUMNS.map(|it| row.cell(it).text.to_owned());
            ([problem, algorithm, instance], [solution, steps])
        };
        Ok(Self(sheet.rows().map(entry).collect()))
    }

    pub fn to_csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let rows =
            self.0.iter().map(|(key, value)| key.iter().chain(value).map(String::as_str).collect());
        for row in std::iter::once(COLUMNS.to_vec()).chain(rows) {
            writer.write_record(row).expect("rows match the header");
        }
        writer.into_inner().expect("a vector takes any write")
    }

    /// Without a record, the case has no steps from now on.
    pub(super) fn bless(&mut self, case: &Case, record: Option<&Record>) {
        match record {
            Some(record) => self.0.insert(key(case), trajectory(record)),
            None => self.0.remove(&key(case)),
        };
    }

    pub(super) fn has(&self, case: &Case) -> bool {
        self.0.contains_key(&key(case))
    }

    /// How many runs of a study passed without steps on record, since the clock had a say in them.
    pub fn count_timed(&self, cases: &[Case]) -> usize {
        let is_sound =
            |it: &&Case| it.steps == Steps::IfRepeatable && it.finding == Finding::Passed;
        cases.iter().filter(is_sound).filter(|it| !self.has(it)).count()
    }

    /// Forgets the algorithms that have none of these cases.
    pub fn prune(&mut self, cases: &[Case]) {
        self.0.retain(|[problem, algorithm, _], _| {
            cases.iter().any(|it| it.problem == *problem && it.algorithm == *algorithm)
        });
    }

    /// Fails with the first step at which the run leaves its recorded trajectory.
    pub(super) fn validate(&self, case: &Case, record: &Record) -> Result<(), String> {
        const ADVICE: &str = "if that is meant, repeat this `matheur check` with `--bless`";
        let Some([solution, steps]) = self.0.get(&key(case)) else {
            return Err(
                "it has no recorded trajectory; repeat this `matheur check` with `--bless`"
                    .to_owned(),
            );
        };
        let step = |text: &str| {
            let (work, objective) = text.split_once(':')?;
            Some((work.parse().ok()?, objective.parse().ok()?))
        };
        let steps = steps.split_whitespace().map(step).collect::<Option<_>>().unwrap_or_default();
        match Fingerprint::of_trajectory(steps, solution.clone()).difference(record) {
            Some(difference) => Err(format!("{difference}; {ADVICE}")),
            None => Ok(()),
        }
    }
}

fn key(case: &Case) -> [String; 3] {
    [&case.problem, &case.algorithm, &case.instance].map(String::clone)
}

fn trajectory(record: &Record) -> [String; 2] {
    let solution = hash_as_sent(record);
    let steps: Vec<String> = record
        .incumbents()
        .map(|(point, value)| {
            format!("{work}:{value:.0$}", Fingerprint::DECIMALS, work = point.work)
        })
        .collect();
    [solution[..12].to_owned(), steps.join(" ")]
}
