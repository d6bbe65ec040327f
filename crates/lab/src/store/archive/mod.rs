//! The runs of a paper's `full` profile, kept as text: a CSV file for each algorithm, and one of machines.

pub(crate) mod origins;
mod recording;
mod tunings;
mod work_rate;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;
use std::path::Path;

use matheur_text::files::write_atomically;
use matheur_text::{decode, read_bytes};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use origins::Origins;

use crate::plan::line::LineKey;
use crate::{ArchiveState, Archived, Environment, Job, LabError, Line, Plan, Record};

const MACHINES: &str = "machines";

/// A build on a machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct MachineRow {
    machine: String,
    /// The seconds that it took for a fixed piece of work.
    pace: f64,
    description: String,
}

#[derive(Clone, Debug, Default)]
pub struct Archive {
    /// By algorithm, named as in `qmkp.ms-ils`.
    lines: BTreeMap<String, BTreeMap<LineKey, Line>>,
    machines: BTreeMap<String, MachineRow>,
    /// For each file that is not as the program wrote it, the first place that shows it.
    faults: BTreeMap<String, String>,
    unsaved: BTreeSet<String>,
    tunings: BTreeMap<String, Value>,
    pub(crate) origins: Origins,
    damaged_origins: Option<String>,
}

fn machine_id(environment: &Environment) -> String {
    environment.id()[..4].to_owned()
}

pub(crate) fn name(job: &Job) -> String {
    Archived::name(&job.run_instance.tag, &job.request)
}

/// Each row, or why it cannot be read, with its line.
fn rows<T: DeserializeOwned>(text: &str) -> impl Iterator<Item = (usize, Option<T>)> {
    (2..).zip(csv::Reader::from_reader(text.as_bytes()).into_deserialize().map(Result::ok))
}

