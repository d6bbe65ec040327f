//! Dynamic programming over the sets of served customers, with labels that a bound cuts.
//!
//! A label is a way to serve a set and end at one of it. It dominates another that has neither a lower
//! cost nor fewer pickups at the door.

mod completion;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::{Instance, Solution, Tsppdh, annealing};
use completion::Completion;

/// The tables then take 3.3 GB.
const MAX_CUSTOMERS: usize = 24;
/// They then take about as much again.
const MAX_LABELS: usize = 100_000_000;
const LABELS_PER_STEP: usize = 1000;

/// The algorithm `exact`. With `WARM` it starts from an annealed tour, whose cost cuts most labels.
pub struct Exact<const WARM: bool = true>;

#[derive(Clone, Copy)]
struct Label {
    /// Bit 0 is customer 1.
    served: u32,
    last: u32,
    /// The pickups at the door.
    waiting: u32,
    /// Its place in the layer before.
    parent: u32,
    cost: f64,
}

impl<const WARM: bool> Algorithm<Tsppdh> for Exact<WARM> {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Dynamic programming over sets of customers, for up to 24";
    const WORK: &'static str = "thousands of labels extended";
    const EXACT: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, (): &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let count = instance.customers();
        if count > MAX_CUSTOMERS {
            return Err(run.fail(format!(
                "`exact` takes at most {MAX_CUSTOMERS} customers, not {count}; try `best`"
            )));
        }
        let offer = |tour: Vec<usize>, run: &mut Run<Solution>| {
            run.offer(instance.cost(&tour).unwrap_or(f64::NAN), Solution { tour })
        };
        offer(instance.safe_tour(), run)?;
        if WARM {
            offer(annealing::quick_tour(instance, count / 5, run)?, run)?;
        }
        let upper = run.incumbent().map_or(f64::INFINITY, |it| it.0);
        let completion = Completion::new(instance, run)?;
        let mut layers = vec![vec![Label { served: 0, last: 0, waiting: 0, parent: 0, cost: 0.0 }]];
        for size in 0..count {
            let room = MAX_LABELS - layers.iter().map(Vec::len).sum::<usize>();
            layers.push(extend(instance, &completion, &layers[size], upper, room, run)?);
        }
        let total = |label: &Label| label.cost + instance.distance(label.last as usize, 0);
        if let Some(mut label) = layers[count].iter().min_by(|a, b| total(a).total_cmp(&total(b))) {
            let mut tour = vec![0; count];
            for position in (0..count).rev() {
                (tour[position], label) =
                    (label.last as usize, &layers[position][label.parent as usize]);
            }
            offer(tour, run)?;
        }
        run.prove_bound(run.incumbent().map_or(upper, |it| it.0));
        Ok(Conclusion::Proved)
    }
}

/// The labels of one more customer that may still end below `upper`, sorted by their sets.
fn extend(
    instance: &Instance,
    completion: &Completion,
    layer: &[Label],
    upper: f64,
    room: usize,
    run: &mut Run<Solution>,
) -> Result<Vec<Label>, Stop> {
    let (mut next, mut candidates, mut lowest) = (Vec::new(), Vec::new(), upper);
    let (mut start, mut paid) = (0, 0);
    for group in layer.chunk_by(|a, b| a.served == b.served) {
        while paid <= start {
            run.spend()?;
            paid += LABELS_PER_STEP;
        }
        let is_left = |&customer: &usize| group[0].served >> (customer - 1) & 1 == 0;
        let left = || (1..=instance.customers()).filter(is_left);
        let on_board: f64 = left().map(|it| instance.deliveries[it]).sum();
        let picked: f64 = (1..=instance.customers())
            .filter(|it| !is_left(it))
            .map(|it| instance.pickups[it])
            .sum();
        for customer in left() {
            let (delivery, pickup) = (instance.deliveries[customer], instance.pickups[customer]);
            let (served, remaining) = (group[0].served | 1 << (customer - 1), on_board - delivery);
            if remaining + picked + pickup > instance.capacity {
                continue;
            }
            candidates.clear();
            for (parent, old) in (start as u32..).zip(group) {
                let (cost, moved) = (
                    old.cost + instance.distance(old.last as usize, customer),
                    instance.pickup_handling * f64::from(old.waiting),
                );
                let label =
                    |waiting, cost| Label { served, last: customer as u32, waiting, parent, cost };
                candidates.push(label(0, cost + moved + instance.delivery_handling * remaining));
                candidates.push(label(
                    old.waiting + pickup as u32,
                    cost + if delivery > 0.0 { moved } else { 0.0 },
                ));
            }
            let floor = completion.bound(served, customer, 0);
            candidates.retain(|it| it.cost + floor < upper);
            candidates
                .sort_unstable_by(|a, b| a.waiting.cmp(&b.waiting).then(a.cost.total_cmp(&b.cost)));
            let mut cheapest = f64::INFINITY;
            for label in &candidates {
                if label.cost < cheapest {
                    cheapest = label.cost;
                    let bound = label.cost + completion.bound(served, customer, label.waiting);
                    lowest = lowest.min(bound);
                    next.extend(Some(label).filter(|_| bound < upper));
                }
            }
        }
        start += group.len();
        if next.len() > room {
            return Err(
                run.fail(format!("the proof needs more than the limit of {MAX_LABELS} labels"))
            );
        }
    }
    run.prove_bound(lowest);
    next.sort_by_key(|it: &Label| it.served);
    Ok(next)
}
