//! `FUNCTION:` and its name, perhaps `DIMENSIONS:`, and then `SHIFT:` and the place of its least value.

use matheur_text::{Lines, ReadError};

use crate::Instance;
use crate::instance::{FUNCTIONS, Function};

pub(crate) const MAX_DIMENSIONS: usize = 10_000;

pub(crate) fn named(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|it| it.1.eq_ignore_ascii_case(name)).map(|it| it.0)
}

pub(crate) fn names() -> String {
    FUNCTIONS.map(|(_, name, _)| name).join(", ")
}

pub(crate) fn is_ours(text: &str) -> bool {
    Lines::new(text, b'#').is_at("FUNCTION")
}

pub(crate) fn read(text: &str) -> Result<Instance, ReadError> {
    let mut lines = Lines::new(text, b'#');
    let line = lines.keyed("FUNCTION")?;
    let function = named(line.rest())
        .ok_or_else(|| line.error(format!("the function is one of {}", names())))?;
    let stated = lines
        .is_at("DIMENSIONS")
        .then(|| lines.keyed_count("DIMENSIONS", 2..=MAX_DIMENSIONS))
        .transpose()?;
    let (least, most) = stated.map_or((2, MAX_DIMENSIONS), |count| (count, count));
    let (mut instance, mut line) =
        (Instance { function, shift: Vec::new() }, lines.keyed("SHIFT")?);
    while instance.shift.len() < least || !line.is_at_end() && instance.shift.len() < most {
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
