//! What `data/` says: for each set its files, instances and reference values.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use matheur_core::{ReadOptions, UnknownName};
use matheur_text::{FileSet, FileSetError};
use serde::Deserialize;

use crate::{Reference, ReferenceKind};

/// What a file's bytes must be.
#[derive(Clone, Debug, PartialEq)]
pub struct Fingerprint {
    pub bytes: u64,
    pub sha256: String,
}

/// A file that can be fetched, or else generated.
#[derive(Clone, Debug, PartialEq)]
pub struct RemoteFile {
    /// Its place in the cache and in a mirror.
    pub path: String,
    /// None for a file that we have never seen.
    pub known: Option<Fingerprint>,
    /// None for a generated file.
    pub urls: Vec<String>,
}

impl RemoteFile {
    pub fn sha256(&self) -> Option<&str> {
        self.known.as_ref().map(|it| &*it.sha256)
    }
}

/// The algorithms that `matheur check` runs on an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Coverage {
    /// Only the native `exact`, and only when the slow instances are asked for.
    Slow,
    /// Only the native `exact`.
    Exact,
    All,
}

/// One instance. Several may share a file, and several problems an id.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    pub id: String,
    pub problem: String,
    /// The problem that the catalog has it for, however it is read.
    pub listed_as: String,
    pub file: RemoteFile,
    /// The files beside it that its problem may need.
    pub companions: Vec<RemoteFile>,
    pub options: ReadOptions,
    pub reference: Option<Reference>,
    pub coverage: Coverage,
    /// Whether `check` holds the heuristics to their recorded steps on it.
    pub has_steps: bool,
}

impl Entry {
    pub fn is_generated(&self) -> bool {
        self.file.urls.is_empty()
    }

    /// Its own file, and then its companions with these extensions.
    pub fn files<'a>(&'a self, extensions: &'a [&str]) -> impl Iterator<Item = &'a RemoteFile> {
        let of = |extension: &&str| self.companions.iter().find(|it| it.path.ends_with(extension));
        std::iter::once(&self.file).chain(extensions.iter().filter_map(of))
    }

