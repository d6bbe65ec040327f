//! Dynamic programming over the room, in time items times capacity.

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::{Ikps, Instance, Item, Solution};

/// A cell takes a byte.
const MAX_CELLS: usize = 1_000_000_000;
/// Marks of a cell: the item is taken, and if it is, then more than once.
const TAKEN: u8 = 1;
const AGAIN: u8 = 2;

pub(crate) fn fits(instance: &Instance) -> bool {
    instance.items.len() * (instance.capacity + 1) <= MAX_CELLS
}

/// The algorithm `exact`.
pub struct Exact;

impl Algorithm<Ikps> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Dynamic programming over the capacity";
    const WORK: &'static str = "items";
    const EXACT: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, _: &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let Instance { items, capacity } = instance;
        if !fits(instance) {
            return Err(run.fail(format!(
                "items times capacity pass the limit of {MAX_CELLS}; try `mip` or `best`"
            )));
        }
        // The greatest value that fits each room, from the items so far.
        let mut best = vec![0.0; capacity + 1];
        let mut marks = Vec::new();
        for item in items {
            run.spend()?;
            marks.push(add_item(item, &mut best));
        }
        run.offer(best[*capacity], trace_back(instance, &marks))?;
        run.prove_bound(best[*capacity]);
        Ok(Conclusion::Proved)
    }
}

/// Lets `best` use the item too, and returns the marks of each room.
fn add_item(item: &Item, best: &mut [f64]) -> Vec<u8> {
    let first_unit = item.weight + item.setup_weight;
    let mut with_item = vec![f64::NEG_INFINITY; best.len()];
    let mut marks = vec![0; best.len()];
    for room in first_unit..best.len() {
        let once = best[room - first_unit] - item.setup_cost;
        let again = with_item[room - item.weight];
        with_item[room] = once.max(again) + item.value;
        marks[room] = AGAIN * u8::from(again > once);
    }
    for ((best, with_item), mark) in best.iter_mut().zip(with_item).zip(&mut marks) {
        *mark |= TAKEN * u8::from(with_item > *best);
        *best = best.max(with_item);
    }
    marks
}

fn trace_back(instance: &Instance, marks: &[Vec<u8>]) -> Solution {
    let mut counts = vec![0; instance.items.len()];
    let mut room = instance.capacity;
    for ((item, marks), count) in instance.items.iter().zip(marks).zip(&mut counts).rev() {
        if marks[room] & TAKEN == 0 {
            continue;
        }
        while marks[room] & AGAIN != 0 {
            *count += 1;
            room -= item.weight;
        }
        *count += 1;
        room -= item.weight + item.setup_weight;
    }
    Solution { counts }
}
