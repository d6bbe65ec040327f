//! The environment variables that a program may have read unseen: those that its own code names.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use wildmatch::WildMatch;

/// In place of a name, where a Python program has gone through all variables.
pub(super) const ALL: &str = "*";
/// These differ between a run and the command that started it, or between two terminals.
const PASSING: &str = "MATHEUR_* SLURM_* PYTHON* PATH PWD OLDPWD HOME TMPDIR HOSTNAME *_NUM_THREADS \
    _ SHLVL SHELL USER LOGNAME TERM* COLORTERM NO_COLOR COLUMNS LINES DISPLAY SSH_* TMUX* XDG_* \
    LANG LANGUAGE LC_* RUST_BACKTRACE";
const MAX_CODE_BYTES: u64 = 64 << 20;

pub(super) fn is_passing(name: &str) -> bool {
    PASSING.split_whitespace().any(|pattern| WildMatch::new(pattern).matches(name))
}

/// The variables that are set, and whose names stand in the file. `MY_` stands for all that start so.
pub(super) fn named_in(code: &Path) -> BTreeSet<String> {
    let is_small = code.metadata().is_ok_and(|file| file.len() <= MAX_CODE_BYTES);
    let bytes = if is_small { fs::read(code).unwrap_or_default() } else { Vec::new() };
    let words = bytes.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
    let words: BTreeSet<&[u8]> =
        words.filter(|word| word.first().is_some_and(u8::is_ascii_uppercase)).collect();
    let is_named = |name: &String| {
        let starts = name.match_indices('_').map(|(at, _)| &name[..=at]);
        starts.chain([name.as_str()]).any(|word| words.contains(word.as_bytes()))
    };
    let names = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    names.filter(|name| is_named(name) && !is_passing(name)).collect()
}
