//! The state that a program's inputs have now. Each is looked up once.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::packages::Installation;
use super::{assumed, variables};
use crate::files::checksums;
use crate::files::paths::{is_executable, name_from, resolved};
use crate::program::inputs::{ABSENT, CHANGED, Change, Inputs, Kind, PRESENT, WRITTEN};
use crate::{LabError, Program};

pub(super) const PYTHON: &str = "python";

/// Files that tell nothing about a program. All paths are absolute.
#[derive(Clone, Default)]
pub(crate) struct Bystanders {
    /// The study's own files: its instances, its checkers, and those that declare it.
    pub(crate) unrelated: BTreeSet<PathBuf>,
    /// Those that runs are known to write.
    pub(crate) outputs: BTreeSet<PathBuf>,
}

#[derive(Default)]
pub(crate) struct Present {
    checksums: HashMap<PathBuf, Option<String>>,
    folders: HashMap<PathBuf, Rc<BTreeSet<PathBuf>>>,
    /// By the checksum of the code that names them.
    variables: HashMap<String, BTreeSet<String>>,
    installations: BTreeMap<(Vec<PathBuf>, PathBuf), Rc<Installation>>,
}

impl Present {
    /// Forgets what it knows of files. Starting Python again would cost more than a short run.
    pub(super) fn forget_files(&mut self) {
        self.checksums.clear();
        self.folders.clear();
    }

    /// What is no longer as `inputs` has it.
    pub(super) fn changed_inputs(
        &mut self,
        program: &Program,
        inputs: &Inputs,
        Bystanders { unrelated, outputs }: &Bystanders,
    ) -> Vec<Change> {
        let mut changes = Vec::new();
        for (kind, name, before) in inputs.all().filter(|&(.., state)| state != WRITTEN) {
            let path = resolved(&program.folder.join(name));
            let is_assumed = matches!(kind, Kind::Assumed | Kind::Sought);
            if (is_assumed || before == CHANGED) && outputs.contains(&path)
                || is_assumed && unrelated.contains(&path)
            {
                continue;
            }
            let now = self.state(program, inputs, kind, name);
            if now != before && !(kind == Kind::Assumed && assumed::is_console(&path)) {
                changes.push(Change {
                    kind,
                    name: name.to_owned(),
                    before: before.to_owned(),
                    now,
                });
            }
        }
        changes
    }

    /// The same, with the files that have joined them. A checker that was not started has none.
    pub(crate) fn changes(
        &mut self,
        program: &Program,
        inputs: &Inputs,
        bystanders: &Bystanders,
    ) -> Result<Vec<Change>, LabError> {
        let mut changes = self.changed_inputs(program, inputs, bystanders);
        if inputs.is_empty() {
            return Ok(changes);
        }
        let Bystanders { unrelated, outputs } = bystanders;
        for path in program.named_files() {
            let name = name_from(&program.folder, &path);
            if !inputs.has_file(&name) && !outputs.contains(&path) && !unrelated.contains(&path) {
                let now = self.state(program, inputs, Kind::Files, &name);
                changes.push(Change { kind: Kind::Files, name, before: ABSENT.into(), now });
            }
        }
        for path in self.unseen_files(program, inputs, unrelated)?.difference(outputs) {
            let name = name_from(&program.folder, path);
            if !inputs.has_file(&name) && !assumed::is_console(path) {
                let now = self.state(program, inputs, Kind::Assumed, &name);
                changes.push(Change { kind: Kind::Assumed, name, before: ABSENT.into(), now });
            }
        }
        for name in self.unseen_variables(program, inputs) {
            if inputs.of(Kind::Variables).all(|(known, _)| known != name) {
                let now = self.state(program, inputs, Kind::Variables, &name);
                changes.push(Change { kind: Kind::Variables, name, before: ABSENT.into(), now });
            }
        }
        Ok(changes)
    }

