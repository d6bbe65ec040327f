//! How a record names a file, so that the name still holds when the project has moved.

use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

/// A file belongs to the project if it is under the folder that is this far above the study's.
const LEVELS_ABOVE: usize = 2;

/// Without `..`, by its text alone, so that the same rule finds a file on another machine.
pub fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            other => resolved.push(other),
        }
    }
    resolved
}

/// The path from `folder` if it belongs to the same project, and otherwise the absolute one.
pub fn name_from(folder: &Path, path: &Path) -> String {
    let (folder, path) = (resolved(folder), resolved(&folder.join(path)));
    let is_everyones = |above: &Path| above.parent().is_none() || above == std::env::temp_dir();
    let mut name = PathBuf::new();
    for (level, above) in folder.ancestors().enumerate().take(1 + LEVELS_ABOVE) {
        if level > 0 && is_everyones(above) {
            break;
        } else if let Ok(inner) = path.strip_prefix(above) {
            name.extend(inner);
            let name = name.to_string_lossy();
            return if name.is_empty() { ".".to_owned() } else { name.into_owned() };
        }
        name.push("..");
    }
    path.to_string_lossy().into_owned()
}

pub(crate) fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_files_have_relative_names_and_far_ones_absolute() {
        let name = |path| name_from(Path::new("/home/ada/thesis/study"), Path::new(path));
        assert_eq!(name("./a/../b.py"), "b.py");
        assert_eq!(name("/home/ada/thesis/study"), ".");
        assert_eq!(name("/home/ada/lib/c.py"), "../../lib/c.py");
        assert_eq!(name("/home/bob/d.csv"), "/home/bob/d.csv");
        assert_eq!(name_from(Path::new("/study"), Path::new("/data/e")), "/data/e");
    }
}
