//! The top of the search tree, where each node splits the profits anew and rules items out. A node
//! whose gap looks small enough is handed to the depth-first search, and comes back if that lasts.

use matheur_core::{Run, Stop};

use super::part::Part;
use super::planes::{Open, Planes};
use super::{Knapsack, splitting};

/// About the cost of splitting the profits anew a few times.
const DEPTH_FIRST_NODES: u64 = 5000;

/// Which sets a search wants.
pub(crate) struct Goal {
    /// Those that are worth this much.
    pub(crate) least: f64,
    /// After a search that was cut short: no set that it missed is worth more.
    pub(crate) open_bound: f64,
}

/// Hears of a set and its value, perhaps more than once, and returns the least value that is wanted
/// from then on.
pub(crate) type Found<'a, S> = dyn FnMut(&[usize], f64, &mut Run<S>) -> Result<f64, Stop> + 'a;

/// Finds every set but the empty one that meets the goal. A unit of work is a node at the top.
pub(super) fn search<S>(
    knapsack: &Knapsack,
    goal: &mut Goal,
    run: &mut Run<S>,
    found: &mut Found<S>,
) -> Result<(), Stop> {
    let mut search = Search::new(knapsack);
    while search.next_size().is_some() {
        if let Err(stop) = search.step(knapsack, &mut goal.least, run, found) {
            goal.open_bound = search.bound();
            return Err(stop);
        }
    }
    Ok(())
}

/// A [`search`] that goes a node at a time.
pub(super) struct Search {
    /// Each with a bound.
    waiting: Vec<(f64, Part)>,
    /// Below this gap, the depth-first search is likely to finish.
    easy_gap: f64,
}

impl Search {
    pub(super) fn new(knapsack: &Knapsack) -> Self {
        Self {
            waiting: vec![(knapsack.everything(), Part::whole(knapsack))],
            easy_gap: f64::INFINITY,
        }
    }

