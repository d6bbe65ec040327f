//! Branch and price over whole knapsacks, branching on pairs of items (Ryan and Foster 1981).

use std::collections::BTreeMap;
use std::sync::Arc;

use matheur_core::{Run, Stop};
use matheur_search::exact::tree::{self, Brancher};

use super::master::{Column, Master};
use super::node::{Node, Rule};
use super::pricing::Pricer;
use crate::{Instance, Solution};

/// Columns that join the LP from a pool at a time, and that a node hands down, for each item.
const COLUMNS_PER_ITEM: usize = 3;
/// A smaller share is the LP's noise.
const NEGLIGIBLE: f64 = 1e-5;

/// The best choice of at most so many disjoint columns, if it earns more than `cutoff`.
pub(crate) fn pack(
    items: usize,
    knapsacks: usize,
    pool: Vec<Arc<Column>>,
    cutoff: f64,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    let root = Node::root(Vec::new(), Some(pool));
    tree::search(
        &mut BranchAndPrice { instance: None, items, knapsacks, best: cutoff, effort: 0 },
        root,
        1,
        run,
    )
}

/// Searches all solutions, from these `columns` and the run's incumbent.
pub(crate) fn solve(
    instance: &Instance,
    columns: Vec<Arc<Column>>,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    let root = Node::root(columns, None);
    let (items, knapsacks, best) =
        (instance.items(), instance.knapsacks, run.incumbent().map_or(-1.0, |it| it.0));
    tree::search(
        &mut BranchAndPrice { instance: Some(instance), items, knapsacks, best, effort: 0 },
        root,
        run.threads(),
        run,
    )
}

#[derive(Clone)]
struct BranchAndPrice<'a> {
    /// For nodes that have no pool.
    instance: Option<&'a Instance>,
    items: usize,
    knapsacks: usize,
    best: f64,
    effort: u64,
}

