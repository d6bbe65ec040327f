//! The files that go into a pack.

use std::collections::{BTreeMap, BTreeSet};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use matheur_lab::{
    LabError, Plan, Provenance, Relocation, StudyRun, is_private, resolved, secret_variables,
};

use super::{REQUIREMENTS, RESULTS, SOURCES, plans, ties};
use crate::paper_folder::PaperFolder;
use crate::{Failure, Suite, temporary_folder};

/// Beside a plan, these are results too.
const BESIDE_A_PLAN: [&str; 4] = ["plan.json", "declaration.json", "tuning.json", "tuned.toml"];

pub(super) enum Content {
    File(PathBuf),
    Text(String),
}

impl Content {
    pub(super) fn size(&self) -> u64 {
        match self {
            Self::File(path) => path.metadata().map_or(0, |it| it.len()),
            Self::Text(text) => text.len() as u64,
        }
    }

    /// With its permissions.
    pub(super) fn read(&self) -> Result<(Vec<u8>, u32), LabError> {
        match self {
            Self::File(path) => {
                let is_program =
                    path.metadata().is_ok_and(|it| it.permissions().mode() & 0o100 != 0);
                let bytes = std::fs::read(path).map_err(|it| LabError::file(path, it))?;
                Ok((bytes, if is_program { 0o755 } else { 0o644 }))
            }
            Self::Text(text) => Ok((text.clone().into_bytes(), 0o644)),
        }
    }
}

pub(super) struct Contents {
    /// By their names in the pack.
    pub(super) files: BTreeMap<String, Content>,
    pub(super) home: PathBuf,
    pub(super) runs: usize,
    pub(super) ties: Vec<String>,
}

#[derive(Default)]
struct Found {
    results: BTreeSet<PathBuf>,
    sources: BTreeMap<PathBuf, Content>,
    provenance: Provenance,
    runs: BTreeSet<PathBuf>,
}

impl Contents {
    pub(super) fn of(suite: &Suite, folder: &Path) -> Result<Self, Failure> {
        let folder = folder.canonicalize().map_err(|it| LabError::file(folder, it))?;
        let (mut found, plans) = (Found::default(), plans(&folder)?);
        plans.iter().try_for_each(|(own, plan)| found.add(suite, own, plan))?;
        if let Some(change) = found.provenance.changes().iter().find(|change| change.kind.is_own())
        {
            return Err(outdated(&change.to_string()));
        }
        let folders = found.provenance.folders();
        let is_shared = |path: &PathBuf| {
            let is_own = |part: &Path| folders.iter().any(|folder| folder.starts_with(part));
            !path.ancestors().take_while(|part| !is_own(part)).any(is_private)
        };
        found.add_files(found.provenance.files()?.into_iter().filter(is_shared));
        // A paper's runs lie beside its own folder.
        let is_paper = plans.iter().any(|it| it.0 == folder && it.1.kind.is_paper());
        let root = folder.parent().filter(|_| is_paper).unwrap_or(&folder);
        let parents = found.sources.keys().filter_map(|it| it.parent());
        let home = common_folder(parents.chain(folders.iter().map(PathBuf::as_path)));

        let ties = ties::ties(&found.provenance, &found.sources, &home);
        let requirements = ties::requirements(&found.provenance).map(Content::Text);
        let mut files =
            BTreeMap::from_iter(requirements.map(|text| (REQUIREMENTS.to_owned(), text)));
        for path in found.results {
            files.insert(name(RESULTS, root, &path)?, Content::File(path));
        }
        for (path, content) in found.sources {
            files.insert(name(SOURCES, &home, &path)?, content);
        }
        validate_no_secret(&files)?;
        Ok(Self { files, home, runs: found.runs.len(), ties })
    }
}