impl Archive {
    /// From the names and texts of its files. A line that was changed is left out, and noted.
    pub fn parse<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut archive = Self::default();
        for (file, text) in files {
            if file == origins::FILE {
                archive.read_origins(text);
            } else if let Some(id) = file.strip_suffix(".json") {
                archive.read_tuning(id, text);
            }
            let Some(name) = file.strip_suffix(".csv") else { continue };
            if name == MACHINES {
                let machines = rows::<MachineRow>(text).filter_map(|it| it.1);
                archive.machines.extend(machines.map(|it| (it.machine.clone(), it)));
                continue;
            }
            let lines = archive.lines.entry(name.to_owned()).or_default();
            for (number, line) in rows::<Line>(text) {
                match line.filter(|it| it.is_sealed(name)) {
                    Some(line) => _ = lines.insert(line.order(), line),
                    None => {
                        let fault = || {
                            format!(
                                "line {number} of archive/{file} is not as the program wrote it"
                            )
                        };
                        archive.faults.entry(name.to_owned()).or_insert_with(fault);
                    }
                }
            }
        }
        archive
    }

    fn read_origins(&mut self, text: &str) {
        match serde_json::from_str(text) {
            Ok(origins) => self.origins = origins,
            Err(cause) => self.damaged_origins = Some(cause.to_string()),
        }
    }

    /// The lines that a plan shows, as far as they are sealed.
    pub(crate) fn of_plan(plan: &Plan) -> Self {
        let mut archive = Self::default();
        for Archived { algorithm, line } in
            plan.runs.iter().filter_map(|run| run.archived.as_deref())
        {
            if line.is_sealed(algorithm) {
                archive
                    .lines
                    .entry(algorithm.clone())
                    .or_default()
                    .insert(line.order(), line.clone());
            }
        }
        archive
    }

    /// Whether it has just this line.
    pub fn has(&self, Archived { algorithm, line }: &Archived) -> bool {
        self.line(algorithm, &line.order()) == Some(line)
    }

    /// It is empty if there is no such folder.
    pub fn open(folder: &Path) -> Result<Self, LabError> {
        let mut files = Vec::new();
        for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()) {
            if path.extension().is_some_and(|it| it == "csv" || it == "json") {
                let bytes = read_bytes(&path).map_err(LabError::reading(&path))?;
                let text = decode(&bytes).map_err(LabError::reading(&path))?.into_owned();
                files.push((
                    path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                    text,
                ));
            }
        }
        let archive = Self::parse(files.iter().map(|(name, text)| (&**name, &**text)));
        match &archive.damaged_origins {
            Some(cause) => {
                Err(LabError::file(&folder.join(origins::FILE), format!("is damaged: {cause}")))
            }
            None => Ok(archive),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// Each algorithm's name and lines.
    pub fn algorithms(&self) -> impl Iterator<Item = (&str, impl Iterator<Item = &Line>)> {
        self.lines.iter().map(|(name, lines)| (&**name, lines.values()))
    }

    pub fn faults(&self) -> &BTreeMap<String, String> {
        &self.faults
    }

    /// Forgets the lines of the algorithms that pass `test`.
    pub fn forget(&mut self, test: impl Fn(&str) -> bool) {
        self.retain(|name, _| !test(name));
        self.origins.programs.retain(|name, _| !test(name));
    }

    /// Forgets the lines of these pairs of a problem and an instance.
    pub(crate) fn forget_instances(&mut self, pairs: &BTreeSet<(String, String)>) {
        for (problem, id) in pairs {
            let prefix = format!("{problem}.");
            self.retain(|name, order| order.instance != *id || !name.starts_with(&prefix));
            self.origins.instances.entry(problem.clone()).or_default().remove(id);
        }
    }

    /// Writes the files that have changed, or that have a line which was changed by hand.
    pub fn save(&mut self, folder: &Path) -> Result<(), LabError> {
        let faulty = std::mem::take(&mut self.faults).into_keys();
        self.unsaved.extend(faulty.filter(|it| self.lines.contains_key(it)));
        if self.unsaved.is_empty() {
            return Ok(());
        }
        let used =
            HashSet::<&String>::from_iter(self.lines.values().flatten().map(|it| &it.1.machine));
        write(folder, MACHINES, self.machines.values().filter(|it| used.contains(&it.machine)))?;
        while let Some(name) = self.unsaved.pop_first() {
            write(folder, &name, self.lines[&name].values())?;
        }
        // Last, so that an interruption leaves no stale line under a new checksum.
        let path = folder.join(origins::FILE);
        let text = serde_json::to_string_pretty(&self.origins).unwrap_or_default() + "\n";
        write_atomically(&path, text.as_bytes()).map_err(|error| LabError::file(&path, error))
    }

    pub(crate) fn line(&self, name: &str, order: &LineKey) -> Option<&Line> {
        self.lines.get(name)?.get(order)
    }

    pub(crate) fn insert(&mut self, name: &str, order: LineKey, record: &Record, has_trace: bool) {
        let line = Line::new(name, order.clone(), record, has_trace);
        self.machines.entry(line.machine.clone()).or_insert_with(|| MachineRow {
            machine: line.machine.clone(),
            pace: work_rate::here(),
            description: record.environment.to_string(),
        });
        self.lines.entry(name.to_owned()).or_default().insert(order, line);
        self.unsaved.insert(name.to_owned());
    }

    pub(crate) fn retain(&mut self, keeps: impl Fn(&str, &LineKey) -> bool) {
        for (name, lines) in &mut self.lines {
            let count = lines.len();
            lines.retain(|order, _| keeps(name, order));
            self.unsaved.extend((lines.len() < count).then(|| name.clone()));
        }
    }

    /// How long the line's run should take on this machine.
    pub(crate) fn expected_seconds(&self, line: &Line) -> f64 {
        let machine = self
            .machines
            .get(&line.machine)
            .filter(|it| it.pace > 0.0 && line.time_limit.is_none());
        line.cpu * machine.map_or(1.0, |it| work_rate::here() / it.pace)
    }

    pub(crate) fn state(&self) -> ArchiveState {
        let machines = self.machines.iter().map(|(id, it)| (id.clone(), it.description.clone()));
        ArchiveState {
            machines: machines.collect(),
            faults: self.faults.clone(),
            tunings: self.tunings.clone(),
            ..ArchiveState::default()
        }
    }
}

/// A file with no rows is removed.
fn write(
    folder: &Path,
    name: &str,
    mut rows: impl Iterator<Item = impl Serialize>,
) -> Result<(), LabError> {
    let (path, mut writer) =
        (folder.join(format!("{name}.csv")), csv::Writer::from_writer(Vec::new()));
    rows.try_for_each(|it| writer.serialize(it)).map_err(|error| LabError::file(&path, error))?;
    let bytes = writer.into_inner().map_err(|error| LabError::file(&path, error))?;
    let written = match bytes.is_empty() {
        true if !path.exists() => Ok(()),
        true => fs::remove_file(&path),
        false => write_atomically(&path, &bytes),
    };
    written.map_err(|error| LabError::file(&path, error))
}
