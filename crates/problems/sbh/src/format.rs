//! A spectrum: an oligo on each line, after an optional `LENGTH:`.

use std::collections::BTreeSet;

use matheur_core::text::{Lines, ReadError};
use matheur_core::{ReadOptions, Rng};

use crate::Instance;

const BASES: &[u8; 4] = b"ACGT";
const MAX_OLIGOS: usize = 3000;
const MAX_OLIGO: usize = 100;
const MAX_LENGTH: usize = 10_000;

fn is_oligo(word: &str) -> bool {
    word.len() <= MAX_OLIGO && word.bytes().all(|it| BASES.contains(&it.to_ascii_uppercase()))
}

pub(crate) fn is_ours(text: &str) -> bool {
    let lines = Lines::new(text, b'#');
    lines.is_at("LENGTH") || !text.is_empty() && lines.take(2).all(|it| is_oligo(it.rest()))
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    let ([given], mut lines, mut oligos) =
        (options.counts("sbh", ["length"])?, Lines::new(text, b'#'), Vec::new());
    let stated =
        lines.is_at("LENGTH").then(|| lines.keyed_count("LENGTH", 1..=MAX_LENGTH)).transpose()?;
    for mut line in lines {
        let word = line.word("an oligo")?;
        if !is_oligo(word) {
            return Err(line.error(format!(
                "an oligo has at most {MAX_OLIGO} letters, all of them A, C, G or T"
            )));
        } else if oligos.len() == MAX_OLIGOS {
            return Err(line.error(format!("the limit is {MAX_OLIGOS} oligos")));
        }
        oligos.push(word.to_ascii_uppercase().into_bytes());
        line.finish()?;
    }
    match given.or(stated) {
        _ if oligos.is_empty() => Err(ReadError::new("has no oligo")),
        Some(length @ ..=MAX_LENGTH) => Ok(Instance { oligos, length }),
        _ => Err(ReadError::new(format!(
            "give the sequence's length, up to {MAX_LENGTH}, with `--length`; for 200 ten-mers before errors it is 209"
        ))),
    }
}

pub(crate) fn write(Instance { oligos, length }: &Instance) -> String {
    oligos
        .iter()
        .fold(format!("LENGTH: {length}\n"), |text, it| text + &String::from_utf8_lossy(it) + "\n")
}

/// Of an id such as `sbh/200-1`: ten-mers, and a seed. The survey's example has one too.
pub(crate) fn of_id(id: &str) -> Option<String> {
    if id == "survey/overlap" {
        return Some("LENGTH: 15\nTAAATCCTGT\nCCTGTCCTGT\n".to_owned());
    }
    let (count, seed) = id.strip_prefix("sbh/")?.split_once('-')?;
    Some(generate(
        count.parse().ok().filter(|it| (1..=MAX_OLIGOS).contains(it))?,
        10,
        seed.parse().ok()?,
    ))
}

/// A random sequence's `count` different oligos, of which a fifth give way to false ones.
pub fn generate(count: usize, size: usize, seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let random =
        |length: usize, rng: &mut Rng| Vec::from_iter((0..length).map(|_| BASES[rng.below(4)]));
    let (mut taken, length) = (BTreeSet::new(), count + size - 1);
    while taken.len() < count {
        taken = random(length, &mut rng).windows(size).map(<[u8]>::to_vec).collect();
    }
    let mut oligos = Vec::from_iter(taken.iter().cloned());
    rng.shuffle(&mut oligos);
    oligos.truncate(count - count / 5);
    while oligos.len() < count {
        oligos.extend(Some(random(size, &mut rng)).filter(|it| taken.insert(it.clone())));
    }
    oligos.sort();
    write(&Instance { oligos, length })
}
