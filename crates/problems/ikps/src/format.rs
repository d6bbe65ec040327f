//! The text file that `docs/problems/survey.md` describes.

use matheur_text::{Lines, ReadError};

use crate::{Instance, Item};

pub(crate) const MAX_ITEMS: usize = 100_000;
pub(crate) const MAX_CAPACITY: usize = 10_000_000;
const MAX_VALUE: f64 = 1e8;

pub(crate) fn is_ours(text: &str) -> bool {
    Lines::new(text, b'#').is_at("ITEMS")
}

pub(crate) fn read(text: &str) -> Result<Instance, ReadError> {
    let (mut lines, mut items) = (Lines::new(text, b'#'), Vec::new());
    let (count, capacity) = (
        lines.keyed_count("ITEMS", 1..=MAX_ITEMS)?,
        lines.keyed_count("CAPACITY", 0..=MAX_CAPACITY)?,
    );
    for number in 1..=count {
        let mut line = lines.expect(format_args!("item {number}"))?;
        items.push(Item {
            value: line.within("the value", 0.0..=MAX_VALUE)?,
            weight: line.count("the weight", 1..=MAX_CAPACITY)?,
            setup_cost: line.within("the setup cost", 0.0..=MAX_VALUE)?,
            setup_weight: line.count("the setup weight", 0..=MAX_CAPACITY)?,
        });
        line.finish()?;
    }
    lines.finish("the items").map(|()| Instance { items, capacity })
}

pub(crate) fn write(Instance { items, capacity }: &Instance) -> String {
    let rows = items
        .iter()
        .map(|it| format!("{} {} {} {}\n", it.value, it.weight, it.setup_cost, it.setup_weight));
    format!("ITEMS: {}\nCAPACITY: {capacity}\n{}", items.len(), String::from_iter(rows))
}
