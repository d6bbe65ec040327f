//! The text file that `docs/survey.md` describes, and random ones.

use matheur_core::text::{Lines, ReadError};
use matheur_core::{ReadOptions, Rng};

use crate::{Instance, Item};

const MAX_ITEMS: usize = 100_000;
const MAX_CAPACITY: usize = 10_000_000;
const MAX_VALUE: f64 = 1e8;

pub(crate) fn is_ours(text: &str) -> bool {
    Lines::new(text, b'#').is_at("ITEMS")
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    options.counts("ikps", [])?;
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

/// Of an id such as `ikps/200-1`: items, and a seed.
pub(crate) fn of_id(id: &str) -> Option<String> {
    let (items, seed) = id.strip_prefix("ikps/")?.split_once('-')?;
    let items = items.parse().ok().filter(|it| (1..=MAX_ITEMS).contains(it))?;
    Some(generate(items, 20 * items, seed.parse().ok()?))
}

/// Values follow weights closely, and few units fill the knapsack; else one item would do.
pub fn generate(items: usize, capacity: usize, seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let item = |_| {
        let weight = 1 + capacity / 20 + rng.below(1 + capacity / 4);
        let [value, setup_cost, setup_weight] =
            [20, 30, 30].map(|share| rng.below(3 + weight / share));
        Item { value: (weight + value) as f64, weight, setup_cost: setup_cost as f64, setup_weight }
    };
    write(&Instance { items: (0..items).map(item).collect(), capacity })
}
