//! Working out what one program used in a run, from what was seen of it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::present::{Bystanders, PYTHON, Present};
use super::{assumed, variables};
use crate::execute::watch::Seen;
use crate::files::checksums;
use crate::files::paths::{name_from, resolved};
use crate::program::inputs::{ABSENT, CHANGED, Inputs, Kind, PRESENT, WRITTEN};
use crate::{LabError, Program};

/// These read no file but through Python.
const PLAIN_PACKAGES: [&str; 5] = [PYTHON, "matheur", "numpy", "cloudpickle", "scipy"];

#[derive(Default)]
pub(super) struct Recorder {
    pub(super) present: Present,
    /// By the search path of their installation.
    owners: BTreeMap<Vec<PathBuf>, BTreeMap<String, BTreeSet<String>>>,
}

/// One program in one run.
pub(super) struct Visit<'a> {
    pub(super) program: &'a Program,
    pub(super) seen: &'a Seen,
    pub(super) started: SystemTime,
    /// Its content is in the run's key already.
    pub(super) instance: &'a Path,
}

impl Recorder {
    pub(super) fn inputs(
        &mut self,
        visit: &Visit,
        bystanders: &Bystanders,
    ) -> Result<Inputs, LabError> {
        self.present.forget_files();
        let mut inputs = Inputs::default();
        self.add_files(&mut inputs, visit);
        self.add_programs(&mut inputs, visit);
        self.add_python(&mut inputs, visit);
        self.add_assumed(&mut inputs, visit, bystanders)?;
        add_sought(&mut inputs, visit);
        Ok(inputs)
    }

    fn add(&mut self, inputs: &mut Inputs, visit: &Visit, kind: Kind, name: &str) {
        let state = self.present.state(visit.program, inputs, kind, name);
        inputs.set(kind, name, state);
    }

    /// The checksum comes first, so that an edit in between shows in the file's time.
    fn add_file(&mut self, inputs: &mut Inputs, visit: &Visit, kind: Kind, path: &Path) {
        let name = name_from(&visit.program.folder, path);
        if visit.program.packed_file().as_deref() == Some(path)
            || inputs.has_file(&name)
            || path.is_dir()
        {
            return;
        }
        let state = self.present.state(visit.program, inputs, kind, &name);
        if !visit.has_touched(path) {
            inputs.set(kind, name, state);
        } else if !is_temporary(&name) {
            inputs.set(kind, name, CHANGED);
        }
    }

    fn add_files(&mut self, inputs: &mut Inputs, visit: &Visit) {
        let Visit { program, seen, .. } = visit;
        if let Some(function) = program.packed_name() {
            self.add(inputs, visit, Kind::Function, function);
        }
        let written = seen.written.iter().map(|path| name_from(&program.folder, path));
        for name in written.filter(|name| Path::new(name).is_relative()) {
            inputs.set(Kind::Files, name, WRITTEN);
        }
        // What it made for want of one and then read, such as default settings, is the user's to edit.
        let made = seen.not_found.intersection(&seen.written);
        for path in made.filter(|path| seen.read.contains(*path) && path.is_file()) {
            let name = name_from(&program.folder, path);
            if Path::new(&name).is_relative() {
                self.add(inputs, visit, Kind::Files, &name);
            }
        }
        let read = seen.read.difference(&seen.written).filter(|&path| path != visit.instance);
        for path in program.named_files().iter().chain(read) {
            self.add_file(inputs, visit, Kind::Files, path);
        }
        for path in seen.listed.difference(&seen.written) {
            let name = name_from(&program.folder, path);
            if !is_temporary(&name) {
                self.add(inputs, visit, Kind::Listings, &name);
            }
        }
    }

    fn add_programs(&mut self, inputs: &mut Inputs, visit: &Visit) {
        let Visit { program, seen, .. } = visit;
        for name in program.launcher().iter().chain(&seen.programs) {
            let Some(path) = program.resolve(name) else { continue };
            if name.contains('/') && Path::new(&name_from(&program.folder, &path)).is_relative() {
                self.add_file(inputs, visit, Kind::Files, &path);
            } else if !visit.has_touched(&path) {
                self.add(inputs, visit, Kind::Programs, name);
            } else if !is_temporary(name) {
                inputs.set(Kind::Programs, name, CHANGED);
            }
        }
    }

