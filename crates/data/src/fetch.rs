//! Gets a file into the cache from the first source whose bytes have the catalog's checksum.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, io};

use matheur_text::files::{sha256, write_atomically};

use crate::download::{Downloader, Patience};
use crate::{Fingerprint, RemoteFile};

/// The most that is taken of a file whose size we do not know.
const MAX_BYTES: u64 = 1 << 30;

/// What happens to a file that is being fetched.
#[derive(Clone, Copy, Debug)]
pub enum News<'a> {
    /// So many bytes have come.
    Bytes(u64),
    /// It was taken on trust, as the catalog has no checksum for it.
    Unconfirmed { source: &'a str, sha256: &'a str },
}

pub type Listener<'a> = &'a mut dyn FnMut(&RemoteFile, News);

/// A file in the cache.
#[derive(Clone, Debug)]
pub struct Fetched {
    pub path: PathBuf,
    pub sha256: String,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FetchError {
    #[error(
        "cannot get {file}:\n  {}\nPut the file at {}, or set MATHEUR_MIRROR to a folder or URL that has {file}.",
        attempts.join("\n  "), place.display()
    )]
    Unavailable { file: String, place: PathBuf, attempts: Vec<String> },
    #[error("the generator gave a wrong {file}: {cause}. Please report this, with your platform.")]
    Generator { file: String, cause: String },
    #[error("cannot write {}: {source}. Set MATHEUR_CACHE to a folder that can be written.", place.display())]
    Cache { place: PathBuf, source: io::Error },
}

pub struct Fetcher {
    /// Leaves generated files unmade, for a plan that will not be carried out.
    pub only_plans: bool,
    cache: PathBuf,
    mirror: Option<String>,
    is_offline: bool,
    patience: Patience,
    /// Made when first needed: most commands find their files in the cache.
    downloader: Option<Downloader>,
    /// The last tar archive's source and bytes, as its members are mostly wanted together.
    archive: Option<(String, Result<Vec<u8>, String>)>,
}

impl Fetcher {
    pub fn new(
        cache: PathBuf,
        mirror: Option<String>,
        is_offline: bool,
        patience: Patience,
    ) -> Self {
        Self {
            only_plans: false,
            cache,
            mirror,
            is_offline,
            patience,
            downloader: None,
            archive: None,
        }
    }

    /// As `MATHEUR_CACHE`, `MATHEUR_MIRROR`, `MATHEUR_OFFLINE` and `MATHEUR_PATIENCE` say.
    pub fn from_environment() -> Self {
        let setting = |name| env::var_os(name).filter(|value| !value.is_empty());
        let text = |name| setting(name).map(|value| value.to_string_lossy().into_owned());
        let usual = || dirs::cache_dir().unwrap_or_else(env::temp_dir).join("matheur");
        let is_on = |value: String| !["0", "false", "no", "off"].contains(&&*value.to_lowercase());
        let seconds = text("MATHEUR_PATIENCE").and_then(|seconds| seconds.parse::<f64>().ok());
        let silence = seconds.filter(|seconds| (0.001..=86_400.0).contains(seconds));
        let mut patience = Patience::default();
        patience.silence = silence.map_or(patience.silence, Duration::from_secs_f64);
        Self::new(
            setting("MATHEUR_CACHE").map_or_else(usual, PathBuf::from),
            text("MATHEUR_MIRROR"),
            text("MATHEUR_OFFLINE").is_some_and(is_on),
            patience,
        )
    }

    pub fn cache(&self) -> &Path {
        &self.cache
    }

    /// The file in the cache, fetched first unless a sound copy is there. A failure leaves the cache
    /// as it was.
    pub fn fetch(&mut self, file: &RemoteFile, progress: Listener) -> Result<Fetched, FetchError> {
        if file.known.is_some() {
            return self.fetch_as_known(file, progress);
        }
        // The catalog has no checksum, so that of the first copy holds for all later ones.
        let note = self.cache.join(format!("{}.first-seen", file.path));
        if let Some(first) = first_seen(&note) {
            let file = RemoteFile { known: Some(first), ..file.clone() };
            return self.fetch_as_known(&file, progress).map_err(|mut error| {
                if let FetchError::Unavailable { attempts, .. } = &mut error {
                    attempts.push(format!(
                        "its checksum is that of the first copy; delete {} to accept another",
                        note.display()
                    ));
                }
                error
            });
        }
        let fetched = self.fetch_as_known(file, progress)?;
        // A cache that cannot be written cannot change either.
        let _ = fs::metadata(&fetched.path).and_then(|copy| {
            write_atomically(&note, format!("{} {}\n", fetched.sha256, copy.len()).as_bytes())
        });
        Ok(fetched)
    }