    /// No wanted set that it has yet to find is worth more.
    pub(super) fn bound(&self) -> f64 {
        self.waiting.iter().map(|it| it.0).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The free items of the next node, if there is one.
    pub(super) fn next_size(&self) -> Option<usize> {
        self.waiting.last().map(|it| it.1.items.len())
    }

    /// After a stop, only its bound is of use.
    pub(super) fn step<S>(
        &mut self,
        knapsack: &Knapsack,
        least: &mut f64,
        run: &mut Run<S>,
        found: &mut Found<S>,
    ) -> Result<(), Stop> {
        let Some((mut bound, part)) = self.waiting.pop().filter(|it| it.0 >= *least) else {
            return Ok(());
        };
        let result =
            run.spend().and_then(|()| self.expand(knapsack, part, &mut bound, least, run, found));
        self.waiting.extend(result.is_err().then(|| (bound, Part::default())));
        result
    }

    fn expand<S>(
        &mut self,
        knapsack: &Knapsack,
        mut part: Part,
        bound: &mut f64,
        least: &mut f64,
        run: &mut Run<S>,
        found: &mut Found<S>,
    ) -> Result<(), Stop> {
        if part.items.is_empty() {
            return Ok(());
        }
        let estimate = splitting::improve(&mut part, knapsack, *least, run)?;
        let mut planes = Planes::new(knapsack, &part, estimate.price);
        let Some(Open { bound: added, leader }) = planes.bound(0, (*least - part.value) as f32)
        else {
            return Ok(());
        };
        let own_bound = part.value + f64::from(added);
        *bound = bound.min(own_bound);
        let (gap, free) = (own_bound - *least, planes.free().to_vec());
        if gap < self.easy_gap {
            let mut nodes = DEPTH_FIRST_NODES;
            let is_done =
                planes.search(least, &mut nodes, &mut |items, value| found(items, value, run))?;
            if is_done {
                self.easy_gap *= 1.02;
                return Ok(());
            }
            self.easy_gap = 0.85 * gap;
        } else {
            self.easy_gap *= 1.002;
        }

        let is_forced = f64::from(leader.1) > gap;
        let doubt = |&place: &usize| {
            let (uses, weight) = (estimate.uses[place], knapsack.weights[part.items[place]] as f32);
            uses * (1.0 - uses) * weight
        };
        let doubtful = free.iter().copied().max_by(|a, b| doubt(a).total_cmp(&doubt(b)));
        let place = doubtful.filter(|_| !is_forced).unwrap_or(leader.0);
        let mut with = part.narrowed(knapsack, Some(place), &free);
        if with.value >= *least {
            *least = found(&with.taken, with.value, run)?;
        }
        if is_forced {
            with = Self::force(knapsack, with, estimate.price, least, run, found)?;
        } else {
            let others: Vec<usize> = free.into_iter().filter(|&it| it != place).collect();
            self.waiting.push((*bound, part.narrowed(knapsack, None, &others)));
        }
        self.waiting.push((*bound, with));
        Ok(())
    }

    /// Takes the items that every wanted set must have, under the split as it is.
    fn force<S>(
        knapsack: &Knapsack,
        mut part: Part,
        price: f32,
        least: &mut f64,
        run: &mut Run<S>,
        found: &mut Found<S>,
    ) -> Result<Part, Stop> {
        while !part.items.is_empty() {
            run.poll()?;
            let (mut planes, need) =
                (Planes::new(knapsack, &part, price), (*least - part.value) as f32);
            let Some(open) = planes.bound(0, need).filter(|it| it.leader.1 > it.bound - need)
            else {
                break;
            };
            part = part.narrowed(knapsack, Some(open.leader.0), planes.free());
            if part.value >= *least {
                *least = found(&part.taken, part.value, run)?;
            }
        }
        Ok(part)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use matheur_core::{Budget, Rng, Sense};

    use super::*;

    #[test]
    fn every_set_that_meets_the_goal_is_found() {
        let mut rng = Rng::new(1);
        for seed in 0..150 {
            let items = 1 + seed as usize % 14;
            let instance = crate::generate(items, 1 + rng.below(3), rng.below(101), seed);
            let mut knapsack = Knapsack::of_items(&instance, 0..items, instance.capacity);
            knapsack.linear.iter_mut().for_each(|it| *it -= rng.between(0.0, 150.0));
            for (a, b) in
                [(rng.below(items), rng.below(items))].into_iter().filter(|it| it.0 != it.1)
            {
                (knapsack.pairs[a * items + b], knapsack.pairs[b * items + a]) =
                    (super::super::CONFLICT, super::super::CONFLICT);
            }
            let sets = (1..1 << items)
                .map(|set| Vec::from_iter((0..items).filter(|it| set >> it & 1 == 1)));
            let sets: Vec<Vec<usize>> = sets
                .filter(|set| {
                    set.iter().map(|&it| knapsack.weights[it]).sum::<i32>() <= knapsack.capacity
                })
                .collect();
            let least = sets.iter().map(|it| knapsack.value(it)).fold(0.0, f64::max)
                - rng.between(0.0, 100.0);
            let (mut run, mut met) =
                (Run::<()>::new(Sense::Maximise, Budget::default(), 0), BTreeSet::new());
            let mut note = |set: &[usize], _, _: &mut Run<()>| {
                met.insert(Vec::from_iter(BTreeSet::from_iter(set.iter().copied())));
                Ok(least)
            };
            // Every other case stays at the top of the tree.
            let easy_gap = if seed % 2 == 0 { f64::INFINITY } else { 0.0 };
            let mut search = Search { easy_gap, ..Search::new(&knapsack) };
            while search.next_size().is_some() {
                search.step(&knapsack, &mut least.clone(), &mut run, &mut note).unwrap();
            }
            assert_eq!(
                met,
                sets.into_iter().filter(|it| knapsack.value(it) >= least).collect(),
                "seed {seed}"
            );
        }
    }
}