impl BranchAndPrice<'_> {
    /// Prices by knapsacks until the node's bound is proved.
    fn price(
        &mut self,
        instance: &Instance,
        node: &mut Node,
        master: &mut Master,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        let mut pricer = Pricer::new(instance, node);
        loop {
            let (prices, worth) = pricer.generate(master, self.best + 1.0, run)?;
            self.round(master, run)?;
            if let Some(proof) = pricer.prove(master, (&prices, worth), self.best + 1.0, run)? {
                (node.ceiling, node.pool) = (node.ceiling.min(proof.ceiling.floor()), proof.pool);
                return Ok(());
            }
        }
    }

    /// Prices from the pool, and drops the columns that no better solution can have.
    fn sift(
        &mut self,
        pool: &mut Vec<Arc<Column>>,
        master: &mut Master,
        run: &mut Run<Solution>,
    ) -> Result<f64, Stop> {
        let mut ceiling = f64::INFINITY;
        loop {
            run.poll()?;
            master.optimise();
            master.effort += 10 * pool.len() as u64;
            let prices: Vec<f64> =
                master.prices[..self.items].iter().map(|price| price.max(0.0)).collect();
            let mut worths: Vec<(f64, Arc<Column>)> =
                pool.drain(..).map(|it| (it.worth(&prices), it)).collect();
            let most = worths.iter().map(|it| it.0).fold(0.0, f64::max);
            let bound =
                (prices.iter().sum::<f64>() + self.knapsacks as f64 * most) * (1.0 + 1e-12) + 1e-6;
            ceiling = ceiling.min(bound.floor());
            worths.retain(|it| bound - (most - it.0) >= self.best + 1.0);
            pool.extend(worths.iter().map(|it| it.1.clone()));

            worths.retain(|it| it.0 > master.rent() + 1e-6);
            worths.sort_by(|a, b| b.0.total_cmp(&a.0));
            let fresh = worths.into_iter().filter(|it| master.add(it.1.clone()));
            if ceiling <= self.best || fresh.take(COLUMNS_PER_ITEM * self.items).count() == 0 {
                return Ok(ceiling);
            }
        }
    }

    /// Takes the LP's columns in order of their shares, as far as they are disjoint.
    fn round(&mut self, master: &Master, run: &mut Run<Solution>) -> Result<(), Stop> {
        let mut chosen: Vec<(&Arc<Column>, f64)> = master.chosen().collect();
        chosen.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut taken: Vec<&Column> = Vec::new();
        for (column, _) in chosen {
            if taken.len() < self.knapsacks
                && !taken.iter().any(|it| it.items.iter().any(|&item| column.has(item)))
            {
                taken.push(column);
            }
        }
        let profit = taken.iter().map(|it| it.profit).sum::<i64>() as f64;
        if profit <= self.best {
            return Ok(());
        }
        self.best = profit;
        run.offer(profit, Solution::new(self.items, taken.iter().map(|it| &it.items[..])))
    }

    /// The pair that is most in doubt: often together, and often one without the other.
    fn pair(&self, master: &Master) -> Option<[usize; 2]> {
        let (mut packed, mut together) =
            (vec![0.0; self.items], BTreeMap::<[usize; 2], f64>::new());
        for (column, share) in master.chosen().filter(|it| it.1 > NEGLIGIBLE) {
            for (place, &item) in column.items.iter().enumerate() {
                packed[item] += share;
                column.items[..place]
                    .iter()
                    .for_each(|&other| *together.entry([other, item]).or_default() += share);
            }
        }
        let doubt = |(items, share): ([usize; 2], f64)| {
            (share.min(0.5 * (packed[items[0]] + packed[items[1]]) - share), items)
        };
        let doubts = together.into_iter().map(doubt).filter(|it| it.0 > NEGLIGIBLE / 4.0);
        doubts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// For when rounding errors hide the LP's gap: any pair that the rules leave open.
    fn any_pair(&self, node: &Node) -> Option<[usize; 2]> {
        let leaders = node.leaders(self.items);
        let is_open = |&[a, b]: &[usize; 2]| {
            let parts =
                |rule: &Rule| [[a, b], [b, a]].contains(&rule.items.map(|item| leaders[item]));
            leaders[a] == a && leaders[b] == b && !node.rules.iter().any(parts)
        };
        (0..self.items).flat_map(|b| (0..b).map(move |a| [a, b])).find(is_open)
    }
}

/// The tree minimises, so it sees profits negated.
impl Brancher for BranchAndPrice<'_> {
    type Node = Node;
    type Solution = Solution;

    fn upper(&self) -> f64 {
        -self.best
    }

    fn note_solution(&mut self, profit: f64, _: &Solution) {
        self.best = self.best.max(profit);
    }

    fn cutoff(&self) -> f64 {
        -self.best
    }

    fn effort(&self) -> u64 {
        self.effort
    }

    fn expand(
        &mut self,
        node: &mut Node,
        run: &mut Run<Solution>,
    ) -> Result<Option<[Node; 2]>, Stop> {
        let mut master = Master::new(self.items, self.knapsacks);
        node.columns.drain(..).for_each(|column| _ = master.add(column));
        if let Some(instance) = self.instance.filter(|_| node.pool.is_none()) {
            self.price(instance, node, &mut master, run)?;
        }
        if let Some(pool) = node.pool.as_mut().filter(|_| node.ceiling > self.best) {
            node.ceiling = node.ceiling.min(self.sift(pool, &mut master, run)?);
        }
        self.round(&master, run)?;
        self.effort += master.effort + 1;
        if node.ceiling <= self.best {
            return Ok(None);
        }
        master.columns.iter().cloned().for_each(|column| node.columns.push(column));
        node.columns.sort_by_cached_key(|it| (-1e3 * it.worth(&master.prices)) as i64);
        node.columns.truncate(COLUMNS_PER_ITEM * self.items);
        let items = self.pair(&master).or_else(|| self.any_pair(node));
        Ok(items
            .map(|items| [true, false].map(|is_together| node.child(Rule { items, is_together }))))
    }
}
