//! A spectrum: an oligo on each line, after an optional `LENGTH:` and `OLIGOS:`.

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{Argument, Lines, ReadError};

use crate::Instance;

pub(crate) const BASES: &[u8; 4] = b"ACGT";
pub(crate) const MAX_OLIGOS: usize = 3000;
const MAX_OLIGO: usize = 100;
const MAX_LENGTH: usize = 10_000;

pub(crate) const OPTIONS: &[ReadOption] =
    &[ReadOption::new("length", OptionKind::Count, "the length of the sequence")];

fn is_oligo(word: &str) -> bool {
    word.len() <= MAX_OLIGO && word.bytes().all(|it| BASES.contains(&it.to_ascii_uppercase()))
}

/// Oligos may differ in length. A lone short one at the very end is what truncation leaves.
fn is_cut_short(word: &str, text: &str, earlier: &[Vec<u8>]) -> bool {
    word.as_bytes().as_ptr_range().end == text.trim_end().as_bytes().as_ptr_range().end
        && earlier.first().is_some_and(|first| {
            word.len() < first.len() && earlier.iter().all(|it| it.len() == first.len())
        })
}

pub(crate) fn is_ours(text: &str) -> bool {
    let lines = Lines::new(text, b'#');
    lines.is_at("LENGTH")
        || lines.is_at("OLIGOS")
        || !text.is_empty() && lines.take(2).all(|it| is_oligo(it.rest()))
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    let (mut lines, mut oligos) = (Lines::new(text, b'#'), Vec::new());
    let stated =
        lines.is_at("LENGTH").then(|| lines.keyed_count("LENGTH", 1..=MAX_LENGTH)).transpose()?;
    let count =
        lines.is_at("OLIGOS").then(|| lines.keyed_count("OLIGOS", 1..=MAX_OLIGOS)).transpose()?;
    for mut line in lines {
        let word = line.word("an oligo")?;
        if !is_oligo(word) {
            return Err(line.error(format!(
                "an oligo has at most {MAX_OLIGO} letters, all of them A, C, G or T"
            )));
        } else if is_cut_short(word, text, &oligos) {
            return Err(line.error(format!(
                "the last oligo has {} letters, and the others have {}; if the file is not cut short, move it up",
                word.len(),
                oligos[0].len()
            )));
        } else if oligos.len() == MAX_OLIGOS {
            return Err(line.error(format!("the limit is {MAX_OLIGOS} oligos")));
        }
        oligos.push(word.to_ascii_uppercase().into_bytes());
        line.finish()?;
    }
    if let Some(count) = count.filter(|&count| count != oligos.len()) {
        return Err(ReadError::new(format!(
            "states {count} oligos, but has {}; is it cut short?",
            oligos.len()
        )));
    }
    match options.count("length").or(stated) {
        _ if oligos.is_empty() => Err(ReadError::new("has no oligo")),
        Some(length @ ..=MAX_LENGTH) => Ok(Instance { oligos, length }),
        _ => Err(ReadError::new(format!(
            "give the sequence's length, up to {MAX_LENGTH}, with `{}`; for 200 ten-mers before errors it is 209",
            Argument("length")
        ))),
    }
}

pub(crate) fn write(Instance { oligos, length }: &Instance) -> String {
    oligos
        .iter()
        .fold(format!("LENGTH: {length}\n"), |text, it| text + &String::from_utf8_lossy(it) + "\n")
}
