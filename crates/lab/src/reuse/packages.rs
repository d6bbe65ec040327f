//! A Python installation: its version, where it looks for modules, and its packages.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use crate::files::checksums;

const QUESTION: &str =
    "import sys; print('%d.%d.%d' % sys.version_info[:3], *filter(None, sys.path), sep='\\n')";

#[derive(Default)]
pub(super) struct Installation {
    pub(super) version: Option<String>,
    pub(super) search_path: Vec<PathBuf>,
    /// Each package's folder of metadata, by its name.
    packages: BTreeMap<String, PathBuf>,
}

impl Installation {
    /// It has nothing if `python` does not start.
    pub(super) fn of(python: &[PathBuf], folder: &Path) -> Self {
        let answer = python.split_first().and_then(|(program, options)| {
            let mut command = Command::new(program);
            command.args(options).args(["-c", QUESTION]).current_dir(folder).output().ok()
        });
        let text = answer.map(|output| String::from_utf8_lossy(&output.stdout).into_owned());
        let mut lines = text.iter().flat_map(|text| text.lines());
        let version = lines.next().map(str::to_owned);
        let search_path: Vec<PathBuf> = lines.map(PathBuf::from).collect();
        let mut packages = BTreeMap::new();
        for entry in search_path.iter().flat_map(fs::read_dir).flatten().flatten() {
            if let Some((name, _)) = name_and_version(&entry.path()) {
                packages.entry(name).or_insert(entry.path());
            }
        }
        Self { version, search_path, packages }
    }

    /// One that was installed from a folder can change under the same version, so its files count too.
    pub(super) fn version_of(&self, package: &str) -> Option<String> {
        let metadata = self.packages.get(package)?;
        let (_, version) = name_and_version(metadata)?;
        if !metadata.join("direct_url.json").exists() || package == "matheur" {
            return Some(version);
        }
        let record = fs::read_to_string(metadata.join("RECORD")).unwrap_or_default();
        let is_code = |line: &&str| !line.starts_with("..") && !line.contains(".dist-info/");
        let code: String = record.lines().filter(is_code).collect();
        Some(format!("{version} (files {})", &checksums::of_bytes(code.as_bytes())[..8]))
    }

    /// Whether the package was removed or installed again since then.
    pub(super) fn has_changed(&self, package: &str, since: SystemTime) -> bool {
        let metadata = self.packages.get(package).and_then(|path| path.metadata().ok());
        metadata.is_none_or(|folder| checksums::touched(&folder) >= since)
    }

    pub(super) fn has_module(&self, name: &str) -> bool {
        let has = |folder: &PathBuf| {
            folder.join(name).is_dir() || folder.join(name).with_extension("py").is_file()
        };
        self.search_path.iter().any(has)
    }

    /// For each file or folder of `site-packages`, the packages that put something there.
    pub(super) fn owners(&self) -> BTreeMap<String, BTreeSet<String>> {
        let mut owners: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        for (package, metadata) in &self.packages {
            let lists = ["RECORD", "top_level.txt"].map(|name| metadata.join(name));
            let text: String = lists.iter().flat_map(fs::read_to_string).collect();
            let entries = text.lines().filter_map(|line| line.split(['/', ',']).next());
            for entry in entries.filter(|it| !it.ends_with("-info")).collect::<BTreeSet<_>>() {
                owners.entry(entry.to_owned()).or_default().insert(package.clone());
            }
        }
        owners
    }
}

fn name_and_version(metadata: &Path) -> Option<(String, String)> {
    metadata.extension().filter(|&kind| kind == "dist-info" || kind == "egg-info")?;
    let (name, version) = metadata.file_stem()?.to_str()?.split_once('-')?;
    Some((name.to_lowercase(), version.to_owned()))
}