    fn fetch_as_known(
        &mut self,
        file: &RemoteFile,
        progress: Listener,
    ) -> Result<Fetched, FetchError> {
        let place = self.cache.join(&file.path);
        let mut attempts = Vec::new();
        match fs::read(&place).map(|bytes| validate(file, &bytes)) {
            Ok(Ok(sha256)) => return Ok(Fetched { path: place, sha256 }),
            Ok(Err(cause)) => attempts.push(format!("{}: {cause}", place.display())),
            Err(_) => {}
        }
        let mirrored =
            self.mirror.as_ref().map(|it| format!("{}/{}", it.trim_end_matches('/'), file.path));
        for source in mirrored.iter().chain(&file.urls) {
            match self.read(source, file, progress).and_then(|it| Ok((validate(file, &it)?, it))) {
                Ok((sha256, bytes)) => {
                    if file.known.is_none() {
                        progress(file, News::Unconfirmed { source, sha256: &sha256 });
                    }
                    return keep(place, &bytes, sha256);
                }
                Err(cause) => attempts.push(format!("{source}: {cause}")),
            }
        }
        Err(FetchError::Unavailable { file: file.path.clone(), place, attempts })
    }

    /// As [`Self::fetch`], for a file that `generate` makes.
    pub fn make(
        &self,
        file: &RemoteFile,
        generate: impl FnOnce() -> String,
    ) -> Result<Fetched, FetchError> {
        let path = self.cache.join(&file.path);
        if self.only_plans || fs::read(&path).is_ok_and(|bytes| validate(file, &bytes).is_ok()) {
            return Ok(Fetched { path, sha256: file.sha256().unwrap_or_default().to_owned() });
        }
        let text = generate();
        keep(path, text.as_bytes(), validate_generated(file, &text)?)
    }

    fn read(
        &mut self,
        source: &str,
        file: &RemoteFile,
        progress: Listener,
    ) -> Result<Vec<u8>, String> {
        if let Some((stem, member)) = source.split_once(".tar!") {
            let source = format!("{stem}.tar");
            let bytes = match self.archive.take().filter(|it| it.0 == source) {
                Some((_, bytes)) => bytes,
                None => self.read(&source, &RemoteFile { known: None, ..file.clone() }, progress),
            };
            let bytes = self.archive.insert((source, bytes)).1.as_ref()?;
            return unpack(bytes, member).map_err(|error| error.to_string());
        }
        if !source.starts_with("http://") && !source.starts_with("https://") {
            return fs::read(source.trim_start_matches("file://"))
                .map_err(|error| error.to_string());
        }
        if self.is_offline {
            return Err("not tried, because MATHEUR_OFFLINE is set".to_owned());
        }
        let downloader = self.downloader.get_or_insert_with(|| Downloader::new(self.patience));
        // One byte more than expected shows a longer file, without taking in an endless one.
        let limit = file.known.as_ref().map_or(MAX_BYTES, |it| it.bytes) + 1;
        downloader.get(source, limit, &mut |bytes| progress(file, News::Bytes(bytes)))
    }
}

fn first_seen(note: &Path) -> Option<Fingerprint> {
    let text = fs::read_to_string(note).ok()?;
    let (sha256, bytes) = text.trim().split_once(' ')?;
    Some(Fingerprint {
        bytes: bytes.parse().ok().filter(|&bytes| bytes <= MAX_BYTES)?,
        sha256: sha256.to_owned(),
    })
}

fn unpack(archive: &[u8], member: &str) -> io::Result<Vec<u8>> {
    for entry in tar::Archive::new(archive).entries()? {
        let (mut entry, mut bytes) = (entry?, Vec::new());
        if entry.path()? == Path::new(member) {
            return entry.read_to_end(&mut bytes).map(|_| bytes);
        }
    }
    Err(io::Error::other(format!("the archive has no {member}")))
}

fn keep(path: PathBuf, bytes: &[u8], sha256: String) -> Result<Fetched, FetchError> {
    match write_atomically(&path, bytes) {
        Ok(()) => Ok(Fetched { path, sha256 }),
        Err(source) => Err(FetchError::Cache { place: path, source }),
    }
}

/// The checksum of a generator's `text`, which must be the catalog's.
pub fn validate_generated(file: &RemoteFile, text: &str) -> Result<String, FetchError> {
    validate(file, text.as_bytes())
        .map_err(|cause| FetchError::Generator { file: file.path.clone(), cause })
}

/// The bytes' checksum if they are the file, and otherwise what they seem to be.
fn validate(file: &RemoteFile, bytes: &[u8]) -> Result<String, String> {
    let (checksum, length) = (sha256(bytes), bytes.len() as u64);
    match &file.known {
        Some(known) if checksum == known.sha256 => Ok(checksum),
        _ if bytes.trim_ascii_start().starts_with(b"<") => {
            Err("this is an HTML page, not the data file".to_owned())
        }
        Some(known) if length < known.bytes => Err(format!(
            "the file is truncated or changed: it has {length} of {} bytes, and fails its SHA-256 checksum",
            known.bytes
        )),
        Some(known) => Err(format!(
            "the file has changed: its SHA-256 checksum is {checksum}, not {}",
            known.sha256
        )),
        None if length == 0 => Err("the file is empty".to_owned()),
        None if length > MAX_BYTES => Err("the file is larger than the limit of 1 GiB".to_owned()),
        None => Ok(checksum),
    }
}
