//! The checksums of files. Each file is read once for as long as it stays untouched.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use matheur_data::Fetcher;
use matheur_text::files::{sha256, write_atomically};
use sha2::{Digest, Sha256};

use super::comments::without_comments;

/// The checksum of a larger file is kept in the user's cache, for later commands.
const LARGE_BYTES: u64 = 4 << 20;
/// A file that was touched more recently may be written again without its times changing.
const SETTLING: Duration = Duration::from_millis(50);
/// The same where the file system keeps only whole seconds.
const COARSE_SETTLING: Duration = Duration::from_secs(2);

static KNOWN: LazyLock<Mutex<HashMap<String, String>>> = LazyLock::new(Mutex::default);

pub(crate) fn of_bytes(bytes: &[u8]) -> String {
    sha256(bytes)[..16].to_owned()
}

/// When the file was last written, replaced or renamed. No program can set this time back.
pub(crate) fn touched(file: &Metadata) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::new(file.ctime() as u64, file.ctime_nsec() as u32)
}

/// The time by the clock that stamps files, which lags some milliseconds behind the system's. So no
/// file that is written afterwards has an earlier time. This touches `scratch`.
pub(crate) fn now(scratch: &Path) -> io::Result<SystemTime> {
    let scratch = File::open(scratch)?;
    // Linux takes the exact time for a file whose last stamp somebody has read.
    scratch.set_modified(touched(&scratch.metadata()?))?;
    Ok(touched(&scratch.metadata()?))
}

/// None if it is no file that can be read. The comments of a Python file do not count.
pub(crate) fn of_file(path: &Path) -> Option<String> {
    let file = path.metadata().ok().filter(Metadata::is_file)?;
    let stamp = format!("{:?}", (path, file.ino(), file.len(), file.modified(), touched(&file)));
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(checksum) = known().get(&stamp) {
        return Some(checksum.clone());
    }
    let settling = if file.ctime_nsec() == 0 { COARSE_SETTLING } else { SETTLING };
    let has_settled = touched(&file).elapsed().is_ok_and(|age| age > settling);
    if !has_settled {
        return compute(path);
    }
    let checksum = if file.len() > LARGE_BYTES { cached(path, &stamp)? } else { compute(path)? };
    known().insert(stamp, checksum.clone());
    Some(checksum)
}

fn cached(path: &Path, stamp: &str) -> Option<String> {
    let folder = Fetcher::from_environment().cache().join("checksums");
    let entry = folder.join(sha256(stamp.as_bytes()));
    fs::read_to_string(&entry).ok().or_else(|| {
        compute(path).inspect(|checksum| _ = write_atomically(&entry, checksum.as_bytes()))
    })
}

fn compute(path: &Path) -> Option<String> {
    if path.extension().is_some_and(|extension| extension == "py") {
        return Some(of_bytes(&without_comments(&fs::read(path).ok()?)));
    }
    let mut reader = BufReader::with_capacity(1 << 18, File::open(path).ok()?);
    let mut hasher = Sha256::new();
    while let piece @ [_, ..] = reader.fill_buf().ok()? {
        let length = piece.len();
        hasher.update(piece);
        reader.consume(length);
    }
    Some(hasher.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_written_at_once_is_no_older_than_the_clock() {
        let folder = tempfile::tempdir().unwrap();
        for number in 0..100 {
            let (started, file) =
                (now(folder.path()).unwrap(), folder.path().join(number.to_string()));
            fs::write(&file, "").unwrap();
            assert!(touched(&file.metadata().unwrap()) >= started);
        }
    }
}
