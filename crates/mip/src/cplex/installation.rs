//! Where the user's CPLEX has its callable library.

use std::env;
use std::path::{Path, PathBuf};

use crate::python;

pub(super) const VARIABLE: &str = "MATHEUR_CPLEX_LIBRARY";
/// How the variables start that IBM's installer and clusters' modules set to a Studio, or to its folder `cplex`.
const HOME_VARIABLES: [&str; 5] =
    ["CPLEX_STUDIO_DIR", "CPLEX_HOME", "CPLEXDIR", "CPLEX_DIR", "CPLEX_ROOT"];
const USUAL_STUDIOS: &str = "/opt/ibm/ILOG/CPLEX_Studio*";
const PACKAGE_FOLDER: &str =
    "import importlib.util; print(importlib.util.find_spec('cplex').submodule_search_locations[0])";

/// A full installation comes before the PyPI package, which limits the size of a model.
pub(super) fn find() -> Option<PathBuf> {
    let named = env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
    named
        .or_else(in_named_studio)
        .or_else(on_search_paths)
        .or_else(|| library_in(&format!("{USUAL_STUDIOS}/cplex/bin/*")))
        .or_else(in_python_package)
}

fn in_named_studio() -> Option<PathBuf> {
    let is_home = |name: &str| HOME_VARIABLES.iter().any(|start| name.starts_with(start));
    let mut homes: Vec<_> =
        env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_home)).collect();
    homes.sort();
    homes.iter().rev().find_map(|(_, home)| {
        let home = escaped(Path::new(home))?;
        library_in(&format!("{home}/cplex/bin/*")).or_else(|| library_in(&format!("{home}/bin/*")))
    })
}

/// A Studio keeps the library beside its program `cplex`, to which the PATH may only have a link.
fn on_search_paths() -> Option<PathBuf> {
    // A relative entry would load code from whichever folder the user is in.
    let folders = |variable: &str| -> Vec<PathBuf> {
        let list = env::var_os(variable).unwrap_or_default();
        env::split_paths(&list).filter(|folder| folder.is_absolute()).collect()
    };
    let programs =
        folders("PATH").into_iter().filter_map(|folder| folder.join("cplex").canonicalize().ok());
    let beside_programs = programs.filter_map(|program| Some(program.parent()?.to_owned()));
    beside_programs
        .chain(folders("LD_LIBRARY_PATH"))
        .find_map(|folder| library_in(&escaped(&folder)?))
}

fn in_python_package() -> Option<PathBuf> {
    let answer = python::command(PACKAGE_FOLDER).output().ok()?;
    let package = str::from_utf8(&answer.stdout).ok().filter(|_| answer.status.success())?;
    library_in(&escaped(&Path::new(package.trim_end()).join("_internal"))?)
}

fn escaped(folder: &Path) -> Option<String> {
    folder.to_str().map(glob::Pattern::escape)
}

/// The newest in the folders of this pattern.
fn library_in(folders: &str) -> Option<PathBuf> {
    let pattern = format!("{folders}/libcplex[0-9]*[0-9]{}", env::consts::DLL_SUFFIX);
    glob::glob(&pattern).ok()?.flatten().last()
}