impl Found {
    fn add(&mut self, suite: &Suite, folder: &Path, plan: &Plan) -> Result<(), Failure> {
        self.results
            .extend(BESIDE_A_PLAN.map(|it| folder.join(it)).into_iter().filter(|it| it.is_file()));
        let (store, mut seen) = (plan.store(folder), BTreeSet::new());
        let mut files = suite.study_of(plan).map(|study| study.named_files()).unwrap_or_default();
        for run in plan.own_runs() {
            let Some((path, record)) = store.file(&run.key).zip(store.load(&run.key)?) else {
                continue;
            };
            self.runs.insert(resolved(&path));
            self.results.insert(resolved(&path));
            self.results
                .extend(Some(resolved(&store.log_path(&run.key))).filter(|it| it.is_file()));
            self.provenance.add(&record);
            if record.instance.path.is_some() && seen.insert(record.instance.id.clone()) {
                if suite.job_of(&record)?.run_instance.tag.sha256 != record.instance.sha256 {
                    return Err(outdated(&format!(
                        "the instance {} has changed",
                        record.instance.id
                    )));
                }
                files.extend(record.instance.files(&suite.registry));
            }
        }
        let Some(declaration) = &plan.declaration else {
            self.add_files(files);
            return Ok(());
        };
        // An archived run has no record to name its files, and two files that are alike share one.
        let scratch = temporary_folder()?;
        let restored = suite.study_of(plan).and_then(|study| {
            let relocation = Relocation::default();
            Ok(suite.with_sources(scratch.path(), |sources| {
                StudyRun::restored(&study, plan, folder, &relocation, sources)
            })?)
        });
        files.extend(restored.iter().flat_map(|restored| restored.files_of(plan, &suite.registry)));
        self.add_files(files);

        let paper = PaperFolder::kept(folder)?;
        let texts = paper.iter().flat_map(|paper| paper.beside(&declaration.path));
        for (path, text) in texts.chain([(declaration.path.clone(), &*declaration.text)]) {
            // An instance or a program's table keeps its own bytes.
            let is_kept = self.sources.contains_key(&resolved(&path)) && path != declaration.path;
            if !is_kept {
                self.sources.insert(resolved(&path), Content::Text(text.to_owned()));
            }
        }
        Ok(())
    }

    fn add_files(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        for path in files {
            self.sources.entry(resolved(&path)).or_insert(Content::File(path));
        }
    }
}

/// Fails if a file has the value of a variable such as `GRB_WLSSECRET`, as a log may.
fn validate_no_secret(files: &BTreeMap<String, Content>) -> Result<(), Failure> {
    let secrets = secret_variables();
    let texts = files
        .iter()
        .filter(|(_, content)| !secrets.is_empty() && content.size() <= ties::MAX_CODE_BYTES);
    for (name, content) in texts {
        let text = String::from_utf8_lossy(&content.read()?.0).into_owned();
        if let Some((variable, _)) = secrets.iter().find(|(_, value)| text.contains(value)) {
            return Err(Failure::Usage(format!(
                "{name} would give away the value of {variable}; keep that out of it, or unset the variable if it is no secret"
            )));
        }
    }
    Ok(())
}

fn outdated(what: &str) -> Failure {
    Failure::Usage(format!("{what} since these runs; run the study again, and then pack it"))
}

fn common_folder<'a>(folders: impl Iterator<Item = &'a Path>) -> PathBuf {
    let shared = |home: &'a Path, folder: &'a Path| {
        home.ancestors().find(|it| folder.starts_with(it)).unwrap_or(Path::new(""))
    };
    folders.reduce(shared).unwrap_or(Path::new("/")).to_owned()
}

fn name(part: &str, root: &Path, path: &Path) -> Result<String, LabError> {
    let inner = path.strip_prefix(root).ok().and_then(Path::to_str);
    let inner = inner.filter(|it| !it.contains(['\n', '\r', '\\']));
    let inner = inner.ok_or_else(|| LabError::file(path, "has a name that a pack cannot hold"))?;
    Ok(format!("{part}/{inner}"))
}
