//! `FUNCTION:` and its name, and then `SHIFT:` and the place of its least value.

use matheur_core::text::{Lines, ReadError};
use matheur_core::{ReadOptions, Rng};

use crate::Instance;
use crate::function::{FUNCTIONS, Function};

const MAX_DIMENSIONS: usize = 10_000;

fn named(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|it| it.1.eq_ignore_ascii_case(name)).map(|it| it.0)
}

pub(crate) fn is_ours(text: &str) -> bool {
    Lines::new(text, b'#').is_at("FUNCTION")
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    options.counts("continuous", [])?;
    let mut lines = Lines::new(text, b'#');
    let line = lines.keyed("FUNCTION")?;
    let function = named(line.rest()).ok_or_else(|| {
        line.error(format!("the function is one of {}", FUNCTIONS.map(|it| it.1).join(", ")))
    })?;
    let (mut instance, mut line) =
        (Instance { function, shift: Vec::new() }, lines.keyed("SHIFT")?);
    while instance.shift.len() < 2 || !line.is_at_end() && instance.shift.len() < MAX_DIMENSIONS {
        instance.shift.push(line.within("a coordinate", -instance.reach()..=instance.reach())?);
    }
    line.finish().and(lines.finish("the shift")).map(|()| instance)
}

pub(crate) fn write(Instance { function, shift }: &Instance) -> String {
    shift
        .iter()
        .fold(format!("FUNCTION: {}\nSHIFT:", FUNCTIONS[*function as usize].1), |text, it| {
            format!("{text} {it}")
        })
        + "\n"
}

/// Of an id such as `functions/ackley-30`: a function and its dimensions.
pub(crate) fn of_id(id: &str) -> Option<String> {
    let (name, dimensions) = id.strip_prefix("functions/")?.split_once('-')?;
    let dimensions = dimensions.parse().ok().filter(|it| (2..=MAX_DIMENSIONS).contains(it))?;
    Some(write(&random(named(name)?, dimensions, dimensions as u64)))
}

pub(crate) fn random(function: Function, dimensions: usize, seed: u64) -> Instance {
    let (mut rng, reach) = (Rng::new(seed), FUNCTIONS[function as usize].2);
    Instance {
        function,
        shift: (0..dimensions)
            .map(|_| (rng.between(-500.0, 500.0) * reach).round() / 1000.0)
            .collect(),
    }
}
