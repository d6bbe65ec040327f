//! Column generation at a node, by quadratic knapsacks.
//!
//! Tabu search prices at a blend of the LP's prices and the best so far (Wentges 1997). Only when it
//! finds nothing does the exact solver run, and that run also lists every column that a better
//! solution could have, after which no node below needs a knapsack solved.

use std::collections::BTreeSet;
use std::sync::Arc;

use matheur_core::{Rng, Run, Stop};

use super::master::{Column, Master};
use super::node::Node;
use crate::qkp::{CONFLICT, Goal, Knapsack, Walk};
use crate::{Instance, Solution};

/// The weight of the best prices so far. It falls with each round that finds no column for the LP.
const SMOOTHING: f64 = 0.8;
/// Tabu searches in a round, from the columns of most worth.
const WALKS: usize = 8;
const WALK_STEPS: usize = 25;
const LONG_WALK_STEPS: usize = 60;
/// Past this many, the columns are not listed, and the node branches.
const MAX_POOL: usize = 300_000;

pub(super) struct Pricer<'a> {
    instance: &'a Instance,
    groups: Vec<Vec<usize>>,
    knapsack: Knapsack,
    profits: Vec<f64>,
    rng: Rng,
}

/// The items' prices in the root LP, with tabu search as its only pricing.
pub(crate) fn root_prices(
    instance: &Instance,
    known: impl Iterator<Item = Arc<Column>>,
    run: &mut Run<Solution>,
) -> Result<Vec<f64>, Stop> {
    let mut master = Master::new(instance.items(), instance.knapsacks);
    known.for_each(|column| _ = master.add(column));
    let mut pricer = Pricer::new(instance, &Node::root(Vec::new(), None));
    Ok(pricer.generate(&mut master, f64::NEG_INFINITY, run)?.0)
}

/// What the exact solver proved.
pub(super) struct Proof {
    pub(super) ceiling: f64,
    pub(super) pool: Option<Vec<Arc<Column>>>,
}

impl<'a> Pricer<'a> {
    pub(super) fn new(instance: &'a Instance, node: &Node) -> Self {
        let leaders = node.leaders(instance.items());
        let members =
            |leader| Vec::from_iter((0..leaders.len()).filter(|&item| leaders[item] == leader));
        let groups: Vec<Vec<usize>> =
            (0..leaders.len()).map(members).filter(|it| !it.is_empty()).collect();
        let mut knapsack = Knapsack::new(instance, &groups, instance.capacity);
        for rule in node.rules.iter().filter(|rule| !rule.is_together) {
            let [a, b] = rule.items.map(|item| groups.partition_point(|it| it[0] < leaders[item]));
            (knapsack.pairs[a * groups.len() + b], knapsack.pairs[b * groups.len() + a]) =
                (CONFLICT, CONFLICT);
        }
        Self {
            instance,
            profits: knapsack.linear.clone(),
            groups,
            knapsack,
            rng: Rng::new(node.rules.len() as u64),
        }
    }

    /// Adds columns until the heuristic finds none, or its bound falls below `wanted`. Returns the
    /// prices with the least such bound, and the worth of their best known column.
    pub(super) fn generate(
        &mut self,
        master: &mut Master,
        wanted: f64,
        run: &mut Run<Solution>,
    ) -> Result<(Vec<f64>, f64), Stop> {
        let (items, knapsacks) = (self.instance.items(), self.instance.knapsacks as f64);
        let bound = |prices: &[f64], worth: f64| prices.iter().sum::<f64>() + knapsacks * worth;
        let (mut centre, mut centre_worth, mut misses) = (vec![0.0; items], f64::INFINITY, 0);
        loop {
            run.poll()?;
            master.optimise();
            let (centre_bound, value) = (bound(&centre, centre_worth), master.value());
            if centre_bound - value < 0.05
                || centre_bound < wanted - 0.5 * (wanted - value)
                || misses > 8
            {
                return Ok((centre, centre_worth));
            }
            let smoothing = (1.0 - f64::from(misses + 1) * (1.0 - SMOOTHING)).max(0.0);
            let blend =
                |(old, new): (&f64, &f64)| smoothing * old + (1.0 - smoothing) * new.max(0.0);
            let prices: Vec<f64> = centre.iter().zip(&master.prices).map(blend).collect();
            self.set_prices(&prices);

            let mut starts: Vec<(f64, Arc<Column>)> =
                master.columns.iter().map(|it| (it.worth(&prices), it.clone())).collect();
            let count = starts.len().min(WALKS);
            if count < starts.len() {
                starts.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
            }
            let (mut worth, mut is_hit) = (0.0_f64, false);
            for start in starts.iter().take(count).map(|it| &it.1.items[..]).chain([&[][..]]) {
                let start: Vec<usize> = (0..self.groups.len())
                    .filter(|&it| start.contains(&self.groups[it][0]))
                    .collect();
                let found = Walk::new(&self.knapsack).best(&start, WALK_STEPS, &mut self.rng);
                let column = self.column(&found);
                worth = worth.max(column.worth(&prices));
                centre_worth = centre_worth.max(column.worth(&centre));
                let gains = column.worth(&master.prices) > master.rent() + 1e-6;
                is_hit |= master.add(column) && gains;
            }
            master.effort += (100 * items * items) as u64;
            misses = if is_hit { 0 } else { misses + 1 };
            if bound(&prices, worth) < bound(&centre, centre_worth) {
                (centre, centre_worth) = (prices, worth);
            }
        }
    }