    fn add_python(&mut self, inputs: &mut Inputs, visit: &Visit) {
        let Visit { program, seen, started, .. } = visit;
        match (program.python(), &seen.interpreter) {
            (None, None) => return,
            (None, Some(path)) => {
                self.add(inputs, visit, Kind::Interpreter, &name_from(&program.folder, path));
            }
            (Some(_), _) => {}
        }
        self.add(inputs, visit, Kind::Packages, PYTHON);
        let installation = self.present.installation(program, inputs);
        let owners = self.owners.entry(installation.search_path.clone());
        let owners = owners.or_insert_with(|| installation.owners());
        for package in seen.installed.iter().filter_map(|entry| owners.get(entry)).flatten() {
            let version = installation.version_of(package);
            let version = version.filter(|_| !installation.has_changed(package, *started));
            inputs.set(Kind::Packages, package, version.as_deref().unwrap_or(CHANGED));
        }
        for folder in &installation.search_path {
            let is_module = |path: &PathBuf| path.starts_with(folder) && path.extension().is_some();
            let name = name_from(&program.folder, folder);
            if name != "." && seen.read.iter().any(is_module) {
                inputs.set(Kind::SearchPath, name, PRESENT);
            }
        }
        for module in &seen.missing_modules {
            self.add(inputs, visit, Kind::Modules, module);
        }
        for variable in seen.variables.iter().filter(|name| !variables::is_passing(name)) {
            self.add(inputs, visit, Kind::Variables, variable);
        }
    }

    fn add_assumed(
        &mut self,
        inputs: &mut Inputs,
        visit: &Visit,
        bystanders: &Bystanders,
    ) -> Result<(), LabError> {
        let Visit { program, seen, .. } = visit;
        let is_watched =
            program.python().is_some() && seen.interpreter.is_some() && !seen.has_unwatched_child;
        let has_compiled_code = seen.read.iter().any(|file| assumed::is_for_compiled_code(file))
            || inputs.of(Kind::Packages).any(|(name, _)| !PLAIN_PACKAGES.contains(&name));
        for folder in program.folders().iter().filter(|_| !is_watched || has_compiled_code) {
            let kind = if is_watched { Kind::Settings } else { Kind::Folders };
            inputs.set(kind, name_from(&program.folder, folder), PRESENT);
        }
        let mut files = &seen.named - &bystanders.unrelated;
        files.extend(self.present.unseen_files(program, inputs, &bystanders.unrelated)?);
        // An output that this run has touched is kept, so that its record shows who writes it.
        files.retain(|path| !bystanders.outputs.contains(path) || visit.has_touched(path));
        for path in files.iter().filter(|path| !assumed::is_console(path)) {
            self.add_file(inputs, visit, Kind::Assumed, path);
        }
        if !is_watched {
            self.add(inputs, visit, Kind::Variables, variables::ALL);
        }
        for name in self.present.unseen_variables(program, inputs) {
            self.add(inputs, visit, Kind::Variables, &name);
        }
        Ok(())
    }
}

impl Visit<'_> {
    /// Whether the file is gone, or has been written since the run started.
    fn has_touched(&self, path: &Path) -> bool {
        let touched = |file: std::fs::Metadata| checksums::touched(&file);
        let times = [path.metadata(), path.symlink_metadata()].map(|file| file.map(touched));
        times.into_iter().any(|time| time.map_or(true, |time| time >= self.started))
    }
}

fn add_sought(inputs: &mut Inputs, Visit { program, seen, instance, .. }: &Visit) {
    let only_found = seen.found.difference(&seen.not_found).map(|path| (path, PRESENT));
    let never_found = seen.not_found.difference(&seen.found).map(|path| (path, ABSENT));
    for (path, state) in only_found.chain(never_found) {
        let name = name_from(&program.folder, path);
        let is_known = resolved(path) == *instance || program.packed_file().as_ref() == Some(path);
        if Path::new(&name).is_relative() && !is_known && !inputs.has_file(&name) {
            inputs.set(Kind::Sought, name, state);
        }
    }
}

/// Whether the name is that of a file in the system's temporary folder, outside the project.
fn is_temporary(name: &str) -> bool {
    Path::new(name).starts_with(std::env::temp_dir())
}