    /// The files of the folders that `inputs` assumes, whole or in part.
    pub(super) fn unseen_files(
        &mut self,
        program: &Program,
        inputs: &Inputs,
        unrelated: &BTreeSet<PathBuf>,
    ) -> Result<BTreeSet<PathBuf>, LabError> {
        let path = |name: &str| resolved(&program.folder.join(name));
        let mut files = BTreeSet::new();
        for (folder, _) in inputs.of(Kind::Folders) {
            files.extend(self.assumed(&path(folder), unrelated)?.iter().cloned());
        }
        // A notebook may well run in a folder that is too large to go through.
        for (folder, _) in inputs.of(Kind::Settings) {
            let all = self.assumed(&path(folder), unrelated).unwrap_or_default();
            files.extend(all.iter().filter(|file| assumed::is_for_compiled_code(file)).cloned());
        }
        Ok(files)
    }

    /// None if each variable that the run read was seen.
    pub(super) fn unseen_variables(
        &mut self,
        program: &Program,
        inputs: &Inputs,
    ) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        if inputs.of(Kind::Variables).all(|(name, _)| name != variables::ALL) {
            return names;
        }
        let is_code =
            |name: &&str| Program::is_script(name) || is_executable(&program.folder.join(name));
        let files = inputs.files().filter(is_code).map(|name| resolved(&program.folder.join(name)));
        for file in files.chain(program.packed_file()) {
            if let Some(checksum) = self.checksum(&file) {
                let named =
                    self.variables.entry(checksum).or_insert_with(|| variables::named_in(&file));
                names.extend(named.iter().cloned());
            }
        }
        names
    }

    /// `inputs` only tells which Python is meant.
    pub(super) fn state(
        &mut self,
        program: &Program,
        inputs: &Inputs,
        kind: Kind,
        name: &str,
    ) -> String {
        let path = resolved(&program.folder.join(name));
        let presence = |is_there: bool| is_there.then(|| PRESENT.to_owned());
        let state = match kind {
            Kind::Function => program.packed_file().and_then(|file| self.checksum(&file)),
            Kind::Files | Kind::Assumed => self.checksum(&path),
            Kind::Folders | Kind::Settings | Kind::Sought | Kind::Interpreter => {
                presence(path.exists())
            }
            Kind::Listings => assumed::names(&path)
                .map(|names| checksums::of_bytes(format!("{names:?}").as_bytes())),
            Kind::Programs => program.resolve(name).and_then(|file| self.checksum(&file)),
            Kind::Packages if name == PYTHON => self.installation(program, inputs).version.clone(),
            Kind::Packages => self.installation(program, inputs).version_of(name),
            Kind::Modules => presence(self.installation(program, inputs).has_module(name)),
            Kind::SearchPath => {
                presence(self.installation(program, inputs).search_path.contains(&path))
            }
            Kind::Variables => {
                std::env::var_os(name).map(|value| checksums::of_bytes(value.as_encoded_bytes()))
            }
        };
        state.unwrap_or_else(|| ABSENT.to_owned())
    }

    fn checksum(&mut self, path: &Path) -> Option<String> {
        self.checksums.entry(path.to_owned()).or_insert_with(|| checksums::of_file(path)).clone()
    }

    pub(super) fn assumed(
        &mut self,
        folder: &Path,
        unrelated: &BTreeSet<PathBuf>,
    ) -> Result<Rc<BTreeSet<PathBuf>>, LabError> {
        if !self.folders.contains_key(folder) {
            self.folders.insert(folder.to_owned(), assumed::files(folder, unrelated)?.into());
        }
        Ok(self.folders[folder].clone())
    }

    pub(super) fn installation(&mut self, program: &Program, inputs: &Inputs) -> Rc<Installation> {
        let seen = inputs.of(Kind::Interpreter).next();
        let seen = seen.map(|(name, _)| vec![resolved(&program.folder.join(name))]);
        let python = seen.or_else(|| program.python()).unwrap_or_default();
        let entry = self.installations.entry((python, program.folder.clone()));
        entry.or_insert_with_key(|(python, folder)| Installation::of(python, folder).into()).clone()
    }
}