    /// Proves that no column is worth much more than `worth` at these prices, and lists those that
    /// a solution of `wanted` could have. Or else it adds such columns, and proves nothing.
    pub(super) fn prove(
        &mut self,
        master: &mut Master,
        (prices, worth): (&[f64], f64),
        wanted: f64,
        run: &mut Run<Solution>,
    ) -> Result<Option<Proof>, Stop> {
        let (total, knapsacks) = (prices.iter().sum::<f64>(), self.instance.knapsacks as f64);
        let limit = (worth + 0.1 / knapsacks).max((wanted - 0.01 - total) / knapsacks);
        let least = limit.min(wanted - 0.001 - total - (knapsacks - 1.0) * limit);
        self.set_prices(prices);
        if self.wander(master, limit, run)? {
            return Ok(None);
        }
        let (mut sets, mut better) = (Some(BTreeSet::new()), None);
        let (mut goal, mut inner) = (Goal { least, open_bound: 0.0 }, run.fork().start::<()>(None));
        let result = self.knapsack.search(&mut goal, &mut inner, &mut |set, value, _| {
            if value > limit {
                better = Some(set.to_vec());
                return Err(Stop::Target);
            }
            sets.take_if(|sets| {
                sets.insert(Vec::from_iter(BTreeSet::from_iter(set.iter().copied())));
                sets.len() > MAX_POOL
            });
            Ok(if sets.is_some() { least } else { limit })
        });
        master.effort += 1_000_000 * inner.work();
        let columns = sets.map(|sets| Vec::from_iter(sets.iter().map(|set| self.column(set))));
        match (result, better) {
            (Ok(()), _) => {
                Ok(Some(Proof { ceiling: total + knapsacks * limit + 1e-4, pool: columns }))
            }
            (Err(_), Some(set)) => {
                master.add(self.column(&set));
                let good =
                    columns.into_iter().flatten().filter(|it| it.worth(prices) > worth - 5.0);
                good.take(2000).for_each(|column| _ = master.add(column));
                Ok(None)
            }
            (Err(stop), None) => Err(run.adopt(stop, &inner)),
        }
    }

    /// Long tabu searches, since a column that the exact solver finds late makes it start again. Says
    /// whether they found one that is worth more than `limit`.
    fn wander(
        &mut self,
        master: &mut Master,
        limit: f64,
        run: &mut Run<Solution>,
    ) -> Result<bool, Stop> {
        let (mut start, mut has_found) = (Vec::new(), false);
        for _ in 0..self.knapsack.hardness() / (8 * LONG_WALK_STEPS) {
            run.poll()?;
            start.clear();
            let mut room = self.knapsack.capacity;
            for _ in 0..self.groups.len() {
                let group = self.rng.below(self.groups.len());
                let is_apart = |&it: &usize| it == group || self.knapsack.pairs(group)[it] < 0.0;
                if self.knapsack.weights[group] <= room && !start.iter().any(is_apart) {
                    room -= self.knapsack.weights[group];
                    start.push(group);
                }
            }
            let found = Walk::new(&self.knapsack).best(&start, LONG_WALK_STEPS, &mut self.rng);
            if self.knapsack.value(&found) > limit {
                has_found |= master.add(self.column(&found));
            }
        }
        Ok(has_found)
    }

    fn set_prices(&mut self, prices: &[f64]) {
        for ((linear, profit), group) in
            self.knapsack.linear.iter_mut().zip(&self.profits).zip(&self.groups)
        {
            *linear = profit - group.iter().map(|&item| prices[item]).sum::<f64>();
        }
    }

    fn column(&self, groups: &[usize]) -> Arc<Column> {
        Column::new(
            self.instance,
            groups.iter().flat_map(|&it| self.groups[it].iter().copied()).collect(),
        )
    }
}
