//! What a program's command says of it: what identifies it, and which files and executables it names.

use std::path::{Path, PathBuf};
use std::{env, fmt};

use matheur_text::files::sha256;

use super::{Program, interpreter, packer, python, shebang, starts_itself};
use crate::files::paths::{is_executable, name_from, resolved};

fn is_python(word: &str) -> bool {
    let name = Path::new(word).file_name().unwrap_or_default().to_string_lossy();
    let version = name.strip_prefix("python").or(name.strip_prefix("pypy"));
    version
        .is_some_and(|version| version.chars().all(|it| it.is_ascii_digit() || ".t".contains(it)))
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let command = shlex::try_join(self.command.iter().map(String::as_str));
        write!(formatter, "`{}`", command.unwrap_or_else(|_| self.command.join(" ")))
    }
}

impl Program {
    /// A hash of the command, without where its files lie and what its Python is called. The content
    /// of those files is among each run's inputs.
    pub fn revision(&self) -> String {
        let word = |word: &String| match Path::new(word) {
            path if path.is_absolute() => name_from(&self.folder, path),
            _ => word.clone(),
        };
        let words: Vec<String> = match self.packed_name() {
            Some(name) => vec![name.to_owned()],
            None => self.arguments().iter().map(word).collect(),
        };
        sha256(format!("{:?}", (words, self.sources.is_empty())).as_bytes())[..12].to_owned()
    }

    /// The command, without a Python at its start.
    fn arguments(&self) -> &[String] {
        let starts_with_python = self.command.first().is_some_and(|word| is_python(word));
        &self.command[usize::from(starts_with_python)..]
    }

    pub(crate) fn packed_file(&self) -> Option<PathBuf> {
        let script = self.command.first().filter(|_| self.is_packed())?;
        Some(resolved(&self.folder.join(script)))
    }

    /// The name of a packed function. The rest of its file's name is a checksum.
    pub(crate) fn packed_name(&self) -> Option<&str> {
        let script = self.command.first().filter(|_| self.is_packed())?;
        Path::new(script).file_name()?.to_str()?.split('.').next()
    }

    /// The files that the command and `sources` name, apart from a Python and a packed function.
    pub(crate) fn named_files(&self) -> Vec<PathBuf> {
        let words = self.arguments().iter().filter(|_| !self.is_packed()).chain(&self.sources);
        let names = words.flat_map(|word| [Some(&**word), word.split_once('=').map(|it| it.1)]);
        let paths = names.flatten().map(|name| resolved(&self.folder.join(name)));
        paths.filter(|path| path.is_file()).collect()
    }

    /// The folders whose files it is assumed to read, if it cannot be watched.
    pub(crate) fn folders(&self) -> Vec<PathBuf> {
        let own = resolved(&self.folder);
        let script = self.command.iter().take(2).find(|word| word.starts_with("../"));
        let beside = script.and_then(|word| Some(resolved(&own.join(word)).parent()?.to_owned()));
        [own].into_iter().chain(beside).filter(|_| self.sources.is_empty()).collect()
    }

    /// The executable that a word stands for in its folder.
    pub(crate) fn resolve(&self, word: &str) -> Option<PathBuf> {
        let path = env::var_os("PATH").filter(|_| !word.contains('/')).unwrap_or_default();
        let mut candidates = env::split_paths(&path).map(|it| self.folder.join(it).join(word));
        candidates.find(|file| is_executable(file)).map(|file| resolved(&file))
    }

    /// The name of the executable that the command starts, unless that is a Python.
    pub(crate) fn launcher(&self) -> Option<String> {
        let word = self.command.first().filter(|word| !is_python(word) && !self.is_packed())?;
        let file = self.folder.join(word);
        match interpreter(word).filter(|_| file.is_file()) {
            Some(_) if starts_itself(&file) => None,
            Some(name) => Some(name.to_owned()).filter(|name| !is_python(name)),
            None => Some(word.clone()),
        }
    }

    /// The words that start the Python in which it runs, if it runs in one.
    pub(crate) fn python(&self) -> Option<Vec<PathBuf>> {
        let word = self.command.first()?;
        let file = self.folder.join(word);
        if self.is_packed() {
            return Some(vec![packer()]);
        } else if is_python(word) {
            return Some(vec![if word.contains('/') { file } else { word.into() }]);
        } else if interpreter(word) == Some("python3") && file.is_file() && !starts_itself(&file) {
            return Some(vec![python()]);
        }
        let script = if interpreter(word).is_some() { file } else { self.resolve(word)? };
        let line = shebang(&script).filter(|line| line.split_whitespace().any(is_python))?;
        Some(line.split_whitespace().map(PathBuf::from).collect())
    }
}
