//! An outside program, and how it is called.

mod identity;
pub(crate) mod inputs;
pub(crate) mod secrets;
mod template;
pub(crate) mod transcript;
mod words;

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use matheur_core::Request;
use serde::{Deserialize, Serialize};

pub use words::Words;

use crate::files::paths::is_executable;

/// By a script's extension.
const INTERPRETERS: [(&str, &str); 5] =
    [("py", "python3"), ("sh", "bash"), ("R", "Rscript"), ("r", "Rscript"), ("jl", "julia")];
/// The ending of the script into which the Python module packs a function or a class.
const PACKED: &str = ".packed.py";
/// The same in a pack of format 1, which holds a pickle, and how that is started.
const PICKLED: (&str, &str) = (".packed", "from matheur._packed import unpickle; unpickle()");
/// Gurobi takes no larger seed, and HiGHS and NumPy take a little more.
const SEEDS: u64 = 2_000_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Program {
    /// The program and its arguments. No shell reads them.
    pub command: Vec<String>,
    /// Its working folder: the study file's.
    pub folder: PathBuf,
    /// The files that it reads and that the command does not name, relative to `folder`.
    pub sources: Vec<String>,
    /// Where its Python is to look for modules, if not where the environment says.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) search_path: Vec<PathBuf>,
}

fn interpreter(name: &str) -> Option<&'static str> {
    let extension = Path::new(name).extension()?;
    INTERPRETERS.iter().find(|it| extension == it.0).map(|it| it.1)
}

impl Program {
    pub(crate) fn new(command: Vec<String>, folder: &Path, sources: Vec<String>) -> Self {
        Self { command, folder: folder.to_owned(), sources, search_path: Vec::new() }
    }

    pub(crate) fn is_script(name: &str) -> bool {
        interpreter(name).is_some()
    }

    /// The script or executable that an algorithm's `name` stands for, if it looks like a file's.
    pub fn named(name: &str, folder: &Path) -> Option<Result<Self, String>> {
        (interpreter(name).is_some() || name.contains('/')).then(|| {
            let program = Self::new(vec![name.to_owned()], folder, Vec::new());
            let is_there = folder.join(name).is_file();
            is_there.then_some(program).ok_or_else(|| format!("there is no script `{name}`"))
        })
    }

    /// Whether it is the Python module's own harness, which tells when it has read the instance.
    pub(crate) fn is_packed(&self) -> bool {
        self.command.first().is_some_and(|it| it.ends_with(PACKED) || it.ends_with(PICKLED.0))
    }

    /// The same, unless it is of a pack of format 1.
    pub(crate) fn is_packed_script(&self) -> bool {
        self.command.first().is_some_and(|word| word.ends_with(PACKED))
    }

    /// A seed that solvers accept.
    pub(crate) fn seed(seed: u64) -> u64 {
        seed % SEEDS
    }

    /// Whether the command says itself where the instance and the other values go.
    pub fn is_template(command: &[String]) -> bool {
        command.iter().any(|it| it.contains("{instance}"))
    }

    /// The command's words for one run, or why a template does not fit it.
    pub(crate) fn words(&self, instance: &Path, request: &Request) -> Result<Vec<String>, String> {
        let instance = instance.to_string_lossy().into_owned();
        if Self::is_template(&self.command) {
            return template::fill(&self.command, &instance, request);
        }
        let options = [
            ("--instance", Some(instance)),
            ("--seed", Some(request.seed.to_string())),
            ("--time-limit", request.budget.seconds.map(|it| it.to_string())),
            ("--max-work", request.budget.work.map(|it| it.to_string())),
        ];
        let settings =
            request.parameters.texts().map(|(name, it)| ("--set", Some(format!("{name}={it}"))));
        let added = (options.into_iter().chain(settings))
            .filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
        Ok(self.command.iter().cloned().chain(added.flatten()).collect())
    }

    /// The call of these words, in the program's folder and on so many threads.
    pub(crate) fn call(&self, words: &[String], threads: usize) -> io::Result<Command> {
        let name = words.first().ok_or_else(|| io::Error::other("it is empty"))?;
        let file = self.folder.join(name);
        let (program, arguments) = match interpreter(name).filter(|_| file.is_file()) {
            _ if self.is_packed() => (packer(), words),
            Some("python3") if !starts_itself(&file) => (python(), words),
            Some(interpreter) if !starts_itself(&file) => (interpreter.into(), words),
            None if !name.contains('/') => (name.into(), &words[1..]),
            _ => (file, &words[1..]),
        };
        let mut command = Command::new::<PathBuf>(program);
        if self.is_packed() {
            // With a fixed hash, sets of strings have the same order in every run.
            command.arg("-P").env("PYTHONHASHSEED", "0");
        }
        if name.ends_with(PICKLED.0) {
            command.args(["-c", PICKLED.1]);
        }
        if !self.search_path.is_empty() {
            let given = env::var_os("PYTHONPATH").filter(|path| !path.is_empty());
            let folders =
                self.search_path.iter().cloned().chain(given.iter().flat_map(env::split_paths));
            command.env("PYTHONPATH", env::join_paths(folders).map_err(io::Error::other)?);
        }
        command.current_dir(&self.folder).args(arguments);
        for setting in
            ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"]
        {
            command.env(setting, threads.to_string());
        }
        // Python would hold lines back, and take stale bytecode after an edit within the same second.
        command.env("PYTHONUNBUFFERED", "1").env("PYTHONDONTWRITEBYTECODE", "1");
        Ok(command)
    }
}

/// The Python that has packed a function runs it. On another machine, the usual one must do.
fn packer() -> PathBuf {
    env::var_os("MATHEUR_PACKER").map_or_else(python, PathBuf::from)
}

fn python() -> PathBuf {
    env::var_os("MATHEUR_PYTHON").filter(|it| !it.is_empty()).unwrap_or("python3".into()).into()
}

/// What follows `#!` in the first line of an executable script.
fn shebang(script: &Path) -> Option<String> {
    let file = fs::File::open(script).ok().filter(|_| is_executable(script))?;
    let line = io::BufReader::new(file.take(1024)).lines().next()?.ok()?;
    line.strip_prefix("#!").map(str::to_owned)
}

fn starts_itself(script: &Path) -> bool {
    shebang(script).is_some()
}
