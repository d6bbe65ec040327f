//! What would keep a pack from running on another machine, for its author to mend.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use matheur_lab::{Kind, Provenance};

use super::contents::Content;

/// How a packed script builds a function whose source could not be found.
const BYTECODE: &str = "_rebuild.bytecode(";
/// A larger file is taken for data, and is not searched for paths.
pub(super) const MAX_CODE_BYTES: u64 = 16 << 20;

/// `sources` are the files that the pack takes, all of which lie under `home`.
pub(super) fn ties(
    provenance: &Provenance,
    sources: &BTreeMap<PathBuf, Content>,
    home: &Path,
) -> Vec<String> {
    let mut ties = Vec::new();
    for path in provenance.read_files().iter().filter(|path| !sources.contains_key(*path)) {
        ties.push(format!(
            "the runs read {}, which is left out, since it is hidden, named as a secret is, or far from the study; \
             move it into the study's folder under a plain name",
            path.display()
        ));
    }
    let home_folder = format!("{}/", home.display());
    for (path, content) in sources.iter().filter(|(_, content)| content.size() <= MAX_CODE_BYTES) {
        let Content::File(_) = content else { continue };
        let Ok(text) = std::fs::read_to_string(path) else { continue };
        if text.contains(BYTECODE) {
            ties.push(format!(
                "{} has a function whose source was not found, and so needs this minor version of Python; \
                 define it in a file or a notebook",
                path.display()
            ));
        }
        if home.parent().is_some() && text.contains(&home_folder) {
            ties.push(format!(
                "{} names the folder {home_folder}; make that path relative",
                path.display()
            ));
        }
    }
    for (name, version) in
        provenance.of(Kind::Packages).into_iter().filter(|(_, it)| it.contains('('))
    {
        ties.push(format!(
            "the package {name} {version} was installed from a folder or a file; send that too"
        ));
    }
    for (name, _) in
        provenance.of(Kind::Variables).into_iter().filter(|(_, state)| *state != "absent")
    {
        ties.push(format!(
            "the runs read the variable {name}, whose value is left out; make it a parameter"
        ));
    }
    ties
}

/// The packages that the runs imported, as pip reads them.
pub(super) fn requirements(provenance: &Provenance) -> Option<String> {
    let mut packages = provenance.of(Kind::Packages);
    let mut text = format!("# The runs had Python {}.\n", packages.remove("python")?);
    for (name, state) in packages {
        text += &format!("{name}=={}\n", state.split(' ').next().unwrap_or(state));
    }
    Some(text)
}