    /// The same data as another problem, or with further options. Its reference value then no
    /// longer applies.
    #[must_use]
    pub fn read_as(&self, problem: &str, values: &BTreeMap<String, f64>) -> Self {
        let mut entry = Self { problem: problem.to_owned(), ..self.clone() };
        entry.options.values.extend(values.clone());
        if (&entry.problem, &entry.options) != (&self.problem, &self.options) {
            entry.reference = None;
        }
        entry
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Set {
    pub name: String,
    pub citation: String,
    /// Whether its generator takes other ids than those listed.
    pub is_open: bool,
    pub entries: Vec<Entry>,
}

/// A set is read when it is first needed, since reading all takes longer than a small solve.
#[derive(Clone, Debug)]
pub struct Catalog {
    file_set: FileSet,
    sets: BTreeMap<String, OnceLock<Result<Set, FileSetError>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SetFile {
    problem: String,
    format: String,
    citation: String,
    folder: String,
    sources: Vec<String>,
    tolerance: f64,
    /// Extensions; see [`Entry::companions`].
    #[serde(default)]
    companions: Vec<String>,
    #[serde(default)]
    open: bool,
}

#[derive(Deserialize)]
struct FileRow {
    file: String,
    bytes: Option<u64>,
    sha256: Option<String>,
    /// Its name at the sources, if that is another.
    remote: Option<String>,
    /// URLs that are tried after the set's sources, set apart by blanks.
    mirror: Option<String>,
}

#[derive(Deserialize)]
struct InstanceRow {
    instance: String,
    file: String,
    /// Where it is not the set's.
    problem: Option<String>,
    format: Option<String>,
    /// As in `radius=2 slope=45`.
    options: Option<String>,
    value: Option<f64>,
    kind: Option<ReferenceKind>,
    source: String,
    check: Coverage,
    steps: Option<bool>,
}

impl Catalog {
    /// Each folder of `file_set` is a set, and its name starts the set's ids.
    pub fn new(file_set: FileSet) -> Self {
        let sets =
            file_set.folders().into_iter().map(|name| (name.to_owned(), OnceLock::new())).collect();
        Self { file_set, sets }
    }

    /// Fails if a set cannot be read. The other methods leave such a set out.
    pub fn validate(&self) -> Result<(), FileSetError> {
        self.sets
            .keys()
            .filter_map(|name| self.read(name)?.as_ref().err())
            .next()
            .cloned()
            .map_or(Ok(()), Err)
    }

    pub fn sets(&self) -> impl Iterator<Item = &Set> {
        self.sets.keys().filter_map(|name| self.sound(name))
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.sets().flat_map(|set| &set.entries)
    }

    pub fn set(&self, name: &str) -> Result<&Set, UnknownName> {
        self.sound(name)
            .ok_or_else(|| UnknownName::new("set", name, self.sets().map(|it| &*it.name)))
    }

    /// The format of the listed file with this checksum. Some public files cannot be told by their layout.
    pub fn format_of(&self, checksum: &str) -> Option<&str> {
        let lists_it = |name: &&String| {
            self.file_set.text(&format!("{name}/files.csv")).is_ok_and(|it| it.contains(checksum))
        };
        let entries = &self.sound(self.sets.keys().find(lists_it)?)?.entries;
        entries.iter().find(|it| it.file.sha256() == Some(checksum))?.options.format.as_deref()
    }

    /// The entries of an id, one for each problem that it is listed for.
    pub fn entries_of<'a>(&'a self, id: &str) -> impl Iterator<Item = &'a Entry> {
        let set = id.split_once('/').and_then(|it| self.sound(it.0));
        set.into_iter().flat_map(|it| &it.entries).filter(move |entry| entry.id == id)
    }

    /// The id's entry for `problem`, or else its first.
    pub fn entry(&self, id: &str, problem: Option<&str>) -> Result<&Entry, UnknownName> {
        let found = self.entries_of(id).min_by_key(|entry| Some(&*entry.problem) != problem);
        found.ok_or_else(|| UnknownName::new("instance", id, self.entries().map(|it| &*it.id)))
    }

    fn sound(&self, name: &str) -> Option<&Set> {
        self.read(name)?.as_ref().ok()
    }

    fn read(&self, name: &str) -> Option<&Result<Set, FileSetError>> {
        Some(self.sets.get(name)?.get_or_init(|| read_set(&self.file_set, name)))
    }
}

fn read_set(file_set: &FileSet, name: &str) -> Result<Set, FileSetError> {
    let set: SetFile = file_set.toml(&format!("{name}/set.toml"))?;
    let remote = |FileRow { file, bytes, sha256, remote, mirror }| {
        let name = remote.as_ref().unwrap_or(&file);
        let mirrors = mirror.as_deref().unwrap_or("").split_whitespace().map(str::to_owned);
        let urls = set.sources.iter().map(|it| [it, "/", name].concat()).chain(mirrors).collect();
        let known = bytes.zip(sha256).map(|(bytes, sha256)| Fingerprint { bytes, sha256 });
        let path = [&set.folder, "/", &file].concat();
        (file, RemoteFile { path, known, urls })
    };
    let files: HashMap<String, RemoteFile> =
        file_set.csv(&format!("{name}/files.csv"))?.into_iter().map(remote).collect();

    let listing = format!("{name}/instances.csv");
    let entry = |row: InstanceRow| {
        if row.instance.split_once('/').is_none_or(|it| it.0 != name) {
            return Err(FileSetError::new(
                &listing,
                format!("{} does not start with {name}/", row.instance),
            ));
        }
        let unlisted = || FileSetError::new(&listing, format!("{} is not in files.csv", row.file));
        let stem = row.file.rsplit_once('.').map_or("", |it| it.0);
        let companions = set.companions.iter().filter_map(|it| files.get(&format!("{stem}.{it}")));
        let values = values(&row).map_err(|cause| FileSetError::new(&listing, cause))?;
        let InstanceRow { value, kind, source, .. } = row;
        Ok(Entry {
            file: files.get(&row.file).ok_or_else(unlisted)?.clone(),
            companions: companions.cloned().collect(),
            id: row.instance,
            listed_as: row.problem.clone().unwrap_or_else(|| set.problem.clone()),
            problem: row.problem.unwrap_or_else(|| set.problem.clone()),
            options: ReadOptions { format: row.format.or(Some(set.format.clone())), values },
            reference: (value.zip(kind)).map(|(value, kind)| Reference {
                value,
                kind,
                tolerance: set.tolerance,
                source,
            }),
            coverage: row.check,
            has_steps: row.steps == Some(true),
        })
    };
    let entries = file_set.csv(&listing)?.into_iter().map(entry).collect::<Result<_, _>>()?;
    Ok(Set { name: name.to_owned(), citation: set.citation, is_open: set.open, entries })
}

fn values(row: &InstanceRow) -> Result<BTreeMap<String, f64>, String> {
    let mut values = BTreeMap::new();
    for option in row.options.iter().flat_map(|it| it.split_whitespace()) {
        let pair = option.split_once('=').and_then(|(name, it)| Some((name, it.parse().ok()?)));
        let (name, value) = pair.ok_or_else(|| format!("`{option}` is not NAME=NUMBER"))?;
        values.insert(name.to_owned(), value);
    }
    Ok(values)
}
